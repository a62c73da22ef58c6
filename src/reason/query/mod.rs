//! A query, and the shaping of its answers: categories, counts, order and proofs.

mod order;
mod specific;

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use super::{Id, Proof, Reasoner, Rows, Theory};
use crate::catalog::Glossary;
use crate::diagnostic::{Finding, Source, quoted, suggestion};
use crate::model::{Atom, Number, Operand, Rule, Term};

pub enum Query {
    /// Atoms and comparisons, as a rule without a head, and the variables that are shown.
    Conditions(Rule, Vec<Arc<str>>),
    /// A key alone, which asks for that instance's most specific categories.
    Instance(Term),
}

/// What is done to the answers, in the order of the fields. Variables are named with or without their `?`.
#[derive(Clone, Debug, Default)]
pub struct Shape {
    /// For each of these variables, a column with its most specific categories.
    pub categories: Vec<String>,
    /// Counts the answers for each combination of these columns; with none, all of them.
    pub count: Option<Vec<String>>,
    /// Columns to sort by, before the others from left to right. A leading `-` reverses one.
    pub order: Vec<String>,
    pub limit: Option<usize>,
    pub explain: bool,
}

/// Distinct rows of terms.
pub struct Answers {
    pub columns: Vec<String>,
    terms: Vec<Term>,
    /// Each id is a position in `terms`.
    rows: Rows,
    /// How many rows there were before the limit.
    pub total: usize,
    /// If they were asked for: for each row, a proof of each atom of the query.
    pub proofs: Option<Vec<Vec<Proof>>>,
}

impl Answers {
    pub fn rows(&self) -> impl ExactSizeIterator<Item = impl Iterator<Item = &Term>> {
        self.rows.iter().map(|row| row.iter().map(|id| &self.terms[id.0 as usize]))
    }
}

/// Answers while they are shaped.
struct Sheet {
    columns: Vec<String>,
    rows: Rows,
}

impl Sheet {
    fn column(&self, name: &str, purpose: &str) -> Result<usize, Finding> {
        let name = name.trim().trim_start_matches('?');
        self.columns.iter().position(|column| column == name).ok_or_else(|| {
            Finding::error("unknown-column", format!("the answer has no column {} to {purpose}", quoted(name)))
                .advise(suggestion(name, "columns", &self.columns))
        })
    }

    /// Keeps one of the rows that differ only in the languages and datatypes of literals, which are not shown.
    fn distinct(self, reasoner: &mut Reasoner<'_>) -> Self {
        if !self.rows.iter().flatten().any(|&id| matches!(reasoner.term(id), Term::Literal(_))) {
            return self;
        }
        let (mut seen, mut rows) = (FxHashSet::default(), Rows::new(self.columns.len()));
        for row in self.rows.iter() {
            if seen.insert(row.iter().map(|&id| plain(id, reasoner)).collect::<Vec<_>>()) {
                rows.push(row);
            }
        }
        Self { rows, ..self }
    }

    fn count(self, by: &[String], reasoner: &mut Reasoner<'_>) -> Result<Self, Finding> {
        let kept: IndexSet<usize> = by.iter().map(|name| self.column(name, "count by")).collect::<Result<_, _>>()?;
        let mut groups: IndexMap<Vec<Id>, usize> = IndexMap::new();
        if kept.is_empty() {
            groups.insert(Vec::new(), self.rows.len());
        } else {
            for row in self.rows.iter() {
                *groups.entry(kept.iter().map(|&at| plain(row[at], reasoner)).collect()).or_default() += 1;
            }
        }
        let mut sheet = Sheet {
            columns: kept.iter().map(|&at| self.columns[at].clone()).collect(),
            rows: Rows::new(kept.len() + 1),
        };
        sheet.add_column("count".into());
        for (mut row, count) in groups {
            row.extend(Number::parse(&count.to_string()).map(|count| reasoner.intern(&Term::Number(count))));
            sheet.rows.push(&row);
        }
        Ok(sheet)
    }

    fn add_column(&mut self, mut name: String) {
        while self.columns.contains(&name) {
            name.push('_');
        }
        self.columns.push(name);
    }
}

/// A term without its language or datatype.
fn plain(id: Id, reasoner: &mut Reasoner<'_>) -> Id {
    let literal @ Term::Literal(_) = reasoner.term(id) else { return id };
    let term = match literal.value().into_owned() {
        Term::Literal(literal) => Term::Text(literal.text().into()),
        value => value,
    };
    reasoner.intern(&term)
}

impl Query {
    pub fn parse(source: &Arc<Source>, glossary: &Glossary) -> Result<Self, Vec<Finding>> {
        let key = source.text().trim().strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
        match key.filter(|key| !key.contains(['<', '>'])) {
            Some(key) => Ok(Query::Instance(Term::Key(key.into()))),
            None => glossary.query(source).map(|(rule, shown)| Query::Conditions(rule, shown)),
        }
    }

    /// Puts a value in the place of a variable, which is then no longer shown.
    pub fn fix(&mut self, variable: &str, value: &Term) {
        if let Query::Conditions(rule, shown) = self {
            bind(rule, &[variable.into()], std::slice::from_ref(value));
            shown.retain(|name| **name != *variable);
        }
    }

    pub fn answer(
        &self,
        reasoner: &mut Reasoner<'_>,
        theory: &Theory,
        glossary: &Glossary,
        shape: &Shape,
    ) -> Result<Answers, Finding> {
        let mut specific = specific::Categories::new(theory, glossary);
        let mut sheet = match self {
            Query::Conditions(rule, shown) => {
                let rows = reasoner.solve(&rule.body, &rule.comparisons, shown)?;
                Sheet { columns: shown.iter().map(|name| name.to_string()).collect(), rows }.distinct(reasoner)
            }
            Query::Instance(key) => specific.of_instance(key, reasoner)?,
        };
        for name in &shape.categories {
            sheet = specific.add_to(&sheet, sheet.column(name, "find the categories of")?, reasoner)?;
        }
        if let Some(by) = &shape.count {
            sheet = sheet.count(by, reasoner)?;
        }
        let (total, sorted) = (sheet.rows.len(), order::sort(&sheet, &shape.order, shape.limit, reasoner)?);
        let mut prove = |row: &[Id]| {
            let row: Vec<Term> = row.iter().map(|id| sorted.terms[id.0 as usize].clone()).collect();
            match self {
                Query::Conditions(rule, shown) => proofs(rule, shown, &row, reasoner),
                Query::Instance(key) => specific.proof(key, &row[0], reasoner),
            }
        };
        let proofs = (shape.explain && shape.count.is_none()).then(|| sorted.rows.iter().map(&mut prove).collect());
        let proofs = Option::transpose(proofs)?;
        Ok(Answers { columns: sheet.columns, terms: sorted.terms, rows: sorted.rows, total, proofs })
    }
}

/// The variables of some atoms, in order of first use.
fn variables(atoms: &[Atom]) -> Vec<Arc<str>> {
    let names = atoms.iter().flat_map(|atom| &atom.operands).filter_map(|operand| match operand {
        Operand::Variable(name) => Some(Arc::clone(name)),
        Operand::Term(_) => None,
    });
    names.collect::<IndexSet<_>>().into_iter().collect()
}

fn bind(rule: &mut Rule, names: &[Arc<str>], terms: &[Term]) {
    let atoms = rule.body.iter_mut().flat_map(|atom| &mut atom.operands);
    for operand in atoms.chain(rule.comparisons.iter_mut().flat_map(|comparison| &mut comparison.operands)) {
        if let Some(at) = names.iter().position(|name| matches!(operand, Operand::Variable(this) if this == name)) {
            *operand = Operand::Term(terms[at].clone());
        }
    }
}

/// The proofs of an answer, for some values of the variables that are not shown.
fn proofs(query: &Rule, shown: &[Arc<str>], row: &[Term], reasoner: &mut Reasoner<'_>) -> Result<Vec<Proof>, Finding> {
    let mut rule = query.clone();
    bind(&mut rule, shown, row);
    let hidden = variables(&rule.body);
    if !hidden.is_empty() {
        let witnesses = reasoner.solve(&rule.body, &rule.comparisons, &hidden)?;
        let first: Vec<Term> = witnesses.get(0).iter().map(|&id| reasoner.term(id).clone()).collect();
        bind(&mut rule, &hidden, &first);
    }
    let mut proofs = Vec::new();
    for atom in &rule.body {
        let terms = atom.operands.iter().filter_map(|operand| match operand {
            Operand::Term(term) => Some(reasoner.intern(term)),
            Operand::Variable(_) => None,
        });
        let ids: Vec<Id> = terms.collect();
        proofs.extend(reasoner.prove(&atom.into(), &ids)?);
    }
    Ok(proofs)
}
