//! Hands a group of triple patterns to the reasoner as one question, and puts its answers in the query as `VALUES`.
//! The reasoner orders a join by the real sizes and infers only what the whole group needs; spareval can do neither.

use std::sync::Arc;

use indexmap::IndexSet;
use oxrdf::Variable;
use spargebra::algebra::GraphPattern;
use spargebra::term::{GroundTerm, NamedNodePattern, TermPattern, TriplePattern};

use super::dataset::Dataset;
use super::terms::{to_model, to_rdf};
use super::walk;
use crate::diagnostic::Finding;
use crate::model::axiom::is_individual;
use crate::model::{Atom, Operand, Term};

pub fn solve_ahead(pattern: &mut GraphPattern, dataset: &Dataset<'_>) -> Result<(), Finding> {
    match pattern {
        GraphPattern::Bgp { patterns } if patterns.len() > 1 => {
            let atoms: Option<Vec<Atom>> = patterns.iter().map(|triple| atom(triple, dataset)).collect();
            if let Some(values) =
                atoms.filter(|atoms| is_connected(atoms)).map(|atoms| values(&atoms, dataset)).transpose()?.flatten()
            {
                *pattern = values;
            }
            Ok(())
        }
        GraphPattern::Graph { .. } => Ok(()),
        // What is optional is left to spareval.
        GraphPattern::LeftJoin { left, .. } => solve_ahead(left, dataset),
        _ => walk::parts(pattern).into_iter().try_for_each(|part| solve_ahead(part, dataset)),
    }
}

fn atom(triple: &TriplePattern, dataset: &Dataset<'_>) -> Option<Atom> {
    let operand = |term: &TermPattern| match term {
        TermPattern::Variable(variable) => Operand::Variable(variable.as_str().into()),
        // No variable of the query can have this name.
        TermPattern::BlankNode(node) => Operand::Variable(node.to_string().into()),
        TermPattern::NamedNode(node) => Operand::Term(to_model(node.into())),
        TermPattern::Literal(literal) => Operand::Term(to_model(literal.into())),
    };
    let (predicate, mut operands) = match (&triple.predicate, &triple.object) {
        (NamedNodePattern::NamedNode(property), TermPattern::NamedNode(class))
            if *property == oxrdf::vocab::rdf::TYPE =>
        {
            (dataset.only_predicate(class.as_str(), true)?, vec![operand(&triple.subject)])
        }
        (NamedNodePattern::NamedNode(property), object) => {
            (dataset.only_predicate(property.as_str(), false)?, vec![operand(&triple.subject), operand(object)])
        }
        _ => return None,
    };
    if let Some(Operand::Term(value)) = operands.last_mut().filter(|_| predicate.symbol.is_of_shoe()) {
        *value = value.value().into_owned();
    }
    Some(Atom { symbol: predicate.symbol, is_category: predicate.is_category, operands })
}

fn variables(atom: &Atom) -> impl Iterator<Item = &Arc<str>> {
    atom.operands.iter().filter_map(|operand| if let Operand::Variable(name) = operand { Some(name) } else { None })
}

/// A product is better left to spareval, which can stop at a `LIMIT`.
fn is_connected(atoms: &[Atom]) -> bool {
    let mut reached: IndexSet<&Arc<str>> = atoms.iter().flat_map(variables).take(1).collect();
    let mut next = 0;
    while let Some(&variable) = reached.get_index(next) {
        reached.extend(atoms.iter().filter(|atom| variables(atom).any(|other| other == variable)).flat_map(variables));
        next += 1;
    }
    atoms.iter().flat_map(variables).all(|variable| reached.contains(variable))
}

/// `None` if some answer cannot be written in `VALUES`.
fn values(atoms: &[Atom], dataset: &Dataset<'_>) -> Result<Option<GraphPattern>, Finding> {
    let names: Vec<Arc<str>> = atoms.iter().flat_map(variables).cloned().collect::<IndexSet<_>>().into_iter().collect();
    let is_subject = |name: &Arc<str>| atoms.iter().any(|atom| atom.operands[0] == Operand::Variable(Arc::clone(name)));
    let subjects: Vec<usize> = (0..names.len()).filter(|&column| is_subject(&names[column])).collect();
    let shown: Vec<usize> = (0..names.len()).filter(|&column| !names[column].starts_with("_:")).collect();
    let mut reasoner = dataset.reasoner.borrow_mut();
    let rows = reasoner.solve(atoms, &[], &names)?;
    let ground = |term: &Term| {
        let written = to_rdf(term);
        let reads_back = !matches!(term, Term::Number(_) | Term::Date(_)) || to_model(written.as_ref()) == *term;
        GroundTerm::try_from(written).ok().filter(|_| reads_back).map(Some)
    };
    let rows = rows.iter().filter(|row| subjects.iter().all(|&column| is_individual(reasoner.term(row[column]))));
    let bindings: Option<_> =
        rows.map(|row| shown.iter().map(|&column| ground(reasoner.term(row[column]))).collect()).collect();
    let variables = shown.iter().map(|&column| Variable::new_unchecked(&*names[column])).collect();
    Ok(bindings.map(|bindings| GraphPattern::Values { variables, bindings }))
}
