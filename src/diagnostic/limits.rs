//! Every limit on input. Each is far above real use; `docs/pages.md` and `docs/shapes.md` state them for users.

use super::Finding;

/// Bytes in one file, after decompression. Decoding at most triples it, which a `Span` still holds.
pub const PAGE_BYTES: usize = 512 << 20;
/// Elements inside one another.
pub const NESTING: usize = 4096;
/// Arrays and objects of JSON inside one another.
pub const JSON_NESTING: usize = 256;
/// Values in one text of JSON.
pub const JSON_VALUES: usize = 50_000_000;
/// Values that a JSONPath may look at, beyond [`STEPS_PER_TAG`] for each value that it searches.
pub const PATH_STEPS: usize = 5_000_000;
/// Cells in a workbook, with the empty ones at the left of others.
pub const WORKBOOK_CELLS: usize = 20_000_000;
/// Bytes of all the files in a workbook, after decompression.
pub const WORKBOOK_BYTES: u64 = 2 << 30;
/// Bytes that one entity of an XML file may stand for.
pub const ENTITY_BYTES: usize = 64 << 10;
/// Slots that spans and padding may add to the cells that a page's tables spell out.
pub const SPANNED_SLOTS: usize = 10_000_000;
/// Text that a page's fields may give, as a multiple of the page's size, beyond [`TEXT_ALLOWANCE`].
pub const TEXT_GROWTH: usize = 16;
/// Bytes of text that the fields of any page may give.
pub const TEXT_ALLOWANCE: usize = 256 << 20;
/// Steps from sibling to sibling that a page's selectors may take, beyond [`STEPS_PER_TAG`] for each tag.
pub const SIBLING_STEPS: usize = 50_000_000;
/// Further such steps for each tag of the page.
pub const STEPS_PER_TAG: usize = 64;
/// Bytes of one compiled regular expression.
pub const REGEX_BYTES: usize = 10 << 20;
/// Nodes in a YAML file once its aliases are expanded.
pub const YAML_NODES: usize = 1_000_000;
/// Steps that one value or condition of a wrapper may take.
pub const VALUE_STEPS: u64 = 100_000;
/// Steps that an output template may take for a page, beyond [`STEPS_PER_CLAIM`] for each claim.
pub const TEMPLATE_STEPS: u64 = 1_000_000;
/// Further steps that an output template may take for each claim.
pub const STEPS_PER_CLAIM: u64 = 2000;
/// Claims that the lists of one record may multiply into, for one relation.
pub const CLAIMS_PER_RELATION: usize = 1_000_000;
/// The largest exponent of a number, which is written out in full.
pub const EXPONENT: u32 = 4096;
/// Ontologies in one chain of imports.
pub const IMPORT_DEPTH: usize = 200;
/// Shapes inside one another, not counting a return to one that refers to itself.
pub const SHAPE_NESTING: usize = 100;
/// Times that shared property shapes may bring one focus node to a fault that it has reached already.
pub const SHAPE_REPEATS: usize = 100_000;
/// Paths of a shape inside one another. A path that is a part of itself is endlessly deep.
pub const PATH_NESTING: usize = 40;
/// The parts of one path, counting a part that is shared each time it is used.
pub const PATH_PARTS: usize = 10_000;
/// The constraints that the values of one component's parameters may multiply into, in one shape.
pub const COMPONENT_USES: usize = 10_000;
/// Bytes of a shape's compiled pattern. `\w{1,255}`, which is common there, passes [`REGEX_BYTES`].
pub const SHAPE_PATTERN_BYTES: usize = 128 << 20;
/// Named datatypes inside one another, under `--closed`. One that is defined by itself is endlessly deep.
pub const DATATYPE_NESTING: usize = 8;

pub fn exceeded(what: impl std::fmt::Display) -> Finding {
    Finding::error("limit", what.to_string())
}
