//! Loads files for `ontology classify`.

use std::time::Duration;

use super::load::Sources;
use crate::check::classes::Subject;
use crate::diagnostic::{Error, Observer};
use crate::reason::Memory;
use crate::records::Summary;

/// Reads some files and gives them to `ask`, unless one cannot be read: a hierarchy without it would look whole.
pub fn over<T>(
    sources: &Sources,
    time_limit: Duration,
    observer: &mut dyn Observer,
    ask: impl FnOnce(&Subject<'_>) -> Result<T, Error>,
) -> Result<(Summary, Option<T>), Error> {
    let mut claims = Memory::default();
    let knowledge = sources.stream(observer, |file| claims.add(&file))?;
    let subject = Subject { ontologies: &knowledge.ontologies, claims: &claims, time_limit };
    let answer = knowledge.summary.is_whole().then(|| ask(&subject)).transpose()?;
    Ok((knowledge.summary, answer))
}
