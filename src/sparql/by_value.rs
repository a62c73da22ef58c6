//! Joins by value. For `?x :v ?v . ?y :v ?w FILTER(?v = ?w)` spareval would try every pair of rows. So each side gets a
//! variable with a key that equal values share, on which they are joined, and the filter sees only those pairs.

use std::hash::{BuildHasher, Hash};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use oxrdf::{Literal, NamedNode, Term, Variable};
use oxsdatatypes::{Decimal, Double, Duration};
use rustc_hash::{FxBuildHasher, FxHashSet};
use spareval::{ExpressionTerm, QueryEvaluator};
use spargebra::algebra::{Expression, Function, GraphPattern};

use super::{standard, walk};

const KEY: &str = "urn:shod:function:key";

/// How numbers get their keys. A float is equal to every number that rounds to it, but keys of so few digits would put
/// many large numbers together. So they are used only once a float has been met.
#[derive(Clone, Default)]
pub struct Keys {
    are_coarse: bool,
    has_met_float: Arc<AtomicBool>,
}

impl Keys {
    /// Those with which a query must be answered again, if these may have parted equal values.
    pub fn coarser(&self) -> Option<Self> {
        self.has_met_float.load(Ordering::Relaxed).then(|| Self { are_coarse: true, ..Self::default() })
    }

    pub fn add_to(&self, evaluator: QueryEvaluator) -> QueryEvaluator {
        let keys = self.clone();
        let key = move |arguments: &[Term]| Some(Literal::from(format!("{:x}", keys.of(arguments.first()?))).into());
        evaluator.with_custom_function(NamedNode::new_unchecked(KEY), key)
    }

    fn of(&self, term: &Term) -> u64 {
        use ExpressionTerm::*;
        match term.clone().into() {
            IntegerLiteral(number) => self.of_number(Decimal::from(number).into()),
            DecimalLiteral(number) => self.of_number(number.into()),
            DoubleLiteral(number) => self.of_number(number),
            FloatLiteral(number) => {
                self.has_met_float.store(true, Ordering::Relaxed);
                self.of_number(number.into())
            }
            DateTimeLiteral(moment) => hash(moment),
            DateLiteral(day) => hash(day),
            TimeLiteral(time) => hash(time),
            DurationLiteral(length) => hash(length),
            YearMonthDurationLiteral(length) => hash(Duration::from(length)),
            DayTimeDurationLiteral(length) => hash(Duration::from(length)),
            _ => hash(term),
        }
    }

    fn of_number(&self, number: Double) -> u64 {
        let number = f64::from(number);
        let rounded = if self.are_coarse { f64::from(number as f32) } else { number };
        // The sum makes one of the two zeros.
        (rounded + 0.0).to_bits()
    }
}

fn hash(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

/// `keys` counts the variables that have been made. The patterns of `EXISTS` stay as they are, since their variables may
/// be bound outside.
pub fn rewrite(pattern: &mut GraphPattern, keys: &mut usize) {
    walk::parts(pattern).into_iter().for_each(|part| rewrite(part, keys));
    match pattern {
        GraphPattern::Filter { expr, inner } => {
            standard::equalities(expr).into_iter().for_each(|operands| join_within(inner, operands, keys));
        }
        GraphPattern::LeftJoin { left, right, expression: Some(expression) } => {
            for operands in standard::equalities(expression) {
                add_keys([left, right], operands, keys);
            }
        }
        _ => {}
    }
}

/// `None` if it has no variable, or may give two results for one row.
fn variables_of(expression: &Expression) -> Option<FxHashSet<Variable>> {
    let mut variables = FxHashSet::default();
    let mut is_steady = true;
    walk::each_operand(&mut expression.clone(), &mut |operand| match operand {
        Expression::Variable(variable) | Expression::Bound(variable) => _ = variables.insert(variable.clone()),
        other => is_steady &= !walk::is_chance(other) && !matches!(other, Expression::Exists(_)),
    });
    (is_steady && !variables.is_empty()).then_some(variables)
}

fn in_scope(pattern: &GraphPattern) -> FxHashSet<Variable> {
    let mut variables = FxHashSet::default();
    pattern.on_in_scope_variable(|variable| _ = variables.insert(variable.clone()));
    variables
}

/// Gives both sides one new variable, if each operand reads only what its own side binds. Says whether it has.
fn add_keys(sides: [&mut GraphPattern; 2], mut operands: [&Expression; 2], keys: &mut usize) -> bool {
    let [left, right] = [in_scope(sides[0]), in_scope(sides[1])];
    let is_of = |operand, own: &FxHashSet<Variable>, other: &FxHashSet<Variable>| {
        variables_of(operand).is_some_and(|read| read.is_subset(own) && read.is_disjoint(other))
    };
    if is_of(operands[0], &right, &left) {
        operands.reverse();
    }
    if !is_of(operands[0], &left, &right) || !is_of(operands[1], &right, &left) {
        return false;
    }
    *keys += 1;
    // No query can write this name.
    let variable = Variable::new_unchecked(format!("key {keys}"));
    for ((side, operand), no_key) in sides.into_iter().zip(operands).zip(["left", "right"]) {
        let key = Expression::FunctionCall(Function::Custom(NamedNode::new_unchecked(KEY)), vec![operand.clone()]);
        // spareval joins only on what is always bound.
        let expression = Expression::Coalesce(vec![key, Literal::from(no_key).into()]);
        *side = GraphPattern::Extend { inner: std::mem::take(side).into(), variable: variable.clone(), expression };
    }
    true
}

fn join_within(pattern: &mut GraphPattern, operands: [&Expression; 2], keys: &mut usize) {
    let [Some(first), Some(second)] = operands.map(variables_of) else { return };
    let is_read = |variable: &Variable| first.contains(variable) || second.contains(variable);
    match pattern {
        GraphPattern::Extend { inner, variable, .. } if !is_read(variable) => join_within(inner, operands, keys),
        GraphPattern::LeftJoin { left, right, .. } if !in_scope(right).iter().any(is_read) => {
            join_within(left, operands, keys);
        }
        GraphPattern::Filter { inner, .. } | GraphPattern::Minus { left: inner, .. } => {
            join_within(inner, operands, keys);
        }
        GraphPattern::Bgp { .. } | GraphPattern::Join { .. } => {
            let mut islands = islands(pattern.clone());
            let mut touched = (0..islands.len()).filter(|&at| islands[at].variables.iter().any(is_read));
            let (Some(left), Some(right), None) = (touched.next(), touched.next(), touched.next()) else { return };
            let mut right = islands.remove(right).pattern;
            let left = &mut islands[left].pattern;
            if add_keys([left, &mut right], operands, keys) {
                *left = walk::join(std::mem::take(left), right);
                *pattern = islands.into_iter().map(|island| island.pattern).reduce(walk::join).unwrap_or_default();
            }
        }
        _ => {}
    }
}

/// The parts of a join that shared variables connect.
struct Island {
    pattern: GraphPattern,
    variables: FxHashSet<Variable>,
}

fn islands(join: GraphPattern) -> Vec<Island> {
    let mut islands: Vec<Island> = Vec::new();
    let mut waiting = vec![join];
    while let Some(part) = waiting.pop() {
        match part {
            GraphPattern::Join { left, right } => waiting.extend([*right, *left]),
            GraphPattern::Bgp { patterns } if patterns.len() > 1 => {
                waiting.extend(patterns.into_iter().rev().map(|triple| GraphPattern::Bgp { patterns: vec![triple] }));
            }
            mut pattern => {
                let mut variables = in_scope(&pattern);
                variables.extend(walk::blank_nodes(&mut pattern));
                let touches = |island: &Island| !island.variables.is_disjoint(&variables);
                let place = islands.iter().position(touches).unwrap_or(islands.len());
                let touched: Vec<Island> = islands.extract_if(.., |island| touches(island)).collect();
                let mut whole = Island { pattern, variables };
                for island in touched.into_iter().rev() {
                    whole.pattern = walk::join(island.pattern, whole.pattern);
                    whole.variables.extend(island.variables);
                }
                islands.insert(place, whole);
            }
        }
    }
    islands
}
