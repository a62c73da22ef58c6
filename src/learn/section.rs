//! A part of a wrapper that has records of its own: one of `parts`, or the whole wrapper.

use super::verify::entries;
use crate::extract::Group;
use crate::wrapper::Wrapper;
use crate::yaml::Node;
use crate::yaml::edit::Step::{self, Index, Key};

#[derive(Clone, Copy)]
pub struct Section<'a> {
    pub number: usize,
    /// The map that has its `records` and `fields`.
    pub node: &'a Node,
    pub group: &'a Group,
    pub is_part: bool,
}

impl<'a> Section<'a> {
    pub fn all(wrapper: &'a Wrapper, root: &'a Node) -> Vec<Self> {
        let parts = root.get("parts").map(Node::items);
        let nodes = parts.unwrap_or(std::slice::from_ref(root)).iter().zip(&wrapper.plan.parts).enumerate();
        nodes
            .map(|(number, (node, part))| Self { number, node, group: &part.group, is_part: parts.is_some() })
            .collect()
    }

    /// With nothing else to show, the page's own fields are its one record.
    pub fn fields_key(&self) -> &'static str {
        let has_own = self.node.get("fields").is_some() || self.node.get("records").is_some();
        if has_own || self.node.get("page").is_none() { "fields" } else { "page" }
    }

    pub fn fields(&self) -> Option<&'a Node> {
        self.node.get(self.fields_key())
    }

    pub fn setting(&self, field: &str, key: &str) -> Option<&'a Node> {
        self.fields()?.get(field)?.get(key)
    }

    /// The path in the wrapper to something in the section.
    pub fn path<'k>(&self, inner: &[Step<'k>]) -> Vec<Step<'k>> {
        let own = if self.is_part { vec![Key("parts"), Index(self.number)] } else { Vec::new() };
        [&own[..], inner].concat()
    }

    /// Whether a record with these fields can be one of the section's.
    pub fn has_all<'n>(&self, mut names: impl Iterator<Item = &'n str>) -> bool {
        !self.is_part || names.all(|name| self.group.names.iter().any(|own| own == name))
    }

    pub fn owns(&self, record: &Node) -> bool {
        self.has_all(entries(record).iter().map(|entry| entry.key.as_str()))
    }
}
