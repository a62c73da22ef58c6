//! The native part of the Python package: each job of an `Engine`, with its arguments and results as Python's objects.
//!
//! The package in `shod/` decides what users may pass and what they get. `shod/_native.pyi` describes this module.

#[cfg(panic = "abort")]
compile_error!("a panic must unwind, or it would end the user's Python");

mod engine;
mod findings;
mod options;
mod stream;
mod tables;
mod values;
mod worker;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use pyo3::prelude::*;

/// The status of a Rust program that panics.
const AFTER_PANIC: u8 = 101;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Runs the `shod` command, and gives its exit status.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    let status = py.detach(|| std::panic::catch_unwind(|| shod::command_line_of(arguments)));
    let status = status.unwrap_or(ExitCode::from(AFTER_PANIC));
    // Only a program that starts in Rust flushes this as it ends.
    let _ = std::io::stdout().flush();
    (0..=u8::MAX).find(|&code| ExitCode::from(code) == status).unwrap_or(u8::MAX)
}

/// Panics in a job or outside one, by which the tests see what becomes of a bug.
#[pyfunction]
fn panic(py: Python<'_>, message: String, is_in_job: bool) -> PyResult<()> {
    if !is_in_job {
        return worker::guarded(py, || panic!("{message}"));
    }
    worker::run(py, &shod::Engine::new(), move |_| panic!("{message}"))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(panic, module)?)?;
    module.add_class::<engine::Engine>()?;
    module.add_class::<engine::Wrapper>()?;
    module.add_class::<options::Input>()?;
    module.add_class::<stream::Stream>()?;
    module.add_class::<tables::Table>()
}
