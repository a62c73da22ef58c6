//! Makes one tree of a wrapper, the files that it includes, and what its project and the command line give it. In that
//! tree, params and macros have given way to their texts, so nothing later knows of them.

mod expand;
mod include;
mod macros;
mod merge;
mod tokens;

use std::sync::Arc;

pub use self::expand::Expander;
use self::merge::set;
use super::Compiler;
use crate::diagnostic::Source;
use crate::yaml::{Entry, Form, Key, Node, Value};

pub static KEYS: &[Key] = &[
    Key::optional("include", Form::TEXTS, "Files with more keys of a wrapper. The wrapper's own keys win over theirs."),
    Key::optional(
        "params",
        Form::Named(&Form::Text),
        "Texts that other values read as `{{ params.NAME }}`. `--param` overrules one, and a blank one must be given.",
    ),
    Key::optional(
        "macros",
        Form::Named(&Form::Text),
        "Templates with arguments: `person(name): '#{{ name | slug }}'`.",
    ),
];
/// Their texts are no templates.
const VERBATIM: [&str; 3] = ["params", "macros", "examples"];

/// The keys that a project gives to one of its wrappers.
#[derive(Clone, Debug)]
pub struct Given {
    pub project: Arc<Source>,
    /// The wrapper's own keys win over these.
    pub defaults: Vec<Entry>,
    /// These win over the wrapper's own, and the later over the earlier.
    pub overrides: Vec<Entry>,
}

impl Given {
    /// What the wrappers that this one follows are given. Their pages are those that the links lead to.
    pub fn for_followed(&self) -> Self {
        let overrides = self.overrides.iter().filter(|entry| entry.key != "pages").cloned().collect();
        Self { overrides, ..self.clone() }
    }
}

pub struct Composed {
    pub root: Node,
    /// The names of the params that it reads.
    pub params: Vec<String>,
    /// All that was given from outside and may change its claims; empty if there is nothing.
    pub variant: String,
}

impl Compiler<'_> {
    pub(super) fn compose(&mut self, own: Node) -> Composed {
        let span = own.span;
        let given = self.surroundings.given;
        let defaults = given.map(|given| self.adopt(given, &given.defaults)).unwrap_or_default();
        let overrides = given.map(|given| self.adopt(given, &given.overrides)).unwrap_or_default();
        let mut variant: String =
            defaults.iter().chain(&overrides).map(|entry| format!("{}: {}\n", entry.key, flat(&entry.node))).collect();

        let mut entries = defaults;
        for entry in self.with_includes(own).into_iter().chain(overrides) {
            set(&mut entries, entry);
        }
        let mut root = Node { value: Value::Map(entries), span };
        let mut expander = Expander::new(&root, self.surroundings.params, &mut self.yaml);
        if has_field_named(&root, "params") {
            expander.leave_params();
        }
        for entry in root.entries_mut().iter_mut().filter(|entry| !VERBATIM.contains(&entry.key.as_str())) {
            expander.texts(&mut entry.node, &mut self.yaml);
        }
        let params = expander.into_read();
        for (name, value) in self.surroundings.params.iter().filter(|(name, _)| params.contains(name)) {
            variant.push_str(&format!("--param {name}={value:?}\n"));
        }
        Composed { root, params, variant }
    }

    fn adopt(&mut self, given: &Given, entries: &[Entry]) -> Vec<Entry> {
        let tree = Node { value: Value::Map(entries.to_vec()), span: Default::default() };
        self.yaml.files.adopt(&given.project, tree).into_entries()
    }
}

/// A node's texts without their places.
fn flat(node: &Node) -> String {
    match &node.value {
        Value::Scalar { text, .. } => format!("{text:?}"),
        Value::Blank => String::new(),
        Value::List(items) => format!("{:?}", Vec::from_iter(items.iter().map(flat))),
        Value::Map(entries) => format!("{:?}", Vec::from_iter(entries.iter().map(|it| (&it.key, flat(&it.node))))),
    }
}

fn has_field_named(node: &Node, name: &str) -> bool {
    match &node.value {
        Value::Map(entries) => entries.iter().any(|entry| match entry.key.as_str() {
            "fields" => entry.node.get(name).is_some() || has_field_named(&entry.node, name),
            "regex" => entry.node.scalar().is_some_and(|pattern| pattern.contains(&format!("<{name}>"))),
            _ => has_field_named(&entry.node, name),
        }),
        Value::List(items) => items.iter().any(|item| has_field_named(item, name)),
        Value::Scalar { .. } | Value::Blank => false,
    }
}
