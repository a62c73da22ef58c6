//! Stops at a `LIMIT`, over a large store.
//!
//! What follows from some claims follows from all. So the query is asked of ever larger samples, and at last of the
//! whole, until there are enough rows. Each stage adds only the rows that those before it lacked. The order of the rows
//! then depends on neither `LIMIT` nor `OFFSET`, and the pages of one query fit together.

use oxrdf::{NamedNode, Term, Variable};
use rustc_hash::FxHashMap;
use spargebra::algebra::GraphPattern;
use spargebra::term::GroundTerm;

use super::dataset::Dataset;
use super::terms::{to_model, to_rdf};
use super::{Evaluation, walk};
use crate::diagnostic::Finding;
use crate::reason::Id;

type Row = Vec<Option<Term>>;

/// The rows of a query's pattern as a table; `None` if it has neither `LIMIT` nor `OFFSET`, or if any of its rows
/// need all the claims.
pub fn first_rows(pattern: &GraphPattern, evaluation: &Evaluation<'_, '_>) -> Result<Option<GraphPattern>, Finding> {
    let GraphPattern::Slice { inner, start, length } = pattern else { return Ok(None) };
    if !grows_with_claims(inner) || has_chance(inner) {
        return Ok(None);
    }
    let dataset = evaluation.dataset;
    let wanted = length.unwrap_or(usize::MAX).min(dataset.settings.max_facts.saturating_add(1));
    let mut window = Window { to_skip: *start, wanted, rows: Vec::new(), given: FxHashMap::default() };
    let mut variables: Vec<Variable> = Vec::new();
    for step in 0.. {
        let source = dataset.source.sample(step)?;
        let sample =
            source.as_deref().map(|source| Dataset::of_sample(source, dataset.theory, dataset.settings)).transpose()?;
        let solutions = evaluation.solutions((**inner).clone(), sample.as_ref())?;
        variables = solutions.variables().to_vec();
        let rows = solutions.map(|row| Ok(row.map_err(|error| evaluation.failure(error))?.values().to_vec()));
        window.fill(rows, dataset, sample.is_some())?;
        if window.is_full() || sample.is_none() {
            break;
        }
    }
    let bindings = window.rows.into_iter().map(|row| row.into_iter().map(|term| term.map(ground)).collect()).collect();
    let table = GraphPattern::Values { variables: variables.clone(), bindings };
    Ok(Some(GraphPattern::Project { inner: table.into(), variables }))
}

/// The rows from `OFFSET` to `LIMIT`.
struct Window {
    to_skip: usize,
    wanted: usize,
    rows: Vec<Row>,
    /// How often the last stage gave each row. Rows are known by ids, since the next may spell `3.5` as `3.50`.
    given: FxHashMap<Vec<Option<Id>>, usize>,
}

impl Window {
    fn is_full(&self) -> bool {
        self.rows.len() >= self.wanted
    }

    fn fill(
        &mut self,
        mut stage: impl Iterator<Item = Result<Row, Finding>>,
        dataset: &Dataset<'_>,
        has_next: bool,
    ) -> Result<(), Finding> {
        let mut earlier = std::mem::take(&mut self.given);
        while !self.is_full()
            && let Some(row) = stage.next().transpose()?
        {
            let ids: Vec<Option<Id>> = row.iter().map(|term| term.as_ref().map(|term| id_of(term, dataset))).collect();
            if has_next {
                *self.given.entry(ids.clone()).or_default() += 1;
            }
            match earlier.get_mut(&ids) {
                Some(times @ 1..) => *times -= 1,
                _ if self.to_skip > 0 => self.to_skip -= 1,
                _ => self.rows.push(row),
            }
        }
        Ok(())
    }
}

/// The id that a term of a row was made from: `3.50` is either the number in its present spelling, or a literal of its own.
fn id_of(term: &Term, dataset: &Dataset<'_>) -> Id {
    let written = to_model(term.as_ref());
    let mut reasoner = dataset.reasoner.borrow_mut();
    let of_value = reasoner.find(&written.value()).filter(|&id| to_rdf(reasoner.term(id)) == *term);
    of_value.unwrap_or_else(|| reasoner.intern(&written))
}

/// Whether its rows stay when its patterns of triples match more. What is optional or excluded sees all claims anyway.
fn grows_with_claims(pattern: &GraphPattern) -> bool {
    use GraphPattern::*;
    match pattern {
        Bgp { .. } | Values { .. } => true,
        Join { left, right } | Union { left, right } => grows_with_claims(left) && grows_with_claims(right),
        LeftJoin { left: inner, .. }
        | Minus { left: inner, .. }
        | Filter { inner, .. }
        | Extend { inner, .. }
        | Project { inner, .. }
        | Distinct { inner } => grows_with_claims(inner),
        _ => false,
    }
}

/// Such a row would not be known again in the next stage.
fn has_chance(pattern: &GraphPattern) -> bool {
    let mut found = false;
    walk::each_expression(&mut pattern.clone(), &mut |expression| found |= walk::is_chance(expression));
    found
}

/// A blank node has its key for a name, by which it is found again.
fn ground(term: Term) -> GroundTerm {
    match term {
        Term::NamedNode(node) => node.into(),
        Term::BlankNode(node) => NamedNode::new_unchecked(node.to_string()).into(),
        Term::Literal(literal) => literal.into(),
    }
}
