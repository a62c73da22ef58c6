//! The triples that are no facts of the reasoner: the nodes of wide relations, the ontologies, and the named graphs.
//! Each table is built when a query first needs it.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::dataset::{Dataset, key};
use crate::diagnostic::{Finding, Source};
use crate::model::axiom::{is_individual, split_iri};
use crate::model::{Ontology, OntologyName, Predicate, Term};
use crate::rdf::{self, ARGUMENT, OWL, Outline, RDF, RDFS, Syntax, Writer};
use crate::reason::Id;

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

/// Whether a query that uses an IRI asks about ontologies.
pub fn is_about_schema(iri: &str) -> bool {
    match split_iri(iri) {
        (OWL, "sameAs" | "differentFrom" | "Thing") | (RDF, "type" | "value") => false,
        (_, "domainIncludes" | "rangeIncludes") => true,
        (namespace, _) => rdf::is_built_in(namespace),
    }
}

impl Dataset<'_> {
    /// Whether an ontology uses a property to say something of its own names.
    pub fn annotates_schema(&self, iri: &str) -> bool {
        let vocabularies = self.theory.ontologies().iter().filter_map(|ontology| ontology.rdf.as_ref());
        let mut annotations = vocabularies.flat_map(|rdf| {
            rdf.declarations.iter().flat_map(|declaration| &declaration.annotations).chain(&rdf.header.metadata)
        });
        annotations.any(|(property, _)| property.iri() == iri)
    }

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

    pub fn claimed_quads(&self) -> Result<Quads, Finding> {
        let (mut quads, heard) = (Quads::default(), &self.settings.claimants);
        for (predicate, _) in self.source.predicates()? {
            self.source.each(&predicate, None, &mut |claim| {
                if heard.is_empty() || heard.iter().any(|key| key == claim.claimant) {
                    let row: Vec<Id> = claim.arguments.iter().map(|term| self.intern(term)).collect();
                    self.add_fact(&predicate, &row, Some(self.intern(&key(claim.claimant))), &mut quads);
                }
            })?;
        }
        Ok(quads)
    }

    /// The ontologies as `convert` writes them, with their two hierarchies made transitive.
    pub fn schema_triples(&self) -> Quads {
        let (writer, mut text, mut quads) = (Writer::new(Syntax::NTriples), String::new(), Quads::default());
        let is_base = |ontology: &Ontology| ontology.name == OntologyName::base();
        let has_shoe = self.theory.ontologies().iter().any(|ontology| ontology.rdf.is_none() && !is_base(ontology));
        for (number, ontology) in
            self.theory.ontologies().iter().filter(|ontology| has_shoe || !is_base(ontology)).enumerate()
        {
            if ontology.rdf.as_ref().is_none_or(|rdf| !rdf.is_implied) {
                writer.ontology(&Outline::of(ontology), number, &mut text);
            }
        }
        let graph = rdf::parse(&Source::new("ontologies", text), Syntax::NTriples, "");
        let word = |namespace: &str, name: &str| self.intern(&Term::Key([namespace, name].concat().into()));
        let (owl_class, rdfs_class) = (word(OWL, "Class"), word(RDFS, "Class"));
        for triple in &graph.triples {
            let ids = [triple.subject, triple.predicate, triple.object].map(|node| self.intern(graph.term(node)));
            quads.add((ids, None));
            if ids[1..] == [self.rdf_type, owl_class] {
                quads.add(([ids[0], ids[1], rdfs_class], None));
            }
        }
        for under in ["subClassOf", "subPropertyOf"].map(|name| word(RDFS, name)) {
            let mut fresh: Vec<Quad> = quads.matching([None, Some(under), None, None]).collect();
            let mut above = FxHashMap::<Id, Vec<Id>>::default();
            fresh.iter().for_each(|&([lower, _, upper], _)| above.entry(lower).or_default().push(upper));
            while let Some(([lower, _, middle], _)) = fresh.pop().filter(|_| quads.all.len() < self.settings.max_facts)
            {
                let longer = above.get(&middle).into_iter().flatten().map(|&upper| ([lower, under, upper], None));
                fresh.extend(longer.filter(|&quad| quads.add(quad)));
            }
        }
        quads
    }
}
