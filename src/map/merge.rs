//! Instances of one page that have one key.

use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::model::{Claim, Instance};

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
    instances.iter_mut().for_each(|instance| drop_repeated(&mut instance.claims));
}

/// Up to so many claims, comparing each pair is quicker than hashing.
const FEW: usize = 24;

/// The places of the claims that say what an earlier one does.
pub fn repeated(claims: &[Claim]) -> Vec<usize> {
    let said = |at: usize| (&claims[at].symbol, &claims[at].arguments);
    if claims.len() <= FEW {
        return (0..claims.len()).filter(|&at| (0..at).any(|earlier| said(earlier) == said(at))).collect();
    }
    let mut seen = FxHashSet::default();
    (0..claims.len()).filter(|&at| !seen.insert(said(at))).collect()
}

pub fn drop_repeated(claims: &mut Vec<Claim>) {
    let mut repeated = repeated(claims).into_iter().peekable();
    let mut places = 0..;
    claims.retain(|_| repeated.next_if_eq(&places.next().unwrap_or_default()).is_none());
}
