//! The axioms of an RDF ontology's relations as a table: symmetric, transitive, inverse and locally inverse.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::folder::stamp;
use super::reply::{Reply, gone};
use super::{Studio, ontologies};
use crate::diagnostic::{Error, Finding};
use crate::emit::Format;
use crate::input::extension;
use crate::model::{Ontology, Symbol, Type};
use crate::open::Language;
use crate::pipeline::ontology::algebra::{Algebra, LocalInverse, rewrite};
use crate::rdf::Syntax;

/// One relation. Other relations are named by their IRIs, and none by the empty text.
#[derive(Deserialize, Serialize)]
struct Row {
    id: String,
    label: String,
    symmetric: bool,
    transitive: bool,
    inverse: String,
    local: String,
}

/// An inverse stands under the first of its two relations, and the table shows it for both.
fn rows(ontology: &Ontology, algebras: &[Algebra]) -> Vec<Row> {
    let partner = |own: &Symbol, partners: fn(&Algebra) -> Vec<&Symbol>| {
        let pairs =
            algebras.iter().flat_map(|algebra| partners(algebra).into_iter().map(|other| [&algebra.relation, other]));
        pairs
            .flat_map(|[a, b]| [[a, b], [b, a]])
            .find(|[a, _]| *a == own)
            .map_or(String::new(), |[_, b]| b.iri().into())
    };
    let links = |own: &&Algebra| {
        let relation = ontology.relations.iter().find(|relation| relation.symbol == own.relation);
        relation.is_some_and(|relation| relation.kinds().all(|kind| kind.takes_keys() || *kind == Type::Any))
    };
    let row = |own: &Algebra| Row {
        id: own.relation.iri().into(),
        label: own.relation.name().into(),
        symmetric: own.is_symmetric,
        transitive: own.is_transitive,
        inverse: partner(&own.relation, |algebra| algebra.inverses.iter().collect()),
        local: partner(&own.relation, |algebra| algebra.local_inverses.iter().map(|local| &local.inverse).collect()),
    };
    algebras.iter().filter(links).map(row).collect()
}

pub fn read(studio: &Studio, request: ontologies::Request) -> Reply {
    let shelf = studio.shelf()?;
    let ontology = shelf.ontology(&request.ontology)?;
    let bytes = studio.folder.read(ontology.origin.source.name())?;
    Ok(json!({"relations": rows(ontology, &Algebra::of(ontology)), "stamp": stamp(&bytes)}))
}

#[derive(Deserialize)]
pub struct Save {
    ontology: String,
    relations: Vec<Row>,
    stamp: String,
}

/// A local inverse holds between the categories that its two relations are defined for.
fn domain(ontology: &Ontology, symbol: &Symbol) -> Result<Symbol, Finding> {
    match ontology.relations.iter().find(|it| it.symbol == *symbol).map(|relation| &relation.arguments[0].kind) {
        Some(Type::Category(domain)) => Ok(domain.clone()),
        _ => Err(Finding::error("usage", format!("`{}` has no domain, which a local inverse needs", symbol.name()))
            .advise("give it an `rdfs:domain`, or make it an inverse")),
    }
}

/// Changes only what differs from the table that was shown, so that axioms which it had no room for stay.
fn edited(ontology: &Ontology, wanted: &[Row]) -> Result<Vec<Algebra>, Finding> {
    let mut algebras = Algebra::of(ontology);
    let shown = rows(ontology, &algebras);
    let place = |algebras: &[Algebra], iri: &str| {
        algebras.iter().position(|it| it.relation.iri() == iri).ok_or_else(|| gone("relation"))
    };
    for (old, new) in shown.iter().filter_map(|old| Some((old, wanted.iter().find(|new| new.id == old.id)?))) {
        for algebra in &mut algebras {
            let first = algebra.relation.clone();
            let joins = |other: &Symbol, partner: &str| {
                [[first.iri(), other.iri()], [other.iri(), first.iri()]].contains(&[&old.id, partner])
            };
            algebra.inverses.retain(|other| old.inverse == new.inverse || !joins(other, &old.inverse));
            algebra.local_inverses.retain(|local| old.local == new.local || !joins(&local.inverse, &old.local));
        }
        let own = place(&algebras, &new.id)?;
        (algebras[own].is_symmetric, algebras[own].is_transitive) = (new.symmetric, new.transitive);
        // Both rows of a new pair name it, and the first in order takes it.
        if old.inverse != new.inverse && new.id <= new.inverse {
            let other = algebras[place(&algebras, &new.inverse)?].relation.clone();
            algebras[own].inverses.push(other);
        }
        if old.local != new.local && new.id <= new.local {
            let inverse = algebras[place(&algebras, &new.local)?].relation.clone();
            let (domain, inverse_domain) = (domain(ontology, &algebras[own].relation)?, domain(ontology, &inverse)?);
            algebras[own].local_inverses.push(LocalInverse { domain, inverse, inverse_domain });
        }
    }
    Ok(algebras)
}

/// The file is written anew, without its comments and layout, so what a person wrote is kept beside it.
pub fn save(studio: &Studio, request: Save) -> Reply {
    let shelf = studio.shelf()?;
    let ontology = shelf.ontology(&request.ontology)?;
    let (path, mut lost) = (ontology.origin.source.name(), Vec::new());
    let format = match Language::of(&ontology.origin.source).syntax() {
        Some(Syntax::Turtle) if extension(Path::new(path)) != "trig" => Format::Turtle,
        Some(Syntax::NTriples) => Format::NTriples,
        Some(Syntax::JsonLd) => Format::JsonLd,
        Some(Syntax::RdfXml) => Format::RdfXml,
        _ => {
            return Err(Finding::error("usage", "a file of named graphs cannot be edited")
                .advise("convert it to Turtle")
                .into());
        }
    };
    let bytes = rewrite(ontology, &edited(ontology, &request.relations)?, format, &mut lost)?;
    if !lost.is_empty() {
        return Err(Error::Invalid(lost));
    }
    let earlier = studio.folder.read(path)?;
    let is_written_by_hand = earlier != rewrite(ontology, &[], format, &mut lost)? && stamp(&earlier) == request.stamp;
    let mut names = std::iter::once(format!("{path}.orig")).chain((2..).map(|number| format!("{path}.{number}.orig")));
    let kept = names.find(|name| Path::new(name).symlink_metadata().is_err()).filter(|_| is_written_by_hand);
    kept.as_ref().map(|name| studio.folder.save(name, None, &earlier)).transpose()?;
    Ok(json!({"path": path, "stamp": studio.folder.save(path, Some(&request.stamp), &bytes)?, "kept": kept}))
}
