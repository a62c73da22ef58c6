//! `shod match`: the pairs of keys that a project merges, and those that it is unsure of.

use super::output::Output;
use super::walk::{Identities, Walk};
use crate::diagnostic::{Error, Finding, Observer};
use crate::emit::{self, RecordStyle};
use crate::identity::Merges;
use crate::records::{Summary, check_mapped};

pub fn identities(walk: &Walk<'_>, observer: &mut dyn Observer) -> Result<(Identities, Summary), Error> {
    if !walk.has_identity_rules() {
        let file = walk.named_wrappers.first().map_or("", |wrapper| wrapper.named_file().name());
        let finding = Finding::error("usage", "this is no project with `same`, so nothing is matched").in_file(file);
        return Err(finding.advise("add a rule such as `same: {cs.Person: {alike: [cs.name]}}` to a project").into());
    }
    walk.named_wrappers.iter().try_for_each(|wrapper| check_mapped(wrapper))?;
    let mut findings = Vec::new();
    let (identities, mut summary) = walk.find_identities(None, observer, &mut findings)?;
    observer.findings(findings);
    if !summary.is_stopped {
        summary.note_stop(&walk.settings.access.cancellation, observer);
    }
    summary.merged = identities.all().map(Merges::count).sum();
    Ok((identities, summary))
}

pub fn write(
    walk: &Walk<'_>,
    style: RecordStyle,
    output: Output<'_>,
    observer: &mut dyn Observer,
) -> Result<Summary, Error> {
    let inputs = walk.inputs([]);
    output.check(&inputs, None)?;
    output.write_pages(&inputs, observer, |out, observer| {
        let (identities, summary) = identities(walk, observer)?;
        if !summary.is_stopped {
            emit::pairs(identities.all().flat_map(Merges::pairs), style, out)?;
        }
        Ok(summary)
    })
}
