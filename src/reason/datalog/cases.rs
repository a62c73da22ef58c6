//! The facts of a predicate of which only some will be shown, as those of a contradiction are. There may be one for
//! each pair of claims and each name in a group, so no more are worked out than a multiple of the claims.

use super::Reasoner;
use super::audience::EVERYONE;
use super::derivation::Lead;
use super::table::Ids;
use super::trace::Place;
use crate::diagnostic::Finding;
use crate::model::Predicate;
use crate::reason::Proof;

/// The rows that are worked out at least, and the further ones for each claim.
const ROWS: usize = 100_000;
const ROWS_FOR_A_CLAIM: usize = 2;
/// The choices of names that are tried for one solution among representatives.
pub const NAMINGS: usize = 64;

#[derive(Default)]
pub struct Cases {
    /// Those that hold without equality come first.
    pub list: Vec<Case>,
    /// Whether there are more.
    pub is_cut: bool,
}

pub struct Case {
    place: Place,
    /// If it rests on equality: the representatives of its arguments, which it shares with its other namings.
    pub representatives: Option<Ids>,
}

impl Reasoner<'_> {
    /// The predicate is in no law's body, and has not been asked for.
    pub fn cases(&mut self, predicate: &Predicate) -> Result<Cases, Finding> {
        let most = ROWS + self.program.claims * ROWS_FOR_A_CLAIM;
        let Some(entry) = self.program.entries.get_mut(predicate) else { return Ok(Cases::default()) };
        entry.is_of_names = true;
        entry.most_rows = Some(most);
        let Some(table) = self.settle(predicate, EVERYONE, &[])? else { return Ok(Cases::default()) };
        let plain_audience = self.audiences.without_equality(EVERYONE);
        let plain = match self.has_groups(table) && self.tables[table].len() > 0 {
            true => self.settle(predicate, plain_audience, &[])?.unwrap_or(table),
            false => table,
        };
        let direct = (0..self.tables[plain].len()).map(|row| Case { place: (plain, row), representatives: None });
        let mut list: Vec<Case> = direct.collect();
        for (row, ids) in self.tables[table].rows.iter().enumerate().filter(|_| plain != table) {
            let (representatives, names) = ids.split_at(predicate.arity);
            if !self.tables[table].is_outdated(row) && self.tables[plain].find(names).is_none() {
                list.push(Case { place: (table, row), representatives: Some(representatives.into()) });
            }
        }
        Ok(Cases { list, is_cut: self.histories[table].is_cut || self.histories[plain].is_cut })
    }

    /// With `may_rename`, its arguments get the names that the claims on one side use, so that its proof is short.
    pub fn prove_case(&mut self, case: &Case, may_rename: bool) -> Result<Proof, Finding> {
        if !may_rename {
            return self.prove_row(case.place, None);
        }
        let last = self.prove_row(case.place, Some(Lead::Last))?;
        let first = self.prove_row(case.place, Some(Lead::First))?;
        Ok(std::cmp::min_by_key(last, first, |proof| proof.steps.len()))
    }
}
