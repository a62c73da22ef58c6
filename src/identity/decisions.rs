//! The user's word on pairs of keys.

use std::sync::Arc;

use indexmap::IndexSet;

use super::Groups;
use crate::diagnostic::Origin;

/// A row of a `decisions` file.
#[derive(Debug)]
pub struct Decision {
    pub is_same: bool,
    pub keys: [Arc<str>; 2],
    pub origin: Origin,
}

/// The keys of some decisions, in the groups that those decisions alone make.
pub struct Chains<'d> {
    keys: IndexSet<&'d str>,
    groups: Groups,
}

impl<'d> Chains<'d> {
    pub fn of(decisions: impl Iterator<Item = &'d Decision> + Clone) -> Self {
        let keys: IndexSet<&str> = decisions.clone().flat_map(|decision| &decision.keys).map(|key| &**key).collect();
        let mut chains = Self { groups: Groups::new(keys.len()), keys };
        for decision in decisions.filter(|decision| decision.is_same) {
            let [one, other] = decision.keys.each_ref().map(|key| chains.of_key(key));
            chains.groups.join(one, other);
        }
        chains
    }

    /// The number of the group of a key that one of the decisions has.
    pub fn of_key(&mut self, key: &str) -> u32 {
        self.groups.first(self.keys.get_index_of(key).expect("a decision has this key") as u32)
    }
}
