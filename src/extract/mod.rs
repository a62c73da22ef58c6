//! A page and compiled locators to records.

mod datum;
mod drift;
mod field;
mod keys;
mod label;
mod locator;
pub mod lookup;
mod pattern;
mod phrases;
mod plan;
mod reading;
mod records;
pub mod repeated;
pub mod table;
pub mod template;
mod text_keys;
mod token;
mod trial;

pub use datum::{Datum, Found, write_json_object};
pub use drift::{Expect, FieldExpect};
pub use field::{Field, Group, Table as ValueTable};
pub use keys::{PageKeys, mark_of};
pub use label::Label;
pub use locator::{Characters, First, Locator, Reads, Step};
pub use pattern::pattern;
pub(crate) use phrases::spelt_out;
pub use plan::{Candidate, Part, Plan, Tally};
use reading::Reading;
pub use records::{RecordLocator, SheetChoice, Within};
use table::Place;
pub use token::{Token, Tokens};
pub use trial::Trials;
