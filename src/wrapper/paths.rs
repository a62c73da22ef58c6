//! The files that a wrapper or a project names.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Surroundings;
use crate::diagnostic::{Origin, Span};
use crate::input::{is_url, tidy};
use crate::yaml::{Keys, Node, Reader};

/// Turns names in YAML into paths and URLs, as they are from the working folder.
#[derive(Clone, Copy)]
pub struct Paths<'a> {
    /// That of the wrapper or the project.
    pub folder: &'a Path,
    pub surroundings: Surroundings<'a>,
}

impl Paths<'_> {
    /// A name starts from the file in which it stands, which may be an included one.
    pub fn resolve(self, name: &str, span: Span, yaml: &Reader) -> PathBuf {
        let file = yaml.at(span).source;
        let other_folder = Path::new(file.name()).parent().filter(|_| !Arc::ptr_eq(&file, &yaml.source));
        if is_url(name) { name.into() } else { tidy(&other_folder.unwrap_or(self.folder).join(name)) }
    }

    /// For a file that is read before any page. It may be a URL only if URLs are fetched.
    pub fn needed(self, node: &Node, yaml: &mut Reader) -> Option<PathBuf> {
        let name = yaml.text(node)?;
        let path = self.resolve(name, node.span, yaml);
        yaml.accept(self.surroundings.admit(&path), node.span).map(|()| path)
    }

    /// The files under `shapes`, each with where it is named.
    pub fn shapes(self, keys: Keys<'_>, yaml: &mut Reader) -> Vec<(PathBuf, Origin)> {
        let nodes = keys.get("shapes").map(Node::items).unwrap_or_default();
        nodes.iter().filter_map(|node| Some((self.needed(node, yaml)?, yaml.at(node.span)))).collect()
    }
}
