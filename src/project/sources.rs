//! The key `sources`: wrappers, and files of markup or RDF.

use std::path::Path;
use std::sync::Arc;

use super::{Compiler, is_project, unread_param};
use crate::catalog::Catalog;
use crate::diagnostic::{Finding, Origin, Source};
use crate::input::{Input, Named, real_path};
use crate::model::{Import, Ontology, Scope};
use crate::open::{self, Language, Wanted};
use crate::shoe::has_top_key;
use crate::wrapper::{Given, Stated, Surroundings, Wrapper};
use crate::yaml::{Entry, Form, Key, Keys, Node, Section};

/// Of a project's keys, those that count only where a wrapper has none, and those that win over a wrapper's.
const DEFAULTS: [&str; 2] = ["ontologies", "base"];
const OVERRIDES: [&str; 2] = ["params", "macros"];
/// The keys of a source that win over both.
static OWN_KEYS: &[Key] = &[
    Key::optional("pages", Form::TEXTS, "The files, folders, globs or URLs that this source reads."),
    Key::optional("base", Form::Text, "The URL that the names of this source's local pages are resolved against."),
    Key::optional(
        "params",
        Form::Named(&Form::Text),
        "Params for this source. They win over the project's and the wrapper's.",
    ),
];

pub static SOURCE: Section =
    Section { name: "source", groups: &[&[Key::required("wrapper", Form::Text, "The wrapper's file.")], OWN_KEYS] };

/// One file among a project's sources.
pub struct SourceEntry {
    pub file: Input,
    pub(super) origin: Origin,
    is_wrapper: bool,
    given: Given,
    /// The names of the params that this entry itself gives, each with its place.
    params: Vec<(String, Origin)>,
}

impl Compiler<'_> {
    pub(super) fn shared(&self, keys: Keys<'_>) -> Given {
        let entries = |names: [&str; 2]| names.into_iter().filter_map(|key| keys.entry(key)).cloned().collect();
        Given { project: Arc::clone(&self.yaml.source), defaults: entries(DEFAULTS), overrides: entries(OVERRIDES) }
    }

    pub(super) fn sources(&mut self, root: &Node, keys: Keys<'_>, shared: &Given) -> Vec<SourceEntry> {
        let Some(list) = self.yaml.required(keys, "sources", root, "[faculty.yaml]") else { return Vec::new() };
        if list.items().is_empty() {
            self.yaml.refuse(list.span, "`sources` is empty", "list wrappers, and files of markup or RDF");
        }
        list.items().iter().flat_map(|node| self.source(node, shared).unwrap_or_default()).collect()
    }

    /// A folder or a glob gives several.
    fn source(&mut self, node: &Node, shared: &Given) -> Option<Vec<SourceEntry>> {
        let mut given = shared.clone();
        let mut params = Vec::new();
        let mut name = node;
        if node.is_map() {
            let keys = self.yaml.keys(node, "a source", &SOURCE);
            name = self.yaml.required(keys, "wrapper", node, "faculty.yaml")?;
            given.overrides.extend(OWN_KEYS.iter().filter_map(|key| keys.entry(key.name)).cloned());
            let own: &[Entry] = keys.get("params").map(|node| self.yaml.entries(node, "`params`")).unwrap_or_default();
            params.extend(own.iter().map(|entry| (entry.key.clone(), self.yaml.at(entry.key_span))));
        }
        let path = self.paths.needed(name, &mut self.yaml)?;
        let access = self.paths.surroundings.access;
        let listing = open::list(access, &[Named::Path(path.clone())], Wanted::EVERYTHING);
        let mut entries = Vec::new();
        for file in self.yaml.accept(listing.into_inputs(), name.span)? {
            let text = self.yaml.accept(open::text(access, &file, None), name.span)?.source;
            let is_wrapper = Language::of(&text) == Language::Wrapper;
            let is_named = file.path.as_ref() == Some(&path) || file.address().is_some();
            if !is_named && is_wrapper && (is_project(&text) || !has_top_key(text.text(), "wrapper")) {
                continue;
            }
            if is_wrapper && is_project(&text) {
                self.yaml.refuse(name.span, "a project cannot be a source of another", "list its sources here");
            } else if !is_wrapper && node.is_map() {
                self.yaml.refuse(
                    name.span,
                    "this file is no wrapper",
                    "name a file of markup or RDF by itself, without `{…}`",
                );
            }
            let origin = self.yaml.at(name.span);
            entries.push(SourceEntry { file, origin, is_wrapper, given: given.clone(), params: params.clone() });
        }
        if entries.is_empty() {
            self.yaml.refuse(name.span, "no file here is a source", "name wrappers, and files of markup or RDF");
        }
        Some(entries)
    }
}

/// Lets each file of markup or RDF use the ontologies that the others define.
pub(super) fn offer_documents(entries: &[SourceEntry], surroundings: Surroundings<'_>) {
    let documents: Vec<Input> =
        entries.iter().filter(|entry| !entry.is_wrapper).map(|entry| entry.file.clone()).collect();
    surroundings.catalog.into_iter().for_each(|catalog| catalog.offer(&documents));
}

impl SourceEntry {
    /// The keys that it gets from the project.
    pub fn given(&self) -> &Given {
        &self.given
    }

    pub fn is_file(&self, path: &Path) -> bool {
        self.file.path.as_deref().is_some_and(|own| real_path(own) == real_path(path))
    }

    /// `None` for a file of markup or RDF, if there is no catalog.
    pub fn load(&self, surroundings: Surroundings<'_>) -> Result<Option<Wrapper>, Vec<Finding>> {
        let loaded = match surroundings.catalog {
            _ if self.is_wrapper => self.wrapper(Surroundings { given: Some(&self.given), ..surroundings }),
            Some(catalog) => self.document(catalog, surroundings),
            None => return Ok(None),
        };
        let placed = |finding: Finding| finding.or_at(self.origin.clone());
        loaded.map(Some).map_err(|faults| faults.into_iter().map(placed).collect())
    }

    fn wrapper(&self, surroundings: Surroundings<'_>) -> Result<Wrapper, Vec<Finding>> {
        let mut wrapper = Wrapper::load(&self.file, surroundings)?.with_family(surroundings)?;
        // Which of these files its `urls` choose is known only to the job, which may have a `--base`.
        let missing = open::list(surroundings.access, &Named::paths(&wrapper.pages), wrapper.wanted()).entries;
        let place = self.given.overrides.iter().find(|entry| entry.key == "pages").map(|entry| entry.node.span);
        let place = place.map_or_else(|| self.origin.clone(), |span| self.origin.source.at(span));
        let missing: Vec<Finding> =
            missing.into_iter().filter_map(Result::err).map(|it| it.at(place.clone())).collect();
        if !missing.is_empty() {
            return Err(missing);
        }
        let read: Vec<String> = wrapper.family().flat_map(|member| member.params.clone()).collect();
        let unread =
            self.params.iter().filter_map(|(name, origin)| Some(unread_param(name, read.iter())?.at(origin.clone())));
        wrapper.warnings.extend(unread);
        Ok(wrapper)
    }

    fn document(&self, catalog: &Catalog, surroundings: Surroundings<'_>) -> Result<Wrapper, Vec<Finding>> {
        let input = surroundings.access.fetch(self.file.clone()).map_err(|finding| vec![finding])?;
        let mut findings = Vec::new();
        let text: Arc<Source> = catalog.open(&input, &mut findings).map_err(|finding| vec![finding])?;
        let is_page = Language::of(&text) == Language::Markup;
        let mut loaded = catalog.load(&input, text);
        findings.append(&mut loaded.findings);
        if loaded.claims.count() == 0 && findings.iter().any(Finding::is_error) {
            return Err(findings);
        }
        if is_page && loaded.claims.instances.is_empty() && loaded.ontologies.is_empty() {
            let finding = Finding::error("no-markup", format!("`{}` holds no claim and no ontology", input.name()));
            return Err(vec![finding.advise("a legacy page needs a wrapper: `{wrapper: FILE, pages: PAGE}`")]);
        }
        let scope = scope_of(&loaded.ontologies, loaded.claims.instances.iter().map(|instance| &instance.scope));
        Ok(Wrapper::of_document(Stated { input, claims: loaded.claims, findings }, scope))
    }
}

/// One that has the ontologies which a file uses, under the file's prefixes, and those which it defines.
fn scope_of<'a>(defined: &[Arc<Ontology>], used: impl Iterator<Item = &'a Arc<Scope>>) -> Arc<Scope> {
    let own = defined.iter().zip(1..).map(|(ontology, number)| Import {
        prefix: format!("own{number}"),
        url: None,
        ontology: Some(Arc::clone(ontology)),
    });
    let mut seen = rustc_hash::FxHashSet::default();
    let imports = used.flat_map(|scope| scope.imports().iter().cloned()).chain(own);
    Scope::new(
        imports.filter(|import| import.ontology.as_ref().is_some_and(|it| seen.insert(Arc::as_ptr(it)))).collect(),
    )
}
