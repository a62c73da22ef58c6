//! What refers to itself in a circle: shapes, and questions whether a node meets a shape.

use super::shape::{Shape, ShapeId};

/// For each shape that is in a circle, a number that it shares with exactly the others of that circle.
pub fn circles(shapes: &[Shape]) -> Vec<Option<usize>> {
    let uses: Vec<Vec<ShapeId>> = shapes.iter().map(|shape| shape.referred().collect()).collect();
    let mut circles = vec![None; shapes.len()];
    for (number, group) in groups(&uses, &users(&uses)).iter().enumerate() {
        if group.len() > 1 || uses[group[0]].contains(&group[0]) {
            group.iter().for_each(|&shape| circles[shape] = Some(number));
        }
    }
    circles
}

/// From what each item uses, what each is used by.
pub fn users(uses: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut users = vec![Vec::new(); uses.len()];
    for (user, used) in uses.iter().enumerate() {
        used.iter().for_each(|&item| users[item].push(user));
    }
    users
}

/// The groups of items that all lead to one another. A group comes after every group that it uses.
///
/// This is Kosaraju's algorithm, with stacks of its own.
pub fn groups(uses: &[Vec<usize>], users: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut is_placed = vec![false; uses.len()];
    let mut groups = Vec::new();
    for root in finishing_order(users).into_iter().rev() {
        let mut group = Vec::new();
        let mut waiting = vec![root];
        while let Some(item) = waiting.pop() {
            if !std::mem::replace(&mut is_placed[item], true) {
                group.push(item);
                waiting.extend(&uses[item]);
            }
        }
        if !group.is_empty() {
            groups.push(group);
        }
    }
    groups
}

/// The order in which a depth-first search leaves the items.
fn finishing_order(uses: &[Vec<usize>]) -> Vec<usize> {
    let mut order = Vec::new();
    let mut is_met = vec![false; uses.len()];
    for root in 0..uses.len() {
        if std::mem::replace(&mut is_met[root], true) {
            continue;
        }
        let mut trail = vec![(root, uses[root].iter())];
        while let Some((item, rest)) = trail.last_mut() {
            match rest.find(|&&used| !std::mem::replace(&mut is_met[used], true)) {
                Some(&used) => trail.push((used, uses[used].iter())),
                None => {
                    order.push(*item);
                    trail.pop();
                }
            }
        }
    }
    order
}
