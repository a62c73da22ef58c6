//! The reasoner as the dataset of a query.

use std::cell::{OnceCell, RefCell};

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use spareval::{ExpressionTerm, InternalQuad, QueryableDataset};

use super::hierarchy;
use super::standard::{self, LastRead};
use super::tables::{Quad, Quads};
use super::terms::to_rdf;
use crate::diagnostic::{Finding, deadline, nearest};
use crate::model::axiom::{SAME_AS, THING, is_individual, split_iri};
use crate::model::{ClaimSource, Predicate, Term};
use crate::rdf::{self, RDFS};
use crate::reason::{Id, Inference, Reasoner, Settings, Theory};

/// Patterns of named graphs that are read from a large store one by one, before all the graphs are read at once.
const GRAPH_LOOK_UPS: usize = 64;

type Lazy = OnceCell<Result<Quads, Finding>>;

pub struct Dataset<'s> {
    pub reasoner: RefCell<Reasoner<'s>>,
    pub source: &'s dyn ClaimSource,
    pub theory: &'s Theory,
    pub settings: &'s Settings,
    pub rdf_type: Id,
    /// `subClassOf` and `subPropertyOf`, if anything is inferred.
    transitive: Vec<Id>,
    same_as: Id,
    /// The canonical keys that others have given way to.
    merged: IndexSet<Id, FxBuildHasher>,
    pub last_read: LastRead,
    /// By their IRIs, and whether they are categories.
    predicates: IndexMap<(Id, bool), Predicate, FxBuildHasher>,
    /// The relations whose facts are nodes with a property for each argument.
    pub wide: Vec<Predicate>,
    /// A number that was too large or too fine for an expression.
    pub outsize: RefCell<Option<String>>,
    nodes: Lazy,
    schema: Lazy,
    graphs: Lazy,
    /// Whether its source is a store of which a query should read as little as it can.
    pub is_large: bool,
    graph_look_ups: std::cell::Cell<usize>,
    /// The triples that were fetched ahead for single patterns, each under the name of a graph.
    excerpts: RefCell<FxHashMap<Id, Vec<Quad>>>,
}

pub fn key(iri: &str) -> Term {
    Term::Key(iri.into())
}

impl<'s> Dataset<'s> {
    pub fn new(
        mut reasoner: Reasoner<'s>,
        source: &'s dyn ClaimSource,
        theory: &'s Theory,
        settings: &'s Settings,
    ) -> Self {
        let relations = theory.ontologies().iter().flat_map(|ontology| &ontology.relations);
        let starts_with_literal: Vec<_> =
            relations.filter(|relation| relation.kinds().next().is_some_and(|kind| !kind.takes_keys())).collect();
        let is_wide = |predicate: &Predicate| {
            !predicate.is_category
                && (predicate.arity != 2
                    || starts_with_literal.iter().any(|relation| relation.symbol == predicate.symbol))
        };
        let (wide, mut plain): (Vec<_>, Vec<_>) = reasoner.predicates().into_iter().partition(is_wide);
        plain.push(Predicate::category(rdf::symbol(THING, None)));
        // Of two with one IRI the later counts, and `owl:sameAs` itself has what follows from it.
        plain.sort_by_key(|predicate| !predicate.symbol.is_alias());
        let predicates = plain.into_iter().map(|predicate| {
            ((reasoner.intern(&key(predicate.symbol.iri_in_rdf())), predicate.is_category), predicate)
        });
        let (predicates, rdf_type) = (predicates.collect(), reasoner.intern(&key(oxrdf::vocab::rdf::TYPE.as_str())));
        let hierarchies = ["subClassOf", "subPropertyOf"].into_iter().filter(|_| theory.inference() > Inference::None);
        let transitive = hierarchies.map(|name| reasoner.intern(&key(&format!("{RDFS}{name}")))).collect();
        let same_as = reasoner.intern(&key(SAME_AS));
        let merged = theory.canonical.pairs().iter().map(|(_, canonical)| reasoner.intern(canonical)).collect();
        let (nodes, schema, graphs) = Default::default();
        Self {
            reasoner: RefCell::new(reasoner),
            source,
            theory,
            settings,
            transitive,
            same_as,
            merged,
            last_read: LastRead::default(),
            rdf_type,
            predicates,
            wide,
            outsize: RefCell::default(),
            nodes,
            schema,
            graphs,
            is_large: false,
            graph_look_ups: 0.into(),
            excerpts: RefCell::default(),
        }
    }

    /// The facts that follow from a sample of a store. It has no nodes, whose labels would differ.
    pub fn of_sample(sample: &'s dyn ClaimSource, theory: &'s Theory, settings: &'s Settings) -> Result<Self, Finding> {
        let dataset = Self::new(Reasoner::new(sample, theory, settings)?, sample, theory, settings);
        Ok(Self { nodes: Ok(Quads::default()).into(), schema: Ok(Quads::default()).into(), ..dataset })
    }

    /// Gives the name of the graph that has the triples.
    pub fn add_excerpt(&self, triples: Vec<Quad>) -> oxrdf::NamedNode {
        let mut excerpts = self.excerpts.borrow_mut();
        let name = format!("urn:shod:excerpt:{}", excerpts.len());
        excerpts.insert(self.intern(&key(&name)), triples);
        oxrdf::NamedNode::new_unchecked(name)
    }

    pub fn drop_excerpts(&self) {
        self.excerpts.take();
    }

    /// Whether a pattern can fit a triple of the node that stands for a wide fact.
    fn may_fit_node(&self, [subject, property, object, _]: [Option<Id>; 4]) -> bool {
        let reasoner = self.reasoner.borrow();
        let is_wide = |class: Id| self.wide.iter().any(|it| it.symbol.iri() == reasoner.term(class).text());
        let fits = |property: Id| match property == self.rdf_type {
            true => object.is_none_or(is_wide),
            false => reasoner.term(property).text().contains(rdf::ARGUMENT),
        };
        !self.wide.is_empty()
            && subject.is_none_or(|subject| reasoner.term(subject).text().starts_with("_:"))
            && property.is_none_or(fits)
    }

    pub fn intern(&self, term: &Term) -> Id {
        self.reasoner.borrow_mut().intern(term)
    }

    fn predicate(&self, name: Id, is_category: bool) -> Option<&Predicate> {
        self.predicates.get(&(name, is_category))
    }

    /// The predicate of an IRI, if the reasoner has all its triples.
    pub fn only_predicate(&self, iri: &str, is_category: bool) -> Option<Predicate> {
        let name = self.intern(&key(iri));
        let pattern =
            if is_category { [None, Some(self.rdf_type), Some(name), None] } else { [None, Some(name), None, None] };
        let is_in_schema = self.schema().is_ok_and(|schema| schema.matching(pattern).next().is_some());
        let has_links = name == self.same_as && !self.merged.is_empty();
        self.predicate(name, is_category).filter(|_| !is_in_schema && !has_links).cloned()
    }

    pub fn unknown_name(&self, iri: &str) -> Option<Finding> {
        let defined =
            self.theory.ontologies().iter().flat_map(|ontology| ontology.names.own()).map(|(_, known)| known.symbol());
        let mut known = defined.chain(self.predicates.values().chain(&self.wide).map(|predicate| &predicate.symbol));
        let (whole, twin) = (iri.rsplit_once(rdf::ARGUMENT).map_or(iri, |(whole, _)| whole), rdf::other_scheme(iri));
        let is_stated =
            |schema: &Quads| schema.matching([None, Some(self.intern(&key(iri))), None, None]).next().is_some();
        if rdf::is_built_in(split_iri(iri).0)
            || self.schema().is_ok_and(is_stated)
            || known.clone().any(|symbol| symbol.iri() == whole || Some(symbol.iri()) == twin.as_deref())
        {
            return None;
        }
        let near = nearest(split_iri(iri).1, known.clone().map(|symbol| symbol.name()));
        let help = match known.find(|symbol| Some(symbol.name()) == near) {
            Some(symbol) => format!("did you mean <{}>?", symbol.iri()),
            None => "check its prefix, and that the files that use it are named".into(),
        };
        Some(
            Finding::warning("unknown-name", format!("no ontology defines <{iri}>, and no claim uses it")).advise(help),
        )
    }

    fn schema(&self) -> Result<&Quads, Finding> {
        self.schema.get_or_init(|| self.schema_triples()).as_ref().map_err(Finding::clone)
    }

    /// Adds the facts of a predicate, as triples with the property and the class that were asked for.
    fn facts(
        &self,
        name: Id,
        predicate: &Predicate,
        [subject, object]: [Option<Id>; 2],
        found: &mut Vec<Quad>,
    ) -> Result<(), Finding> {
        let mut reasoner = self.reasoner.borrow_mut();
        // A SHOE number is one term however it is spelt.
        let value = object.filter(|_| predicate.symbol.is_of_shoe()).map(|id| reasoner.term(id).value().into_owned());
        let value = value.map(|value| reasoner.intern(&value)).or(object);
        let rows = reasoner.facts(predicate, &[subject, value][..predicate.arity])?;
        let is_trivial = |row: &[Id]| row.len() == 2 && row[0] == row[1] && predicate.symbol.iri_in_rdf() == SAME_AS;
        for row in rows.iter().filter(|row| is_individual(reasoner.term(row[0])) && !is_trivial(row)) {
            let [property, object] =
                if predicate.is_category { [self.rdf_type, name] } else { [name, object.unwrap_or(row[1])] };
            found.push(([row[0], property, object], None));
        }
        Ok(())
    }

    /// That a canonical key is the same as itself stands for the links between all the keys of its thing.
    fn links_of_merged(&self, ends: [Option<Id>; 2]) -> Vec<Quad> {
        let link = |&id: &Id| ([id, self.same_as, id], None);
        match ends {
            [None, None] => self.merged.iter().map(link).collect(),
            [Some(subject), Some(object)] if subject != object => Vec::new(),
            [Some(id), _] | [None, Some(id)] => self.merged.get(&id).map(link).into_iter().collect(),
        }
    }

    pub fn default_graph(
        &self,
        pattern @ [subject, property, object, _]: [Option<Id>; 4],
    ) -> Result<Vec<Quad>, Finding> {
        let mut found = Vec::new();
        for (is_category, name) in [(true, object), (false, property)] {
            if is_category && property.is_some_and(|property| property != self.rdf_type) {
                continue;
            }
            let ends = [subject, object.filter(|_| !is_category)];
            if let Some(name) = name {
                self.predicate(name, is_category)
                    .map(|predicate| self.facts(name, predicate, ends, &mut found))
                    .transpose()?;
                continue;
            }
            for (&(name, _), predicate) in self
                .predicates
                .iter()
                .filter(|(_, known)| known.is_category == is_category && known.symbol.iri() != THING)
            {
                self.facts(name, predicate, ends, &mut found)?;
            }
        }
        let name = if property == Some(self.rdf_type) {
            object.map(|class| (class, true))
        } else {
            property.map(|name| (name, false))
        };
        // Of a wide relation whose first argument is no literal after all, the facts are plain triples.
        let has_pairs = self
            .wide
            .iter()
            .any(|it| it.arity == 2 && property.is_none_or(|id| id == self.intern(&key(it.symbol.iri()))));
        if (has_pairs || self.may_fit_node(pattern)) && name.is_none_or(|name| !self.predicates.contains_key(&name)) {
            found.extend(
                self.nodes.get_or_init(|| self.node_triples()).as_ref().map_err(Finding::clone)?.matching(pattern),
            );
        }
        if property.is_none_or(|property| property == self.same_as) {
            found.extend(self.links_of_merged([subject, object]));
        }
        let facts = found.len();
        found.extend(self.schema()?.matching(pattern));
        for &under in self.transitive.iter().filter(|&&under| property.is_none_or(|property| property == under)) {
            found.extend(hierarchy::closure(self.schema()?, under, subject, object, self.settings.max_facts)?);
        }
        if found.len() > facts {
            found.sort_unstable();
            found.dedup();
        }
        Ok(found)
    }

    fn named_graphs(&self, pattern: [Option<Id>; 4]) -> Result<Vec<Quad>, Finding> {
        if let Some(excerpt) = pattern[3].and_then(|graph| self.excerpts.borrow().get(&graph).cloned()) {
            return Ok(excerpt.into_iter().map(|(triple, _)| (triple, pattern[3])).collect());
        }
        let is_narrow = (pattern[0].is_some() || pattern[1].is_some()) && !self.may_fit_node(pattern);
        if self.is_large && is_narrow && self.graphs.get().is_none() && self.graph_look_ups.get() < GRAPH_LOOK_UPS {
            self.graph_look_ups.update(|count| count + 1);
            return Ok(self.claimed_quads(pattern)?.matching(pattern).collect());
        }
        Ok(self
            .graphs
            .get_or_init(|| self.claimed_quads([None; 4]))
            .as_ref()
            .map_err(Finding::clone)?
            .matching(pattern)
            .collect())
    }

    /// A graph that is named by a blank node has its key for a name, by which it is found again.
    pub fn graph_names(&self) -> Result<Vec<oxrdf::NamedNode>, Finding> {
        let graphs: IndexSet<Id> = self.named_graphs([None; 4])?.into_iter().filter_map(|(_, graph)| graph).collect();
        let reasoner = self.reasoner.borrow();
        Ok(graphs.into_iter().map(|graph| oxrdf::NamedNode::new_unchecked(reasoner.term(graph).text())).collect())
    }
}

/// A term in one of spareval's rows. Its joins copy terms as they go, which is the one place where they can be stopped.
#[derive(PartialEq, Eq, Hash)]
pub struct Cell(Id);

impl Clone for Cell {
    fn clone(&self) -> Self {
        deadline::tick();
        Self(self.0)
    }
}

impl<'a, 's: 'a> QueryableDataset<'a> for &'a Dataset<'s> {
    type InternalTerm = Cell;
    type Error = Finding;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Cell>,
        predicate: Option<&Cell>,
        object: Option<&Cell>,
        graph: Option<Option<&Cell>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Cell>, Finding>> + use<'a, 's> {
        let pattern = [subject, predicate, object, graph.flatten()].map(|cell: Option<&Cell>| cell.map(|cell| cell.0));
        let (quads, fault) =
            match if graph == Some(None) { self.default_graph(pattern) } else { self.named_graphs(pattern) } {
                Ok(quads) => (quads, None),
                Err(finding) => (Vec::new(), Some(Err(finding))),
            };
        let quad = |(triple, graph): Quad| {
            let [subject, predicate, object] = triple.map(Cell);
            Ok(InternalQuad { subject, predicate, object, graph_name: graph.map(Cell) })
        };
        quads.into_iter().map(quad).chain(fault)
    }

    fn internalize_term(&self, term: oxrdf::Term) -> Result<Cell, Finding> {
        Ok(Cell(self.intern(&standard::unwrap(&term))))
    }

    fn externalize_term(&self, Cell(id): Cell) -> Result<oxrdf::Term, Finding> {
        Ok(to_rdf(self.reasoner.borrow().term(id)))
    }

    fn externalize_expression_term(&self, Cell(id): Cell) -> Result<ExpressionTerm, Finding> {
        let reasoner = self.reasoner.borrow();
        let (own, theirs) = (reasoner.term(id), to_rdf(reasoner.term(id)).into());
        if !matches!(own, Term::Key(_) | Term::Text(_)) {
            self.last_read.set(own);
        }
        if matches!(theirs, ExpressionTerm::OtherTypedLiteral { .. }) && matches!(*own.value(), Term::Number(_)) {
            self.outsize.borrow_mut().get_or_insert_with(|| own.text().into());
        }
        Ok(theirs)
    }
}
