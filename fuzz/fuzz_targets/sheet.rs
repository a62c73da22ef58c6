//! Any bytes as CSV, TSV or plain text.
#![no_main]

use std::sync::LazyLock;

use shod::Wrapper;
use shod_fuzz::{read, wrapper};

static READERS: LazyLock<[Wrapper; 4]> = LazyLock::new(|| ["tables", "values", "tokens", "elements"].map(wrapper));

libfuzzer_sys::fuzz_target!(|sheet: &[u8]| {
    read(&READERS[sheet.len() % 4], ["a.csv", "a.csv", "a.csv", "a.tsv", "a.txt"][sheet.len() % 5], sheet);
});
