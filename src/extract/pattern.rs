//! Users' regular expressions, within their limits.

use regex::{Regex, RegexBuilder};

use crate::diagnostic::{Finding, limits};

/// Groups, repetitions and choices inside one another. They are compiled by recursion.
const REGEX_DEPTH: u32 = 250;

pub fn pattern(text: &str) -> Result<Regex, Finding> {
    let text = super::spelt_out(text);
    RegexBuilder::new(&text).size_limit(limits::REGEX_BYTES).nest_limit(REGEX_DEPTH).build().map_err(
        |error| match error {
            regex::Error::CompiledTooBig(limit) => {
                limits::exceeded(format!("this regular expression compiles to more than {} MiB", limit >> 20))
                    .advise("use smaller counts in `{…}`, or `[0-9]` and `[A-Za-z]` for `\\d` and `\\w`")
            }
            regex::Error::Syntax(said) if said.contains("maximum number of nested") => {
                limits::exceeded(format!("this regular expression nests over {REGEX_DEPTH} levels deep"))
                    .advise("take out the groups that it does not need")
            }
            error => {
                let said = error.to_string();
                let cause = said.rsplit("error: ").next().unwrap_or(&said);
                Finding::error("bad-regex", format!("this regular expression cannot be read: {cause}"))
                    .advise("put it in single quotes; the syntax is Perl's, without look-around and back-references")
            }
        },
    )
}
