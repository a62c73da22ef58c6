//! Sorts answers. Each distinct term is ranked once, so rows compare as small numbers.

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Sheet;
use crate::diagnostic::Finding;
use crate::model::Term;
use crate::reason::{Id, Reasoner, Rows};

/// Rows whose ids are positions in `terms`.
pub struct Sorted {
    pub terms: Vec<Term>,
    pub rows: Rows,
}

pub fn sort(sheet: &Sheet, order: &[String], limit: Option<usize>, reasoner: &Reasoner<'_>) -> Result<Sorted, Finding> {
    let key = |name: &String| Ok((sheet.column(name.trim_start_matches('-'), "order by")?, name.starts_with('-')));
    let mut keys: Vec<(usize, bool)> = order.iter().map(key).collect::<Result<_, Finding>>()?;
    keys.extend((0..sheet.columns.len()).map(|column| (column, false)));
    let mut ids: Vec<Id> = sheet.rows.iter().flatten().copied().collect::<FxHashSet<_>>().into_iter().collect();
    ids.sort_unstable_by(|&a, &b| compare(reasoner.term(a), reasoner.term(b)).then(a.cmp(&b)));
    let ranks: FxHashMap<Id, u32> = ids.iter().copied().zip(0..).collect();
    // One stable pass of counting for each key, the least significant first.
    let mut places: Vec<u32> = (0..sheet.rows.len() as u32).collect();
    for &(column, is_reversed) in keys.iter().rev() {
        let rank =
            |row: &[Id]| if is_reversed { ids.len() as u32 - 1 - ranks[&row[column]] } else { ranks[&row[column]] };
        places = by_rank(&places, &sheet.rows.iter().map(rank).collect::<Vec<_>>(), ids.len());
    }
    let (mut rows, mut row) = (Rows::new(sheet.columns.len()), Vec::new());
    for &place in places.iter().take(limit.unwrap_or(usize::MAX)) {
        row.clear();
        row.extend(sheet.rows.get(place as usize).iter().map(|id| Id(ranks[id])));
        rows.push(&row);
    }
    Ok(Sorted { terms: ids.iter().map(|&id| reasoner.term(id).clone()).collect(), rows })
}

fn by_rank(places: &[u32], ranks: &[u32], distinct: usize) -> Vec<u32> {
    let mut starts = vec![0; distinct + 1];
    ranks.iter().for_each(|&rank| starts[rank as usize + 1] += 1);
    (0..distinct).for_each(|rank| starts[rank + 1] += starts[rank]);
    let mut sorted = vec![0; places.len()];
    for &place in places {
        let start = &mut starts[ranks[place as usize] as usize];
        sorted[*start] = place;
        *start += 1;
    }
    sorted
}

/// By value within a type, and by type where a column mixes them.
fn compare(a: &Term, b: &Term) -> Ordering {
    let class = |term: &Term| match term {
        Term::Truth(_) => 0,
        Term::Number(_) => 1,
        Term::Date(_) => 2,
        Term::Text(_) | Term::Literal(_) => 3,
        Term::Key(_) | Term::Constant(_) => 4,
    };
    let (a, b) = (a.value(), b.value());
    class(&a).cmp(&class(&b)).then_with(|| a.compare(&b).unwrap_or_else(|| a.text().cmp(&b.text())))
}
