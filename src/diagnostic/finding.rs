//! A finding says where, what and what to do.

use std::fmt;

use super::{Origin, codes, render};

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// Something is wrong. What could not be read is left out of the result; a claim that breaks a rule stays in it.
    Error,
    /// Something deserves a look; the result stands.
    Warning,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        })
    }
}

/// A fault in a page, a wrapper or an ontology. It displays with its source line, as the command prints it.
#[derive(Clone, Debug)]
pub struct Finding(pub(super) Box<Details>);

#[derive(Clone, Debug)]
pub(super) struct Details {
    pub severity: Severity,
    pub code: &'static str,
    pub message: String,
    pub file: Option<String>,
    pub origin: Option<Origin>,
    pub label: Option<String>,
    pub related: Vec<(Origin, String)>,
    pub help: Option<String>,
    pub topic: Option<String>,
    pub result: Vec<(&'static str, String)>,
    /// It judges claims that were read whole, and that stand.
    pub is_verdict: bool,
}

impl Finding {
    pub(crate) fn error(code: &'static str, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            severity: Severity::Error,
            code,
            message: message.into(),
            file: None,
            origin: None,
            label: None,
            related: Vec::new(),
            help: None,
            topic: None,
            result: Vec::new(),
            is_verdict: false,
        }))
    }

    pub(crate) fn warning(code: &'static str, message: impl Into<String>) -> Self {
        let mut finding = Self::error(code, message);
        finding.0.severity = Severity::Warning;
        finding
    }

    pub(crate) fn at(mut self, origin: Origin) -> Self {
        self.0.origin = Some(origin);
        self
    }

    /// Gives it a place, unless it has one.
    pub(crate) fn or_at(mut self, origin: Origin) -> Self {
        self.0.origin.get_or_insert(origin);
        self
    }

    /// For a fault of a whole file, which has no line.
    pub(crate) fn in_file(mut self, file: impl Into<String>) -> Self {
        self.0.file = Some(file.into());
        self
    }

    /// The words under the marked source.
    pub(crate) fn labelled(mut self, label: impl Into<String>) -> Self {
        self.0.label = Some(label.into());
        self
    }

    /// Another place that bears on the fault.
    pub(crate) fn also(mut self, origin: Origin, label: impl Into<String>) -> Self {
        self.0.related.push((origin, label.into()));
        self
    }

    pub(crate) fn advise(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// What tells it from others of its code, where many are counted and few are shown.
    pub(crate) fn about(mut self, topic: String) -> Self {
        self.0.topic = Some(topic);
        self
    }

    /// Its topic, else the field that its label names.
    pub(crate) fn topic(&self) -> Option<String> {
        let field = || self.label()?.strip_prefix("field `")?.split('`').next();
        self.0.topic.clone().or_else(|| Some(format!("`{}`", field()?)))
    }

    /// For a result of a shape: its properties, each by its name in SHACL and with its object in Turtle.
    pub(crate) fn with_result(mut self, properties: Vec<(&'static str, String)>) -> Self {
        self.0.result = properties;
        self
    }

    pub(crate) fn result(&self) -> &[(&'static str, String)] {
        &self.0.result
    }

    /// For a fault of claims that were read whole, and that stand.
    pub(crate) fn into_verdict(mut self) -> Self {
        self.0.is_verdict = true;
        self
    }

    /// Whether it is an error for which a file, a record or a claim may be missing from the job.
    pub(crate) fn leaves_something_out(&self) -> bool {
        self.is_error() && !self.0.is_verdict
    }

    pub(crate) fn origin(&self) -> Option<&Origin> {
        self.0.origin.as_ref()
    }

    pub(crate) fn label(&self) -> Option<&str> {
        self.0.label.as_deref()
    }

    /// Whether it says that a file could not be read at all, which leaves a job undone.
    pub(crate) fn is_unreadable(&self) -> bool {
        matches!(self.0.code, codes::UNREADABLE | codes::OUTSIDE_FOLDER)
    }

    /// Whether it says the same at the same place.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        (self.message(), self.file(), self.line(), self.column())
            == (other.message(), other.file(), other.line(), other.column())
    }

    /// Its own place, and the others that bear on it.
    pub(crate) fn places(&self) -> impl Iterator<Item = &Origin> {
        self.origin().into_iter().chain(self.0.related.iter().map(|(origin, _)| origin))
    }

    /// Whether it is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// Whether its severity is [`Severity::Error`].
    pub fn is_error(&self) -> bool {
        self.0.severity == Severity::Error
    }

    /// The stable name of its kind, such as `ambiguous-date`. `docs/findings.md` lists them.
    pub fn code(&self) -> &'static str {
        self.0.code
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The file that it is in.
    pub fn file(&self) -> Option<&str> {
        self.origin().map(|origin| origin.source.name()).or(self.0.file.as_deref())
    }

    /// Its line, from 1.
    pub fn line(&self) -> Option<usize> {
        self.origin().map(Origin::line)
    }

    /// Its column, from 1, in characters.
    pub fn column(&self) -> Option<usize> {
        self.origin().map(Origin::column)
    }

    /// As it displays, with terminal colours.
    pub(crate) fn styled(&self) -> String {
        render::text(self, &annotate_snippets::Renderer::styled())
    }

    pub(crate) fn to_json(&self) -> serde_json::Value {
        render::json(self)
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&render::text(self, &annotate_snippets::Renderer::plain()))
    }
}

impl std::error::Error for Finding {}
