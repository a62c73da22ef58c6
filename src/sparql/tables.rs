//! The triples that are no facts of the reasoner: the nodes of wide relations, the ontologies, and the named graphs.
//! Each table is built when a query first needs it.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::dataset::{Dataset, key};
use crate::diagnostic::{Finding, Source};
use crate::model::axiom::{SAME_AS, THING, is_individual};
use crate::model::{Ontology, OntologyName, Predicate, Term, Triple};
use crate::rdf::{self, ARGUMENT, OWL, Outline, RDF, RDFS, Syntax, Writer};
use crate::reason::{Id, Inference};

/// A triple and its graph.
pub type Quad = ([Id; 3], Option<Id>);

#[derive(Default)]
pub struct Quads {
    all: IndexSet<Quad, FxBuildHasher>,
    /// By a position in a quad and the term there.
    index: FxHashMap<(usize, Id), Vec<usize>>,
}

fn positions(([subject, predicate, object], graph): Quad) -> [Option<Id>; 4] {
    [Some(subject), Some(predicate), Some(object), graph]
}

impl Quads {
    /// Whether it is new.
    fn add(&mut self, quad: Quad) -> bool {
        let (number, is_new) = self.all.insert_full(quad);
        for (position, id) in positions(quad).into_iter().enumerate().filter(|_| is_new) {
            id.into_iter().for_each(|id| self.index.entry((position, id)).or_default().push(number));
        }
        is_new
    }

    pub fn matching(&self, pattern: [Option<Id>; 4]) -> impl Iterator<Item = Quad> {
        let lists = pattern.into_iter().enumerate().filter_map(|(position, id)| Some(self.index.get(&(position, id?))));
        let shortest = lists.map(|list| list.map_or(&[][..], Vec::as_slice)).min_by_key(|list| list.len());
        let numbers =
            shortest.into_iter().flatten().copied().chain(0..if shortest.is_some() { 0 } else { self.all.len() });
        let fits = move |quad: &Quad| {
            pattern.into_iter().zip(positions(*quad)).all(|(wanted, id)| wanted.is_none() || wanted == id)
        };
        numbers.map(|number| self.all[number]).filter(fits)
    }
}

impl Dataset<'_> {
    /// A fact as the writers give it.
    fn add_fact(&self, predicate: &Predicate, row: &[Id], graph: Option<Id>, quads: &mut Quads) {
        let iri = predicate.symbol.iri();
        let (name, has_subject) =
            (self.intern(&key(iri)), row.first().is_some_and(|&id| is_individual(self.reasoner.borrow().term(id))));
        match *row {
            [member] if predicate.is_category => _ = quads.add(([member, self.rdf_type, name], graph)),
            [subject, object] if has_subject => _ = quads.add(([subject, name, object], graph)),
            _ => {
                let node =
                    self.intern(&key(&format!("_:{}{}", if graph.is_some() { "g" } else { "w" }, quads.all.len())));
                quads.add(([node, self.rdf_type, name], graph));
                for (&argument, position) in row.iter().zip(1..) {
                    quads.add(([node, self.intern(&key(&format!("{iri}{ARGUMENT}{position}"))), argument], graph));
                }
            }
        }
    }

    pub fn node_triples(&self) -> Result<Quads, Finding> {
        let mut quads = Quads::default();
        for predicate in &self.wide {
            let rows = self.reasoner.borrow_mut().facts(predicate, &[])?;
            rows.iter().for_each(|row| self.add_fact(predicate, row, None, &mut quads));
        }
        Ok(quads)
    }

    fn is_heard(&self, claimant: &str) -> bool {
        self.settings.claimants.is_empty() || self.settings.claimants.iter().any(|key| key == claimant)
    }

    fn ids(&self, triple: &Triple) -> [Id; 3] {
        [&triple.subject, &Term::Key(Arc::clone(&triple.predicate)), &triple.object].map(|term| self.intern(term))
    }

    /// Those that fit a pattern, and maybe others.
    pub fn claimed_quads(&self, [subject, property, object, _]: [Option<Id>; 4]) -> Result<Quads, Finding> {
        let mut quads = Quads::default();
        let predicates: IndexSet<Predicate> =
            self.source.predicates()?.into_iter().map(|(predicate, _)| predicate).collect();
        let may_fit = |predicate: &Predicate| {
            let name = Some(self.intern(&key(predicate.symbol.iri())));
            match property {
                Some(id) if id == self.rdf_type && predicate.is_category => object.is_none() || object == name,
                _ => property.is_none() || property == name,
            }
        };
        let subjects: Vec<Option<Term>> = match subject {
            Some(id) => self.reasoner.borrow().spellings(id).into_iter().map(Some).collect(),
            None => vec![None],
        };
        for predicate in predicates.iter().flat_map(Predicate::spellings).filter(may_fit) {
            for subject in &subjects {
                self.source.each(&predicate, subject.as_ref().map(|term| (0, term)), &mut |claim| {
                    if self.is_heard(claim.claimant) {
                        let row: Vec<Id> = claim.arguments.iter().map(|term| self.intern(term)).collect();
                        self.add_fact(&predicate, &row, Some(self.intern(&key(claim.claimant))), &mut quads);
                    }
                })?;
            }
        }
        for rdf in self.theory.ontologies().iter().filter_map(|ontology| ontology.rdf.as_ref()) {
            for triple in rdf.triples.iter().flat_map(|triples| triples.iter()) {
                let graph = triple.graph.as_deref().unwrap_or(&rdf.header.base);
                if self.is_heard(graph) {
                    quads.add((self.ids(triple), Some(self.intern(&key(graph)))));
                }
            }
        }
        Ok(quads)
    }

    /// The ontologies as `convert` writes them, and the claims that the reasoner's tables would hide.
    pub fn schema_triples(&self) -> Result<Quads, Finding> {
        let mut quads = Quads::default();
        let is_base = |ontology: &Ontology| ontology.name == OntologyName::base();
        let has_shoe = self.theory.ontologies().iter().any(|ontology| ontology.rdf.is_none() && !is_base(ontology));
        let writer = Writer::new(Syntax::NTriples);
        let mut text = String::new();
        for (number, ontology) in self.theory.ontologies().iter().enumerate() {
            match &ontology.rdf {
                Some(rdf) if let Some(triples) = &rdf.triples => {
                    triples.iter().for_each(|triple| _ = quads.add((self.ids(triple), None)));
                    // From what is said in early words, the same in today's follows.
                    let infers = self.theory.inference() > Inference::None;
                    if infers && triples.iter().any(|triple| rdf::is_early_word(&triple.predicate)) {
                        writer.ontology(&Outline { stated: None, ..Outline::of(ontology) }, number, &mut text);
                    }
                }
                Some(rdf) if rdf.is_implied => {}
                None if is_base(ontology) && !has_shoe => {}
                _ => drop(writer.ontology(&Outline::of(ontology), number, &mut text)),
            }
        }
        let graph = rdf::parse(&Source::new("ontologies", text), Syntax::NTriples, "");
        graph.triples.iter().for_each(|triple| _ = quads.add((self.ids(&graph.spell_out(triple)), None)));
        if self.theory.inference() > Inference::None {
            self.add_general_kinds(&mut quads);
        }
        self.add_trivial_claims(&mut quads)?;
        Ok(quads)
    }

    /// A class of OWL is one of RDFS, and each kind of property is a property.
    fn add_general_kinds(&self, quads: &mut Quads) {
        let word = |namespace: &str, name: &str| self.intern(&key(&[namespace, name].concat()));
        let properties = "Object Datatype Functional InverseFunctional Transitive Symmetric".split(' ');
        let properties = properties.map(|kind| (word(OWL, &format!("{kind}Property")), word(RDF, "Property")));
        for (special, general) in properties.chain([(word(OWL, "Class"), word(RDFS, "Class"))]) {
            let members: Vec<Quad> = quads.matching([None, Some(self.rdf_type), Some(special), None]).collect();
            members
                .into_iter()
                .for_each(|([member, property, _], _)| _ = quads.add(([member, property, general], None)));
        }
    }

    /// That something is a `Thing`, or the same as itself, holds of everything. It is listed only where it is stated.
    fn add_trivial_claims(&self, quads: &mut Quads) -> Result<(), Finding> {
        let thing = Predicate::category(rdf::symbol(THING, None));
        let same = Predicate::relation(rdf::symbol(SAME_AS, None), 2);
        for predicate in [thing, same] {
            self.source.each(&predicate, None, &mut |claim| {
                if claim.arguments.first() == claim.arguments.last() && self.is_heard(claim.claimant) {
                    let row: Vec<Id> = claim.arguments.iter().map(|term| self.intern(term)).collect();
                    self.add_fact(&predicate, &row, None, quads);
                }
            })?;
        }
        Ok(())
    }
}
