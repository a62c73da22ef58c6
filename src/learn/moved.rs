//! Respells the paths of a wrapper that is written to another folder.

use std::path::Path;

use super::job::relative;
use super::verify::entries;
use crate::diagnostic::Finding;
use crate::input::is_url;
use crate::yaml::Node;
use crate::yaml::edit::Step::{Index, Key};
use crate::yaml::edit::{self, Step, quote};

/// A node of the wrapper, with the steps that lead to it.
#[derive(Clone)]
struct Place<'a> {
    steps: Vec<Step<'a>>,
    node: &'a Node,
}

impl<'a> Place<'a> {
    fn below(&self, step: Step<'a>, node: &'a Node) -> Self {
        Self { steps: [&self.steps[..], &[step]].concat(), node }
    }

    fn key(&self, key: &'a str) -> Option<Self> {
        Some(self.below(Key(key), self.node.get(key)?))
    }

    /// The values of the map under a key.
    fn values(&self, key: &'a str) -> Vec<Self> {
        let Some(map) = self.key(key) else { return Vec::new() };
        entries(map.node).iter().map(|entry| map.below(Key(&entry.key), &entry.node)).collect()
    }

    /// The items of the list under a key. One item needs no brackets.
    fn items(&self, key: &'a str) -> Vec<Self> {
        match self.key(key) {
            Some(only) if only.node.scalar().is_some() || only.node.is_map() => vec![only],
            Some(list) => list.node.items().iter().zip(0..).map(|(item, at)| list.below(Index(at), item)).collect(),
            None => Vec::new(),
        }
    }
}

/// `text` is the wrapper that `root` was parsed from, with any edits that leave its paths in place.
pub fn respell_paths(text: &str, root: &Node, old_folder: &Path, folder: &Path) -> Result<String, Finding> {
    let mut text = text.to_string();
    if relative(old_folder, folder) == "." {
        return Ok(text);
    }
    for place in paths(&Place { steps: Vec::new(), node: root }) {
        if let Some(name) = place.node.scalar().filter(|name| !is_url(name)) {
            text = edit::set(&text, &place.steps, &quote(&relative(&old_folder.join(name), folder)))?;
        }
    }
    Ok(text)
}

/// The places that are a path if they are a text.
fn paths<'a>(root: &Place<'a>) -> Vec<Place<'a>> {
    let mut paths: Vec<Place<'a>> =
        ["pages", "include", "shapes"].into_iter().flat_map(|key| root.items(key)).collect();
    paths.extend(root.values("ontologies").into_iter().map(|ontology| ontology.key("file").unwrap_or(ontology)));
    paths.extend(root.items("examples").iter().filter_map(|example| example.key("page")));
    let parts = root.items("parts");
    let sections = || parts.iter().chain([root]);
    paths.extend(sections().flat_map(|section| section.items("follow")).filter_map(|link| link.key("wrapper")));
    let mut fields = root.values("page");
    fields.extend(sections().flat_map(|section| section.values("fields")));
    while let Some(field) = fields.pop() {
        paths.extend(field.key("map"));
        paths.extend(field.key("lookup").into_iter().flat_map(|lookup| lookup.items("in")));
        fields.extend(field.values("fields"));
    }
    paths
}
