//! The axioms of an RDF ontology's relations as a table: symmetric, transitive, inverse and locally inverse.

use std::path::Path;
use std::sync::Arc;

use indexmap::IndexSet;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::folder::{changed_outside, stamp};
use super::reply::{Reply, gone};
use super::shelf::Shelf;
use super::{Studio, ontologies};
use crate::diagnostic::{Error, Finding};
use crate::emit::ontology::changes_json;
use crate::input::Input;
use crate::model::axiom::{Characteristic, Class, Property, Statement};
use crate::model::{Ontology, Relation, Symbol, Type};
use crate::open::{self, Language};
use crate::page::{Charset, Decoded};
use crate::rdf::Editor;
use crate::reason::Revision;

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

/// An axiom as the table has it, by the IRIs of its relations. Those of a pair are in order, so it has one form.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Entry<'a> {
    Symmetric(&'a str),
    Transitive(&'a str),
    Inverse([&'a str; 2]),
    LocalInverse([&'a str; 2]),
}

fn in_order<'a>(one: &'a str, other: &'a str) -> [&'a str; 2] {
    [one.min(other), one.max(other)]
}

impl<'a> Entry<'a> {
    /// `None` for an axiom that the table has no column for.
    fn of(statement: &'a Statement) -> Option<Self> {
        let iri = |property: &'a Property| (!property.is_inverse).then(|| property.symbol.iri());
        Some(match statement {
            Statement::Is(relation, Characteristic::Symmetric) => Entry::Symmetric(iri(relation)?),
            Statement::Is(relation, Characteristic::Transitive) => Entry::Transitive(iri(relation)?),
            Statement::Inverse(one, other) if one == other => Entry::Symmetric(iri(one)?),
            Statement::Inverse(one, other) => Entry::Inverse(in_order(iri(one)?, iri(other)?)),
            Statement::LocalInverse([(_, one), (_, other)]) => Entry::LocalInverse(in_order(iri(one)?, iri(other)?)),
            _ => return None,
        })
    }

    fn all_of(ontology: &'a Ontology) -> IndexSet<Self> {
        ontology.axioms.iter().filter_map(|axiom| Self::of(&axiom.statement)).collect()
    }

    fn all_in(rows: impl Iterator<Item = &'a Row>) -> IndexSet<Self> {
        let entries = |row: &'a Row| {
            let pair = |other: &'a str| (!other.is_empty()).then(|| in_order(&row.id, other));
            let is_symmetric = row.symmetric || row.inverse == row.id;
            [
                is_symmetric.then_some(Entry::Symmetric(&row.id)),
                row.transitive.then_some(Entry::Transitive(&row.id)),
                pair(&row.inverse).filter(|[one, other]| one != other).map(Entry::Inverse),
                pair(&row.local).map(Entry::LocalInverse),
            ]
        };
        rows.flat_map(entries).flatten().collect()
    }

    fn statement(self, ontology: &Ontology) -> Result<Statement, Finding> {
        let relation =
            |iri| ontology.relations.iter().find(|it| it.symbol.iri() == iri).ok_or_else(|| gone("relation"));
        let property = |iri| relation(iri).map(|relation| Property::named(relation.symbol.clone()));
        let side = |iri| Ok::<_, Finding>((Class::Named(domain(relation(iri)?)?), property(iri)?));
        Ok(match self {
            Entry::Symmetric(iri) => Statement::Is(property(iri)?, Characteristic::Symmetric),
            Entry::Transitive(iri) => Statement::Is(property(iri)?, Characteristic::Transitive),
            Entry::Inverse([one, other]) => Statement::Inverse(property(one)?, property(other)?),
            Entry::LocalInverse([one, other]) => Statement::LocalInverse([side(one)?, side(other)?]),
        })
    }
}

/// A local inverse holds between the categories that its two relations are defined for.
fn domain(relation: &Relation) -> Result<Symbol, Finding> {
    if let Type::Category(domain) = &relation.arguments[0].kind {
        return Ok(domain.clone());
    }
    let message = format!("`{}` has no domain, which a local inverse needs", relation.symbol.name());
    Err(Finding::error("usage", message).advise("give it an `rdfs:domain`, or make it an inverse"))
}

/// A relation with several inverses shows the first.
fn rows(ontology: &Ontology) -> Vec<Row> {
    let entries = Entry::all_of(ontology);
    let row = |relation: &Arc<Relation>| {
        let own = relation.symbol.iri();
        let partner =
            |[one, other]: [&str; 2]| [(one, other), (other, one)].iter().find(|it| it.0 == own).map(|it| it.1.into());
        let inverse =
            entries.iter().find_map(|entry| if let Entry::Inverse(pair) = entry { partner(*pair) } else { None });
        let local =
            entries.iter().find_map(|entry| if let Entry::LocalInverse(pair) = entry { partner(*pair) } else { None });
        Row {
            id: own.into(),
            label: relation.symbol.name().into(),
            symmetric: entries.contains(&Entry::Symmetric(own)),
            transitive: entries.contains(&Entry::Transitive(own)),
            inverse: inverse.unwrap_or_default(),
            local: local.unwrap_or_default(),
        }
    };
    let links = |relation: &&Arc<Relation>| {
        relation.arguments.len() == 2 && relation.kinds().all(|kind| kind.takes_keys() || *kind == Type::Any)
    };
    ontology.relations.iter().filter(links).map(row).collect()
}

pub fn read(studio: &Studio, request: ontologies::Request) -> Reply {
    let shelf = studio.shelf()?;
    let ontology = shelf.ontology(&request.ontology)?;
    let bytes = studio.folder.read(ontology.origin.source.name())?;
    Ok(json!({"relations": rows(ontology), "stamp": stamp(&bytes)}))
}

#[derive(Deserialize)]
pub struct Save {
    ontology: String,
    relations: Vec<Row>,
    stamp: String,
}

/// Changes only what differs from the table that was shown, so that axioms which it had no room for stay.
///
/// Gives the ontology that the new text reads as, once that is known to have just the wanted axioms and no new error.
fn edit(shelf: &Shelf, ontology: &Ontology, wanted: &[Row], decoded: &Decoded) -> Result<Arc<Ontology>, Error> {
    let shown = rows(ontology);
    let shown = Entry::all_in(shown.iter().filter(|row| wanted.iter().any(|it| it.id == row.id)));
    let wanted = Entry::all_in(wanted.iter());
    let input = Input::file(decoded.source.name());
    let syntax = Language::of(&decoded.source).syntax().ok_or_else(|| gone("RDF ontology"))?;
    let mut editor = Editor::new(&decoded.source, syntax, input.url(None)?.as_str())?;
    let mut expected = Entry::all_of(ontology);
    for &entry in wanted.difference(&shown) {
        if expected.insert(entry) {
            editor.add(&entry.statement(ontology)?)?;
        }
    }
    for entry in shown.difference(&wanted) {
        expected.swap_remove(entry);
        let mut stating = ontology.axioms.iter().filter(|axiom| Entry::of(&axiom.statement) == Some(*entry));
        stating.try_for_each(|axiom| editor.remove(&axiom.statement))?;
    }

    let before = shelf.catalog()?.load(&input, Arc::clone(&decoded.source));
    let after = shelf.catalog()?.load(&input, Arc::clone(editor.source()));
    let is_new = |fault: &Finding| fault.is_error() && before.findings.iter().all(|it| it.message() != fault.message());
    let faults: Vec<Finding> = after.findings.into_iter().filter(is_new).collect();
    if !faults.is_empty() {
        return Err(Error::Invalid(faults));
    }
    let edited = after.ontologies.into_iter().find(|it| it.name == ontology.name && Entry::all_of(it) == expected);
    Ok(edited.ok_or_else(|| unsafe_edit("the edited file does not read back with just these changes"))?)
}

fn unsafe_edit(message: &str) -> Finding {
    Finding::error("unsafe-edit", message).advise("nothing was written; make this change in a text editor")
}

/// A file's bytes with a new text in its own encoding. `None` if that would cost a character.
fn encoded(bytes: &[u8], decoded: &Decoded, new: &str) -> Option<Vec<u8>> {
    let old = decoded.source.text();
    let head: usize = old.chars().zip(new.chars()).take_while(|(a, b)| a == b).map(|(c, _)| c.len_utf8()).sum();
    let from_end = old[head..].chars().rev().zip(new[head..].chars().rev());
    let tail: usize = from_end.take_while(|(a, b)| a == b).map(|(c, _)| c.len_utf8()).sum();
    let encode = |text: &str| match decoded.charset {
        Charset::Web(encoding) if !text.is_ascii() => encoding.encode(text).0.into_owned(),
        charset => charset.encode_ascii(text),
    };
    let [start, end] = [head, old.len() - tail].map(|offset| decoded.byte_offset(bytes, offset));
    let result = [&bytes[..start], &encode(&new[head..new.len() - tail]), &bytes[end..]].concat();
    let read_back = open::decode(&Input::file(decoded.source.name()), result.clone(), None).ok()?;
    (encode(&old[head..old.len() - tail]) == bytes[start..end] && read_back.source.text() == new).then_some(result)
}

/// The file as it was before its first edit is kept beside it.
pub fn save(studio: &Studio, request: Save) -> Reply {
    let shelf = studio.shelf()?;
    let ontology = shelf.ontology(&request.ontology)?;
    let path = ontology.origin.source.name();
    let earlier = studio.folder.read(path)?;
    if stamp(&earlier) != request.stamp {
        return Err(changed_outside(path).into());
    }
    let decoded = open::decode(&Input::file(path), earlier.clone(), None)?;
    let edited = edit(&shelf, ontology, &request.relations, &decoded)?;
    let bytes = encoded(&earlier, &decoded, edited.origin.source.text())
        .ok_or_else(|| unsafe_edit("the edit cannot be written in this file's encoding"))?;
    let changes = changes_json(&Revision::compare(ontology, &edited)?)["changes"].take();
    let kept =
        Some(format!("{path}.orig")).filter(|name| bytes != earlier && Path::new(name).symlink_metadata().is_err());
    kept.as_ref().map(|name| studio.folder.save(name, None, &earlier)).transpose()?;
    let stamp = studio.folder.save(path, Some(&request.stamp), &bytes)?;
    Ok(json!({"path": path, "stamp": stamp, "kept": kept, "changes": changes}))
}
