//! Where a document's ontologies may be looked for. The user's own files lead to their neighbours and, with `--fetch`,
//! to any URL. A page from the web or from an archive leads to no file, and only to the hosts that the user allows.

use std::path::{Path, PathBuf};

use url::Url;

use crate::diagnostic::Finding;
use crate::input::web::{Fetcher, Request, Response};
use crate::input::{self, Input, Provenance};

#[derive(Clone)]
pub enum Home {
    Folder(PathBuf),
    Abroad(Option<Url>),
}

impl Home {
    pub fn of(input: &Input) -> Self {
        if input.provenance() != Provenance::Local {
            return Self::Abroad(Url::parse(&input.name()).ok());
        }
        let folder = input.path.as_deref().filter(|_| !input.is_stream()).and_then(Path::parent);
        Self::Folder(input::tidy(folder.unwrap_or(Path::new("."))))
    }

    pub fn folder(&self) -> Option<&Path> {
        if let Self::Folder(folder) = self { Some(folder) } else { None }
    }

    /// The ontology at a URL that a document gives; `None` if that is no URL to fetch.
    pub fn fetch(&self, written: &str, fetcher: &Fetcher) -> Option<Result<Input, Finding>> {
        let url = match self {
            Self::Folder(_) => input::web::parse(written).ok().inspect(|url| fetcher.vouch_for(url))?,
            Self::Abroad(base) => Url::options().base_url(base.as_ref()).parse(written.trim()).ok()?,
        };
        let fetched = fetcher.shared(&url, Request { is_ontology: true, ..Request::default() });
        Some(fetched.map(Response::into_input).map_err(|failure| failure.finding))
    }
}
