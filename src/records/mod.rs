//! What one wrapper gives on one page: its records, their claims, and a report of all else.
//!
//! While a page is read, records borrow from it. A [`Record`] owns its values, and outlives the page.

mod claims;
mod fills;
mod links;
mod read;
mod record;
mod summary;
mod value;

pub use claims::{PageClaims, check_mapped, claims_in_parts, claims_of};
pub use links::{Link, Trail};
pub use read::{PageReport, read_records};
pub use record::{Record, records_of};
pub use summary::{Fill, Summary};
pub use value::{Field, Value};
