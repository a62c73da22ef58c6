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
        let has_values = |profile: u32| self.hashes(profile, column).next().is_some();
        let is_shared = |hash: u64| self.hashes(right, column).any(|other| other == hash);
        has_values(left) && has_values(right) && !self.hashes(left, column).any(is_shared)
    }

    fn hashes(&self, profile: u32, column: usize) -> impl Iterator<Item = u64> {
        let rest = &self.0[self.0.partition_point(|other| other.profile < profile)..];
        let own = rest.iter().take_while(move |other| other.profile == profile);
        own.filter(move |value| value.column as usize == column).map(|value| value.hash)
    }
}
