//! Text to numbers, dates, truths and keys. What can be read in two ways is refused, never guessed.
//!
//! A refusal is a finding without a place: the caller knows where the text came from.

mod bytes;
mod date;
mod fusion;
mod key;
mod literal;
mod number;

pub use bytes::ByteSet;
pub use date::{DateOrder, check_format, date};
pub use fusion::check_unfused;
pub use key::{Base, IRI_SIGNS, escape_part, is_absolute, slug};
pub use literal::literal;
pub use number::number;

use crate::diagnostic::{Finding, quoted};

/// How a page writes its numbers and dates.
#[derive(Clone, Debug, Default)]
pub struct Conventions {
    pub decimal_comma: bool,
    pub dates: Option<DateOrder>,
    /// `strftime` patterns for dates.
    pub formats: Vec<String>,
}

pub fn truth(text: &str) -> Result<bool, Finding> {
    match text.to_lowercase().as_str() {
        "yes" | "y" | "true" | "t" | "1" | "✓" | "✔" => Ok(true),
        "no" | "n" | "false" | "f" | "0" | "✗" | "✘" => Ok(false),
        _ => Err(Finding::error("bad-truth", format!("{} is not a TRUTH", quoted(text)))
            .advise("yes, no, true, false, y, n, t, f, 1 and 0 are understood; give other words a `map`, or list them under `missing`")),
    }
}
