//! Python's arguments as an engine's options and inputs.

use std::path::PathBuf;
use std::sync::LazyLock;
use std::time::Duration;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use shod::{Cancellation, Inference, Options};

/// The bytes of the largest input that is small.
const SMALL: usize = 256 << 10;
/// A year. Adding a far longer time to the clock would overflow it.
const LONGEST_TIME: Duration = Duration::from_secs(365 * 24 * 3600);

/// Something that a job reads.
#[pyclass(frozen, from_py_object, module = "shod._native")]
#[derive(Clone)]
pub struct Input {
    pub input: shod::Input,
    /// It is one file, or in memory, and takes about as long to read as a thread takes to start.
    pub is_small: bool,
}

#[pymethods]
impl Input {
    #[staticmethod]
    fn named(path: PathBuf) -> Self {
        let is_small = path.metadata().is_ok_and(|found| found.is_file() && found.len() <= SMALL as u64);
        Self { input: path.into(), is_small }
    }

    #[staticmethod]
    fn of_bytes(name: PathBuf, content: &[u8]) -> Self {
        Self { is_small: content.len() <= SMALL, input: shod::Input::bytes(name, content) }
    }

    #[staticmethod]
    fn of_text(name: PathBuf, content: String) -> Self {
        Self { is_small: content.len() <= SMALL, input: shod::Input::text(name, content) }
    }
}

pub fn inputs(inputs: Vec<Input>) -> Vec<shod::Input> {
    inputs.into_iter().map(|given| given.input).collect()
}

/// Options with none set, and with a cancellation of their own.
pub fn unset() -> Options {
    // Counting the cores reads several files, which takes as long as a small page does.
    static UNSET: LazyLock<Options> = LazyLock::new(Options::default);
    UNSET.clone().cancellation(Cancellation::default())
}

/// An option that may be repeated comes once for each of its values.
pub fn set(options: Options, name: &str, value: &Bound<'_, PyAny>) -> PyResult<Options> {
    let text = || value.extract::<String>();
    let path = || value.extract::<PathBuf>();
    let pair = || value.extract::<(String, String)>();
    let seconds = || {
        let refusal = |_| PyValueError::new_err(format!("`{name}` is a number of seconds, from 0"));
        Duration::try_from_secs_f64(value.extract()?).map(|time| time.min(LONGEST_TIME)).map_err(refusal)
    };
    Ok(match name {
        "base" => options.base(&text()?),
        "params" => pair().map(|(name, value)| options.param(&name, &value))?,
        "encoding" => options.encoding(&text()?),
        "embedded" => options.embedded(&text()?),
        "jobs" => options.jobs(value.extract()?),
        "ontologies" => options.ontologies(path()?),
        "confine_to" => options.confine_to(path()?),
        "inference" => options.inference(inference(&text()?)?),
        "inference_for_shapes" => options.inference_for_shapes(inference(&text()?)?),
        "shapes" => options.shapes(value.extract::<Input>()?.input),
        "closed" => options.closed(value.is_truthy()?),
        "strict" => options.strict(value.is_truthy()?),
        "canonical" => options.canonical(value.is_truthy()?),
        "time_limit" => options.time_limit(seconds()?),
        "redo" => options.redo(value.is_truthy()?),
        "max_pages" => options.max_pages(value.extract()?),
        "fetch" => options.fetch_ontologies(value.is_truthy()?),
        "allow_hosts" => options.allow_host(&text()?),
        "ignore_robots" => options.ignore_robots(value.is_truthy()?),
        "headers" => pair().map(|(name, value)| options.header(&name, &value))?,
        "delay" => options.delay(seconds()?),
        "timeout" => options.timeout(seconds()?),
        "ca_certs" => options.ca_cert(path()?),
        "cache" => options.cache(path()?),
        "offline" => options.offline(value.is_truthy()?),
        _ => return Err(PyTypeError::new_err(format!("`{name}` is no option"))),
    })
}

fn inference(name: &str) -> PyResult<Inference> {
    match name {
        "none" => Ok(Inference::None),
        "taxonomy" => Ok(Inference::Taxonomy),
        "full" => Ok(Inference::Full),
        "complete" => Ok(Inference::Complete),
        _ => Err(PyValueError::new_err(format!("`{name}` is no inference: give none, taxonomy, full or complete"))),
    }
}
