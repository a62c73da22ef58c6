//! Any bytes as a wrapper: YAML, templates, tokens and selectors. One that compiles is run on a page.
#![no_main]

use std::io;

use shod::{Format, Wrapper};
use shod_fuzz::{names_only_neighbours, read, render, saved};

const PAGE: &[u8] = include_bytes!("../wrappers/page.html");

libfuzzer_sys::fuzz_target!(|yaml: &[u8]| {
    if !names_only_neighbours(yaml) {
        return;
    }
    match Wrapper::load(saved("w.yaml", yaml)) {
        Ok(wrapper) => {
            read(&wrapper, "page.html", PAGE);
            if let Ok(report) = wrapper.run(&[saved("page.html", PAGE)], Format::Shoe, io::sink()) {
                render(report.findings());
            }
        }
        Err(error) => render(&error.findings()),
    }
});
