//! Fetching. Redirects are followed here and not by the client, so that every step meets the same guards: the scheme,
//! the host, robots.txt and the pause.

#[cfg(feature = "web")]
mod attempt;
mod cache;
#[cfg(feature = "web")]
mod cookies;
mod copies;
#[cfg(feature = "web")]
mod host;
#[cfg(not(feature = "web"))]
mod not_built;
mod private;
mod reach;
#[cfg(feature = "web")]
mod wire;

use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

pub use cache::usual_folder as usual_cache;
use http::{HeaderMap, StatusCode};
pub use reach::{HostPattern, authority, bare, is_web};
use url::Url;

#[cfg(feature = "web")]
use self::attempt::Connections;
use self::copies::Copies;
#[cfg(not(feature = "web"))]
use self::not_built::Connections;
use self::reach::Starts;
use super::held::{Held, Provenance};
use super::message::{Head, Validators};
use super::{Cancellation, Input};
use crate::diagnostic::{Finding, codes, quoted};

pub const USER_AGENT: &str = concat!("shod/", env!("CARGO_PKG_VERSION"), " (gathers SHOE and JSON-LD)");
const REDIRECTS: usize = 10;

#[derive(Clone)]
pub struct Options {
    /// Between two requests to one host.
    pub delay: Option<Duration>,
    /// For a whole answer.
    pub timeout: Duration,
    pub retries: u32,
    /// Of a body, after decompression.
    pub max_bytes: usize,
    pub user_agent: String,
    /// For the starting hosts alone.
    pub headers: HeaderMap,
    pub proxy: Option<Url>,
    /// Files in PEM of authorities that are trusted beside the system's.
    pub authorities: Vec<PathBuf>,
    pub cache: Option<PathBuf>,
    pub is_offline: bool,
    pub ignores_robots: bool,
    /// Where pages may lead, beside the starting hosts.
    pub hosts: Vec<HostPattern>,
    /// Where they may lead for ontologies alone.
    pub ontology_hosts: Vec<HostPattern>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            delay: None,
            timeout: Duration::from_secs(30),
            retries: 2,
            max_bytes: 32 << 20,
            user_agent: USER_AGENT.into(),
            headers: HeaderMap::new(),
            proxy: None,
            authorities: Vec::new(),
            cache: None,
            is_offline: false,
            ignores_robots: false,
            hosts: Vec::new(),
            ontology_hosts: Vec::new(),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// What the caller has of a URL, which lets the answer be that it has not changed.
    pub known: &'a dyn Fn(&Url) -> Option<Validators>,
    /// Whether a body is worth its download.
    pub wants: &'a dyn Fn(&Head, &Url) -> bool,
    pub is_ontology: bool,
    /// It is for a robots.txt, whose redirects may lead to other hosts.
    pub is_for_rules: bool,
}

impl Default for Request<'_> {
    fn default() -> Self {
        Self { known: &|_| None, wants: &|_, _| true, is_ontology: false, is_for_rules: false }
    }
}

#[derive(Clone, Debug)]
pub struct Response {
    /// Where the redirects ended.
    pub url: Url,
    pub head: Head,
    pub body: Vec<u8>,
    /// A temporary redirect led here, so this says nothing about the page that was asked for.
    pub is_diverted: bool,
}

impl Response {
    pub fn is_unchanged(&self) -> bool {
        self.head.status == StatusCode::NOT_MODIFIED
    }

    pub fn into_input(self) -> Input {
        Held { head: self.head, ..Held::new(Provenance::Web, self.body) }.at(self.url.as_str())
    }
}

/// What a failure says about the page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The server says that there is none.
    Gone,
    /// The server will not give it to this user.
    Refused,
    /// By robots.txt.
    Barred,
    /// It is of a kind that the caller does not want.
    Unwanted,
    /// Another try may work.
    Passing,
    Failed,
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub finding: Finding,
    pub verdict: Verdict,
    /// As for a [`Response`].
    pub is_diverted: bool,
}

impl Failure {
    fn new(code: &'static str, url: &Url, message: String, help: &str) -> Self {
        Finding::error(code, message).in_file(url.as_str()).advise(help).into()
    }

    fn of_challenge(Response { url, head, .. }: &Response) -> Self {
        let message =
            format!("the answer ({}) is a firewall's challenge or an empty promise, and no page", head.status);
        let help = "try again later, or ask the site's owner to let Shod in";
        Self { verdict: Verdict::Refused, ..Self::new("challenge", url, message, help) }
    }

    fn of_status(Response { url, head, .. }: &Response) -> Self {
        let (verdict, help) = match head.status {
            404 | 410 => (Verdict::Gone, "check the address"),
            401 | 403 => (Verdict::Refused, "if the site wants a login, give it with `--header`"),
            429 => (Verdict::Passing, "try again later, with a longer `--delay`"),
            408 | 500 | 502..=504 => (Verdict::Passing, "try again later"),
            400..500 => (Verdict::Refused, "check the address"),
            _ => (Verdict::Failed, "try again later"),
        };
        let reason = StatusCode::from_u16(head.status).ok().and_then(|status| status.canonical_reason());
        let message = format!("the server answered {} {}", head.status, reason.unwrap_or_default());
        Self { verdict, ..Self::new("http-status", url, message.trim_end().into(), help) }
    }
}

impl From<Finding> for Failure {
    fn from(finding: Finding) -> Self {
        Self { finding, verdict: Verdict::Failed, is_diverted: false }
    }
}

/// The web as one job may reach it. It is for many threads, and opens nothing until it is asked for a page.
pub struct Fetcher {
    options: Options,
    cancellation: Cancellation,
    starts: Starts,
    /// The hosts of the ontologies that the user's own files name.
    vouched: Starts,
    connections: Connections,
    pub copies: Copies,
}

/// Its options may hold credentials.
impl fmt::Debug for Fetcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Fetcher")
    }
}

/// A URL that the user typed.
pub fn parse(text: &str) -> Result<Url, Finding> {
    Url::parse(text.trim()).ok().filter(is_web).ok_or_else(|| {
        Finding::error("bad-url", format!("{} is not a web address", quoted(text)))
            .advise("write it in full, such as http://example.edu/people/")
    })
}

impl Fetcher {
    pub fn new(options: Options, cancellation: Cancellation) -> Self {
        Self {
            options,
            cancellation,
            starts: Starts::default(),
            vouched: Starts::default(),
            connections: Connections::default(),
            copies: Copies::default(),
        }
    }

    /// Fetches a page that the user named. It blocks, so async code must call it on a thread that may.
    pub fn get(&self, url: &Url) -> Result<Input, Finding> {
        self.start_at(url);
        self.fetch(url, Request::default()).map(Response::into_input).map_err(|failure| failure.finding)
    }

    /// Makes a URL's host a starting host.
    pub fn start_at(&self, url: &Url) {
        self.starts.add(url);
    }

    /// Lets ontologies come from a URL's host.
    pub fn vouch_for(&self, url: &Url) {
        self.vouched.add(url);
    }

    /// Whether a page's link may be followed.
    pub fn reaches(&self, url: &Url) -> bool {
        is_web(url) && (self.starts.have(url) || self.options.hosts.iter().any(|host| host.matches(url)))
    }

    fn check_host(&self, url: &Url, request: Request<'_>) -> Result<(), Failure> {
        if !is_web(url) {
            let help = "only http: and https: addresses are followed";
            return Err(Failure::new(codes::OFF_SITE, url, format!("{} is not fetched", quoted(url.as_str())), help));
        }
        let has_ontologies =
            || self.vouched.have(url) || self.options.ontology_hosts.iter().any(|host| host.matches(url));
        if self.reaches(url) || (request.is_ontology && has_ontologies()) {
            return Ok(());
        }
        let option = if request.is_ontology { "--ontology-host" } else { "--allow-host" };
        let help = format!("to fetch from there, add `{option} {}`", authority(url));
        Err(Failure::new(codes::OFF_SITE, url, format!("{} is not on a starting host", quoted(url.as_str())), &help))
    }

    /// The answer is a success, or says that what the request knows has not changed.
    pub fn fetch(&self, url: &Url, request: Request<'_>) -> Result<Response, Failure> {
        self.follow(url, request, !self.options.ignores_robots && !self.options.is_offline)
    }

    fn follow(&self, first: &Url, request: Request<'_>, heeds_robots: bool) -> Result<Response, Failure> {
        let mut is_diverted = false;
        let result = self.hop(first, request, heeds_robots, &mut is_diverted);
        result
            .map(|response| Response { is_diverted, ..response })
            .map_err(|failure| Failure { is_diverted, ..failure })
    }

    fn hop(
        &self,
        first: &Url,
        request: Request<'_>,
        heeds_robots: bool,
        is_diverted: &mut bool,
    ) -> Result<Response, Failure> {
        let first = bare(first);
        // Each with its cookies, since a site may redirect to the very same address once it has set one.
        let mut passed: Vec<(Url, Vec<String>)> = Vec::new();
        let mut url = first.clone();
        while passed.len() <= REDIRECTS {
            let step = (url.clone(), self.cookies_for(&url));
            if passed.contains(&step) {
                break;
            }
            let placed = |failure: Failure| Failure { finding: failure.finding.in_file(first.as_str()), ..failure };
            match passed.last().filter(|_| request.is_for_rules && is_web(&url) && !self.reaches(&url)) {
                Some((from, _)) if private::leads_inward(from, &url) => return Err(placed(inward(&url))),
                Some(_) => {}
                None => self.check_host(&url, request).map_err(placed)?,
            }
            let response = self.ask(&url, request, heeds_robots)?;
            let target = response.head.location.as_ref().and_then(|location| url.join(location).ok());
            *is_diverted |= matches!(response.head.status, 302 | 303 | 307);
            match (response.head.status, target) {
                (301..=303 | 307 | 308, Some(target)) => url = bare(&target),
                (..500, _) if response.head.is_challenge(&response.body) => {
                    return Err(Failure::of_challenge(&response));
                }
                (200..=299, _) => return Ok(response),
                (304, _) if (request.known)(&url).is_some() => return Ok(response),
                _ => return Err(Failure::of_status(&response)),
            }
            passed.push(step);
        }
        let is_circle = passed.iter().any(|(known, _)| *known == url);
        let how = if is_circle { "in a circle".into() } else { format!("more than {REDIRECTS} times") };
        let help = "if the site wants a cookie, give it with `--header`";
        Err(Failure::new("redirects", &first, format!("the server redirects {how}"), help))
    }
}

fn inward(url: &Url) -> Failure {
    let message = format!("a public site redirects to {}, which is a private address", quoted(url.as_str()));
    Failure::new(codes::OFF_SITE, url, message, &format!("if that is meant, add `--allow-host {}`", authority(url)))
}
