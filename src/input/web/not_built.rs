//! What stands for the network in a build without the feature `web`.

use url::Url;

use super::{Failure, Fetcher, Request, Response};

#[derive(Default)]
pub struct Connections {}

impl Fetcher {
    pub(super) fn cookies_for(&self, _: &Url) -> Vec<String> {
        Vec::new()
    }

    pub fn sitemaps(&self, _: &Url) -> Vec<Url> {
        Vec::new()
    }

    pub(super) fn ask(&self, url: &Url, _: Request<'_>, _heeds_robots: bool) -> Result<Response, Failure> {
        let message = "this build of Shod cannot fetch pages".into();
        Err(Failure::new("not-built", url, message, "turn on the Cargo feature `web`, or save the page"))
    }
}
