//! A compiled wrapper, and the jobs that need no option.

use std::fmt;
use std::io::Write;
use std::path::Path;

use indexmap::IndexSet;

use super::{Engine, Input, Report};
use crate::diagnostic::Error;
use crate::emit::Format;
use crate::open::Opened;
use crate::records::{PageReport, Record, Summary, records_of};
use crate::{input, wrapper};

/// A wrapper or a project that has been checked against its ontologies. It may be used for many pages, on many threads.
pub struct Wrapper(
    /// The wrapper, or the sources of the project. There is at least one.
    pub(super) Vec<wrapper::Wrapper>,
);

impl fmt::Debug for Wrapper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Wrapper").field(self.0[0].named_file()).finish()
    }
}

impl Wrapper {
    /// Reads a wrapper and its ontologies, as [`Engine::wrapper`] does with no option.
    ///
    /// # Errors
    /// [`Error::Invalid`] lists every fault of the wrapper.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Engine::new().wrapper(path.as_ref())
    }

    /// Its YAML, as it was when it was read.
    pub fn text(&self) -> &str {
        self.0[0].named_file().text()
    }

    /// The names of its records' fields, each once. Those that a table's header gives are not known before a page is read.
    pub fn fields(&self) -> Vec<&str> {
        let parts = self.0.iter().flat_map(wrapper::Wrapper::family).flat_map(|member| &member.plan.parts);
        let groups = parts.map(|part| &part.group);
        let declared = groups.filter(|group| !group.records.table.as_ref().is_some_and(|table| table.takes_all));
        let names: IndexSet<&str> = declared.flat_map(|group| group.names.iter().map(String::as_str)).collect();
        names.into_iter().collect()
    }

    /// Writes the checked claims of pages, as `shod run` does. With no `inputs` it reads the wrapper's own `pages`.
    ///
    /// # Errors
    /// If the job cannot be done or `out` cannot be written. A bad page or record is a finding in the report.
    pub fn run<P: AsRef<Path>>(&self, inputs: &[P], format: Format, out: impl Write) -> Result<Report, Error> {
        Engine::new().run(&[self], &Vec::from_iter(inputs.iter().map(Input::from)), format, out)
    }

    /// The records of a page that is in memory, in any encoding. `name` stands for the name of its file. No link is
    /// followed. Of a project, the first source reads it.
    ///
    /// ```
    /// let wrapper = shod::Wrapper::load("wrappers/faculty.yaml")?;
    /// let (records, report) = wrapper.records("faculty.html", std::fs::read("fixtures/site/faculty.html")?);
    /// assert!(report.is_clean());
    /// assert_eq!(records[0].get("name"), Some("Ada Quill"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn records(&self, name: &str, page: impl Into<Vec<u8>>) -> (Vec<Record>, Report) {
        let mut report = PageReport::default();
        let records = Opened::new(&input::Input::file(name), page.into(), &self.0[0].page_options())
            .and_then(|opened| records_of(&self.0[0], &opened, &mut report));
        let records = records.map_err(|refusal| report.findings.push(refusal)).unwrap_or_default();
        (records, Report { summary: Summary { pages: 1, ..report.summary }, findings: report.findings })
    }
}
