//! Compares the claims of two sources.

use std::path::Path;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::load::{Knowledge, Sources};
use super::settings::Settings;
use crate::diagnostic::{Error, Finding, Observer, count, listing};
use crate::diff::{Difference, Move, Ontologies, Spelling, changed_ontologies, compare};
use crate::input::{Named, extension};
use crate::model::axiom::{Axiom, Class, SAME_AS, Statement, THING};
use crate::model::{Claim, Claims, Instance, Ontology, Scope, Symbol};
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
    /// How many distinct claims of the old side, and of the new one, were compared.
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
    let has_shoe_side = old.is_shoe || new.is_shoe;
    // SHOE has no word for a project's other keys.
    if has_shoe_side {
        old.knowledge.claims.iter_mut().chain(&mut new.knowledge.claims).for_each(Claims::drop_aliases);
    }
    let mut summary = old.knowledge.summary.clone();
    summary += new.knowledge.summary.clone();
    let mut comparison =
        Comparison { differences: None, is_sure: old.errors + new.errors == 0, summary, claims: [0, 0] };
    if old.completeness.can_be_compared() && new.completeness.can_be_compared() {
        let claims = [&old, &new].map(|side| &side.knowledge.claims[..]);
        let ontologies = old.ontologies.iter().chain(&new.ontologies).filter(|ontology| ontology.rdf.is_none());
        let granted: Vec<Claims> = ontologies.map(|ontology| definitions_as_claims(ontology)).collect();
        let spelling = Spelling {
            base: settings.base.clone(),
            namespaces: all_namespaces(claims, namespaces),
            moves: moves(sides, settings),
            is_day_midnight: has_shoe_side,
        };
        let compared = compare(claims[0], claims[1], &granted, &spelling);
        comparison.differences = Some(compared.differences);
        comparison.claims = compared.claims;
        if let Some(warning) = changed_ontologies(old.ontologies(), new.ontologies()) {
            observer.finding(warning);
        }
    }
    Ok(comparison)
}

struct Side {
    knowledge: Knowledge,
    /// All that it defines or uses.
    ontologies: Vec<Arc<Ontology>>,
    errors: usize,
    completeness: Completeness,
    /// It has only pages with SHOE markup.
    is_shoe: bool,
}

/// How much of a side could be read.
#[derive(Clone, Copy)]
enum Completeness {
    Whole,
    /// Errors have left out some claims of files that gave others.
    Rejected,
    /// Whole pages or files are lost.
    Broken,
    /// Nothing in it is a source of claims.
    NoClaims,
}

impl Completeness {
    fn can_be_compared(self) -> bool {
        matches!(self, Self::Whole | Self::Rejected)
    }

    /// `side` names the side, and `errors` counts its errors.
    fn finding(self, side: &str, errors: usize) -> Option<Finding> {
        Some(match self {
            Self::Whole => return None,
            Self::Rejected => Finding::warning("incomplete", format!("{side} has {}", count(errors, "error")))
                .advise("a claim that an error has left out may be shown as a difference"),
            Self::Broken => {
                Finding::error("incomplete", format!("{side} could not be read whole, so nothing is compared"))
                    .advise("mend the errors above: the claims that they hide would look like differences")
            }
            Self::NoClaims => Finding::error("no-markup", format!("{side} holds no claim to compare"))
                .advise("a legacy page gives claims through a wrapper: name one that has `pages`"),
        })
    }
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
        let has_graph = knowledge.claims.iter().any(|file| Language::of(&file.source).syntax().is_some());
        let has_only_pages = !has_graph && sources.kb.is_none() && summary.wrappers == 0;
        let completeness = if !summary.is_whole() || summary.failed > 0 || found.iter().any(is_loss) {
            Completeness::Broken
        } else if has_only_pages && summary.ontologies + summary.claims == 0 {
            // A graph, a knowledge base or a wrapper may rightly give no claim.
            Completeness::NoClaims
        } else if found.is_empty() {
            Completeness::Whole
        } else {
            Completeness::Rejected
        };
        let side = format!("the {which} side, {},", listing(files.iter().map(|file| file.as_file().name())));
        if let Some(finding) = completeness.finding(&side, found.len()).filter(|_| !summary.is_stopped) {
            observer.finding(finding);
        }
        let is_shoe = has_only_pages && symbols(&knowledge.claims).all(|symbol| symbol.iri() != SAME_AS);
        Ok(Self { knowledge, ontologies: used, errors: found.len(), completeness, is_shoe })
    }

    fn ontologies(&self) -> Ontologies<'_> {
        // Those that a wrapper only names come last.
        let Knowledge { ontologies, summary, .. } = &self.knowledge;
        Ontologies { defined: &ontologies[..summary.ontologies.min(ontologies.len())], all: &self.ontologies }
    }
}

/// The category or relation of each claim.
fn symbols(claims: &[Claims]) -> impl Iterator<Item = &Symbol> {
    claims.iter().flat_map(|file| &file.instances).flat_map(|instance| &instance.claims).map(|claim| &claim.symbol)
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
    let own = own.map(|(name, namespace)| (name.id.to_string(), namespace.clone()));
    sides.into_iter().flat_map(vocabularies).chain(own).chain(given.iter().cloned()).collect()
}

/// The id and the namespace of each RDF vocabulary that a side's claims use. Conversion to SHOE makes an ontology with
/// that id. One that the side also uses in SHOE is left out, since two names of a side must stay two.
fn vocabularies(claims: &[Claims]) -> Vec<(String, String)> {
    let used: IndexSet<&Symbol, FxBuildHasher> = symbols(claims).collect();
    let (of_shoe, of_rdf): (Vec<&Symbol>, Vec<&Symbol>) = used.into_iter().partition(|symbol| symbol.is_of_shoe());
    let shoe_ids: FxHashSet<&str> = of_shoe.iter().map(|symbol| &*symbol.ontology().id).collect();
    let mut found = IndexSet::<_, FxBuildHasher>::default();
    for symbol in of_rdf {
        let id = &*symbol.ontology().id;
        if let Some(namespace) = symbol.iri().strip_suffix(symbol.name())
            && !shoe_ids.contains(id)
        {
            found.insert((id.to_owned(), namespace.to_owned()));
        }
    }
    found.into_iter().collect()
}

/// Where a side lies, as URLs.
struct Address {
    /// `None` if the side is a folder.
    file: Option<String>,
    /// It ends in a slash.
    folder: String,
}

impl Address {
    /// `None` unless the side is one local file or folder.
    fn of(files: &[Named], settings: &Settings) -> Option<Self> {
        let [file] = files else { return None };
        let url = |base| Some(file.as_file().url(base).ok()?.as_str().to_owned());
        if file.path().is_some_and(Path::is_dir) {
            return Some(Self { file: None, folder: format!("{}/", url(None)?.trim_end_matches('/')) });
        }
        let own = url(None).filter(|own| own.starts_with("file:"))?;
        Some(Self { file: url(settings.base.as_ref()), folder: own[..=own.rfind('/')?].to_owned() })
    }
}

/// The new side's own file and folder may stand for the old side's.
fn moves(sides: [&[Named]; 2], settings: &Settings) -> Vec<Move> {
    let [Some(old), Some(new)] = sides.map(|files| Address::of(files, settings)) else { return Vec::new() };
    let of_file = new.file.zip(old.file).map(|(new, old)| Move { new, old });
    let of_folder = Move { new: new.folder, old: old.folder };
    of_file.into_iter().chain([of_folder]).filter(|step| step.new != step.old).collect()
}
