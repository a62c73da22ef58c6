//! Reads all of a file, to find damage that no job has come upon yet.

use std::path::Path;

use super::table::{self, damage};
use super::{Counts, Reader};
use crate::diagnostic::{Finding, Observer};

pub fn verify(path: &Path, observer: &mut dyn Observer) -> Result<Counts, Finding> {
    let reader = Reader::open(path)?;
    // A file that has lost all its bytes looks the same as one that never had any.
    if path.metadata().is_ok_and(|file| file.len() == 0) {
        let finding = Finding::error("knowledge-base", format!("`{}` is empty", path.display()));
        return Err(
            finding.advise("if it held claims, restore it from a copy; if its first write was cut off, run that again")
        );
    }
    let base = reader.base();
    let tables = base.tables();
    base.accept(tables.check_structure(None))?;
    base.accept(table::ALL.into_iter().try_for_each(|table| tables.scan(table, "", |_| Ok(()))))?;
    let mut claims = 0;
    reader.pages(|page| claims += page.count())?;
    if claims != reader.claims() {
        base.accept(Err(damage(format!("it should hold {} claims, and holds {claims}", reader.claims()))))?;
    }
    if !tables.has_checksums {
        let message = "this file is of format 1, which has no checksums, so a changed value may go unnoticed";
        let finding = Finding::warning("old-format", message).in_file(path.to_string_lossy());
        observer.finding(finding.advise("the next write to it adds them"));
    }
    base.counts()
}
