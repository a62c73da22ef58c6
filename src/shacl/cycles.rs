//! Which shapes refer to one another in a circle.

use super::shape::{Rule, Shape, ShapeId};

/// For each shape that is in a circle, a number that it shares with exactly the others of that circle.
///
/// This is Kosaraju's algorithm, with stacks of its own.
pub fn circles(shapes: &[Shape]) -> Vec<Option<ShapeId>> {
    let uses: Vec<Vec<ShapeId>> = shapes.iter().map(|shape| shape.rules().flat_map(Rule::shapes).collect()).collect();
    let mut users = vec![Vec::new(); shapes.len()];
    for (user, used) in uses.iter().enumerate() {
        used.iter().for_each(|&shape| users[shape].push(user));
    }
    let mut groups = vec![None; shapes.len()];
    for root in finishing_order(&uses).into_iter().rev() {
        let mut waiting = vec![root];
        while let Some(shape) = waiting.pop() {
            if groups[shape].is_none() {
                groups[shape] = Some(root);
                waiting.extend(&users[shape]);
            }
        }
    }
    let is_in_circle = |shape: ShapeId| uses[shape].iter().any(|&used| groups[used] == groups[shape]);
    (0..shapes.len()).map(|shape| groups[shape].filter(|_| is_in_circle(shape))).collect()
}

/// The order in which a depth-first search leaves the shapes.
fn finishing_order(uses: &[Vec<ShapeId>]) -> Vec<ShapeId> {
    let mut order = Vec::new();
    let mut is_met = vec![false; uses.len()];
    for root in 0..uses.len() {
        if std::mem::replace(&mut is_met[root], true) {
            continue;
        }
        let mut trail = vec![(root, uses[root].iter())];
        while let Some((shape, rest)) = trail.last_mut() {
            match rest.find(|&&used| !std::mem::replace(&mut is_met[used], true)) {
                Some(&used) => trail.push((used, uses[used].iter())),
                None => {
                    order.push(*shape);
                    trail.pop();
                }
            }
        }
    }
    order
}
