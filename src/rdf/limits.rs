//! The limits on RDF input. `docs/rdf.md` states them for users.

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
