//! Compares the claims of two sources.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::load::{Knowledge, Sources};
use super::settings::Settings;
use crate::diagnostic::{Error, Finding, Observer, count, listing, quoted};
use crate::diff::{Difference, Spelling, compare};
use crate::input::{Named, extension};
use crate::model::axiom::{Axiom, Class, SAME_AS, Statement, THING};
use crate::model::{Claim, Claims, Instance, Ontology, Scope};
use crate::open::Language;
use crate::rdf::{self, Outline};
use crate::records::Summary;

/// After an error with one of these codes, any part of the file may be missing.
const BREAKING: [&str; 4] = ["bad-rdf", "bad-xml", "bad-entity", "limit"];

pub struct Comparison {
    /// `None` if a side has lost whole pages or files, whose claims would look like differences.
    pub differences: Option<Vec<Difference>>,
    /// Whether neither side has an error.
    pub is_sure: bool,
    /// Of both sides.
    pub summary: Summary,
    /// Of the old side and the new one.
    pub claims: [usize; 2],
}

/// `sides` are the old files and the new ones. `namespaces` are for the names of SHOE ontologies, by their ids.
pub fn diff(
    sides: [&[Named]; 2],
    settings: &Settings,
    namespaces: &[(String, String)],
    observer: &mut dyn Observer,
) -> Result<Comparison, Error> {
    let [old_stream, new_stream] = sides.map(|files| files.iter().find(|file| file.is_stream()).map(Named::path));
    if old_stream.is_some() && old_stream == new_stream {
        let finding = Finding::error("usage", "both sides would read one stream");
        return Err(finding.advise("save one of them in a file").into());
    }
    let mut old = Side::read("old", sides[0], settings, observer)?;
    let mut new = Side::read("new", sides[1], settings, observer)?;
    // SHOE has no word for a project's other keys.
    if old.is_shoe || new.is_shoe {
        old.knowledge.claims.iter_mut().chain(&mut new.knowledge.claims).for_each(Claims::drop_aliases);
    }
    let mut summary = old.knowledge.summary.clone();
    summary += new.knowledge.summary.clone();
    let mut comparison = Comparison {
        differences: None,
        is_sure: old.errors + new.errors == 0,
        summary,
        claims: [&old, &new].map(|side| side.knowledge.summary.claims),
    };
    if old.is_whole && new.is_whole {
        let claims = [&old, &new].map(|side| &side.knowledge.claims[..]);
        let ontologies = old.ontologies.iter().chain(&new.ontologies).filter(|ontology| ontology.rdf.is_none());
        let granted: Vec<Claims> = ontologies.map(|ontology| definitions_as_claims(ontology)).collect();
        let base = settings.base.clone();
        let spelling = Spelling { base, namespaces: all_namespaces(claims, namespaces), moves: moves(sides, settings) };
        comparison.differences = Some(compare(claims[0], claims[1], &granted, &spelling));
        observer.findings(changed_ontologies(&old.knowledge, &new.knowledge));
    }
    Ok(comparison)
}

struct Side {
    knowledge: Knowledge,
    /// All that it defines or uses.
    ontologies: Vec<Arc<Ontology>>,
    errors: usize,
    is_whole: bool,
    /// It has only pages with SHOE markup.
    is_shoe: bool,
}

/// Passes findings on, and keeps the code and the file of each error.
struct Errors<'a> {
    observer: &'a mut dyn Observer,
    found: Vec<(&'static str, String)>,
}

impl Observer for Errors<'_> {
    fn finding(&mut self, finding: Finding) {
        if finding.is_error() {
            self.found.push((finding.code(), finding.file().unwrap_or_default().into()));
        }
        self.observer.finding(finding);
    }

    fn progress(&mut self, done: usize, total: usize) {
        self.observer.progress(done, total);
    }
}

impl Side {
    fn read(which: &str, files: &[Named], settings: &Settings, observer: &mut dyn Observer) -> Result<Self, Error> {
        let sources = sources(files, settings)?;
        let mut errors = Errors { observer, found: Vec::new() };
        let mut claims = Vec::new();
        let knowledge = sources.stream(&mut errors, |file| claims.push(file))?;
        let knowledge = Knowledge { claims, ..knowledge };
        let Errors { observer, found } = errors;
        let summary = &knowledge.summary;
        let used = scopes(&knowledge.claims).flat_map(|scope| scope.ontologies());
        let used = Ontology::closure_of(knowledge.ontologies.iter().chain(used));
        let giving = knowledge.claims.iter().filter(|file| file.count() > 0).map(|file| file.source.name());
        let giving: FxHashSet<&str> = giving.chain(used.iter().map(|it| it.origin.source.name())).collect();
        let is_loss = |(code, file): &(&str, String)| BREAKING.contains(code) || !giving.contains(&**file);
        let mut is_whole = summary.is_whole() && summary.failed == 0 && !found.iter().any(is_loss);
        // A file of RDF without triples is an empty graph.
        let has_graph = knowledge.claims.iter().any(|file| Language::of(&file.source).syntax().is_some());
        let may_be_empty = has_graph || sources.kb.is_some() || summary.wrappers > 0;
        let is_source = may_be_empty || summary.ontologies + summary.claims > 0;
        let name = listing(files.iter().map(|file| file.as_file().name()));
        if !is_whole && !summary.is_stopped {
            let message = format!("the {which} side, {name}, could not be read whole, so nothing is compared");
            let help = "mend the errors above: the claims that they hide would look like differences";
            observer.finding(Finding::error("incomplete", message).advise(help));
        } else if is_whole && !is_source {
            let finding = Finding::error("no-markup", format!("the {which} side, {name}, holds no claim to compare"));
            observer.finding(finding.advise("a legacy page gives claims through a wrapper: name one that has `pages`"));
            is_whole = false;
        } else if !found.is_empty() {
            let message = format!("the {which} side, {name}, has {}", count(found.len(), "error"));
            let help = "a claim that an error has left out may be shown as a difference";
            observer.finding(Finding::warning("incomplete", message).advise(help));
        }
        let mut all = knowledge.claims.iter().flat_map(|file| &file.instances).flat_map(|instance| &instance.claims);
        let is_shoe = !may_be_empty && all.all(|claim| claim.symbol.iri() != SAME_AS);
        Ok(Self { knowledge, ontologies: used, errors: found.len(), is_whole, is_shoe })
    }
}

fn scopes(claims: &[Claims]) -> impl Iterator<Item = &Arc<Scope>> {
    let mut seen = FxHashSet::default();
    let all = claims.iter().flat_map(|file| &file.instances).map(|instance| &instance.scope);
    all.filter(move |scope| seen.insert(Arc::as_ptr(scope)))
}

/// What a SHOE ontology says of its constants, which RDF can only write as claims.
fn definitions_as_claims(ontology: &Ontology) -> Claims {
    let span = ontology.origin.span;
    let claim = |axiom: Axiom| match axiom.statement {
        Statement::Member(constant, Class::Named(category)) => Some(Claim::category(category, constant, span)),
        Statement::Member(constant, Class::Thing) => Some(Claim::category(rdf::symbol(THING, None), constant, span)),
        Statement::Same(new, old) => Some(Claim::relation(rdf::symbol(SAME_AS, None), [new, old].into(), span)),
        _ => None,
    };
    let claims = Outline::of(ontology).axioms.into_iter().filter_map(claim).collect();
    let key = Arc::clone(&ontology.name.id);
    let instance = Instance { key, delegates: Vec::new(), scope: Arc::clone(&ontology.scope), claims, span };
    Claims { source: Arc::clone(&ontology.origin.source), instances: vec![instance] }
}

/// A knowledge base is named as any other file.
fn sources(named: &[Named], settings: &Settings) -> Result<Sources, Finding> {
    let mut sources = Sources { files: Vec::new(), kb: None, settings: settings.clone() };
    let is_stored = |path: &&Path| {
        settings.access.fence.admit(path).is_ok() && (extension(path) == "kb" || crate::kb::has_header(path))
    };
    for file in named {
        match file.path().filter(is_stored) {
            None => sources.files.push(file.clone()),
            Some(path) if sources.kb.is_none() => sources.kb = Some(path.into()),
            Some(path) => {
                let finding = Finding::error("usage", "a side may have only one knowledge base");
                return Err(finding.in_file(path.to_string_lossy()).advise("compare it by itself"));
            }
        }
    }
    Ok(sources)
}

/// A wrapper's namespaces hold for both sides, since its markup does not have them.
fn all_namespaces(sides: [&[Claims]; 2], given: &[(String, String)]) -> Vec<(String, String)> {
    let own = sides.into_iter().flat_map(scopes).flat_map(|scope| scope.namespaces());
    own.map(|(name, namespace)| (name.id.to_string(), namespace.clone())).chain(given.iter().cloned()).collect()
}

/// The new side's own file and folder count as the old side's.
fn moves(sides: [&[Named]; 2], settings: &Settings) -> Vec<(String, String)> {
    let addresses = |files: &[Named]| {
        let [file] = files else { return None };
        let url = |base| Some(file.as_file().url(base).ok()?.as_str().to_owned());
        if file.path().is_some_and(Path::is_dir) {
            return Some((None, format!("{}/", url(None)?.trim_end_matches('/'))));
        }
        let own = url(None).filter(|own| own.starts_with("file:"))?;
        Some((url(settings.base.as_ref()), own[..=own.rfind('/')?].to_owned()))
    };
    let [Some((old_file, old_folder)), Some((new_file, new_folder))] = sides.map(addresses) else { return Vec::new() };
    let mut folders = vec![(new_folder, old_folder.clone()), (old_folder.clone(), old_folder)];
    // One folder may lie in the other.
    folders.sort_by_key(|(from, _)| std::cmp::Reverse(from.len()));
    new_file.zip(old_file).into_iter().chain(folders).collect()
}

/// A warning, if both sides define ontologies and those differ. An axiom is no claim.
fn changed_ontologies(old: &Knowledge, new: &Knowledge) -> Vec<Finding> {
    let [old, new] = [old, new].map(|knowledge| {
        let mut contents = BTreeMap::<&str, BTreeSet<String>>::new();
        for ontology in knowledge.ontologies.iter().take(knowledge.summary.ontologies) {
            let Outline { declarations, axioms, .. } = Outline::of(ontology);
            let names = declarations.iter().map(|declaration| declaration.symbol.name().to_owned());
            // The formats of one ontology differ in what they can say.
            let language = if ontology.rdf.is_some() { "RDF" } else { "SHOE" };
            contents.entry(language).or_default().extend(axioms.iter().map(ToString::to_string).chain(names));
        }
        contents
    });
    let differing = old.iter().filter_map(|(language, old)| old.symmetric_difference(new.get(language)?).next());
    let warning = |example: &String| {
        let message =
            format!("the two sides' ontologies differ, as in {}, and only claims are compared", quoted(example));
        Finding::warning("ontologies-differ", message).advise("`shod ontology diff` compares two ontologies")
    };
    differing.map(warning).collect()
}
