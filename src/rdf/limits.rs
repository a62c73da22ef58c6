//! The limits on RDF input. `docs/rdf.md` states them for users.

use super::parse::BAD_RDF;
use crate::diagnostic::{Finding, limits};

/// Bytes that the entities of an XML file may expand to, beyond [`ENTITY_GROWTH`] times its size.
pub const ENTITY_ALLOWANCE: usize = 4 << 20;
/// Text that entities may give, as a multiple of the file's size.
pub const ENTITY_GROWTH: usize = 16;
/// Entities inside one another.
pub const ENTITY_DEPTH: usize = 32;
/// Class expressions, JSON values or simple types inside one another.
pub const DEPTH: usize = 128;
/// Terms of a JSON-LD context that are defined by one another, with those of the contexts scoped to them.
pub const CONTEXT_DEPTH: usize = 32;
/// Parts that the class expressions of a file may have, beyond sixteen for each triple. Sharing can multiply them.
pub const EXPRESSION_PARTS: usize = 1_000_000;
/// Prefixes that are remembered for display.
pub const PREFIXES: usize = 1000;
/// Syntax faults that are listed for one file.
pub const SYNTAX_FINDINGS: usize = 100;

const FURTHER_FAULTS: &str = "further faults in this file are not listed";

/// What stands in for the faults beyond [`SYNTAX_FINDINGS`].
pub fn further_faults() -> Finding {
    limits::exceeded(FURTHER_FAULTS)
        .advise("mend the ones above, and check that the file is in the syntax that its name says")
}

/// Holds a file that is read in portions to [`SYNTAX_FINDINGS`].
#[derive(Default)]
pub struct ListedFaults(usize);

impl ListedFaults {
    /// Takes out of the next portion's findings those that are over the limit.
    pub fn trim(&mut self, findings: &mut Vec<Finding>) {
        findings.retain_mut(|finding| {
            if !finding.is_error() || (finding.code() != BAD_RDF && finding.message() != FURTHER_FAULTS) {
                return true;
            }
            self.0 += 1;
            if self.0 == SYNTAX_FINDINGS + 1
                && let Some(origin) = finding.origin()
            {
                *finding = further_faults().at(origin.clone());
            }
            self.0 <= SYNTAX_FINDINGS + 1
        });
    }
}
