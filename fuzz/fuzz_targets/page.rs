//! Any bytes as a page: charsets, tags, the tree, tables, tokens, labels and values.
#![no_main]

use std::sync::LazyLock;

use shod::{Format, Wrapper};
use shod_fuzz::{read, saved, wrapper};

static READERS: LazyLock<[Wrapper; 4]> = LazyLock::new(|| ["tokens", "elements", "tables", "values"].map(wrapper));
static MAPPED: LazyLock<Wrapper> = LazyLock::new(|| wrapper("mapped"));

fn annotated(page: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    let _ = MAPPED.run(&[saved("page.html", page)], Format::Annotated, &mut out);
    out
}

libfuzzer_sys::fuzz_target!(|page: &[u8]| {
    // The length chooses the job, so that any page is a seed as it is.
    if let Some(reader) = READERS.get(page.len() % 5) {
        return read(reader, "page.html", page);
    }
    let once = annotated(page);
    // Inserted markup may tip the guess at an encoding that the page does not name.
    if !once.is_empty() && page.is_ascii() && !page.contains(&0) && !page.contains(&0x1B) {
        assert_eq!(annotated(&once), once, "annotating again must replace the earlier markup");
    }
});
