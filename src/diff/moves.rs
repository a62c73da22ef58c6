//! Keys that differ only in where their snapshots lie.

use rustc_hash::{FxHashMap, FxHashSet};

use super::statements::{Node, Side, Statement, Statements};

/// The URL of a file or folder on the new side, and of its counterpart on the old. A folder's ends in a slash.
pub struct Move {
    pub new: String,
    pub old: String,
}

impl Move {
    fn old_key(&self, key: &str) -> Option<String> {
        let rest = key.strip_prefix(&self.new)?;
        let is_within = self.new.ends_with('/') || rest.is_empty() || rest.starts_with('#');
        is_within.then(|| format!("{}{rest}", self.old))
    }
}

/// For terms that only the new side has, the terms that only the old side has and that they stand for. No two get the
/// same one, since two keys of a side must stay two.
pub fn pair(old: &Side<'_>, new: &Side<'_>, moves: &[Move], statements: &Statements<'_>) -> FxHashMap<usize, usize> {
    let mut partners = FxHashMap::default();
    if moves.is_empty() {
        return partners;
    }
    let old_terms = terms(old);
    let new_terms = terms(new);
    let mut free: FxHashSet<usize> = old_terms.difference(&new_terms).copied().collect();
    let mut waiting: Vec<usize> = new_terms.difference(&old_terms).copied().collect();
    for step in moves {
        waiting.retain(|&term| {
            let old_key = statements.key(term).and_then(|key| step.old_key(key));
            let partner = old_key.and_then(|key| statements.find_key(&key)).filter(|partner| free.remove(partner));
            if let Some(partner) = partner {
                partners.insert(term, partner);
            }
            partner.is_none()
        });
    }
    partners
}

fn terms(side: &Side<'_>) -> FxHashSet<usize> {
    let mut terms = FxHashSet::default();
    for Statement { name, arguments } in side.keys() {
        terms.insert(*name);
        for argument in arguments {
            if let Node::Term(term) = argument {
                terms.insert(*term);
            }
        }
    }
    terms
}
