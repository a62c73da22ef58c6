//! What a job works on: a wrapper or a project, saved or not, with all its pages.

use std::path::Path;

use serde::Deserialize;

use crate::catalog::Catalog;
use crate::diagnostic::{Error, Observer, Source};
use crate::input::{Access, Cancellation, Input, Named, web};
use crate::pipeline::loader::Loader;
use crate::pipeline::settings::Settings;
use crate::pipeline::walk::{Assignment, Walk};
use crate::wrapper::Wrapper;

#[derive(Deserialize)]
pub struct Target {
    pub path: String,
    /// What the editor holds. Without it the file is read.
    text: Option<String>,
    /// For a wrapper that names no pages.
    page: Option<String>,
    /// The user has asked for the pages that are on the web.
    #[serde(default)]
    fetches: bool,
}

impl Target {
    /// With a fetcher of its own, the hosts of this job do not become ones that other wrappers may reach.
    pub(super) fn settings(&self, studio: &Settings, cancellation: Cancellation) -> Settings {
        let fetching = web::Options { is_offline: !self.fetches, ..web::Options::default() };
        Settings {
            access: Access::new(studio.access.fence.clone(), fetching, cancellation),
            // One core is left for the preview.
            jobs: studio.jobs.saturating_sub(1).max(1),
            ..studio.clone()
        }
    }

    /// The wrapper, or the sources of the project. Without a catalog they only extract.
    pub fn load(&self, settings: &Settings, catalog: Option<&Catalog>) -> Result<Vec<Wrapper>, Error> {
        let loader = Loader::new(settings, catalog);
        let folder = Path::new(&self.path).parent().unwrap_or(Path::new(""));
        let loaded = match &self.text {
            Some(text) => loader.compile(Source::new(&self.path, text), folder, Vec::new()),
            None => loader.load(&Input::file(&self.path)),
        };
        loaded.map_err(Error::Invalid)
    }

    /// The walk over their pages. `observer` is told their warnings.
    pub fn walk<'a>(
        &self,
        settings: &'a Settings,
        wrappers: &'a [Wrapper],
        observer: &mut dyn Observer,
    ) -> Result<Walk<'a>, Error> {
        let mut assignments = Vec::new();
        for wrapper in wrappers {
            observer.findings(wrapper.warnings.clone());
            let open_page = self.page.iter().filter(|_| wrapper.pages.is_empty());
            assignments.push(Assignment { wrapper, pages: open_page.map(|page| Named::Path(page.into())).collect() });
        }
        Ok(Walk::new(settings, &assignments)?)
    }
}
