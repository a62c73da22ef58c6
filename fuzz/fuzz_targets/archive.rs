//! Any bytes as an archive, whose kind they tell themselves.
#![no_main]

use std::sync::LazyLock;

use shod::{Engine, Wrapper};
use shod_fuzz::{render, saved, wrapper};

static TABLES: LazyLock<Wrapper> = LazyLock::new(|| wrapper("tables"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = saved("archive", bytes);
    match Engine::default().extract(&TABLES, &[path.into()]) {
        Ok((_, report)) => render(report.findings()),
        Err(error) => render(&error.findings()),
    }
});
