//! The library's front door. All that is public here is promised to later releases, so it stays small.
//!
//! The command line and the studio make an [`Engine`] too. They take their jobs from it through `jobs`, which lets
//! them hear each finding as it comes; the public methods gather the findings of the same jobs into a [`Report`].

mod amendment;
mod answers;
mod engine;
mod guess;
mod input;
mod jobs;
mod knowledge_base;
mod matches;
mod options;
mod report;
mod tables;
#[cfg(all(test, feature = "kb"))]
mod tests;
mod wrapper;

pub use self::amendment::{Amended, Amendment};
pub use self::answers::{Answers, Term};
pub use self::engine::{Engine, check};
pub use self::guess::Guess;
pub(crate) use self::guess::are_all_pages;
pub use self::input::Input;
pub(crate) use self::jobs::NamedWrappers;
pub use self::knowledge_base::{KnowledgeBase, StoredSource};
pub use self::matches::Match;
pub use self::options::{Inference, Options};
pub use self::report::Report;
pub use self::tables::{Column, Table, TableOptions};
pub use self::wrapper::Wrapper;
