//! What the folder holds, sorted by kind. It is read again only when a file has changed.

use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock, PoisonError};
use std::time::SystemTime;

use serde::Deserialize;
use serde_json::{Value, json};
use walkdir::{DirEntry, WalkDir};

use super::reply::{Choice, Reply, gone};
use super::{Folder, Studio};
use crate::catalog::Catalog;
use crate::diagnostic::{Error, Finding, deadline};
use crate::input::{Input, Named, is_url, tidy, uncompressed};
use crate::kb::Reader;
use crate::model::{ClaimSource, Ontology, OntologyName};
use crate::open::{self, Format, Kind, Language, Signs, Wanted};
use crate::pipeline::documents::{Content, read_files};
use crate::pipeline::example;
use crate::pipeline::joined::Joined;
use crate::pipeline::load::Sources;
use crate::pipeline::query::View;
use crate::pipeline::settings::Settings;
use crate::project::is_project;
use crate::reason::Memory;
use crate::yaml;

/// Files of the folder that are looked at.
const MOST_FILES: usize = 5000;
/// Folders of build tools, which hold no pages of the user's.
const SKIPPED: [&str; 2] = ["target", "node_modules"];

/// A file with its size and its time.
type Listing = (PathBuf, u64, Option<SystemTime>);

#[derive(Clone, Default)]
struct Role {
    /// A wrapper can read it.
    is_page: bool,
    /// It is HTML, which Annotate can write into.
    takes_markup: bool,
    is_project: bool,
    /// It may hold an ontology.
    defines: bool,
    /// It holds claims, or is a wrapper that gives some from local pages.
    claims: bool,
    /// For a wrapper, its `pages`.
    wraps: Option<Vec<PathBuf>>,
}

/// The claims of all files, and what was wrong in reading them.
type Remembered = (Arc<Memory>, Vec<Finding>);

pub struct Shelf {
    settings: Settings,
    files: Vec<(Listing, Role)>,
    pub ontologies: Vec<Arc<Ontology>>,
    /// The faults of the files that hold them.
    pub findings: Vec<Finding>,
    claims: OnceLock<Result<Remembered, Vec<Finding>>>,
}

/// What an ontology is called in requests.
pub fn identity(ontology: &Ontology) -> String {
    format!("{} in {}", ontology.name, ontology.origin.source.name())
}

/// How an ontology is offered.
pub fn choice(ontology: &Ontology) -> Choice {
    Choice { note: ontology.origin.source.name().into(), ..Choice::new(identity(ontology), ontology.name.to_string()) }
}

fn list(folder: &Folder) -> Vec<Listing> {
    let is_wanted = |entry: &DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0 || !(name.starts_with('.') || SKIPPED.contains(&&*name))
    };
    let listing = |entry: DirEntry| {
        let path = tidy(entry.path());
        let is_known =
            path.to_str().is_some() && !entry.file_type().is_dir() && is_offered(folder, &Input::file(&path));
        let found =
            (is_known && (!entry.path_is_symlink() || folder.admit(&path).is_ok())).then(|| path.metadata().ok());
        found.flatten().filter(|found| found.is_file()).map(|found| (path, found.len(), found.modified().ok()))
    };
    let files_first = |entry: &DirEntry| (entry.file_type().is_dir(), entry.file_name().to_owned());
    let entries = WalkDir::new(".").sort_by_key(files_first).into_iter().filter_entry(is_wanted).flatten();
    entries.filter_map(listing).take(MOST_FILES).collect()
}

/// A working folder has many files without an extension, such as `LICENSE`, so those must look like pages.
fn is_offered(folder: &Folder, file: &Input) -> bool {
    match Format::of(file).filter(|_| !Format::is_unnamed(file)) {
        Some(format) => Wanted::EVERYTHING.has(Some(format)) || Wanted::PAGES_AND_DATA.has(Some(format)),
        None => open::looks_like_page(folder.access(), file),
    }
}

fn role(folder: &Folder, path: &Path) -> Option<Role> {
    let input = Input::file(path);
    let format = Format::of(&input);
    // JSON, feeds and workbooks are for wrappers alone, so they need not be read to be sorted.
    if Wanted::PAGES_AND_DATA.has(format) && !Wanted::EVERYTHING.has(format) {
        return Some(Role { is_page: true, ..Role::default() });
    }
    let source = open::text(folder.access(), &input, None).ok()?.source;
    Some(match Language::of(&source) {
        Language::Markup => {
            let signs = Signs(source.text().as_bytes());
            let defines = signs.of_ontology();
            let is_output = input.name().ends_with(super::wrap::MARKUP_ENDING);
            let claims = signs.of_claims();
            let is_readable = match format.map(|format| format.kind) {
                Some(Kind::Markup) => !claims,
                _ => format.is_none() || Wanted::PAGES.has(format),
            };
            let is_page = is_readable && !defines && !is_output;
            let is_html = format.is_none_or(|format| matches!(format.kind, Kind::Html | Kind::ServerPage));
            let is_compressed = uncompressed(&input.name()) != input.name();
            Role { is_page, takes_markup: is_page && is_html && !is_compressed, defines, claims, ..Role::default() }
        }
        Language::Wrapper if is_project(&source) => Role { is_project: true, claims: true, ..Role::default() },
        Language::Wrapper if !crate::shoe::has_top_key(source.text(), "wrapper") => return None,
        Language::Wrapper => {
            let root = yaml::parse(&source, &mut Vec::new()).ok();
            let get = |key| root.as_ref().and_then(|root| root.get(key));
            let names: Vec<&str> =
                get("pages").iter().flat_map(|pages| pages.items()).filter_map(yaml::Node::scalar).collect();
            // Opening a folder must send nothing to the network.
            let is_local = !names.iter().any(|name| is_url(name)) && get("next").or(get("follow")).is_none();
            let claims = is_local && !names.is_empty() && get("instances").or(get("parts")).is_some();
            let whole = |name: &&str| if is_url(name) { name.into() } else { tidy(&path.with_file_name(name)) };
            Role { claims, wraps: Some(names.iter().map(whole).collect()), ..Role::default() }
        }
        Language::YamlOntology => Role { defines: true, ..Role::default() },
        Language::Rdf(_) => Role { defines: true, claims: true, ..Role::default() },
    })
}

impl Shelf {
    fn new(
        folder: &Folder,
        listed: Vec<Listing>,
        earlier: Option<&Shelf>,
        stored: Vec<Arc<Ontology>>,
    ) -> Result<Self, Error> {
        let known: rustc_hash::FxHashMap<_, _> =
            earlier.iter().flat_map(|shelf| &shelf.files).map(|(a, b)| (a, b)).collect();
        let sorted = |file: Listing| {
            let role = known.get(&file).map_or_else(|| role(folder, &file.0).unwrap_or_default(), |&role| role.clone());
            (file, role)
        };
        let files = listed.into_iter().map(sorted).collect();
        let mut shelf = Self {
            settings: folder.engine.settings().clone(),
            files,
            ontologies: Vec::new(),
            findings: Vec::new(),
            claims: OnceLock::new(),
        };
        read_files(
            folder.engine.settings(),
            &Named::paths(&shelf.defining()),
            Vec::new(),
            &mut shelf.findings,
            |file| {
                if let Some(Content::Document { ontologies, .. }) = file.content {
                    shelf.ontologies.extend(ontologies);
                }
                Ok(())
            },
        )?;
        let own: Vec<_> = shelf.ontologies.iter().map(|ontology| ontology.name.clone()).collect();
        shelf
            .ontologies
            .extend(stored.into_iter().filter(|it| !own.contains(&it.name) && it.name != OntologyName::base()));
        Ok(shelf)
    }

    fn paths(&self, is_wanted: impl Fn(&Role) -> bool) -> Vec<PathBuf> {
        self.files.iter().filter(|(_, role)| is_wanted(role)).map(|((path, ..), _)| path.clone()).collect()
    }

    /// It is another whenever a file has changed.
    fn revision(&self) -> String {
        let listings: Vec<&Listing> = self.files.iter().map(|(listing, _)| listing).collect();
        format!("{:x}", rustc_hash::FxBuildHasher.hash_one(listings))
    }

    pub fn projects(&self) -> Vec<PathBuf> {
        self.paths(|role| role.is_project)
    }

    /// The files that may hold an ontology.
    fn defining(&self) -> Vec<PathBuf> {
        self.paths(|role| role.defines)
    }

    /// One that finds the folder's ontologies.
    pub fn catalog(&self) -> Result<Catalog, Finding> {
        self.settings.searching(self.defining()).catalog()
    }

    pub fn ontology(&self, id: &str) -> Result<&Arc<Ontology>, Finding> {
        self.ontologies.iter().find(|ontology| identity(ontology) == id).ok_or_else(|| gone("ontology"))
    }

    fn claims(&self) -> Result<&Remembered, Error> {
        // A wrapper's saved markup says the same as the wrapper, and its proofs would stop short of the legacy page.
        let outputs = self.paths(|role| role.claims && role.wraps.is_some());
        let outputs: Vec<PathBuf> = outputs.iter().map(|wrapper| super::wrap::markup_of(wrapper).into()).collect();
        let files = self
            .paths(|role| role.claims)
            .into_iter()
            .filter(|path| !outputs.contains(path))
            .map(Named::Path)
            .collect();
        let read = || {
            let mut settings = self.settings.searching(self.defining());
            // A project, an include or a look-up may lead to a URL, and opening a folder must send nothing there.
            if !settings.fetches_ontologies {
                settings.access = settings.access.offline();
            }
            let sources = Sources { files, kb: None, settings };
            let (mut memory, mut findings) = (Memory::default(), Vec::new());
            sources.stream(&mut findings, |claims| memory.add(&claims)).map_err(|error| error.findings())?;
            findings.retain(Finding::is_error);
            if self.files.len() >= MOST_FILES {
                let finding =
                    Finding::warning("limit", format!("only the first {MOST_FILES} files of the folder are searched"));
                findings.push(finding.advise("store the claims with `shod run --kb`, and serve them with `--kb`"));
            }
            Ok((Arc::new(memory), findings))
        };
        self.claims.get_or_init(read).as_ref().map_err(|findings| Error::Invalid(findings.clone()))
    }
}

/// All the claims that the studio knows, with the folder's ontologies.
pub struct Known<'a> {
    pub shelf: &'a Shelf,
    pub claims: &'a dyn ClaimSource,
    pub view: View,
    /// Why some claims are missing.
    pub findings: Vec<Finding>,
}

impl Studio {
    pub(super) fn shelf(&self) -> Result<Arc<Shelf>, Error> {
        let (mut listed, mut kept) = (list(&self.folder), self.shelf.lock().unwrap_or_else(PoisonError::into_inner));
        // A write to a knowledge base goes first to the log beside it. Both are listed without a name, only to notice a change.
        let stores = self.kb.iter().flat_map(|kb| [kb.clone(), format!("{}-wal", kb.display()).into()]);
        let written = stores.filter_map(|path| path.metadata().ok()).filter(|found| found.len() > 0);
        listed.extend(written.map(|found| (PathBuf::new(), found.len(), found.modified().ok())));
        match &*kept {
            Some(shelf) if shelf.files.iter().map(|(file, _)| file).eq(&listed) => Ok(Arc::clone(shelf)),
            earlier => {
                let stored = self.reader()?.map(|reader| reader.ontologies()).unwrap_or_default();
                let shelf = Arc::new(Shelf::new(&self.folder, listed, earlier.as_deref(), stored)?);
                Ok(Arc::clone(kept.insert(shelf)))
            }
        }
    }

    fn reader(&self) -> Result<Option<Reader>, Finding> {
        self.kb.as_deref().map(Reader::open).transpose()
    }

    pub(super) fn knowing<T>(&self, job: impl FnOnce(Known<'_>) -> Result<T, Error>) -> Result<T, Error> {
        let shelf = self.shelf()?;
        let (memory, findings) = shelf.claims()?;
        let claims = &Joined::new(Arc::clone(memory), self.reader()?);
        deadline::within(self.time_limit, || {
            job(Known { shelf: &shelf, claims, view: View::default(), findings: findings.clone() })
        })?
    }
}

#[derive(Deserialize)]
pub struct Nothing {}

/// `named` is a page, a folder or a glob.
fn first_page_of<'a>(named: &Path, pages: &'a [PathBuf]) -> Option<&'a PathBuf> {
    let pattern = glob::Pattern::new(&named.to_string_lossy()).ok();
    let options = glob::MatchOptions { require_literal_separator: true, ..glob::MatchOptions::new() };
    let fits = |page: &Path| pattern.as_ref().is_some_and(|pattern| pattern.matches_path_with(page, options));
    pages.iter().find(|page| page.starts_with(named) || fits(page))
}

pub fn files(studio: &Studio, _: Nothing) -> Reply {
    let shelf = studio.shelf()?;
    let html = shelf.paths(|role| role.takes_markup);
    let pages = [html.clone(), shelf.paths(|role| role.is_page && !role.takes_markup)].concat();
    let wrappers = shelf.files.iter().filter_map(|((path, ..), role)| {
        let named = role.wraps.as_ref()?.first();
        let page = named.map(|named| first_page_of(named, &pages).unwrap_or(named));
        Some(json!({"path": path, "page": page}))
    });
    let ontologies = shelf.ontologies.iter().map(|ontology| {
        let Choice { id, label, note, .. } = choice(ontology);
        json!({"id": id, "label": label, "file": note, "name": &*ontology.name.id, "rdf": ontology.rdf.is_some()})
    });
    Ok(json!({
        "folder": studio.folder.root.display().to_string(),
        "wrappers": wrappers.collect::<Value>(),
        "ontologies": ontologies.collect::<Value>(),
        "pages": pages,
        "html": html,
        "revision": shelf.revision(),
        "projects": shelf.projects(),
        "empty": shelf.files.is_empty(),
    }))
}

#[derive(Deserialize)]
pub struct Example {
    name: String,
}

pub fn example(studio: &Studio, request: Example) -> Reply {
    let (folder, files) = if request.name == "food" { ("food", example::FOOD) } else { ("", example::FACULTY) };
    files.iter().try_for_each(|(name, _)| studio.folder.admit(Path::new(folder).join(name)))?;
    Ok(json!({"files": example::write(Path::new(folder), files)?}))
}
