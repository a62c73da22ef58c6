//! Any bytes as XML, JSON or JSON Lines.
#![no_main]

use std::sync::LazyLock;

use shod::Wrapper;
use shod_fuzz::{read, wrapper};

static READERS: LazyLock<[Wrapper; 4]> = LazyLock::new(|| ["tables", "paths", "tokens", "elements"].map(wrapper));

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    read(&READERS[data.len() % 4], ["a.xml", "a.json", "a.jsonl", "a.xml", "a.html"][data.len() % 5], data);
});
