//! The data graph: claims as the triples that RDF would have for them. It keeps only those that the shapes can see.

use std::borrow::Cow;
use std::sync::{Arc, Weak};

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Graph, Node, Place, Triple};
use super::shape::Shapes;
use crate::diagnostic::{Source, Span};
use crate::model::axiom::{Class, Statement, is_individual};
use crate::model::{Claim, Claims, Ontology, Symbol, Term, schema_org};
use crate::rdf::{self, ARGUMENT};

/// Pages are kept whole until they come to this many bytes.
const WHOLE_PAGES: usize = 4 << 20;
/// After that, a page that has more bytes than this for each claim is let go, and each claim keeps an excerpt.
const BYTES_PER_EXCERPT: usize = 1024;

pub struct Data {
    pub(super) graph: Graph,
    /// The place of each thing's first record, else of the first claim about it.
    pub(super) homes: FxHashMap<Node, Home>,
    /// The categories of the things that an ontology defines. They count for `sh:class`, and are no targets.
    pub(super) defined_members: FxHashMap<Node, Vec<Node>>,
    /// The predicates whose triples are kept; `None` if all are.
    visible: Option<FxHashSet<Node>>,
    /// By the id of a SHOE ontology, the user's namespace for it, if that is how the shapes name its terms.
    namespaces: FxHashMap<String, String>,
    /// Every name that a claim or the taxonomy has used, whether or not its triples are kept.
    pub(super) symbols: FxHashMap<Symbol, Node>,
    /// The last subject, which most claims share with the one before.
    last_subject: Option<(Arc<str>, Node)>,
    wide_claims: usize,
    /// The length of all pages so far.
    bytes: usize,
    last_page: Weak<Source>,
}

#[derive(Clone, Copy)]
pub(super) struct Home {
    pub place: Place,
    is_record: bool,
}

impl Data {
    /// `namespaces` are those that the user gives to SHOE ontologies, each by its id.
    pub fn new(shapes: &Shapes, namespaces: &[(String, String)]) -> Self {
        let whole = namespaces.iter().map(|(id, namespace)| (id.clone(), rdf::whole_namespace(namespace)));
        let terms = || shapes.graph.triples().iter().flat_map(|triple| [triple.subject, triple.object]);
        let is_used =
            |namespace: &str| terms().filter_map(|it| shapes.graph.iri(it)).any(|it| it.starts_with(namespace));
        Self {
            namespaces: whole.filter(|(_, namespace)| is_used(namespace)).collect(),
            graph: shapes.graph.with_same_terms(),
            homes: FxHashMap::default(),
            defined_members: FxHashMap::default(),
            visible: shapes.predicates(),
            symbols: FxHashMap::default(),
            last_subject: None,
            wide_claims: 0,
            bytes: 0,
            last_page: Weak::new(),
        }
    }

    pub fn add(&mut self, claims: &Claims) {
        if claims.count() == 0 {
            return;
        }
        let length = claims.source.text().len();
        // A page that comes in parts has too many claims to be let go.
        let page = Arc::downgrade(&claims.source);
        let is_new = !std::mem::replace(&mut self.last_page, page).ptr_eq(&self.last_page);
        let is_sparse = is_new
            && self.bytes > WHOLE_PAGES
            && length > claims.count() * BYTES_PER_EXCERPT
            && claims.source.has_text();
        self.bytes += length;
        let file = (!is_sparse).then(|| self.graph.add_source(&claims.source));
        self.graph.reserve(claims.count());
        let place_of = |graph: &mut Graph, span: Span| match file {
            Some(file) => file.with_span(span),
            None => graph.add_excerpt(&claims.source.at(span)),
        };
        for instance in &claims.instances {
            let record = place_of(&mut self.graph, instance.span);
            let mut housed = None;
            for claim in &instance.claims {
                let place = place_of(&mut self.graph, claim.span);
                let subject = self.add_claim(claim, Some(place));
                if housed.replace(subject) != Some(subject) {
                    let is_record = matches!(self.graph.term(subject), Term::Key(key) if *key == instance.key);
                    self.add_home(subject, Home { place: if is_record { record } else { place }, is_record });
                }
            }
        }
    }

    pub fn add_inferred(&mut self, claim: &Claim) {
        // A range makes a member even of a literal, which RDF cannot say.
        if !claim.is_category || is_individual(&claim.arguments[0]) {
            self.add_claim(claim, None);
        }
    }

    /// Adds what the file of an ontology states beside its claims.
    pub fn add_definitions(&mut self, ontology: &Ontology) {
        let Some(triples) = ontology.rdf.as_ref().and_then(|rdf| rdf.triples.as_ref()) else { return };
        let file = self.graph.add_source(&ontology.origin.source);
        for triple in triples.iter() {
            let place = file.with_span(triple.span);
            let subject = self.graph.intern(&triple.subject);
            let predicate = self.graph.intern_iri(&triple.predicate);
            self.add_triple(subject, predicate, &triple.object, Some(place));
            self.add_home(subject, Home { place, is_record: false });
        }
    }

    /// Adds an ontology's `subClassOf`, and the categories of the things that it defines.
    pub fn add_taxonomy(&mut self, ontology: &Ontology) {
        for (class, parent) in parents(ontology) {
            let (subject, object) = (self.symbol(class), self.symbol(parent));
            self.graph.add(Triple { subject, predicate: Node::SUBCLASS, object, place: None });
        }
        for constant in &ontology.constants {
            let member = self.symbol(&constant.symbol);
            constant.categories.iter().for_each(|category| self.add_member(member, category));
        }
        for fact in ontology.rdf.iter().flat_map(|rdf| &rdf.facts).filter(|fact| fact.is_category) {
            let member = self.graph.intern(&fact.arguments[0]);
            self.add_member(member, &fact.symbol);
        }
    }

    /// Where a node is first the object of a triple. The graph must be sealed.
    pub(super) fn mention_of(&self, node: Node) -> Option<Place> {
        self.graph.mentioning(node).filter_map(|triple| triple.place).min()
    }

    /// The IRI by which the shapes know a symbol.
    pub fn iri<'s>(&self, symbol: &'s Symbol) -> Cow<'s, str> {
        match self.namespaces.get(&*symbol.ontology().id).filter(|_| symbol.is_of_shoe()) {
            Some(namespace) => format!("{namespace}{}", symbol.name()).into(),
            None => symbol.iri_in_rdf().into(),
        }
    }

    /// Whether a symbol has an IRI, as the shapes spell it.
    pub fn is_named(&self, symbol: &Symbol, iri: &str) -> bool {
        schema_org::identity(&self.iri(symbol)) == schema_org::identity(iri)
    }

    /// Whether a triple of this property has been added.
    pub fn has_property(&self, iri: &str) -> bool {
        self.graph.find_iri(iri).is_some_and(|node| self.graph.triples().iter().any(|it| it.predicate == node))
    }

    /// By the triples so far.
    pub fn taxonomy(&self) -> Taxonomy<'_> {
        let mut parents = FxHashMap::<&str, Vec<&str>>::default();
        for link in self.graph.triples().iter().filter(|triple| triple.predicate == Node::SUBCLASS) {
            if let Some((class, parent)) = self.graph.iri(link.subject).zip(self.graph.iri(link.object)) {
                parents.entry(schema_org::identity(class)).or_default().push(schema_org::identity(parent));
            }
        }
        Taxonomy(parents)
    }

    /// Gives its subject. A claim that is no triple is a blank node with a property for each argument.
    fn add_claim(&mut self, claim: &Claim, place: Option<Place>) -> Node {
        let name = self.symbol(&claim.symbol);
        match &claim.arguments[..] {
            [member] if claim.is_category => {
                let subject = self.subject(member);
                self.graph.add(Triple { subject, predicate: Node::TYPE, object: name, place });
                subject
            }
            [subject, object] if is_individual(subject) => {
                let subject = self.subject(subject);
                self.add_triple(subject, name, object, place);
                subject
            }
            arguments => {
                self.wide_claims += 1;
                let subject = self.graph.intern_iri(&format!("_:claim{}", self.wide_claims));
                self.graph.add(Triple { subject, predicate: Node::TYPE, object: name, place });
                for (argument, position) in arguments.iter().zip(1..) {
                    let predicate = self.graph.intern_iri(&format!("{}{ARGUMENT}{position}", self.iri(&claim.symbol)));
                    self.add_triple(subject, predicate, argument, place);
                }
                subject
            }
        }
    }

    fn add_triple(&mut self, subject: Node, predicate: Node, object: &Term, place: Option<Place>) {
        if self.visible.as_ref().is_none_or(|visible| visible.contains(&predicate)) {
            let object = self.node(object);
            self.graph.add(Triple { subject, predicate, object, place });
        }
    }

    fn add_home(&mut self, node: Node, home: Home) {
        let known = self.homes.entry(node).or_insert(home);
        if home.is_record && !known.is_record {
            *known = home;
        }
    }

    fn add_member(&mut self, member: Node, category: &Symbol) {
        let category = self.symbol(category);
        self.defined_members.entry(member).or_default().push(category);
    }

    fn symbol(&mut self, symbol: &Symbol) -> Node {
        if let Some(&known) = self.symbols.get(symbol) {
            return known;
        }
        let node = self.graph.intern_iri(&self.iri(symbol));
        self.symbols.insert(symbol.clone(), node);
        node
    }

    fn node(&mut self, term: &Term) -> Node {
        match term {
            Term::Constant(symbol) => self.symbol(symbol),
            other => self.graph.intern(other),
        }
    }

    fn subject(&mut self, term: &Term) -> Node {
        let Term::Key(key) = term else { return self.node(term) };
        match &self.last_subject {
            Some((last, node)) if Arc::ptr_eq(last, key) => *node,
            _ => self.last_subject.insert((Arc::clone(key), self.graph.intern(term))).1,
        }
    }
}

/// The IRI of each class, with those of its parents.
pub struct Taxonomy<'a>(FxHashMap<&'a str, Vec<&'a str>>);

impl Taxonomy<'_> {
    /// Whether a class is another, or below it.
    pub fn is_under(&self, class: &str, other: &str) -> bool {
        let class = schema_org::identity(class);
        let mut seen = FxHashSet::from_iter([class]);
        let mut waiting = vec![class];
        while let Some(next) = waiting.pop() {
            waiting.extend(self.0.get(next).into_iter().flatten().filter(|parent| seen.insert(parent)));
        }
        seen.contains(schema_org::identity(other))
    }
}

/// Each named class with each named class that it is stated to be under.
fn parents(ontology: &Ontology) -> Vec<(&Symbol, &Symbol)> {
    if ontology.rdf.is_none() {
        let categories = ontology.categories.iter();
        return categories.flat_map(|it| it.parents.iter().map(|parent| (&it.symbol, parent))).collect();
    }
    let links = ontology.axioms.iter().filter_map(|axiom| match &axiom.statement {
        Statement::SubClass(Class::Named(class), Class::Named(parent)) => Some((class, parent)),
        _ => None,
    });
    links.collect()
}
