//! The values that would have settled a pair, kept to tell the user where they differ.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::mentions::{Evidence, Table, Value};
use super::spelling::is_placeholder;

/// A value in a column that settles.
struct Identifier {
    profile: u32,
    column: u32,
    hash: u64,
}

/// In the order of their profiles.
pub struct Identifiers(Vec<Identifier>);

impl Identifiers {
    /// `order` gives the mention of each profile.
    pub fn new(table: &Table, order: &[u32]) -> Self {
        let mut all = Vec::new();
        for (&mention, profile) in order.iter().zip(0..) {
            for (column, Value::Text(text) | Value::Canonical(text)) in table.values(mention) {
                if table.columns[column].evidence == Evidence::Settles && !is_placeholder(text) {
                    all.push(Identifier { profile, column: column as u32, hash: FxBuildHasher.hash_one(text) });
                }
            }
        }
        Self(all)
    }

    /// Whether two profiles both have values in a column, and share none.
    pub fn differ(&self, column: usize, left: u32, right: u32) -> bool {
        let [left, right] = [left, right].map(|profile| self.hashes(profile, column));
        !left.is_empty() && !right.is_empty() && !left.iter().any(|hash| right.contains(hash))
    }

    fn hashes(&self, profile: u32, column: usize) -> Vec<u64> {
        let rest = &self.0[self.0.partition_point(|other| other.profile < profile)..];
        let own = rest.iter().take_while(|other| other.profile == profile);
        own.filter(|value| value.column as usize == column).map(|value| value.hash).collect()
    }
}
