//! SPARQL 1.1 over the reasoner. spareval evaluates the algebra; its triple patterns are answered on demand.
//!
//! The default graph holds all that is stated or follows. Each claimant is a named graph of what it states.

mod bound;
mod by_value;
mod canonical;
mod dataset;
mod hierarchy;
mod joins;
mod limit;
mod narrow;
mod parse;
mod respell;
mod size;
mod standard;
mod syntax;
mod tables;
mod terms;
mod tokens;
mod walk;

use spareval::{QueryEvaluationError, QueryResults, QuerySolution, QuerySolutionIter};
use spargebra::algebra::GraphPattern;

pub use self::bound::{BoundQuery, NAMED_GRAPH, Solution, Triples};
use self::by_value::Keys;
use self::dataset::Dataset;
pub use self::parse::{Query, is_sparql};
pub use self::standard::xpath_regex;
pub use self::terms::{to_model, written};
use crate::diagnostic::{Finding, limits, quoted};
use crate::model::ClaimSource;
use crate::reason::{Reasoner, Settings, Theory};

pub enum Answer {
    /// A row has a term, or none, for each variable.
    Solutions {
        variables: Vec<oxrdf::Variable>,
        rows: Vec<Vec<Option<oxrdf::Term>>>,
    },
    Boolean(bool),
    Graph(Vec<oxrdf::Triple>),
}

/// Answers queries. What one works out is kept for the next.
pub struct Engine<'s>(Dataset<'s>);

impl<'s> Engine<'s> {
    pub fn new(source: &'s dyn ClaimSource, theory: &'s Theory, settings: &'s Settings) -> Result<Self, Finding> {
        let mut dataset = Dataset::new(Reasoner::new(source, theory, settings)?, source, theory, settings);
        dataset.is_large = source.sample(0)?.is_some();
        Ok(Self(dataset))
    }

    /// A warning for each property or class of a query that nothing defines or uses.
    pub fn unknown_names(&self, query: &Query) -> Vec<Finding> {
        query.names.iter().filter_map(|iri| Some(self.0.unknown_name(iri)?.at(query.place_of(iri)))).collect()
    }

    /// A warning, if an expression of the last query met a pattern or a number that it could not take.
    pub fn doubt(&self, query: &Query) -> Option<Finding> {
        if let Some((pattern, reason)) = &query.bad_pattern {
            let message = format!("the pattern {} cannot be used, and gives no answer: {reason}", quoted(pattern));
            let help = "Shod has XPath's patterns, but for references to earlier groups";
            return Some(Finding::warning("bad-regex", message).at(query.place_of(pattern)).advise(help));
        }
        let message = format!("{} is no number to SPARQL's expressions", quoted(&self.0.outsize.take()?));
        let help = "they take integers of 64 bits and 18 decimal places; a query of atoms compares every digit";
        Some(Finding::warning("limit", message).at(query.place_of("")).advise(help))
    }

    pub fn answer(&mut self, query: &Query) -> Result<Answer, Finding> {
        let mut algebra = query.algebra.clone();
        drop_services(walk::root(&mut algebra)).map_err(|finding| finding.at(query.place_of("SERVICE")))?;
        canonical::rename_in_expressions(walk::root(&mut algebra), &self.0.theory.canonical);
        standard::rewrite(walk::root(&mut algebra));
        standard::answer_each_graph(walk::root(&mut algebra), &|| self.0.graph_names())?;
        let answer = |keys: &Keys| Evaluation { dataset: &self.0, query, keys }.answer(algebra.clone());
        let keys = Keys::default();
        let first = answer(&keys);
        keys.coarser().map_or(first, |coarser| answer(&coarser))
    }
}

/// One attempt to answer a query.
struct Evaluation<'a, 's> {
    dataset: &'a Dataset<'s>,
    query: &'a Query,
    keys: &'a Keys,
}

impl<'a> Evaluation<'a, '_> {
    fn answer(&self, mut algebra: spargebra::Query) -> Result<Answer, Finding> {
        let is_ask = matches!(algebra, spargebra::Query::Ask { .. });
        let has_own_dataset = algebra.dataset().is_some();
        let root = walk::root(&mut algebra);
        if has_own_dataset {
            by_value::rewrite(root, &mut 0);
        } else if !self.dataset.is_large {
            joins::solve_ahead(root, self.dataset)?;
            by_value::rewrite(root, &mut 0);
        } else {
            if is_ask {
                *root = GraphPattern::Slice { inner: std::mem::take(root).into(), start: 0, length: Some(1) };
            }
            match limit::first_rows(root, self)? {
                Some(table) => *root = table,
                None => self.fetch_ahead(root, None)?,
            }
        }
        let most = self.dataset.settings.max_facts;
        let failed = |error| self.failure(error);
        Ok(match self.execute(&algebra)? {
            QueryResults::Boolean(holds) => Answer::Boolean(holds),
            QueryResults::Graph(triples) => {
                let mut graph = gather(triples.map(|triple| triple.map_err(failed)), most)?;
                canonical::add_links(&mut graph, &self.dataset.theory.canonical);
                Answer::Graph(graph)
            }
            QueryResults::Solutions(solutions) => {
                let variables = solutions.variables().to_vec();
                let written =
                    |row: QuerySolution| row.values().iter().map(|term| term.clone().map(terms::escaped)).collect();
                let rows = solutions.map(|row| row.map(written).map_err(failed));
                Answer::Solutions { variables, rows: gather(rows, most)? }
            }
        })
    }

    /// Readies a pattern for a large store.
    fn fetch_ahead(&self, pattern: &mut GraphPattern, sample: Option<&Dataset<'_>>) -> Result<(), Finding> {
        self.dataset.drop_excerpts();
        narrow::narrow(pattern, self.dataset, sample)?;
        by_value::rewrite(pattern, &mut 0);
        Ok(())
    }

    /// Those of a part of the query, over a large store.
    fn solutions(
        &self,
        mut pattern: GraphPattern,
        sample: Option<&Dataset<'_>>,
    ) -> Result<QuerySolutionIter<'a>, Finding> {
        self.fetch_ahead(&mut pattern, sample)?;
        let base_iri = self.query.algebra.base_iri().cloned();
        match self.execute(&spargebra::Query::Select { dataset: None, pattern, base_iri })? {
            QueryResults::Solutions(solutions) => Ok(solutions),
            _ => unreachable!("a `SELECT` gives solutions"),
        }
    }

    fn execute(&self, algebra: &spargebra::Query) -> Result<QueryResults<'a>, Finding> {
        let evaluator = self.keys.add_to(standard::evaluator(&self.dataset.last_read));
        evaluator.prepare(algebra).execute(self.dataset).map_err(|error| self.failure(error))
    }

    fn failure(&self, error: QueryEvaluationError) -> Finding {
        match error {
            QueryEvaluationError::Dataset(cause) if cause.is::<Finding>() => {
                *cause.downcast().expect("its type was tested")
            }
            error => Finding::error("bad-query", format!("the query cannot be answered: {error}"))
                .at(self.query.place_of("")),
        }
    }
}

/// No service is called. One that may fail in silence adds nothing to its rows.
fn drop_services(root: &mut GraphPattern) -> Result<(), Finding> {
    let mut is_needed = false;
    walk::each_pattern(root, &mut |pattern| {
        if let GraphPattern::Service { silent, .. } = *pattern {
            is_needed |= !silent;
            *pattern = GraphPattern::default();
        }
    });
    if is_needed {
        let finding = Finding::error("bad-query", "`SERVICE` is not followed");
        return Err(finding.advise("save that data, and name its file after the query"));
    }
    Ok(())
}

fn gather<T>(answers: impl Iterator<Item = Result<T, Finding>>, most: usize) -> Result<Vec<T>, Finding> {
    let answers = answers.take(most.saturating_add(1)).collect::<Result<Vec<T>, _>>()?;
    if answers.len() > most {
        let help = "see that its patterns share variables; or add `LIMIT`, or raise `--max-facts`";
        return Err(limits::exceeded(format!("the query has more than {most} answers")).advise(help));
    }
    Ok(answers)
}
