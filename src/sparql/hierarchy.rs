//! `subClassOf` and `subPropertyOf` over any number of steps. A deep taxonomy has too many such pairs to keep them all.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::tables::{Quad, Quads};
use crate::diagnostic::{Finding, limits};
use crate::reason::Id;

/// The triples of a transitive property that have the given ends and follow from those of `schema`.
pub fn closure(
    schema: &Quads,
    property: Id,
    lower: Option<Id>,
    upper: Option<Id>,
    most: usize,
) -> Result<Vec<Quad>, Finding> {
    let steps = |lower, upper| schema.matching([lower, Some(property), upper, None]).map(|(triple, _)| triple);
    let above = |start| reached(start, |from| steps(Some(from), None).map(|[_, _, to]| to).collect());
    let quad = |lower, upper| ([lower, property, upper], None);
    if let (None, Some(upper)) = (lower, upper) {
        let below = reached(upper, |to| steps(None, Some(to)).map(|[from, _, _]| from).collect());
        return Ok(below.into_iter().map(|lower| quad(lower, upper)).collect());
    }
    let mut found = Vec::new();
    for start in steps(lower, None).map(|[from, _, _]| from).collect::<IndexSet<Id, FxBuildHasher>>() {
        let ends = above(start).into_iter().filter(|&end| upper.is_none_or(|upper| upper == end));
        found.extend(ends.map(|end| quad(start, end)));
        if found.len() > most {
            return Err(limits::exceeded(format!("more than {most} triples follow from the taxonomy"))
                .advise("name one end of the pattern, or add `--inference none`, or raise `--max-facts`"));
        }
    }
    Ok(found)
}

/// All that one or more steps lead to.
fn reached(start: Id, step: impl Fn(Id) -> Vec<Id>) -> IndexSet<Id, FxBuildHasher> {
    let mut found: IndexSet<Id, FxBuildHasher> = step(start).into_iter().collect();
    let mut next = 0;
    while let Some(&from) = found.get_index(next) {
        found.extend(step(from));
        next += 1;
    }
    found
}
