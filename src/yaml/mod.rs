//! YAML as a tree whose scalars stay as typed and whose nodes know their place.

pub mod blocks;
pub mod edit;
mod files;
mod keys;
mod outline;
mod parse;
mod reader;
mod schema;

pub use files::FileSet;
pub use keys::{Form, Key, Section};
pub use parse::parse;
pub use reader::{Keys, Reader};
pub use schema::json_schema;

use crate::diagnostic::Span;

#[derive(Clone, Debug)]
pub struct Node {
    pub value: Value,
    /// A scalar's own text; for a list or a map, its first scalar or else its key.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Value {
    /// `is_number` tells `2019` from `'2019'`.
    Scalar {
        text: String,
        is_number: bool,
    },
    /// A key with nothing after it.
    Blank,
    List(Vec<Node>),
    Map(Vec<Entry>),
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub key: String,
    pub key_span: Span,
    pub node: Node,
}

impl Node {
    pub fn scalar(&self) -> Option<&str> {
        match &self.value {
            Value::Scalar { text, .. } => Some(text),
            _ => None,
        }
    }

    pub fn is_number(&self) -> bool {
        matches!(self.value, Value::Scalar { is_number: true, .. })
    }

    pub fn is_map(&self) -> bool {
        matches!(self.value, Value::Map(_))
    }

    pub fn get(&self, key: &str) -> Option<&Node> {
        match &self.value {
            Value::Map(entries) => entries.iter().find(|entry| entry.key == key).map(|entry| &entry.node),
            _ => None,
        }
    }

    /// Those of a map. Anything else has none.
    pub fn into_entries(self) -> Vec<Entry> {
        if let Value::Map(entries) = self.value { entries } else { Vec::new() }
    }

    pub fn entries_mut(&mut self) -> &mut [Entry] {
        if let Value::Map(entries) = &mut self.value { entries } else { &mut [] }
    }

    /// The items of a list. Anything else is a list of itself, so one item needs no brackets.
    pub fn items(&self) -> &[Node] {
        match &self.value {
            Value::List(items) => items,
            Value::Blank => &[],
            _ => std::slice::from_ref(self),
        }
    }
}
