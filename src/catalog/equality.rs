//! RDF spells one value in many ways: `7` and `"07"^^xsd:int`, `"Paris"` and `"Paris"@en`. The reasoner joins terms, so a
//! query that means a value has to compare it.

use crate::model::{Atom, Comparison, Operand, Operator, Rule, Term};

/// Rewrites a query to match by value wherever `takes_literals` says that an atom's argument is open to RDF literals.
pub fn by_value(query: &mut Rule, takes_literals: impl Fn(&Atom, usize) -> bool) {
    let (mut open, mut matches) = (Vec::new(), Vec::new());
    for atom in &mut query.body {
        for at in (0..atom.operands.len()).filter(|&at| takes_literals(atom, at)).collect::<Vec<_>>() {
            match &mut atom.operands[at] {
                Operand::Term(Term::Key(_) | Term::Constant(_)) => {}
                variable @ Operand::Variable(_) => open.push(variable.clone()),
                literal => {
                    // No query can write this name.
                    let variable = Operand::Variable(format!("_ {}", matches.len()).into());
                    let operands = [variable.clone(), std::mem::replace(literal, variable)];
                    matches.push(Comparison { operator: Operator::Equal, operands });
                }
            }
        }
    }
    // Two variables that are equated would be joined.
    for Comparison { operator, operands } in &mut query.comparisons {
        let are_variables = operands.iter().all(|operand| matches!(operand, Operand::Variable(_)));
        if *operator == Operator::Equal && are_variables && operands.iter().any(|operand| open.contains(operand)) {
            *operator = Operator::LessOrEqual;
            matches.push(Comparison { operator: Operator::GreaterOrEqual, operands: operands.clone() });
        }
    }
    query.comparisons.append(&mut matches);
}
