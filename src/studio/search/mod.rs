//! The Search view's requests: answers to a form or a query, and their proofs.

mod form;
mod proof;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;
use serde_json::{Value, json};

pub use self::form::{categories, facets, facts, members, search};
use self::proof::Question;
pub use self::proof::proof;
use super::Studio;
use super::reply::{self, Reply};
use super::shelf::Known;
use crate::diagnostic::{Error, Finding, Source};
use crate::emit::answers::Results;
use crate::emit::is_naming;
use crate::model::Term;
use crate::pipeline::query::sparql::Endpoint;
use crate::pipeline::query::{Inquiry, View, keys_in};
use crate::reason::{Reasoner, Shape};
use crate::shoe::Notation;
use crate::sparql::{self, Answer};

/// Rows of one answer.
const MOST_ROWS: usize = 100_000;

impl<'a> Known<'a> {
    pub fn inquiry(&self) -> Result<Inquiry<'a>, Error> {
        self.view.open(self.claims, &self.shelf.ontologies, None, &mut Vec::new())
    }

    /// One in which a query may name a thing by a key that a project has merged into another.
    fn inquiry_for(&self, query: &str) -> Result<Inquiry<'a>, Error> {
        let view = View { named_keys: keys_in(query), ..self.view.clone() };
        view.open(self.claims, &self.shelf.ontologies, None, &mut Vec::new())
    }

    /// Warnings about the query go to the findings.
    pub fn sparql(&mut self, query: &str) -> Result<Results, Error> {
        let theory = self.view.theory(self.claims, &self.shelf.ontologies, None, &mut Vec::new())?;
        let mut endpoint = Endpoint::new(self.claims, &theory, &self.view.settings)?;
        let query = endpoint.parse(&Source::new(reply::QUERY, query), &mut self.findings)?;
        Ok(endpoint.answer(&query)?)
    }
}

/// The names that are claimed for some instances.
#[derive(Default)]
pub struct Names(FxHashMap<Term, Term>);

impl Names {
    pub fn of<'t>(keys: impl IntoIterator<Item = &'t Term>, known: &Known<'_>) -> Result<Self, Finding> {
        let (mut names, mut predicates) = (Self::default(), known.claims.predicates()?);
        predicates.retain(|(predicate, _)| predicate.arity == 2 && is_naming(&predicate.symbol));
        for key in keys.into_iter().filter(|term| matches!(term, Term::Key(_))).collect::<FxHashSet<_>>() {
            for (predicate, _) in &predicates {
                known.claims.each(predicate, Some((0, key)), &mut |claim| {
                    names.0.entry(key.clone()).or_insert_with(|| claim.arguments[1].clone());
                })?;
            }
        }
        Ok(names)
    }

    /// An instance is called by its name, else by the last part of its key.
    pub fn text(&self, term: &Term) -> String {
        match (self.0.get(term), term) {
            (Some(name), _) => whole_text(name),
            (None, Term::Key(key)) => key.rsplit(['/', '#']).find(|part| !part.is_empty()).unwrap_or(key).into(),
            (None, value) => whole_text(value),
        }
    }

    fn value(&self, term: &Term) -> Value {
        match term {
            Term::Key(key) => json!({"text": self.text(term), "key": &**key, "named": self.0.contains_key(term)}),
            _ => whole_value(term),
        }
    }
}

/// Of each group of keys that are the same, all but one, which has a name if any has. Every fact holds under each of
/// them, so leaving these out shows each thing once.
pub fn spare_keys(reasoner: &mut Reasoner<'_>, known: &Known<'_>) -> Result<FxHashSet<Term>, Finding> {
    let mut spare = FxHashSet::default();
    for group in reasoner.groups()? {
        let terms = group.iter().map(|&id| reasoner.term(id));
        let mut keys: Vec<&Term> = terms.filter(|term| matches!(term, Term::Key(_))).collect();
        let names = Names::of(keys.iter().copied(), known)?;
        keys.sort_by_key(|key| (!names.0.contains_key(*key), key.text().starts_with("_:"), key.text().into_owned()));
        spare.extend(keys.into_iter().skip(1).cloned());
    }
    Ok(spare)
}

fn whole_text(term: &Term) -> String {
    match term {
        Term::Constant(symbol) => symbol.name().into(),
        Term::Date(date) => date.to_string(),
        Term::Truth(truth) => truth.to_string(),
        other => other.text().into(),
    }
}

/// A cell's value, in which a key stands as it is.
fn whole_value(term: &Term) -> Value {
    match term {
        Term::Key(key) => json!({"text": &**key, "key": &**key}),
        _ => json!({"text": whole_text(term), "number": matches!(*term.value(), Term::Number(_))}),
    }
}

/// Each row comes as its cells, and a question whose proof is its proof.
fn table(
    columns: Value,
    rows: impl Iterator<Item = (Value, Option<Question>)>,
    total: usize,
    findings: &[Finding],
) -> Value {
    let row = |(cells, question): (Value, Option<Question>)| match question {
        Some(Question { query, literals }) if !literals.is_empty() => {
            json!({"cells": cells, "proof": query, "literals": literals})
        }
        _ => json!({"cells": cells, "proof": question.map(|question| question.query)}),
    };
    let mut table = json!({"columns": columns, "total": total, "findings": reply::findings(findings, &[])});
    table["rows"] = rows.take(MOST_ROWS).map(row).collect();
    table
}

#[derive(Deserialize)]
pub struct Query {
    query: String,
}

pub fn query(studio: &Studio, Query { query }: Query) -> Reply {
    studio.knowing(|mut known| {
        if sparql::is_sparql(&query) {
            let answer = known.sparql(&query)?.answer;
            return Ok(sparql_table(answer, &known.findings));
        }
        let mut inquiry = known.inquiry_for(&query)?;
        let answers = inquiry.ask(&query, &Shape { limit: Some(MOST_ROWS), ..Shape::default() })?;
        if answers.columns.is_empty() {
            let row = (json!([[{"text": if answers.total > 0 { "yes" } else { "no" }}]]), Some(Question::new(&query)));
            return Ok(table(json!(["answer"]), std::iter::once(row), 1, &known.findings));
        }
        let notation = Notation(&|symbol| inquiry.glossary.spell(symbol));
        let rows = answers.rows().map(|row| {
            let row: Vec<&Term> = row.collect();
            let mut question = Question::new(&query);
            answers.columns.iter().zip(&row).for_each(|(variable, value)| question.fix(variable, value, notation));
            // A key alone asks for its categories, and has no variable to hold to one of them.
            (row.iter().map(|term| json!([whole_value(term)])).collect(), query.contains('?').then_some(question))
        });
        Ok(table(json!(answers.columns), rows, answers.total, &known.findings))
    })
}

fn sparql_table(answer: Answer, findings: &[Finding]) -> Value {
    let (columns, rows): (Vec<String>, Vec<Vec<Option<oxrdf::Term>>>) = match answer {
        Answer::Solutions { variables, rows } => (variables.iter().map(|name| name.as_str().into()).collect(), rows),
        Answer::Boolean(holds) => (vec!["answer".into()], vec![vec![Some(oxrdf::Literal::from(holds).into())]]),
        Answer::Graph(triples) => {
            let row = |it: oxrdf::Triple| vec![Some(it.subject.into()), Some(it.predicate.into()), Some(it.object)];
            (["subject", "predicate", "object"].map(String::from).into(), triples.into_iter().map(row).collect())
        }
    };
    let cell = |term: &Option<oxrdf::Term>| {
        Value::from_iter(term.iter().map(|it| whole_value(&sparql::to_model(it.as_ref()))))
    };
    table(json!(columns), rows.iter().map(|row| (row.iter().map(cell).collect(), None)), rows.len(), findings)
}
