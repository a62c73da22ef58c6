//! Reads of a large store only what a query can use.
//!
//! spareval fetches each pattern of triples whole, and then joins. Here the patterns are fetched beforehand, each only for
//! the values that those before it leave to its variables. What was fetched becomes a graph of its own, an excerpt, in
//! which spareval then finds that pattern.

use std::rc::Rc;

use indexmap::IndexSet;
use oxrdf::Variable;
use oxrdf::vocab::rdf;
use rustc_hash::{FxBuildHasher, FxHashMap};
use spargebra::algebra::{Expression, GraphPattern};
use spargebra::term::{TermPattern, TriplePattern};

use super::dataset::Dataset;
use super::tables::Quad;
use super::terms::to_model;
use super::{joins, standard, walk};
use crate::diagnostic::Finding;
use crate::model::Term;
use crate::reason::Id;

/// Values are looked up one by one while there are this many claims for each.
const CLAIMS_FOR_A_LOOK_UP: usize = if cfg!(test) { 16 } else { 256 };

const SUBJECT: usize = 0;
const OBJECT: usize = 2;

/// Variables that every solution binds, each with all the values that it can have.
type Bounds = FxHashMap<Variable, Rc<[Id]>>;

/// With a `sample`, the patterns that every solution must meet are fetched from that alone.
pub fn narrow(pattern: &mut GraphPattern, dataset: &Dataset<'_>, sample: Option<&Dataset<'_>>) -> Result<(), Finding> {
    let claims: usize = dataset.source.predicates()?.iter().map(|(_, claims)| claims).sum();
    let narrower = Narrower { dataset, sample, most_values: claims / CLAIMS_FOR_A_LOOK_UP };
    narrower.pattern(pattern, &Bounds::default()).map(drop)
}

#[derive(Clone, Copy)]
struct Narrower<'a, 'd, 's> {
    dataset: &'a Dataset<'d>,
    sample: Option<&'a Dataset<'s>>,
    most_values: usize,
}

impl Narrower<'_, '_, '_> {
    /// Solutions that go against `outer` are of no use to the query. Gives the bounds of the pattern's own variables.
    fn pattern(self, pattern: &mut GraphPattern, outer: &Bounds) -> Result<Bounds, Finding> {
        let mut own = Bounds::default();
        match pattern {
            GraphPattern::Bgp { patterns } => {
                let is_tied = patterns.iter().any(|triple| tie(triple, outer).is_some());
                if !is_tied && self.sample.is_none() {
                    joins::solve_ahead(pattern, self.dataset)?;
                }
                let GraphPattern::Bgp { patterns } = pattern else { return self.pattern(pattern, outer) };
                *pattern = self.triples(std::mem::take(patterns), outer, &mut own)?;
            }
            GraphPattern::Values { variables, bindings } if bindings.len() <= self.most_values => {
                for (column, variable) in variables.iter().enumerate() {
                    let id = |row: &Vec<Option<_>>| Some(self.id_of(row[column].clone()?));
                    if let Some(ids) = bindings.iter().map(id).collect::<Option<Vec<Id>>>() {
                        self.note(&mut own, variable.clone(), ids);
                    }
                }
            }
            GraphPattern::Join { left, right } => {
                let is_right_given = matches!(**right, GraphPattern::Values { .. });
                let [first, second] = if is_right_given { [right, left] } else { [left, right] };
                own = self.pattern(first, outer)?;
                let both: Bounds = outer.clone().into_iter().chain(own.clone()).collect();
                own.extend(self.pattern(second, &both)?);
            }
            GraphPattern::LeftJoin { left, right, .. } | GraphPattern::Minus { left, right } => {
                own = self.pattern(left, outer)?;
                Self { sample: None, ..self }.pattern(right, &own)?;
            }
            GraphPattern::Union { left, right } => {
                self.pattern(left, outer)?;
                self.pattern(right, outer)?;
            }
            GraphPattern::Filter { expr, inner } => {
                let mut outer = outer.clone();
                for operands in standard::equalities(expr) {
                    if let [Expression::Variable(variable), Expression::NamedNode(key)]
                    | [Expression::NamedNode(key), Expression::Variable(variable)] = operands
                    {
                        self.note(&mut outer, variable.clone(), [self.id_of(key.clone())]);
                    }
                }
                own = self.pattern(inner, &outer)?;
            }
            GraphPattern::Extend { inner, variable, expression } => {
                own = self.pattern(inner, outer)?;
                if let Expression::NamedNode(key) = expression {
                    self.note(&mut own, variable.clone(), [self.id_of(key.clone())]);
                }
            }
            GraphPattern::Project { inner, variables } => {
                own = self.pattern(inner, &Bounds::default())?;
                own.retain(|variable, _| variables.contains(variable));
            }
            GraphPattern::Distinct { inner }
            | GraphPattern::Reduced { inner }
            | GraphPattern::OrderBy { inner, .. }
            | GraphPattern::Slice { inner, .. } => own = self.pattern(inner, &Bounds::default())?,
            GraphPattern::Group { inner, .. } => drop(self.pattern(inner, &Bounds::default())?),
            _ => {}
        }
        Ok(own)
    }

    fn id_of(self, term: impl Into<oxrdf::Term>) -> Id {
        self.dataset.intern(&to_model(term.into().as_ref()))
    }

    /// Many values are no bound. Nor is a number or a date, which a look-up finds in other spellings than a join does.
    fn note(self, bounds: &mut Bounds, variable: Variable, values: impl IntoIterator<Item = Id>) {
        let reasoner = self.dataset.reasoner.borrow();
        let mut distinct = IndexSet::<Id, FxBuildHasher>::default();
        for id in values {
            distinct.insert(id);
            let has_one_spelling = matches!(reasoner.term(id), Term::Key(_) | Term::Constant(_) | Term::Text(_));
            if !has_one_spelling || distinct.len() > self.most_values {
                return;
            }
        }
        bounds.insert(variable, distinct.into_iter().collect());
    }

    /// Fetches the narrowest triple each time, and gives the join of their excerpts.
    fn triples(
        self,
        mut waiting: Vec<TriplePattern>,
        outer: &Bounds,
        own: &mut Bounds,
    ) -> Result<GraphPattern, Finding> {
        let mut known = outer.clone();
        let mut excerpts = Vec::new();
        while let Some(next) = (0..waiting.len()).min_by_key(|&at| breadth(&waiting[at], &known)) {
            let triple = waiting.remove(next);
            let quads = self.fetch(&triple, &known)?;
            for (position, term) in terms_of(&triple).iter().enumerate() {
                if let Some(variable) = walk::variable_of(term) {
                    self.note(own, variable, quads.iter().map(|(ids, _)| ids[position]));
                }
            }
            known.extend(own.clone());
            let inner = GraphPattern::Bgp { patterns: vec![triple] }.into();
            excerpts.push(GraphPattern::Graph { name: self.dataset.add_excerpt(quads).into(), inner });
        }
        Ok(excerpts.into_iter().reduce(walk::join).unwrap_or_default())
    }

    fn fetch(self, triple: &TriplePattern, known: &Bounds) -> Result<Vec<Quad>, Finding> {
        let mut ids = terms_of(triple).map(|term| match term {
            TermPattern::NamedNode(node) => Some(self.id_of(node)),
            TermPattern::Literal(literal) => Some(self.id_of(literal)),
            TermPattern::Variable(_) | TermPattern::BlankNode(_) => None,
        });
        let Some((position, values)) = tie(triple, known) else { return self.matching(ids) };
        let mut quads = Vec::new();
        for &value in values {
            ids[position] = Some(value);
            quads.append(&mut self.matching(ids)?);
        }
        Ok(quads)
    }

    fn matching(self, [subject, property, object]: [Option<Id>; 3]) -> Result<Vec<Quad>, Finding> {
        let pattern = [subject, property, object, None];
        let Some(sample) = self.sample else { return self.dataset.default_graph(pattern) };
        let theirs = |id: Id| sample.intern(self.dataset.reasoner.borrow().term(id));
        let ours = |id: Id| self.dataset.intern(sample.reasoner.borrow().term(id));
        let quads = sample.default_graph(pattern.map(|id| id.map(theirs)))?;
        Ok(quads.into_iter().map(|(ids, graph)| (ids.map(ours), graph)).collect())
    }
}

fn terms_of(triple: &TriplePattern) -> [TermPattern; 3] {
    [triple.subject.clone(), triple.predicate.clone().into(), triple.object.clone()]
}

/// Whether its object cannot be a class. `owl:Thing` has members only when it is asked for by name.
fn has_plain_property(triple: &TriplePattern) -> bool {
    matches!(TermPattern::from(triple.predicate.clone()), TermPattern::NamedNode(property) if property != rdf::TYPE)
}

/// The end of a triple whose values are known, with those.
fn tie<'b>(triple: &TriplePattern, known: &'b Bounds) -> Option<(usize, &'b [Id])> {
    let values = |term: &TermPattern| known.get(&walk::variable_of(term)?).map(|values| &values[..]);
    let by_object = || Some((OBJECT, values(&triple.object).filter(|_| has_plain_property(triple))?));
    values(&triple.subject).map(|values| (SUBJECT, values)).or_else(by_object)
}

/// How much a triple is likely to match, from least to most.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Breadth {
    OneSubject,
    Tied,
    OneValue,
    Open,
}

fn breadth(triple: &TriplePattern, known: &Bounds) -> Breadth {
    if walk::variable_of(&triple.subject).is_none() {
        Breadth::OneSubject
    } else if tie(triple, known).is_some() {
        Breadth::Tied
    } else if walk::variable_of(&triple.object).is_none() && has_plain_property(triple) {
        Breadth::OneValue
    } else {
        Breadth::Open
    }
}
