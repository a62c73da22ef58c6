//! Queries that are asked many times with some variables bound beforehand, over plain triples. This is the
//! pre-binding of SHACL-SPARQL: each pattern of triples is joined with the bound values.

use std::collections::BTreeMap;
use std::convert::Infallible;

use oxrdf::{NamedNode, Variable};
use spareval::{ExpressionTerm, InternalQuad, QueryEvaluationError, QueryResults, QueryableDataset};
use spargebra::algebra::{Expression, GraphPattern};
use spargebra::term::{GroundTerm, NamedNodePattern, TermPattern, TriplePattern};

use super::standard::{self, LastRead};
use super::terms::{to_model, to_rdf};
use super::{Query, walk};
use crate::diagnostic::{Finding, deadline};
use crate::model::{Term, schema_org};

/// The name of the one named graph.
pub const NAMED_GRAPH: &str = "urn:shod:shapes";

/// The term of each variable that has one.
pub type Solution = BTreeMap<String, Term>;

pub trait Triples {
    /// Those of the default graph or of the named one.
    fn matching(&self, pattern: [Option<&Term>; 3], is_named: bool) -> Vec<[Term; 3]>;

    /// At most this many of the default graph match.
    fn estimate(&self, pattern: [Option<&Term>; 3]) -> usize;

    /// How the triples spell an IRI, if they have it. A term of schema.org has two spellings.
    fn spelling(&self, iri: &str) -> Option<&str>;
}

#[derive(Clone)]
pub struct BoundQuery(spargebra::Query);

impl BoundQuery {
    /// `bound` are the variables that will be bound, and `returned` those of them that every subquery must select.
    /// The error says what in the query rules binding out.
    pub fn new(query: Query, bound: &[&str], returned: &[&str]) -> Result<Self, String> {
        let mut algebra = query.algebra;
        if !matches!(algebra, spargebra::Query::Select { .. } | spargebra::Query::Ask { .. }) {
            return Err("it is neither a `SELECT` nor an `ASK`".into());
        }
        if algebra.dataset().is_some() {
            return Err("it has `FROM`, and is asked only of the claims".into());
        }
        let mut obstacle = None;
        walk::each_pattern(below_projection(walk::root(&mut algebra)), &mut |pattern| {
            obstacle = obstacle.take().or_else(|| obstacle_in(pattern, bound, returned));
            walk::each_term(pattern, &mut |term| {
                if let TermPattern::BlankNode(node) = term {
                    // No query can write this name.
                    *term = Variable::new_unchecked(format!("blank {}", node.as_str())).into();
                }
            });
        });
        obstacle.map_or(Ok(Self(algebra)), Err)
    }

    pub fn is_ask(&self) -> bool {
        matches!(self.0, spargebra::Query::Ask { .. })
    }

    /// An `ASK` has one empty solution if it holds.
    pub fn solve(&self, triples: &dyn Triples, bound: &Solution) -> Result<Vec<Solution>, Finding> {
        let mut algebra = self.0.clone();
        let root = walk::root(&mut algebra);
        join_ahead(root, triples, bound);
        walk::each_pattern(root, &mut |pattern| bind(pattern, bound));
        walk::each_expression(root, &mut |expression| {
            if let Expression::NamedNode(node) = expression
                && schema_org::name(node.as_str()).is_some()
                && let Some(spelt) = triples.spelling(node.as_str())
            {
                *node = NamedNode::new_unchecked(spelt);
            }
        });
        standard::rewrite(root);
        let dataset = Dataset { triples, last_read: LastRead::default() };
        let evaluator = standard::evaluator(&dataset.last_read);
        let failed = |error: QueryEvaluationError| {
            Finding::error("bad-shape", format!("this query cannot be answered: {error}"))
        };
        match evaluator.prepare(&algebra).execute(&dataset).map_err(failed)? {
            QueryResults::Solutions(rows) => {
                let named =
                    |(variable, term): (&Variable, &oxrdf::Term)| (variable.as_str().into(), to_model(term.as_ref()));
                rows.map(|row| Ok(row.map_err(failed)?.iter().map(named).collect())).collect()
            }
            QueryResults::Boolean(true) => Ok(vec![Solution::new()]),
            QueryResults::Boolean(false) | QueryResults::Graph(_) => Ok(Vec::new()),
        }
    }
}

/// The pattern of a query without its own `SELECT`, so that any projection in it is a subquery's.
fn below_projection(root: &mut GraphPattern) -> &mut GraphPattern {
    match root {
        GraphPattern::Distinct { inner } | GraphPattern::Reduced { inner } | GraphPattern::Slice { inner, .. } => {
            below_projection(inner)
        }
        GraphPattern::Project { inner, .. } => inner,
        other => other,
    }
}

fn obstacle_in(pattern: &GraphPattern, bound: &[&str], returned: &[&str]) -> Option<String> {
    match pattern {
        GraphPattern::Minus { .. } => Some("it has `MINUS`; write `FILTER NOT EXISTS`".into()),
        GraphPattern::Service { .. } => Some("it has `SERVICE`".into()),
        GraphPattern::Values { .. } => Some("it has `VALUES`; write `FILTER (?x IN (…))`".into()),
        GraphPattern::Extend { variable, .. } if bound.contains(&variable.as_str()) => {
            Some(format!("it gives `${}` another value with `AS`", variable.as_str()))
        }
        GraphPattern::Project { variables, .. } => {
            let lacking = returned.iter().find(|name| variables.iter().all(|variable| variable.as_str() != **name))?;
            Some(format!("a subquery does not select `${lacking}`"))
        }
        _ => None,
    }
}

/// A blank node has its key for a name, by which it is found again.
fn ground(term: &Term) -> GroundTerm {
    match to_rdf(term) {
        oxrdf::Term::Literal(literal) => literal.into(),
        _ => NamedNode::new_unchecked(term.text()).into(),
    }
}

fn table(solutions: &[Solution], names: Vec<&String>) -> GraphPattern {
    let row = |solution: &Solution| names.iter().map(|name| solution.get(*name).map(ground)).collect();
    let bindings = solutions.iter().map(row).collect();
    GraphPattern::Values { variables: names.into_iter().map(Variable::new_unchecked).collect(), bindings }
}

fn bind(pattern: &mut GraphPattern, bound: &Solution) {
    let bind_name = |name: &mut NamedNodePattern| {
        if let NamedNodePattern::Variable(variable) = name
            && let Some(GroundTerm::NamedNode(node)) = bound.get(variable.as_str()).map(ground)
        {
            *name = node.into();
        }
    };
    match pattern {
        GraphPattern::Graph { name, .. } => return bind_name(name),
        GraphPattern::Bgp { patterns } => patterns.iter_mut().for_each(|triple| bind_name(&mut triple.predicate)),
        GraphPattern::Path { .. } | GraphPattern::Values { .. } => {}
        _ => return,
    }
    walk::each_term(pattern, &mut |term| {
        if let TermPattern::Variable(variable) = term
            && let Some(value) = bound.get(variable.as_str())
        {
            *term = match ground(value) {
                GroundTerm::NamedNode(node) => node.into(),
                GroundTerm::Literal(literal) => literal.into(),
            };
        }
    });
    let values = table(std::slice::from_ref(bound), bound.keys().collect());
    *pattern = GraphPattern::Join { left: values.into(), right: std::mem::take(pattern).into() };
}

/// Replaces each group of several triples that has a bound variable by the table of its solutions. spareval would join
/// whole properties for it, once for every focus node.
fn join_ahead(pattern: &mut GraphPattern, triples: &dyn Triples, bound: &Solution) {
    let patterns = match pattern {
        GraphPattern::Graph { .. } => return,
        GraphPattern::Bgp { patterns } => patterns,
        other => return walk::parts(other).into_iter().for_each(|part| join_ahead(part, triples, bound)),
    };
    let all: Vec<[Slot; 3]> = patterns.iter().map(slots).collect();
    let mut names: Vec<&String> = all.iter().flatten().filter_map(Slot::name).collect();
    if all.len() < 2 || !names.iter().any(|name| bound.contains_key(*name)) {
        return;
    }
    names.extend(bound.keys());
    names.sort_unstable();
    names.dedup();
    *pattern = table(&join(&all, triples, bound), names);
}

/// Each partial solution goes on with the triple that has the fewest matches for it.
fn join(all: &[[Slot; 3]], triples: &dyn Triples, bound: &Solution) -> Vec<Solution> {
    let mut solutions = Vec::new();
    let mut partial = vec![(bound.clone(), Vec::from_iter(all))];
    while let Some((solution, mut rest)) = partial.pop() {
        let Some(next) = (0..rest.len()).min_by_key(|&at| triples.estimate(filled(rest[at], &solution))) else {
            solutions.push(solution);
            continue;
        };
        let extended = extensions(&solution, rest.remove(next), triples);
        partial.extend(extended.into_iter().rev().map(|solution| (solution, rest.clone())));
    }
    solutions
}

/// The terms that a triple's slots have in a solution.
fn filled<'a>(slots: &'a [Slot; 3], solution: &'a Solution) -> [Option<&'a Term>; 3] {
    slots.each_ref().map(|slot| match slot {
        Slot::Variable(name) => solution.get(name),
        Slot::Constant(term) => Some(term),
    })
}

enum Slot {
    Variable(String),
    Constant(Term),
}

impl Slot {
    fn name(&self) -> Option<&String> {
        if let Slot::Variable(name) = self { Some(name) } else { None }
    }
}

fn slots(triple: &TriplePattern) -> [Slot; 3] {
    [triple.subject.clone(), triple.predicate.clone().into(), triple.object.clone()].map(|term| match term {
        TermPattern::Variable(variable) => Slot::Variable(variable.into_string()),
        TermPattern::BlankNode(node) => Slot::Variable(node.into_string()),
        TermPattern::NamedNode(node) => Slot::Constant(to_model(node.as_ref().into())),
        TermPattern::Literal(literal) => Slot::Constant(to_model(literal.as_ref().into())),
    })
}

/// The ways in which a solution also fits one more triple.
fn extensions(solution: &Solution, slots: &[Slot; 3], triples: &dyn Triples) -> Vec<Solution> {
    let extend = |triple: [Term; 3]| {
        deadline::tick();
        let mut extended = solution.clone();
        let mut named = slots.iter().zip(triple).filter_map(|(slot, term)| Some((slot.name()?, term)));
        named
            .all(|(name, term)| *extended.entry(name.clone()).or_insert_with(|| term.clone()) == term)
            .then_some(extended)
    };
    triples.matching(filled(slots, solution), false).into_iter().filter_map(extend).collect()
}

struct Dataset<'t> {
    triples: &'t dyn Triples,
    last_read: LastRead,
}

impl<'a, 't: 'a> QueryableDataset<'a> for &'a Dataset<'t> {
    type InternalTerm = Term;
    type Error = Infallible;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Term>,
        predicate: Option<&Term>,
        object: Option<&Term>,
        graph: Option<Option<&Term>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Term>, Infallible>> + use<'a, 't> {
        let graph_name = (graph != Some(None)).then(|| Term::Key(NAMED_GRAPH.into()));
        let found = match graph.flatten() {
            Some(name) if Some(name) != graph_name.as_ref() => Vec::new(),
            _ => self.triples.matching([subject, predicate, object], graph_name.is_some()),
        };
        found.into_iter().map(move |[subject, predicate, object]| {
            deadline::tick();
            Ok(InternalQuad { subject, predicate, object, graph_name: graph_name.clone() })
        })
    }

    fn internalize_term(&self, term: oxrdf::Term) -> Result<Term, Infallible> {
        Ok(standard::unwrap(&term))
    }

    fn externalize_term(&self, term: Term) -> Result<oxrdf::Term, Infallible> {
        Ok(to_rdf(&term))
    }

    fn externalize_expression_term(&self, term: Term) -> Result<ExpressionTerm, Infallible> {
        if !matches!(term, Term::Key(_) | Term::Text(_)) {
            self.last_read.set(&term);
        }
        Ok(to_rdf(&term).into())
    }
}
