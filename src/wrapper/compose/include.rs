//! The key `include`.

use std::path::{Path, PathBuf};

use super::set;
use crate::diagnostic::{Finding, circle, limits};
use crate::input::real_path;
use crate::open;
use crate::wrapper::{Compiler, VERSION};
use crate::yaml::{self, Entry, Node};

/// How often files may be included in one wrapper. Files that each include the next twice would double at every step.
const INCLUDES: usize = 200;

impl Compiler<'_> {
    /// The top level of a wrapper, after those of all that it includes.
    pub(super) fn with_includes(&mut self, own: Node) -> Vec<Entry> {
        let mut chain = vec![PathBuf::from(self.yaml.source.name())];
        self.entries_with_includes(own, &mut chain, &mut 0)
    }

    /// `chain` is the files that wait for this one, with this one last.
    fn entries_with_includes(&mut self, root: Node, chain: &mut Vec<PathBuf>, included: &mut usize) -> Vec<Entry> {
        let mut entries = Vec::new();
        for name in root.get("include").map(Node::items).unwrap_or_default() {
            let Some((path, tree)) = self.included_tree(name, chain, included) else { continue };
            chain.push(path);
            for entry in self.entries_with_includes(tree, chain, included) {
                set(&mut entries, entry);
            }
            chain.pop();
        }
        for entry in root.into_entries() {
            set(&mut entries, entry);
        }
        entries
    }

    fn included_tree(&mut self, name: &Node, chain: &[PathBuf], included: &mut usize) -> Option<(PathBuf, Node)> {
        let path = self.needed_file(name)?;
        self.yaml.accept(refuse_circle(&path, chain), name.span)?;
        *included += 1;
        if *included > INCLUDES {
            let finding = limits::exceeded(format!("this wrapper includes files more than {INCLUDES} times"));
            self.yaml.report(finding.advise("include each file once"), name.span);
            return None;
        }
        let decoded = self.yaml.accept(open::text_file(self.surroundings.access, &path), name.span)?;
        self.yaml.findings.extend(decoded.findings);
        let tree = yaml::parse(&decoded.source, &mut self.yaml.findings);
        let tree = tree.map_err(|finding| self.yaml.findings.push(finding)).ok()?;
        if !tree.is_map() {
            self.yaml.refuse(name.span, "this file has no keys of a wrapper", "include YAML such as `fields: {…}`");
            return None;
        }
        let tree = self.yaml.files.adopt(&decoded.source, tree);
        if tree.get("wrapper").is_some() {
            self.yaml.check_version(&tree, "wrapper", VERSION)?;
        }
        Some((path, tree))
    }
}

fn refuse_circle(path: &Path, chain: &[PathBuf]) -> Result<(), Finding> {
    let Some(start) = chain.iter().position(|waiting| real_path(waiting) == real_path(path)) else { return Ok(()) };
    let names = circle(chain[start..].iter().map(|path| path.display()));
    Err(Finding::error("circle", format!("these files include one another in a circle: {names}"))
        .advise("move the keys that they share to a file that includes neither"))
}
