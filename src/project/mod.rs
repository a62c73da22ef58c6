//! A project's YAML to checked sources, identity and shapes. All of its faults are found before its run begins.
//!
//! A project is loaded as the list of its sources, each a wrapper that knows its project. So it stands wherever
//! wrappers do, and only the walk, which finds its merges, treats it otherwise.

mod decisions;
mod parts;
mod same;
mod sources;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use self::decisions::COLUMNS as DECISION_COLUMNS;
pub use self::parts::drop_parts;
pub use self::sources::SourceEntry;
use crate::diagnostic::{Finding, Origin, Source, quoted, suggestion};
use crate::identity::Rule;
use crate::shoe::has_top_key;
use crate::wrapper::{self, Expander, Given, Membership, Paths, Surroundings, Wrapper};
use crate::yaml::{self, Form, Key, Node, Reader, Section};

/// The newest format version that this release reads.
const VERSION: usize = 1;

pub static PROJECT: Section = Section { name: "project", groups: &[KEYS] };

static KEYS: &[Key] = &[
    Key::required("project", Form::Number(1), "The format version: 1."),
    Key::optional(
        "ontologies",
        wrapper::ONTOLOGIES,
        "For each prefix, the file of its ontology. Each wrapper gets these, unless it has its own for the prefix.",
    ),
    Key::optional(
        "base",
        Form::Text,
        "The URL that a local page's name is resolved against, for wrappers that give none.",
    ),
    Key::optional("params", Form::Named(&Form::Text), "Params for all the wrappers. They win over a wrapper's own."),
    Key::optional("macros", Form::Named(&Form::Text), "Macros for all the wrappers. They win over a wrapper's own."),
    Key::required(
        "sources",
        Form::List(&Form::Either(&[Form::Text, Form::Map(&sources::SOURCE)])),
        "Wrappers, and files of SHOE markup or RDF, in order. A glob gives several.",
    ),
    Key::optional(
        "same",
        Form::Named(&Form::Map(&same::RULE)),
        "For each category, how to tell which keys name one thing.",
    ),
    Key::optional("shapes", Form::TEXTS, "Files of SHACL shapes that the claims must meet, after the merges."),
];

pub fn is_project(source: &Source) -> bool {
    let has = |key| has_top_key(source.text(), key);
    (has("project") || has("sources")) && !source.text().lines().any(|line| line.starts_with("wrapper:"))
}

/// A project whose own file is known to be good.
pub struct Project {
    pub sources: Vec<SourceEntry>,
    /// What it gives to every wrapper, also to one that is only looked up.
    pub shared: Given,
    pub same: Arc<[Rule]>,
    shapes: Vec<(PathBuf, Origin)>,
    decision_files: Vec<PathBuf>,
    /// The names of the params that its own texts read.
    params: Vec<String>,
    warnings: Vec<Finding>,
}

struct Compiler<'a> {
    yaml: Reader,
    paths: Paths<'a>,
    decision_files: Vec<PathBuf>,
}

impl Project {
    /// Paths in it are relative to `folder`. Without a catalog, it gets no rule of `same`.
    pub fn compile(source: Arc<Source>, folder: &Path, surroundings: Surroundings<'_>) -> Result<Self, Vec<Finding>> {
        let paths = Paths { folder, surroundings };
        let mut compiler = Compiler { yaml: Reader::new(Arc::clone(&source)), paths, decision_files: Vec::new() };
        let root = yaml::parse(&source, &mut compiler.yaml.findings).map_err(|finding| vec![finding])?;
        let project = compiler.project(&root);
        let mut findings = compiler.yaml.findings;
        findings.sort_by_key(|finding| finding.line().filter(|_| finding.file() == Some(source.name())));
        match project {
            Some(project) if !findings.iter().any(Finding::is_error) => Ok(Self { warnings: findings, ..project }),
            _ => Err(findings),
        }
    }

    /// Its sources as wrappers, in order. Without a catalog, those of markup and RDF are left out.
    pub fn wrappers(&self, surroundings: Surroundings<'_>) -> Result<Vec<Wrapper>, Vec<Finding>> {
        let mut wrappers: Vec<Wrapper> = Vec::new();
        let mut faults = Vec::new();
        let mut warnings = self.warnings.clone();
        sources::offer_documents(&self.sources, surroundings);
        for entry in &self.sources {
            match entry.load(surroundings) {
                Ok(Some(mut wrapper)) => {
                    warnings.append(&mut wrapper.warnings);
                    wrapper.join(&Membership { origin: entry.origin.clone(), same: Arc::clone(&self.same) });
                    wrapper.shapes.extend_from_slice(&self.shapes);
                    wrappers.push(wrapper);
                }
                Ok(None) => {}
                Err(more) => faults.extend(more),
            }
        }
        warnings.extend(self.unread_params(&wrappers));
        let Some(first) = wrappers.first_mut().filter(|_| faults.is_empty()) else {
            return Err(if faults.is_empty() { vec![self.without_wrappers()] } else { distinct(faults) });
        };
        first.warnings = distinct(warnings);
        first.params.extend_from_slice(&self.params);
        first.other_inputs.extend(self.decision_files.iter().chain(self.shapes.iter().map(|(path, _)| path)).cloned());
        Ok(wrappers)
    }

    fn unread_params(&self, wrappers: &[Wrapper]) -> Vec<Finding> {
        let read = wrappers.iter().flat_map(Wrapper::family).flat_map(|wrapper| &wrapper.params).chain(&self.params);
        let given = self
            .shared
            .overrides
            .iter()
            .filter(|entry| entry.key == "params")
            .flat_map(|it| it.node.clone().into_entries());
        let given = given.map(|entry| (entry.key, self.shared.project.at(entry.key_span)));
        given.filter_map(|(name, origin)| Some(unread_param(&name, read.clone())?.at(origin))).collect()
    }

    fn without_wrappers(&self) -> Finding {
        Finding::error("usage", "no source of this project is a wrapper, so it has no records")
            .at(self.sources[0].origin.clone())
            .advise("`shod run` gives its claims")
    }
}

/// A warning, unless a param that is given is among those that are read.
pub fn unread_param<'a>(name: &str, read: impl Iterator<Item = &'a String>) -> Option<Finding> {
    let read: BTreeSet<&str> = read.map(String::as_str).collect();
    let finding = Finding::warning("unknown-param", format!("no wrapper reads the param {}", quoted(name)));
    (!read.contains(name)).then(|| finding.advise(suggestion(name, "params that are read", &read)))
}

/// One file may be several sources, and has the same faults each time.
fn distinct(findings: Vec<Finding>) -> Vec<Finding> {
    let mut kept: Vec<Finding> = Vec::new();
    for finding in findings {
        kept.extend(kept.iter().all(|known| !known.is_same_as(&finding)).then_some(finding));
    }
    kept
}

impl Compiler<'_> {
    fn project(&mut self, root: &Node) -> Option<Project> {
        self.yaml.check_version(root, "project", VERSION)?;
        let mut root = root.clone();
        let params = self.expand(&mut root);
        let keys = self.yaml.keys(&root, "the project", &PROJECT);
        let scope = wrapper::scope_of(keys.get("ontologies"), &mut self.yaml, self.paths);
        let shared = self.shared(keys);
        Some(Project {
            same: keys.get("same").map(|node| self.same(node, &scope)).unwrap_or_default().into(),
            shapes: self.paths.shapes(keys, &mut self.yaml),
            sources: self.sources(&root, keys, &shared),
            shared,
            decision_files: std::mem::take(&mut self.decision_files),
            params,
            warnings: Vec::new(),
        })
    }

    /// Puts its params into the names of its files, and gives the names of those params. What it hands to a wrapper
    /// is expanded there, with that source's params.
    fn expand(&mut self, root: &mut Node) -> Vec<String> {
        let mut expander = Expander::new(root, self.paths.surroundings.params, &mut self.yaml);
        for entry in root.entries_mut() {
            match (entry.key.as_str(), &mut entry.node.value) {
                ("ontologies" | "same" | "shapes", _) => expander.texts(&mut entry.node, &mut self.yaml),
                ("sources", yaml::Value::List(sources)) => {
                    sources.iter_mut().for_each(|source| expander.texts(file_of(source), &mut self.yaml));
                }
                ("sources", _) => expander.texts(file_of(&mut entry.node), &mut self.yaml),
                _ => {}
            }
        }
        expander.into_read()
    }
}

/// The node that names a source's file.
fn file_of(source: &mut Node) -> &mut Node {
    match source.entries_mut().iter().position(|entry| entry.key == "wrapper") {
        Some(place) => &mut source.entries_mut()[place].node,
        None => source,
    }
}
