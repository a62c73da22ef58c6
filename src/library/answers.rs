//! The answers to a query, as values that a program owns.

use crate::model::{self, Literal};
use crate::reason;
use crate::sparql::{self, Answer};

/// A table. A question with no variable has no column, and one empty row if it holds. A graph has the columns
/// `subject`, `predicate` and `object`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Answers {
    columns: Vec<String>,
    rows: Vec<Vec<Option<Term>>>,
}

/// One value of an answer.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Term {
    /// The key of an instance, or the IRI of a name.
    Key(String),
    /// A plain text.
    Text(String),
    /// A decimal, with all its digits.
    Number(String),
    /// In ISO 8601.
    Date(String),
    /// Yes or no.
    Truth(bool),
    /// A text in a language.
    Tagged {
        /// The text.
        text: String,
        /// Its tag, such as `en`.
        language: String,
    },
    /// A literal of any other datatype.
    Typed {
        /// As it was spelt.
        text: String,
        /// The datatype's IRI.
        datatype: String,
    },
}

impl Answers {
    /// The names of the variables, without `?`.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// Each row has a cell for each column, which is `None` where SPARQL leaves a variable without a value.
    pub fn rows(&self) -> &[Vec<Option<Term>>] {
        &self.rows
    }

    /// Whether there is any answer.
    pub fn holds(&self) -> bool {
        !self.rows.is_empty()
    }

    /// The values that a variable has, row by row.
    pub fn values(&self, column: &str) -> impl Iterator<Item = &Term> {
        let place = self.columns.iter().position(|name| name == column);
        self.rows.iter().filter_map(move |row| row[place?].as_ref())
    }

    pub(super) fn of_atoms(answers: &reason::Answers) -> Self {
        if answers.columns.is_empty() {
            return Self::of_truth(answers.total > 0);
        }
        let rows = answers.rows().map(|row| row.map(|term| Some(Term::new(term))).collect());
        Self { columns: answers.columns.clone(), rows: rows.collect() }
    }

    pub(super) fn of_sparql(answer: &Answer) -> Self {
        let term = |term: oxrdf::TermRef<'_>| Term::new(&sparql::to_model(term));
        match answer {
            Answer::Boolean(holds) => Self::of_truth(*holds),
            Answer::Solutions { variables, rows } => {
                let cell = |cell: &Option<oxrdf::Term>| cell.as_ref().map(|it| term(it.as_ref()));
                Self {
                    columns: variables.iter().map(|variable| variable.as_str().into()).collect(),
                    rows: rows.iter().map(|row| row.iter().map(cell).collect()).collect(),
                }
            }
            Answer::Graph(triples) => {
                let row = |it: &oxrdf::Triple| {
                    let parts = [it.subject.as_ref().into(), it.predicate.as_ref().into(), it.object.as_ref()];
                    parts.map(|part| Some(term(part))).into()
                };
                let columns = ["subject", "predicate", "object"].map(String::from).into();
                Self { columns, rows: triples.iter().map(row).collect() }
            }
        }
    }

    fn of_truth(holds: bool) -> Self {
        Self { columns: Vec::new(), rows: vec![Vec::new(); holds.into()] }
    }
}

impl Term {
    fn new(term: &model::Term) -> Self {
        match &*term.value() {
            key @ (model::Term::Key(_) | model::Term::Constant(_)) => Term::Key(key.text().into()),
            model::Term::Text(text) => Term::Text(text.to_string()),
            model::Term::Number(number) => Term::Number(number.as_str().into()),
            model::Term::Date(date) => Term::Date(date.to_string()),
            model::Term::Truth(truth) => Term::Truth(*truth),
            model::Term::Literal(literal) => match &**literal {
                Literal::Tagged { text, language } => Term::Tagged { text: text.clone(), language: language.clone() },
                Literal::Typed { text, datatype } => Term::Typed { text: text.clone(), datatype: datatype.clone() },
            },
        }
    }

    /// Without its language or datatype.
    pub fn text(&self) -> &str {
        match self {
            Term::Key(text) | Term::Text(text) | Term::Number(text) | Term::Date(text) => text,
            Term::Tagged { text, .. } | Term::Typed { text, .. } => text,
            Term::Truth(true) => "true",
            Term::Truth(false) => "false",
        }
    }
}
