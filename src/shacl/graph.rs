//! A set of triples over numbered terms, each with the place where it is first stated.

use std::cell::OnceCell;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::diagnostic::{Origin, Source, Span};
use crate::model::axiom::XSD;
use crate::model::{Term, schema_org};
use crate::rdf::{self, RDF, RDFS, Suffix};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node(u32);

impl Node {
    /// `rdf:type`, in every graph.
    pub const TYPE: Node = Node(0);
    /// `rdfs:subClassOf`, in every graph.
    pub const SUBCLASS: Node = Node(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A span in one of a graph's sources. Places sort in the order in which they were read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    source: u32,
    span: Span,
}

impl Place {
    pub fn with_span(self, span: Span) -> Self {
        Self { span, ..self }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Triple {
    pub subject: Node,
    pub predicate: Node,
    pub object: Node,
    /// `None` if it is inferred.
    pub place: Option<Place>,
}

/// Triples are added, then [`Graph::seal`] is called, and only then are they looked up.
///
/// A term of schema.org is one node under `http` and `https`, with the spelling that came first.
pub struct Graph {
    terms: IndexSet<Term, FxBuildHasher>,
    sources: Vec<Arc<Source>>,
    /// Once sealed, in order of subject, predicate and object.
    triples: Vec<Triple>,
    /// Where each subject's triples start.
    starts: Vec<u32>,
    by_predicate: OnceCell<FxHashMap<Node, OfPredicate>>,
    /// Each triple's object and number, in order.
    by_object: OnceCell<Vec<(Node, u32)>>,
}

/// The triples of one predicate.
#[derive(Default)]
struct OfPredicate {
    numbers: Vec<u32>,
    /// Each one's object and number, in order. Most predicates are never followed backwards.
    by_object: OnceCell<Vec<(Node, u32)>>,
}

impl Graph {
    pub fn new() -> Self {
        let terms = [format!("{RDF}type"), format!("{RDFS}subClassOf")].map(|iri| Term::Key(iri.into()));
        Self::with_terms(terms.into_iter().collect())
    }

    /// An empty graph in which this one's nodes stand for the same terms.
    pub fn with_same_terms(&self) -> Self {
        Self::with_terms(self.terms.clone())
    }

    fn with_terms(terms: IndexSet<Term, FxBuildHasher>) -> Self {
        Self {
            terms,
            sources: Vec::new(),
            triples: Vec::new(),
            starts: Vec::new(),
            by_predicate: OnceCell::new(),
            by_object: OnceCell::new(),
        }
    }

    /// The start of a source that triples are about to come from.
    pub fn add_source(&mut self, source: &Arc<Source>) -> Place {
        self.sources.push(Arc::clone(source));
        Place { source: self.sources.len() as u32 - 1, span: Span::default() }
    }

    /// A place that holds on to no more of its file than a finding shows.
    pub fn add_excerpt(&mut self, origin: &Origin) -> Place {
        let excerpt = origin.excerpt();
        self.add_source(&excerpt.source).with_span(excerpt.span)
    }

    pub fn intern(&mut self, term: &Term) -> Node {
        self.find_twin(term).unwrap_or_else(|| Node(self.terms.insert_full(as_written(term)).0 as u32))
    }

    pub fn intern_iri(&mut self, iri: &str) -> Node {
        self.intern(&Term::Key(iri.into()))
    }

    pub fn reserve(&mut self, triples: usize) {
        self.triples.reserve(triples);
    }

    pub fn add(&mut self, triple: Triple) {
        self.triples.push(triple);
    }

    pub fn seal(&mut self) {
        // Subjects are numbered as they come, so the first sort mostly has nothing to do. Both keep the first place.
        self.triples.sort_by_key(|triple| triple.subject);
        for about in self.triples.chunk_by_mut(|one, other| one.subject == other.subject) {
            about.sort_by_key(|triple| (triple.predicate, triple.object));
        }
        self.triples.dedup_by_key(|triple| (triple.subject, triple.predicate, triple.object));
        self.starts = vec![0; self.terms.len() + 1];
        for triple in &self.triples {
            self.starts[triple.subject.index() + 1] += 1;
        }
        for index in 1..self.starts.len() {
            self.starts[index] += self.starts[index - 1];
        }
    }

    pub fn find(&self, term: &Term) -> Option<Node> {
        self.find_twin(term).or_else(|| self.find_as_spelt(&as_written(term)))
    }

    /// A term of schema.org in its other spelling.
    fn find_twin(&self, term: &Term) -> Option<Node> {
        let Term::Key(key) = term else { return None };
        self.find_as_spelt(&Term::Key(schema_org::other_scheme(key)?.into()))
    }

    fn find_as_spelt(&self, term: &Term) -> Option<Node> {
        self.terms.get_index_of(term).map(|index| Node(index as u32))
    }

    pub fn find_iri(&self, iri: &str) -> Option<Node> {
        self.find(&Term::Key(iri.into()))
    }

    pub fn term(&self, node: Node) -> &Term {
        &self.terms[node.index()]
    }

    /// `None` for a blank node or a literal.
    pub fn iri(&self, node: Node) -> Option<&str> {
        match self.term(node) {
            Term::Key(key) if !key.starts_with("_:") => Some(key),
            _ => None,
        }
    }

    pub fn origin(&self, place: Place) -> Origin {
        let source = &self.sources[place.source as usize];
        source.at(place.span.within(source.span()))
    }

    pub fn triples(&self) -> &[Triple] {
        &self.triples
    }

    pub fn about(&self, subject: Node) -> &[Triple] {
        match self.starts.get(subject.index()..subject.index() + 2) {
            Some(&[start, end]) => &self.triples[start as usize..end as usize],
            _ => &[],
        }
    }

    /// The triples of a subject and a predicate, in the order of their objects.
    pub fn outgoing(&self, subject: Node, predicate: Node) -> &[Triple] {
        let about = self.about(subject);
        let rest = &about[about.partition_point(|triple| triple.predicate < predicate)..];
        &rest[..rest.partition_point(|triple| triple.predicate == predicate)]
    }

    /// The triples of a predicate, with one object or with any, in order of object and subject.
    pub fn incoming(&self, predicate: Node, object: Option<Node>) -> impl ExactSizeIterator<Item = &Triple> {
        let predicates = self.by_predicate.get_or_init(|| {
            let mut predicates = FxHashMap::<Node, OfPredicate>::default();
            for (triple, number) in self.triples.iter().zip(0..) {
                predicates.entry(triple.predicate).or_default().numbers.push(number);
            }
            predicates
        });
        let index = predicates
            .get(&predicate)
            .map_or(&[][..], |own| own.by_object.get_or_init(|| self.index_by_object(own.numbers.iter().copied())));
        self.look_up(index, object)
    }

    /// The triples of an object, with any predicate.
    pub fn mentioning(&self, object: Node) -> impl ExactSizeIterator<Item = &Triple> {
        self.look_up(self.by_object.get_or_init(|| self.index_by_object(0..self.triples.len() as u32)), Some(object))
    }

    fn index_by_object(&self, numbers: impl Iterator<Item = u32>) -> Vec<(Node, u32)> {
        let mut index: Vec<_> = numbers.map(|number| (self.triples[number as usize].object, number)).collect();
        index.sort_unstable();
        index
    }

    /// The triples of an index that have one object, or any.
    fn look_up<'a>(
        &'a self,
        index: &'a [(Node, u32)],
        object: Option<Node>,
    ) -> impl ExactSizeIterator<Item = &'a Triple> {
        let fitting = object.map_or(index, |object| {
            &index[index.partition_point(|entry| entry.0 < object)..index.partition_point(|entry| entry.0 <= object)]
        });
        fitting.iter().map(|entry| &self.triples[entry.1 as usize])
    }

    /// A class and all those below it.
    pub fn subclasses(&self, class: Node) -> FxHashSet<Node> {
        let mut found = FxHashSet::from_iter([class]);
        let mut waiting = vec![class];
        while let Some(next) = waiting.pop() {
            let below = self.incoming(Node::SUBCLASS, Some(next)).map(|triple| triple.subject);
            waiting.extend(below.filter(|&subclass| found.insert(subclass)));
        }
        found
    }

    /// The members of a class and of those below it. One may come more than once.
    pub fn instances(&self, class: Node) -> Vec<Node> {
        let memberships = self.subclasses(class).into_iter().flat_map(|class| self.incoming(Node::TYPE, Some(class)));
        memberships.map(|triple| triple.subject).collect()
    }
}

/// The term that a reader of RDF would give for one that is written out. In SHOE `2.0` is `2`; in RDF it is not.
fn as_written(term: &Term) -> Term {
    match term {
        Term::Constant(symbol) => Term::Key(symbol.iri().into()),
        Term::Number(number) if number.as_str() == number.canonical() => term.clone(),
        Term::Date(date) if !date.has_time => term.clone(),
        Term::Number(_) | Term::Date(_) => match rdf::spell(term) {
            (text, Suffix::Xsd(name)) => rdf::typed(&text, &format!("{XSD}{name}")),
            _ => term.clone(),
        },
        _ => term.clone(),
    }
}
