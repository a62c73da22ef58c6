//! The Search view's requests: answers to a form or a query, and their proofs.

mod form;
mod proof;

use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::{Value, json};

pub use self::form::{categories, facets, facts, members, search};
pub use self::proof::proof;
use super::Studio;
use super::reply::{self, Reply};
use super::shelf::Known;
use crate::diagnostic::{Error, Finding, Source};
use crate::emit::answers::Results;
use crate::emit::is_naming;
use crate::model::Term;
use crate::pipeline::query::Inquiry;
use crate::pipeline::query::sparql::Endpoint;
use crate::reason::Shape;
use crate::shoe::Notation;
use crate::sparql::{self, Answer};

/// Rows of one answer.
const MOST_ROWS: usize = 100_000;

impl<'a> Known<'a> {
    pub fn inquiry(&self) -> Result<Inquiry<'a>, Error> {
        self.view.open(self.claims, &self.shelf.ontologies, None, &mut Vec::new())
    }

    /// Warnings about the query go to the findings.
    pub fn sparql(&mut self, query: &str) -> Result<Results, Error> {
        let theory = self.view.theory(self.claims, &self.shelf.ontologies, None, &mut Vec::new())?;
        let mut endpoint = Endpoint::new(self.claims, &theory, &self.view.settings)?;
        let query = endpoint.parse(&Source::new("query", query), &mut self.findings)?;
        Ok(endpoint.answer(&query)?)
    }
}

/// What instances are called: by their names, else by the last part of their keys.
#[derive(Default)]
pub struct Names(FxHashMap<Term, Term>);

impl Names {
    pub fn of<'t>(keys: impl IntoIterator<Item = &'t Term>, known: &Known<'_>) -> Result<Self, Finding> {
        let (mut names, mut predicates) = (Self::default(), known.claims.predicates()?);
        predicates.retain(|(predicate, _)| predicate.arity == 2 && is_naming(&predicate.symbol));
        for key in keys.into_iter().filter(|term| matches!(term, Term::Key(_))).collect::<rustc_hash::FxHashSet<_>>() {
            for (predicate, _) in &predicates {
                known.claims.each(predicate, Some((0, key)), &mut |claim| {
                    names.0.entry(key.clone()).or_insert_with(|| claim.arguments[1].clone());
                })?;
            }
            let text = key.text();
            let last = text.rsplit(['/', '#']).find(|part| !part.is_empty()).unwrap_or(&text);
            names.0.entry(key.clone()).or_insert_with(|| Term::Text(last.into()));
        }
        Ok(names)
    }

    pub fn text(&self, term: &Term) -> String {
        match self.0.get(term).unwrap_or(term) {
            Term::Constant(symbol) => symbol.name().into(),
            Term::Date(date) => date.to_string(),
            Term::Truth(truth) => truth.to_string(),
            other => other.text().into(),
        }
    }

    fn value(&self, term: &Term) -> Value {
        match term {
            Term::Key(key) => json!({"text": self.text(term), "key": &**key}),
            _ => json!({"text": self.text(term), "number": matches!(term, Term::Number(_))}),
        }
    }
}

/// Each row comes as its cells, and a query whose proof is its proof.
fn table(
    columns: Value,
    rows: impl Iterator<Item = (Value, Option<String>)>,
    total: usize,
    findings: &[Finding],
) -> Value {
    let mut table = json!({"columns": columns, "total": total, "findings": reply::findings(findings, &[])});
    table["rows"] = rows.take(MOST_ROWS).map(|(cells, proof)| json!({"cells": cells, "proof": proof})).collect();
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
        let (mut inquiry, names) = (known.inquiry()?, Names::default());
        let answers = inquiry.ask(&query, &Shape { limit: Some(MOST_ROWS), ..Shape::default() })?;
        if answers.columns.is_empty() {
            let row = (json!([[{"text": if answers.total > 0 { "yes" } else { "no" }}]]), Some(query.clone()));
            return Ok(table(json!(["answer"]), std::iter::once(row), 1, &known.findings));
        }
        let notation = Notation(&|symbol| inquiry.glossary.spell(symbol));
        let rows = answers.rows().map(|row| {
            let row: Vec<&Term> = row.collect();
            let bound =
                answers.columns.iter().zip(&row).map(|(name, term)| format!(", ?{name} = {}", notation.term(term)));
            let proof = query
                .contains('?')
                .then(|| query.trim().trim_end_matches(['.', ',']).to_string() + &String::from_iter(bound));
            (row.iter().map(|term| json!([names.value(term)])).collect(), proof)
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
        Value::from_iter(term.iter().map(|it| Names::default().value(&sparql::to_model(it.as_ref()))))
    };
    table(json!(columns), rows.iter().map(|row| (row.iter().map(cell).collect(), None)), rows.len(), findings)
}
