//! The classes and properties that shapes name, and that neither a claim nor an ontology has. A shape with such a name
//! finds nothing, and so would pass every claim.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::data::Data;
use super::graph::Node;
use super::shape::{Condition, Shape, Shapes, Target};
use crate::diagnostic::{Finding, count, listing, nearest, quoted};
use crate::model::axiom::{Kind, split_iri};
use crate::model::{Definition, Ontology, schema_org};
use crate::rdf::{self, ARGUMENT};

/// Shorter names are too often one letter apart for that to show a slip.
const SHORTEST_MISSPELT: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    Class,
    Property,
}

/// Each IRI here is without what tells the two spellings of schema.org apart.
pub struct Names {
    /// Those that an ontology defines or a claim uses.
    known: IndexSet<String>,
    /// The namespaces whose classes, or whose properties, an ontology lists.
    listed: FxHashSet<(String, Role)>,
}

impl Names {
    /// By the claims so far.
    pub fn new(data: &Data, ontologies: &[Arc<Ontology>]) -> Self {
        let mut names = Self { known: IndexSet::new(), listed: FxHashSet::default() };
        for ontology in ontologies {
            for (_, definition) in ontology.names.own() {
                let iri = data.iri(definition.symbol());
                names.known.insert(schema_org::identity(&iri).into());
                if ontology.rdf.is_none() && !matches!(definition, Definition::Constant(_)) {
                    names.list(&iri, Role::Class);
                    names.list(&iri, Role::Property);
                }
            }
            for rdf in ontology.rdf.iter().filter(|rdf| !rdf.is_implied) {
                let described = rdf
                    .declarations
                    .iter()
                    .filter(|it| it.is_described && matches!(it.kind, Kind::Class | Kind::Property));
                for declared in described.filter(|it| it.symbol.iri().starts_with(&rdf.namespace)) {
                    let role = if declared.kind == Kind::Class { Role::Class } else { Role::Property };
                    names.list(declared.symbol.iri(), role);
                }
            }
        }
        let used = data.symbols.values().filter_map(|&node| data.graph.iri(node));
        names.known.extend(used.map(|iri| schema_org::identity(iri).to_owned()));
        names
    }

    fn list(&mut self, iri: &str, role: Role) {
        self.listed.insert((split_iri(schema_org::identity(iri)).0.into(), role));
    }

    fn has(&self, iri: &str) -> bool {
        let whole = iri.rsplit_once(ARGUMENT).map_or(iri, |(relation, _)| relation);
        [iri, whole].iter().any(|it| self.known.contains(schema_org::identity(it)))
            || rdf::is_built_in(split_iri(iri).0)
    }

    /// For an unknown IRI, the name in its namespace that it most likely stands for.
    pub fn meant_by(&self, iri: &str) -> Option<&str> {
        let (namespace, name) = split_iri(schema_org::identity(iri));
        let beside = self.known.iter().map(|known| split_iri(known)).filter(|known| known.0 == namespace);
        nearest(name, beside.map(|known| known.1)).filter(|_| !self.has(iri))
    }

    /// A warning for an unknown name, if an ontology should have it, or a known one is a single slip away.
    fn misspelling(&self, iri: &str, role: Role) -> Option<Finding> {
        let (namespace, name) = split_iri(schema_org::identity(iri));
        let near = self.meant_by(iri);
        let is_slip = near.is_some_and(|near| name.len() >= SHORTEST_MISSPELT && strsim::osa_distance(near, name) == 1);
        if !is_slip && !self.listed.contains(&(namespace.into(), role)) {
            return None;
        }
        let message = format!("no ontology defines <{iri}>, and no claim uses it");
        let help = near.map_or("declare it in the ontology".into(), |near| format!("did you mean {}?", quoted(near)));
        Some(Finding::warning("unknown-name", message).advise(help))
    }
}

/// The warnings of a sealed graph. `has_focus` says whether any stated shape has found a focus node.
pub fn unknown(shapes: &Shapes, data: &Data, ontologies: &[Arc<Ontology>], has_focus: bool) -> Vec<Finding> {
    let names = Names::new(data, ontologies);
    let stated = || shapes.all.iter().filter(|shape| shape.is_stated);
    let targets: IndexSet<Node> = stated().flat_map(target_classes).collect();
    let asked = stated().flat_map(Shape::conditions).filter_map(|condition| match condition {
        Condition::Class(class) => Some(*class),
        _ => None,
    });
    let classes = targets.iter().copied().chain(asked).map(|node| (node, Role::Class));
    let properties = stated().flat_map(Shape::predicates).map(|node| (node, Role::Property));
    let mut findings = Vec::new();
    let mut absent = Vec::new();
    for (node, role) in IndexSet::<_>::from_iter(classes.chain(properties)) {
        let is_in_triples =
            || data.graph.incoming(node, None).len() + data.graph.incoming(Node::TYPE, Some(node)).len() > 0;
        let Some(iri) = shapes.graph.iri(node).filter(|iri| !names.has(iri) && !is_in_triples()) else { continue };
        match names.misspelling(iri, role) {
            Some(finding) => findings.push(at_first_use(finding, shapes, node)),
            None if targets.contains(&node) => absent.push((node, split_iri(iri).1)),
            None => {}
        }
    }
    if !has_focus {
        findings.extend(nothing_targeted(shapes, data));
    } else if let Some(&(first, _)) = absent.first() {
        let (number, all) = (count(absent.len(), "target"), listing(absent.iter().map(|(_, name)| name)));
        let finding =
            Finding::warning("idle-shape", format!("no claim and no ontology has the class of {number}: {all}"));
        findings.push(at_first_use(finding.advise("check the spelling and the prefix"), shapes, first));
    }
    findings
}

fn target_classes(shape: &Shape) -> impl Iterator<Item = Node> {
    shape.targets.iter().filter_map(|target| if let Target::Class(class) = target { Some(*class) } else { None })
}

fn at_first_use(finding: Finding, shapes: &Shapes, name: Node) -> Finding {
    let uses = shapes.graph.mentioning(name).chain(shapes.graph.about(name));
    match uses.filter_map(|triple| triple.place).min() {
        Some(place) => finding.at(shapes.graph.origin(place)),
        None => finding,
    }
}

/// A job that has read no claim, as when a wrapper is checked without pages, says nothing of the targets.
fn nothing_targeted(shapes: &Shapes, data: &Data) -> Option<Finding> {
    let first = shapes.all.iter().find(|shape| shape.is_stated && !shape.targets.is_empty())?;
    let place = shapes.graph.about(first.node).iter().filter_map(|triple| triple.place).min()?;
    if data.homes.is_empty() {
        return None;
    }
    let mut classes = data.graph.incoming(Node::TYPE, None).filter_map(|triple| data.graph.iri(triple.object));
    let example = classes.find(|iri| !iri.starts_with("http://www.w3.org/"));
    let example = example.map(|iri| format!(", such as <{iri}>")).unwrap_or_default();
    let finding = Finding::warning("idle-shape", "no shape applies to anything in these claims");
    Some(
        finding
            .at(shapes.graph.origin(place))
            .advise(format!("a target must have the IRI that the claims have{example}")),
    )
}
