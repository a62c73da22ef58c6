//! What is lost between formats, even where the target's writer has something to write.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Target;
use crate::diagnostic::{Finding, Span, count, quoted};
use crate::emit::Format;
use crate::input::Input;
use crate::model::axiom::{Declaration, LITERAL};
use crate::model::{Claims, Definition, Instance, Literal, Ontology, Scope, Symbol, Term, Type};
use crate::open::Language;
use crate::page::Page;
use crate::rdf::{self, Embedding, Syntax};
use crate::value::Base;
use crate::value::is_absolute;

pub fn of(file: &Claims, target: Target) -> Vec<Finding> {
    match target {
        Target::Yaml => Vec::new(),
        Target::Claims(format) if target.is_shoe() => literals(file)
            .into_iter()
            .chain(untyped(file))
            .chain(fractions(file))
            .chain(keys(file, format != Format::Shoe096))
            .collect(),
        Target::Claims(_) => delegates(file).into_iter().chain(iris(file)).collect(),
        Target::FLogic => Vec::from_iter(delegates(file)),
    }
}

/// SHOE has no escape for a key that looks like a constant or, in version 1.0, like the word for the instance.
fn keys(file: &Claims, has_me: bool) -> Option<Finding> {
    file.instances.iter().find_map(|instance| {
        instance.claims.iter().find_map(|claim| {
            let meaning = |term: &Term| match term {
                Term::Key(key) if *key == instance.key => None,
                Term::Key(key) if has_me && &**key == "me" => Some((quoted(key), "the instance itself")),
                Term::Key(key) if key.starts_with('!') => Some((quoted(key), "a constant")),
                _ => None,
            };
            let (key, meaning) = claim.arguments.iter().find_map(meaning)?;
            let finding = Finding::warning("lossy", format!("the key {key} will be read back as {meaning}"));
            Some(finding.at(file.source.at(claim.span)).advise("give that instance a URL for its key"))
        })
    })
}

/// A key of SHOE is any text. RDF resolves and escapes it, which may make it another's.
fn iris(file: &Claims) -> Option<Finding> {
    let is_no_iri = |term: &&Term| matches!(term, Term::Key(key) if !key.starts_with("_:") && (!is_absolute(key) || key.contains(' ')));
    let mut claims =
        file.instances.iter().flat_map(|instance| &instance.claims).filter(|claim| claim.symbol.is_of_shoe());
    let (span, key) = claims.find_map(|claim| Some((claim.span, claim.arguments.iter().find(is_no_iri)?)))?;
    let message = format!("the key {} is no IRI, so it and its like are resolved and escaped", quoted(&key.text()));
    Some(
        Finding::warning("lossy", message)
            .at(file.source.at(span))
            .advise("`--base URL` says what they are relative to"),
    )
}

/// SHOE has one label and one comment for a name, without a language.
pub fn annotations(ontology: &Ontology) -> Option<Finding> {
    let is_lossy = |declaration: &&Declaration| {
        let kept = declaration.label.iter().chain(&declaration.comment).count();
        declaration.annotations.len() > kept
            || declaration.annotations.iter().any(|(_, value)| matches!(value, Term::Literal(_)))
    };
    let losing: Vec<&Declaration> = ontology.rdf.as_ref()?.declarations.iter().filter(is_lossy).collect();
    let message = format!("SHOE leaves out annotations, or their languages, of {}", count(losing.len(), "name"));
    let finding = Finding::warning("lossy", message).at(ontology.origin.source.at(losing.first()?.span));
    Some(finding.advise("it keeps the text of one label and one comment; `--format ttl` keeps all"))
}

/// One warning for each file of RDF that has a named graph.
pub fn graph_names(ontologies: &[Arc<Ontology>], claims: &[Claims]) -> Vec<Finding> {
    let defining = ontologies.iter().filter_map(|ontology| {
        let named = ontology.rdf.as_ref()?.triples.as_ref()?.iter().find(|triple| triple.graph.is_some())?;
        Some((&ontology.origin.source, named.span))
    });
    let claiming = claims.iter().filter_map(|file| Some((&file.source, named_graph(file)?)));
    let mut told = FxHashSet::default();
    let firsts = defining.chain(claiming).filter(|(source, _)| told.insert(source.name()));
    let finding = Finding::warning("lossy", "the names of this file's graphs are left out");
    firsts.map(|(source, span)| finding.clone().at(source.at(span)).advise("`--format nq` keeps them")).collect()
}

/// The place of a file's first named graph. A claimant does not tell, since that of the default graph is the file's
/// base, which may be any IRI. So a file that may have named graphs is read again.
fn named_graph(file: &Claims) -> Option<Span> {
    const ANY_BASE: &str = "file:///";
    let (source, text) = (&file.source, file.source.text());
    let document = match Language::of(source).syntax() {
        // These cannot state a base, and may be too large to read twice.
        Some(Syntax::NQuads | Syntax::NTriples) => {
            return file.instances.iter().find(|it| !is_own_address(it, file)).map(|it| it.span);
        }
        Some(syntax @ Syntax::Turtle) if text.contains('{') => rdf::read(source, syntax, ANY_BASE),
        Some(syntax @ Syntax::JsonLd) if text.contains("@graph") => rdf::read(source, syntax, ANY_BASE),
        None if text.contains("@graph") => {
            rdf::read_page(&Page::new(Arc::clone(source)), ANY_BASE, Embedding { kinds: &[], address: ANY_BASE })
        }
        _ => return None,
    };
    let named = document.data.iter().find(|data| data.graph.is_some())?;
    // The claims of a wrapper have the page for their source too.
    let place = named.claims.first()?.span;
    file.instances.iter().any(|instance| instance.span == place).then_some(place)
}

fn is_own_address(instance: &Instance, file: &Claims) -> bool {
    let name = file.source.name();
    let is_file = |url: Base| url.as_str() == &*instance.key;
    // The address of a stream or of an archive's member is not that of a file by its name.
    let is_elsewhere = || instance.key.starts_with("file:") && !Path::new(name).is_file();
    *instance.key == *name || Input::file(name).url(None).is_ok_and(is_file) || is_elsewhere()
}

fn delegates(file: &Claims) -> Option<Finding> {
    let delegating: Vec<_> = file.instances.iter().filter(|instance| !instance.delegates.is_empty()).collect();
    let message =
        format!("only SHOE can say DELEGATE-TO, so it is left out of {}", count(delegating.len(), "instance"));
    let finding = Finding::warning("lossy", message).at(file.source.at(delegating.first()?.span));
    Some(finding.advise("`--format shoe` keeps it"))
}

/// A warning for a file whose literals have languages or datatypes that SHOE has no place for.
fn literals(file: &Claims) -> Option<Finding> {
    let loses = |term: &Term| match &*term.value() {
        Term::Literal(literal) => Some(matches!(**literal, Literal::Tagged { .. })),
        _ => None,
    };
    let claims = file.instances.iter().flat_map(|instance| &instance.claims);
    let losing: Vec<_> =
        claims.filter_map(|claim| Some((claim.span, claim.arguments.iter().find_map(loses)?))).collect();
    let what = match losing.iter().filter(|(_, is_tagged)| *is_tagged).count() {
        0 => "datatype",
        tagged if tagged == losing.len() => "language",
        _ => "language or datatype",
    };
    let finding = Finding::warning(
        "lossy",
        format!("SHOE keeps the text of {}, and not the {what}", count(losing.len(), "literal")),
    );
    Some(finding.at(file.source.at(losing.first()?.0)).advise("`--format ttl` keeps both"))
}

/// SHOE takes a value's type from its relation, so where that allows any literal, the value is read back as text.
fn untyped(file: &Claims) -> Option<Finding> {
    let is_typed = |term: &Term| matches!(*term.value(), Term::Number(_) | Term::Date(_) | Term::Truth(_));
    let mut tried = FxHashSet::default();
    let (_, claim) = (file.instances.iter())
        .flat_map(|instance| instance.claims.iter().map(move |claim| (instance, claim)))
        .filter(|(_, claim)| claim.arguments.last().is_some_and(is_typed) && tried.insert(&claim.symbol))
        .find(|(instance, claim)| takes_any_literal(&instance.scope, &claim.symbol))?;
    let message = format!(
        "{} has no datatype for its range, so its numbers, dates and truths become text",
        quoted(claim.symbol.name())
    );
    Some(
        Finding::warning("lossy", message)
            .at(file.source.at(claim.span))
            .advise("give it a range; `--format ttl` keeps each value's type"),
    )
}

/// An ontology that the claims only imply gets its types from them.
fn takes_any_literal(scope: &Scope, symbol: &Symbol) -> bool {
    let written =
        scope.reached().into_iter().filter(|ontology| ontology.rdf.as_ref().is_some_and(|rdf| !rdf.is_implied));
    let mut definitions = written.filter_map(|ontology| ontology.names.get(symbol.name()));
    let Some(Definition::Relation(relation)) = definitions.find(|found| found.symbol() == symbol) else { return false };
    match relation.kinds().last() {
        Some(Type::Datatype(datatype)) => datatype.iri() == LITERAL,
        kind => kind == Some(&Type::Any),
    }
}

fn fractions(file: &Claims) -> Option<Finding> {
    let has_fraction = |term: &Term| matches!(&*term.value(), Term::Date(date) if date.moment.subsec_nanosecond() != 0);
    let mut claims = file.instances.iter().flat_map(|instance| &instance.claims);
    let span = claims.find(|claim| claim.arguments.iter().any(has_fraction))?.span;
    let finding = Finding::warning("lossy", "SHOE keeps whole seconds of this time, and of any like it");
    Some(finding.at(file.source.at(span)).advise("`--format ttl` keeps the fraction"))
}
