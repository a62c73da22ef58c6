//! Tells formats apart, finds ontologies, resolves names and checks well-formedness.

mod base;
mod claims;
mod clauses;
mod names;
mod ontology;
mod shelves;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use names::{category, constant, relation};

use self::shelves::{Shelf, Shelves};
use crate::diagnostic::{Finding, Source, listing};
use crate::input::{self, Input, MARKUP_EXTENSIONS};
use crate::model::{Claims, Ontology};
use crate::shoe::{self, Document};

/// The ontologies that a job can reach. Each is resolved once, and its faults are given to whoever first needs it.
pub struct Catalog {
    shelves: Mutex<Shelves>,
}

/// What one file holds.
pub struct Loaded {
    pub ontologies: Vec<Arc<Ontology>>,
    pub claims: Claims,
    pub findings: Vec<Finding>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Markup,
    YamlOntology,
    Wrapper,
}

impl Format {
    pub fn of(source: &Source) -> Self {
        let name = source.name().strip_suffix(".gz").unwrap_or(source.name());
        let text = source.text();
        let has = |key| shoe::has_top_key(text, key);
        let is_yaml = match input::extension(Path::new(name)).as_str() {
            "yaml" | "yml" => true,
            "html" | "htm" | "xml" => false,
            _ => !text.trim_start().starts_with('<') && (has("wrapper") || (has("ontology") && has("version"))),
        };
        match is_yaml {
            false => Format::Markup,
            true if has("ontology") && !has("wrapper") => Format::YamlOntology,
            true if ["categories", "relations", "rules"].into_iter().any(has) && !has("wrapper") => {
                Format::YamlOntology
            }
            true => Format::Wrapper,
        }
    }

    fn read(self, source: &Arc<Source>) -> Document {
        match self {
            Format::Markup => shoe::read(source),
            Format::YamlOntology => shoe::read_yaml(source),
            Format::Wrapper => Document::default(),
        }
    }
}

impl Catalog {
    /// `search` lists the files and folders in which to look for ontologies.
    pub fn new(search: &[PathBuf]) -> Result<Catalog, Finding> {
        let mut files = Vec::new();
        for path in search {
            files.extend(match path.is_dir() {
                true => input::files_in(path, MARKUP_EXTENSIONS, usize::MAX)?,
                false => input::expand(path, MARKUP_EXTENSIONS)?,
            });
        }
        Ok(Catalog { shelves: Mutex::new(Shelves::new(files)) })
    }

    fn shelves(&self) -> MutexGuard<'_, Shelves> {
        self.shelves.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds the files of the command line, where an ontology is looked for first.
    pub fn offer(&self, inputs: &[Input]) {
        self.shelves().offer(inputs);
    }

    /// A file's text. What can be read only once, such as a pipe, is kept for the search for ontologies.
    pub fn open(&self, input: &Input, findings: &mut Vec<Finding>) -> Result<Arc<Source>, Finding> {
        let (source, faults) =
            if shelves::is_stream(input) { self.shelves().stream(input)? } else { shelves::decode(input)? };
        findings.extend(faults);
        Ok(source)
    }

    /// Reads the ontologies and claims of a file that [`Catalog::open`] gave.
    pub fn load(&self, input: &Input, source: Arc<Source>) -> Loaded {
        let mut document = Format::of(&source).read(&source);
        let shelf = self.shelves().shelve(input, &source, std::mem::take(&mut document.ontologies));
        self.resolve(&shelf, source, document)
    }

    /// Reads markup that is in no file, against the ontologies that are already loaded.
    pub fn read_markup(&self, source: Arc<Source>) -> Loaded {
        let mut document = shoe::read(&source);
        let shelf = Shelf::new(&source, None, std::mem::take(&mut document.ontologies));
        self.resolve(&shelf, source, document)
    }

    fn resolve(&self, shelf: &Shelf, source: Arc<Source>, mut document: Document) -> Loaded {
        let mut findings = std::mem::take(&mut document.findings);
        let ontologies = self.shelves().ontologies(shelf, &mut findings);
        claims::share_prefixes(&source, &mut document.uses, &shelf.drafts, &mut findings);
        let find = |used: &shoe::Use, findings: &mut Vec<Finding>| self.shelves().find(used, shelf, findings);
        let instances = claims::instances(&source, document, &find, &mut findings);
        // Faults are found stage by stage, and are read line by line.
        findings.sort_by_key(|finding| {
            let here = finding.origin().filter(|origin| origin.source.name() == source.name());
            here.map(|origin| origin.span.start())
        });
        Loaded { ontologies, claims: Claims { source, instances }, findings }
    }

    /// The ontology in a file. Of several, it is the one that none of the others uses.
    pub fn ontology_file(&self, path: &Path, findings: &mut Vec<Finding>) -> Option<Arc<Ontology>> {
        let input =
            if path == Path::new("-") { Input { path: None, relative: "stdin".into() } } else { Input::file(path) };
        let source = self.open(&input, findings).map_err(|finding| findings.push(finding)).ok()?;
        self.offer(std::slice::from_ref(&input));
        let mut document = Format::of(&source).read(&source);
        let shelf = self.shelves().shelve(&input, &source, std::mem::take(&mut document.ontologies));
        let all = self.shelves().ontologies(&shelf, findings);
        let is_under = |inner: &Ontology, outer: &Ontology| {
            outer.revises(&inner.name) || outer.scope.reachable().iter().any(|(_, used)| used.name == inner.name)
        };
        let tops: Vec<_> = all.iter().filter(|inner| !all.iter().any(|outer| is_under(inner, outer))).collect();
        let finding = match tops[..] {
            [top] => return Some(Arc::clone(top)),
            [] if document.findings.iter().any(Finding::is_error) => {
                findings.extend(document.findings);
                return None;
            }
            [] => Finding::error("no-ontology", format!("`{}` holds no ontology", input.name()))
                .advise("name a file with an ONTOLOGY element, or a YAML file that starts with `ontology:`"),
            _ => Finding::error("several-ontologies", format!("`{}` holds several ontologies", input.name()))
                .labelled(listing(tops.iter().map(|top| top.name.to_string())))
                .advise("name a file that holds only one, or add one that uses the others"),
        };
        findings.push(match tops.first() {
            Some(top) => finding.at(top.origin.clone()),
            None => finding.in_file(input.name()),
        });
        None
    }
}
