//! The options of an engine. Each is a flag of the command.

use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use super::{Engine, Input};
use crate::check::classes::TIME_LIMIT;
use crate::diagnostic::{Error, Finding, quoted};
use crate::input::web::{self, HostPattern};
use crate::input::{Access, Cancellation, Fence};
use crate::page::Charset;
use crate::pipeline::settings::Settings;
use crate::rdf::Embedded;
use crate::reason;
use crate::value::Base;

/// How much a query infers, as `--inference`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Inference {
    /// Only what is claimed.
    None,
    /// Also the ancestors of categories.
    Taxonomy,
    /// Also argument types and rules.
    #[default]
    Full,
    /// Also every category that class reasoning can prove. [`Engine::check`] then works as `check --complete`.
    Complete,
}

impl Inference {
    /// The part of it that rules do.
    pub(crate) fn of_rules(self) -> reason::Inference {
        match self {
            Inference::None => reason::Inference::None,
            Inference::Taxonomy => reason::Inference::Taxonomy,
            Inference::Full | Inference::Complete => reason::Inference::Full,
        }
    }
}

/// The options of an [`Engine`], from [`Engine::options`]. A value that is wrong is told by [`Options::build`].
#[derive(Clone, Default)]
#[must_use = "options do nothing until they are built into an engine"]
pub struct Options {
    /// Its `access` is made last, from the three fields after it.
    pub(crate) settings: Settings,
    pub(crate) fetching: web::Options,
    folder: Option<PathBuf>,
    cancellation: Cancellation,
    inference: Inference,
    time_limit: Option<Duration>,
    faults: Vec<Finding>,
}

/// It may hold credentials.
impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options").finish_non_exhaustive()
    }
}

impl Options {
    /// The URL that a local page's name is resolved against. It overrules a wrapper's `base`.
    pub fn base(mut self, url: &str) -> Self {
        self.settings.base = self.accept(Base::parse(url));
        self
    }

    /// Gives a value to a param. It wins over those of projects and wrappers.
    pub fn param(mut self, name: &str, value: &str) -> Self {
        self.settings.params.push((name.into(), value.into()));
        self
    }

    /// Reads the pages in this encoding, whatever they say.
    pub fn encoding(mut self, name: &str) -> Self {
        self.settings.encoding = self.accept(Charset::parse(name));
        self
    }

    /// Reads this markup of pages too: `rdfa`, `microdata`, or both with a comma between. It may be repeated.
    pub fn embedded(mut self, kinds: &str) -> Self {
        let parsed = self.accept(kinds.split(',').map(str::parse).collect::<Result<Vec<Embedded>, _>>());
        self.settings.embedded.extend(parsed.unwrap_or_default());
        self
    }

    /// The threads that a job may use. Without it there is one for each core.
    pub fn jobs(mut self, threads: usize) -> Self {
        self.settings.jobs = threads.clamp(1, 1024);
        self
    }

    /// Looks for ontologies in this file or folder too. It may be repeated.
    pub fn ontologies(mut self, path: impl Into<PathBuf>) -> Self {
        self.settings.ontologies.push(path.into());
        self
    }

    /// Opens no file outside this folder, whatever a wrapper, an ontology or a link names. Relative paths still start
    /// from the process's working folder.
    pub fn confine_to(mut self, folder: impl Into<PathBuf>) -> Self {
        self.folder = Some(folder.into());
        self
    }

    /// Lets this switch stop the engine's jobs. Without it the engine has one of its own.
    pub fn cancellation(mut self, cancellation: Cancellation) -> Self {
        self.cancellation = cancellation;
        self
    }

    /// How much a query infers.
    pub fn inference(mut self, inference: Inference) -> Self {
        self.inference = inference;
        self
    }

    /// Holds the claims to the SHACL shapes in this file, as `--shapes` does. It may be repeated.
    pub fn shapes(mut self, file: impl Into<Input>) -> Self {
        self.settings.validation.shapes.push(file.into().0);
        self
    }

    /// Whether the ontologies' cardinalities and `some` restrictions are constraints, as under `--closed`.
    pub fn closed(mut self, is_closed: bool) -> Self {
        self.settings.validation.is_closed = is_closed;
        self
    }

    /// Whether a run or a conversion that has any error writes and stores nothing, as under `--strict`.
    pub fn strict(mut self, is_strict: bool) -> Self {
        self.settings.validation.is_strict = is_strict;
        self
    }

    /// What the shapes see besides the claims and the ontologies' subclasses. Without it, nothing.
    /// [`Inference::Complete`] gives them no more than [`Inference::Full`].
    pub fn inference_for_shapes(mut self, inference: Inference) -> Self {
        self.settings.validation.inference = Some(inference.of_rules());
        self
    }

    /// Whether queries and conversions give one key for all that `owl:sameAs`, keys and functional properties make the
    /// same, as under `--canonical`.
    pub fn canonical(mut self, is_canonical: bool) -> Self {
        self.settings.is_canonical = is_canonical;
        self
    }

    /// How long class reasoning may take, after which the question is `undecided`. Without it, a minute.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Whether a knowledge base reads again the pages that have not changed.
    pub fn redo(mut self, redoes: bool) -> Self {
        self.settings.redoes = redoes;
        self
    }

    /// Reads at most this many pages by `next` and `follow` from each named page, itself included.
    pub fn max_pages(mut self, most: usize) -> Self {
        self.settings.max_pages = Some(most);
        self
    }

    /// Whether an ontology that is not at hand is fetched from its URL.
    pub fn fetch_ontologies(mut self, fetches: bool) -> Self {
        self.settings.fetches_ontologies = fetches;
        self
    }

    /// Lets links and redirects lead to this host too, such as `example.edu` or `*.example.edu`. It may be repeated.
    pub fn allow_host(mut self, host: &str) -> Self {
        let pattern = self.accept(HostPattern::parse(host));
        self.fetching.hosts.extend(pattern);
        self
    }

    /// Whether robots.txt is not asked, as under `--ignore-robots`. It is for a site whose owner agrees.
    pub fn ignore_robots(mut self, ignores_robots: bool) -> Self {
        self.fetching.ignores_robots = ignores_robots;
        self
    }

    /// Sends this header to the hosts of the URLs that jobs name, and to no other. It may be repeated.
    pub fn header(mut self, name: &str, value: &str) -> Self {
        let parsed = name.parse::<http::HeaderName>().ok().zip(value.parse().ok()).ok_or_else(|| {
            Finding::error("usage", format!("the header {} cannot be sent", quoted(name)))
                .advise("its name must be one word, and its value one line")
        });
        if let Some((name, value)) = self.accept(parsed) {
            self.fetching.headers.append(name, value);
        }
        self
    }

    /// The pause between two requests to one host. Without it, a second, and none on loopback.
    pub fn delay(mut self, pause: Duration) -> Self {
        self.fetching.delay = Some(pause);
        self
    }

    /// The time that a server's whole answer may take. Without it, 30 seconds.
    pub fn timeout(mut self, limit: Duration) -> Self {
        self.fetching.timeout = limit;
        self
    }

    /// Also trusts the certificate authorities in this PEM file. It may be repeated.
    pub fn ca_cert(mut self, file: impl Into<PathBuf>) -> Self {
        self.fetching.authorities.push(file.into());
        self
    }

    /// Keeps fetched pages in this folder. Without it none is kept.
    pub fn cache(mut self, folder: impl Into<PathBuf>) -> Self {
        self.fetching.cache = Some(folder.into());
        self
    }

    /// Whether no request is sent, and pages come from the cache alone.
    pub fn offline(mut self, is_offline: bool) -> Self {
        self.fetching.is_offline = is_offline;
        self
    }

    /// Makes the engine.
    ///
    /// # Errors
    /// [`Error::Invalid`] lists every option that is wrong.
    pub fn build(mut self) -> Result<Engine, Error> {
        let fence = self.folder.take().and_then(|folder| self.accept(Fence::around(&folder))).unwrap_or_default();
        if !self.faults.is_empty() {
            return Err(Error::Invalid(self.faults));
        }
        Ok(self.build_within(fence))
    }

    pub(super) fn build_within(self, fence: Fence) -> Engine {
        Engine {
            settings: Settings { access: Access::new(fence, self.fetching, self.cancellation), ..self.settings },
            inference: self.inference,
            time_limit: self.time_limit.unwrap_or(TIME_LIMIT),
        }
    }

    fn accept<T>(&mut self, parsed: Result<T, Finding>) -> Option<T> {
        parsed.map_err(|fault| self.faults.push(fault)).ok()
    }
}
