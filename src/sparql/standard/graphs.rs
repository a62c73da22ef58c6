//! `GRAPH ?g { P }` is `P` answered in each graph, with `?g` bound afterwards. spareval instead adds `?g` to each
//! triple pattern of `P`, which is quicker, and is the same only for a plain `P`. Any other is written out for each graph.

use oxrdf::{NamedNode, Variable};
use spargebra::algebra::{Expression, GraphPattern};
use spargebra::term::NamedNodePattern;

use crate::diagnostic::{Finding, limits};
use crate::sparql::walk;

/// Patterns that a query may have once it is written out.
const PATTERNS: usize = 2_000_000;

/// `names` gives the names of all graphs, and is called only if they are needed.
pub fn answer_each_graph(
    root: &mut GraphPattern,
    names: &dyn Fn() -> Result<Vec<NamedNode>, Finding>,
) -> Result<(), Finding> {
    let mut outcome = Ok(());
    let mut room = PATTERNS;
    walk::each_pattern(root, &mut |pattern| {
        if outcome.is_ok() {
            outcome = write_out(pattern, names, &mut room);
        }
    });
    outcome
}

fn write_out(
    pattern: &mut GraphPattern,
    names: &dyn Fn() -> Result<Vec<NamedNode>, Finding>,
    room: &mut usize,
) -> Result<(), Finding> {
    let GraphPattern::Graph { name, inner } = pattern else { return Ok(()) };
    let mut size = 0;
    let mut is_plain = true;
    walk::each_pattern(inner, &mut |part| {
        size += 1;
        is_plain &= is_plain_pattern(part);
    });
    match name {
        NamedNodePattern::NamedNode(_) if is_plain => {}
        NamedNodePattern::NamedNode(name) => *pattern = in_graph(name, inner),
        NamedNodePattern::Variable(variable) if is_plain && !mentions(inner, variable) => {}
        NamedNodePattern::Variable(variable) => {
            let names = names()?;
            *room = room.checked_sub(names.len().saturating_mul(size)).ok_or_else(|| {
                limits::exceeded(format!("this `GRAPH` must be answered for each of {} graphs in turn", names.len()))
                    .advise("move its subquery, `MINUS` or `VALUES` outside it, or name the graphs with `--claimant`")
            })?;
            let answers = names.iter().map(|name| {
                let bound = GraphPattern::Values {
                    variables: vec![variable.clone()],
                    bindings: vec![vec![Some(name.clone().into())]],
                };
                GraphPattern::Join { left: in_graph(name, inner).into(), right: bound.into() }
            });
            *pattern = union(answers.collect());
        }
    }
    Ok(())
}

/// Whether each of its answers comes from triples of the graph, and no two graphs can meet in it.
fn is_plain_pattern(pattern: &GraphPattern) -> bool {
    use GraphPattern::*;
    matches!(
        pattern,
        Bgp { .. } | Path { .. } | Join { .. } | LeftJoin { .. } | Union { .. } | Filter { .. } | Extend { .. }
    )
}

fn mentions(pattern: &mut GraphPattern, variable: &Variable) -> bool {
    let mut is_found = false;
    walk::each_pattern(pattern, &mut |part| {
        if matches!(part, GraphPattern::Bgp { .. } | GraphPattern::Path { .. } | GraphPattern::Extend { .. }) {
            part.on_in_scope_variable(|used| is_found |= used == variable);
        }
    });
    walk::each_expression(pattern, &mut |part| {
        is_found |= matches!(part, Expression::Variable(used) | Expression::Bound(used) if used == variable);
    });
    is_found
}

/// A pattern in a graph, with no answer if there is no such graph.
fn in_graph(name: &NamedNode, inner: &GraphPattern) -> GraphPattern {
    let graph = |inner: GraphPattern| GraphPattern::Graph { name: name.clone().into(), inner: inner.into() };
    GraphPattern::Join { left: graph(GraphPattern::default()).into(), right: graph(inner.clone()).into() }
}

/// A balanced tree, since its depth is taken from the stack.
fn union(mut patterns: Vec<GraphPattern>) -> GraphPattern {
    if patterns.len() > 1 {
        let right = union(patterns.split_off(patterns.len() / 2));
        return GraphPattern::Union { left: union(patterns).into(), right: right.into() };
    }
    patterns.pop().unwrap_or(GraphPattern::Values { variables: Vec::new(), bindings: Vec::new() })
}
