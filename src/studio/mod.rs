//! The browser interface.
//!
//! `web` is the page, `http` the server and its guards. The other modules each answer one view's requests from the
//! library, and know nothing of HTTP: a request is a struct, and an answer is JSON or findings.

mod annotate;
mod axioms;
mod export;
mod folder;
mod frame;
mod http;
mod jobs;
mod ontologies;
mod passage;
mod paths;
mod project;
mod reply;
mod search;
mod shelf;
mod site;
mod terms;
mod wrap;

use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

pub use http::Server;

use self::folder::Folder;
use self::shelf::Shelf;

/// What all requests share.
struct Studio {
    folder: Folder,
    jobs: jobs::Jobs,
    kb: Option<PathBuf>,
    /// How long one request may work.
    time_limit: Duration,
    /// What the folder held when it was last looked at.
    shelf: Mutex<Option<Arc<Shelf>>>,
}
