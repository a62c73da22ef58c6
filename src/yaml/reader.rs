//! Takes typed values out of a YAML tree. A fault is noted and reading goes on, so that all are reported at once.

use std::sync::Arc;

use super::keys::TRUTHS;
use super::{Entry, FileSet, Key, Node, Section, Value};
use crate::diagnostic::{Finding, Origin, Source, Span, quoted, suggestion};

pub struct Reader {
    pub source: Arc<Source>,
    /// `source`, and any others whose nodes are in the tree.
    pub files: FileSet,
    pub findings: Vec<Finding>,
}

/// The entries of a map whose keys have been checked.
#[derive(Clone, Copy)]
pub struct Keys<'a>(&'a [Entry]);

impl<'a> Keys<'a> {
    pub fn entry(self, key: &str) -> Option<&'a Entry> {
        self.0.iter().find(|entry| entry.key == key)
    }

    pub fn get(self, key: &str) -> Option<&'a Node> {
        self.entry(key).map(|entry| &entry.node)
    }

    pub fn has(self, key: &str) -> bool {
        self.entry(key).is_some()
    }

    /// The first entry whose key is one of these.
    pub fn any(self, keys: &[&str]) -> Option<&'a Entry> {
        self.0.iter().find(|entry| keys.contains(&entry.key.as_str()))
    }

    /// The first entry whose key is in this table.
    pub fn any_of(self, table: &[Key]) -> Option<&'a Entry> {
        self.0.iter().find(|entry| table.iter().any(|key| key.name == entry.key))
    }
}

impl Reader {
    pub fn new(source: Arc<Source>) -> Self {
        Self { files: FileSet::new(Arc::clone(&source)), source, findings: Vec::new() }
    }

    pub fn at(&self, span: Span) -> Origin {
        self.files.at(span)
    }

    pub fn report(&mut self, finding: Finding, span: Span) {
        self.findings.push(finding.at(self.at(span)));
    }

    /// Reports a value that its key does not allow.
    pub fn refuse(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) {
        self.report(Finding::error("bad-setting", message).advise(help), span);
    }

    /// The value, or `None` with the fault reported at `span`.
    pub fn accept<T>(&mut self, result: Result<T, Finding>, span: Span) -> Option<T> {
        result.map_err(|finding| self.report(finding, span)).ok()
    }

    /// The entries of a map with any keys.
    pub fn entries<'a>(&mut self, node: &'a Node, what: &str) -> &'a [Entry] {
        match &node.value {
            Value::Map(entries) => entries,
            Value::Blank => &[],
            _ => {
                self.refuse(node.span, format!("{what} must be a map"), "write it as `{key: value, …}`");
                &[]
            }
        }
    }

    /// A map that may hold only the keys of a section.
    pub fn keys<'a>(&mut self, node: &'a Node, what: &str, section: &Section) -> Keys<'a> {
        self.keys_among(node, what, &Vec::from_iter(section.keys().map(|key| key.name)))
    }

    /// A map whose keys are names that the file itself has defined, such as those of its fields.
    pub fn keys_among<'a>(&mut self, node: &'a Node, what: &str, known: &[&str]) -> Keys<'a> {
        let entries = self.entries(node, what);
        for entry in entries.iter().filter(|entry| !known.contains(&entry.key.as_str())) {
            let has_no_value = matches!(entry.node.value, Value::Blank);
            let key = self.at(entry.key_span);
            let help = if has_no_value && key.source.text()[..key.span.start()].trim_end().ends_with(',') {
                "inside `{…}` a comma ends a value, and a key needs a space after its colon; put a text with a comma in quotes".into()
            } else {
                suggestion(&entry.key, "keys here", known)
            };
            let finding = Finding::error("unknown-key", format!("unknown key {} in {what}", quoted(&entry.key)));
            self.report(finding.advise(help), entry.key_span);
        }
        Keys(entries)
    }

    pub fn required<'a>(&mut self, keys: Keys<'a>, key: &str, owner: &Node, example: &str) -> Option<&'a Node> {
        if !keys.has(key) {
            let finding = Finding::error("missing-key", format!("`{key}` is missing here"));
            self.report(finding.advise(format!("add `{key}: {example}`")), owner.span);
        }
        keys.get(key)
    }

    pub fn text<'a>(&mut self, node: &'a Node) -> Option<&'a str> {
        match &node.value {
            Value::Scalar { text, .. } => return Some(text),
            Value::Blank => {
                self.refuse(node.span, "a value is missing here", "give one; a text that starts with `#` needs quotes")
            }
            _ => self.refuse(node.span, "a single text belongs here", "put it in quotes if it starts with `{` or `[`"),
        }
        None
    }

    /// The text of an optional key.
    pub fn text_of<'a>(&mut self, keys: Keys<'a>, key: &str) -> Option<&'a str> {
        self.text(keys.get(key)?)
    }

    pub fn texts(&mut self, node: &Node) -> Vec<String> {
        node.items().iter().filter_map(|item| self.text(item)).map(String::from).collect()
    }

    /// Whether a key is there and true.
    pub fn flag(&mut self, keys: Keys<'_>, key: &str) -> bool {
        keys.get(key).and_then(|node| self.choice(node, &TRUTHS)).unwrap_or(false)
    }

    pub fn choice<T: Copy>(&mut self, node: &Node, choices: &[(&str, T)]) -> Option<T> {
        let text = self.text(node)?;
        let chosen = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        if chosen.is_none() {
            let help = suggestion(text, "choices", choices.iter().map(|(name, _)| name));
            self.refuse(node.span, format!("{} is not one of the choices", quoted(text)), help);
        }
        chosen.map(|(_, value)| *value)
    }

    /// Checks the format version that a file gives under the name of its `kind`, as in `wrapper: 1`. A later format may
    /// mean something else by any key, so it gives `None`, and nothing more is to be said about such a file.
    pub fn check_version(&mut self, root: &Node, kind: &str, newest: usize) -> Option<()> {
        let Some(node) = root.get(kind) else {
            let finding = Finding::error("missing-key", format!("the {kind} does not give its format version"));
            self.report(finding.advise(format!("start it with `{kind}: {newest}`")), root.span);
            return Some(());
        };
        let version = self.number(node, 1).unwrap_or(newest);
        if version > newest {
            let message = format!("this {kind} is of format {version}, and this Shod reads format {newest}");
            self.report(Finding::error("newer-format", message).advise("install a newer Shod"), node.span);
        }
        (version <= newest).then_some(())
    }

    /// A whole number that is at least `least`.
    pub fn number(&mut self, node: &Node, least: usize) -> Option<usize> {
        let text = self.text(node)?;
        let number = text.parse().ok().filter(|&number| number >= least);
        if number.is_none() {
            self.refuse(
                node.span,
                format!("{} will not do here", quoted(text)),
                format!("give a whole number from {least}"),
            );
        }
        number
    }
}
