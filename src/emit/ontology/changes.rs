//! What a revision changes, as lines or as JSON.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::diagnostic::count;
use crate::emit::tree::one_line;
use crate::reason::{Change, ChangeKind, Revision};

fn verb(kind: ChangeKind) -> &'static str {
    match kind {
        ChangeKind::Added => "added",
        ChangeKind::Changed => "changed",
        ChangeKind::Removed => "removed",
    }
}

pub fn write_changes(revision: &Revision, out: &mut dyn Write) -> io::Result<()> {
    for Change { kind, subject, text, breaks, origin } in &revision.changes {
        let note = match (breaks, kind) {
            (true, _) => ", breaking",
            (false, ChangeKind::Removed) if *subject != Change::TRIPLE => ", still follows",
            (false, _) => "",
        };
        writeln!(out, "{:8}{subject} {}  ({origin}{note})", verb(*kind), one_line(text))?;
    }
    let verdict = match revision.changes.iter().filter(|change| change.breaks).count() {
        0 => format!("is backward compatible with {}: {}", revision.old.name, count(revision.changes.len(), "change")),
        breaking => {
            format!("is not backward compatible with {}: {}", revision.old.name, count(breaking, "breaking change"))
        }
    };
    writeln!(out, "{}", one_line(&format!("{} {verdict}", revision.new.name)))
}

pub fn changes_json(revision: &Revision) -> Value {
    let change = |Change { kind, subject, text, breaks, origin }: &Change| {
        let (file, line) = (origin.source.name(), origin.line());
        json!({"change": verb(*kind), "subject": subject, "text": text, "breaks": breaks, "file": file, "line": line})
    };
    json!({
        "old": revision.old.name.to_string(),
        "new": revision.new.name.to_string(),
        "compatible": revision.is_compatible(),
        "declared": revision.is_declared(),
        "changes": revision.changes.iter().map(change).collect::<Value>(),
    })
}
