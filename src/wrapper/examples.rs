//! The `examples` section: records that a page is known to give.

use std::path::PathBuf;

use super::Compiler;
use crate::diagnostic::Origin;
use crate::extract::Part;
use crate::extract::template::Kind;
use crate::yaml::{Form, Key, Node, Section};

/// The most examples that each record is compared with, to notice fields that have changed places.
const WATCHED: usize = 3;

pub static EXAMPLE: Section = Section {
    name: "example",
    groups: &[&[
        Key::required("page", Form::Text, "The page's file or URL."),
        Key::required(
            "records",
            Form::List(&Form::Named(&Form::Anything)),
            "Records that the page gives, each with the values of some fields.",
        ),
    ]],
};

#[derive(Debug)]
pub struct Example {
    pub page: PathBuf,
    pub origin: Origin,
    /// Maps from fields' names to values.
    pub records: Vec<Node>,
}

impl Compiler<'_> {
    pub(super) fn examples(&mut self, node: &Node, parts: &mut [Part]) -> Vec<Example> {
        let examples: Vec<Example> = node.items().iter().filter_map(|node| self.example(node, parts)).collect();
        for part in parts.iter_mut().filter(|part| !part.expect.fields.is_empty()) {
            let records = examples.iter().flat_map(|example| &example.records).map(|record| texts(record, part));
            part.expect.known = records.filter(|texts| texts.len() > 1).take(WATCHED).collect();
        }
        examples
    }

    fn example(&mut self, node: &Node, parts: &[Part]) -> Option<Example> {
        let keys = self.yaml.keys(node, "an example", &EXAMPLE);
        let records = self.yaml.required(keys, "records", node, "[{name: Ada Quill}]").map(Node::items);
        let names: Vec<&str> = parts.iter().flat_map(|part| part.group.names.iter().map(String::as_str)).collect();
        let is_open = parts.iter().any(|part| part.group.records.table.as_ref().is_some_and(|table| table.takes_all));
        for record in records.unwrap_or_default() {
            if is_open {
                self.yaml.entries(record, "a record");
            } else {
                self.yaml.keys_among(record, "a record", &names);
            }
        }
        let page = self.yaml.required(keys, "page", node, "page.html")?;
        let name = self.yaml.text(page)?;
        Some(Example { page: self.path(name, page.span), origin: self.yaml.at(page.span), records: records?.to_vec() })
    }
}

/// The values that an example gives to a part's fields of plain text.
fn texts(record: &Node, part: &Part) -> Vec<(usize, String)> {
    let shapes = part.group.fields.iter().map(|field| &field.shape).enumerate();
    let plain = shapes.filter(|(_, shape)| shape.kind == Kind::Text && !shape.is_list);
    let given = plain.filter_map(|(field, shape)| Some((field, record.get(&shape.name)?.scalar()?.to_string())));
    given.filter(|(_, text)| !text.is_empty()).collect()
}
