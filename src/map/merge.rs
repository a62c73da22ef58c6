//! Instances of one page that have one key.

use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::model::Instance;

/// Makes one instance of those that share a key and a scope, with each claim once, at its first place.
pub fn merge(instances: &mut Vec<Instance>) {
    let mut places = FxHashMap::with_capacity_and_hasher(instances.len(), FxBuildHasher);
    let firsts = instances
        .iter()
        .enumerate()
        .map(|(index, instance)| *places.entry((&*instance.key, Arc::as_ptr(&instance.scope))).or_insert(index));
    let firsts: Vec<usize> = firsts.collect();
    if places.len() == instances.len() {
        return;
    }
    for (index, &first) in firsts.iter().enumerate().filter(|(index, first)| index != *first) {
        let claims = std::mem::take(&mut instances[index].claims);
        instances[first].claims.extend(claims);
    }
    let mut are_first = firsts.iter().enumerate().map(|(index, first)| index == *first);
    instances.retain(|_| are_first.next() == Some(true));
    for instance in instances {
        let mut seen = FxHashSet::default();
        instance.claims.retain(|claim| seen.insert((claim.symbol.clone(), claim.arguments.clone())));
    }
}
