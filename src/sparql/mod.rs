//! SPARQL 1.1 over the reasoner. spareval evaluates the algebra; its triple patterns are answered on demand.
//!
//! The default graph holds all that is stated or follows. Each claimant is a named graph of what it states.

mod bound;
mod canonical;
mod dataset;
mod hierarchy;
mod joins;
mod parse;
mod respell;
mod size;
mod standard;
mod syntax;
mod tables;
mod terms;
mod tokens;
mod walk;

use spareval::{QueryEvaluationError, QueryResults, QuerySolution};
use spargebra::algebra::GraphPattern;

pub use self::bound::{BoundQuery, NAMED_GRAPH, Solution, Triples};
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
        Ok(Self(Dataset::new(Reasoner::new(source, theory, settings)?, source, theory, settings)))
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
        if algebra.dataset().is_none() {
            joins::solve_ahead(walk::root(&mut algebra), &self.0)?;
        }
        let failed = |error: QueryEvaluationError| match error {
            QueryEvaluationError::Dataset(cause) if cause.is::<Finding>() => {
                *cause.downcast().expect("its type was tested")
            }
            error => {
                Finding::error("bad-query", format!("the query cannot be answered: {error}")).at(query.place_of(""))
            }
        };
        let evaluator = standard::evaluator(&self.0.last_read);
        let most = self.0.settings.max_facts;
        Ok(match evaluator.prepare(&algebra).execute(&self.0).map_err(failed)? {
            QueryResults::Boolean(holds) => Answer::Boolean(holds),
            QueryResults::Graph(triples) => {
                let mut graph = gather(triples.map(|triple| triple.map_err(failed)), most)?;
                canonical::add_links(&mut graph, &self.0.theory.canonical);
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
