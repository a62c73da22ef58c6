//! Terms, atoms and rules as text that `clauses` reads back.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::model::{Atom, Comparison, Ontology, Operand, Symbol, Term};

/// Writes clauses, given a way to name symbols.
#[derive(Clone, Copy)]
pub struct Notation<'a>(pub &'a dyn Fn(&Symbol) -> String);

impl Notation<'_> {
    pub fn term(self, term: &Term) -> String {
        match term {
            Term::Key(key) => enclosed('<', key, '>'),
            Term::Constant(symbol) => format!("!{}", self.0(symbol)),
            Term::Date(date) => date.to_string(),
            Term::Number(_) | Term::Truth(_) => term.text().into_owned(),
            Term::Text(_) | Term::Literal(_) => enclosed('"', &term.text(), '"'),
        }
    }

    pub fn fact(self, symbol: &Symbol, arguments: &[Term]) -> String {
        self.call(symbol, arguments.iter().map(|term| self.term(term)))
    }

    /// The conditions and the conclusions of a rule.
    pub fn rule(self, body: &[Atom], comparisons: &[Comparison], head: &[Atom]) -> [String; 2] {
        let names = variable_names(body);
        let operand = |operand: &Operand| match operand {
            Operand::Variable(name) => format!("?{}", names.get(name).map_or(&**name, String::as_str)),
            Operand::Term(term) => self.term(term),
        };
        let atom = |atom: &Atom| self.call(&atom.symbol, atom.operands.iter().map(operand));
        let tests = comparisons.iter().map(|Comparison { operator, operands: [left, right] }| {
            format!("{} {} {}", operand(left), operator.sign(), operand(right))
        });
        [body.iter().map(atom).chain(tests).collect::<Vec<_>>(), head.iter().map(atom).collect()]
            .map(|all| all.join(", "))
    }

    fn call(self, symbol: &Symbol, arguments: impl Iterator<Item = String>) -> String {
        format!("{}({})", self.0(symbol), arguments.collect::<Vec<_>>().join(", "))
    }
}

/// New names for the variables that markup allows and this notation does not.
fn variable_names(body: &[Atom]) -> FxHashMap<Arc<str>, String> {
    let variables = body.iter().flat_map(|atom| &atom.operands).filter_map(|operand| match operand {
        Operand::Variable(name) => Some(name),
        Operand::Term(_) => None,
    });
    let is_plain =
        |name: &str| !matches!(name, "" | "_") && name.chars().all(|c| c.is_alphanumeric() || "_-".contains(c));
    let unused = (1..).map(|number| format!("v{number}")).filter(|new| variables.clone().all(|name| **name != **new));
    variables.clone().filter(|name| !is_plain(name)).cloned().zip(unused).collect()
}

fn enclosed(open: char, text: &str, close: char) -> String {
    let mut written = String::from(open);
    for c in text.chars() {
        match c {
            '\n' => written.push_str("\\n"),
            '\r' => written.push_str("\\r"),
            '\t' => written.push_str("\\t"),
            _ if c == close || c == '\\' => written.extend(['\\', c]),
            _ => written.push(c),
        }
    }
    written.push(close);
    written
}

/// What an ontology calls a symbol: by its own name for it, else through prefixes.
pub fn spell_in(ontology: &Ontology, symbol: &Symbol) -> String {
    let renamed = || ontology.renames.iter().find(|rename| rename.from == *symbol).map(|rename| rename.to.clone());
    match ontology.names.get(symbol.name()) {
        Some(definition) if definition.symbol() == symbol => symbol.name().into(),
        _ => renamed().unwrap_or_else(|| ontology.scope.spell(symbol).to_string()),
    }
}
