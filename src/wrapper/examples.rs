//! The `examples` section: records that a page is known to give.

use std::path::PathBuf;

use super::Compiler;
use crate::diagnostic::Origin;
use crate::extract::Part;
use crate::yaml::Node;

#[derive(Debug)]
pub struct Example {
    pub page: PathBuf,
    pub origin: Origin,
    /// Maps from fields' names to values.
    pub records: Vec<Node>,
}

impl Compiler<'_> {
    pub(super) fn examples(&mut self, node: &Node, parts: &[Part]) -> Vec<Example> {
        node.items().iter().filter_map(|node| self.example(node, parts)).collect()
    }

    fn example(&mut self, node: &Node, parts: &[Part]) -> Option<Example> {
        let keys = self.yaml.keys(node, "an example", &[&["page", "records"]]);
        let records = self.yaml.required(keys, "records", node, "[{name: Ada Quill}]").map(Node::items);
        let names: Vec<&str> = parts.iter().flat_map(|part| part.group.names.iter().map(String::as_str)).collect();
        let is_open = parts.iter().any(|part| part.group.records.table.as_ref().is_some_and(|table| table.takes_all));
        for record in records.unwrap_or_default() {
            if is_open {
                self.yaml.entries(record, "a record");
            } else {
                self.yaml.keys(record, "a record", &[&names]);
            }
        }
        let page = self.yaml.required(keys, "page", node, "page.html")?;
        let name = self.yaml.text(page)?;
        Some(Example { page: self.path(name), origin: self.yaml.at(page.span), records: records?.to_vec() })
    }
}
