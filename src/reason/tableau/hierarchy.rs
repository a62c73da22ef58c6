//! The inferred hierarchy: classes that have the same members are grouped, and only direct parents are kept.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::Symbol;

#[derive(Debug)]
pub struct Group {
    /// They are equivalent.
    pub classes: Vec<Symbol>,
    /// The places of the groups directly above it.
    pub parents: Vec<usize>,
    /// Every individual is a member.
    pub is_universal: bool,
}

#[derive(Debug, Default)]
pub struct Hierarchy {
    /// Each comes after its parents.
    pub groups: Vec<Group>,
    /// The classes that can have no member. They are in no group.
    pub empty: Vec<Symbol>,
    places: FxHashMap<Symbol, usize>,
}

impl Hierarchy {
    /// `above` has the sorted subsumers of each class, itself among them, and nothing for an empty one.
    pub(super) fn new(classes: &[&Symbol], above: &[Option<Vec<u32>>], universal: &[u32]) -> Self {
        let mut hierarchy = Self::default();
        let subsumers = |class: usize| above[class].as_deref().unwrap_or_default();
        let mut order: Vec<usize> = (0..classes.len()).collect();
        order.sort_by_key(|&class| subsumers(class).len());
        let mut groups = FxHashMap::<&[u32], usize>::default();
        let mut places = vec![0; classes.len()];
        for class in order {
            if subsumers(class).is_empty() {
                hierarchy.empty.push(classes[class].clone());
                continue;
            }
            places[class] = *groups.entry(subsumers(class)).or_insert_with(|| {
                let mut higher: Vec<usize> = subsumers(class).iter().map(|&subsumer| subsumer as usize).collect();
                higher.retain(|&other| subsumers(other).len() < subsumers(class).len());
                higher.sort_by_key(|&other| std::cmp::Reverse(subsumers(other).len()));
                let (mut covered, mut parents) = (FxHashSet::default(), Vec::new());
                for other in higher {
                    if !covered.contains(&(other as u32)) {
                        parents.push(places[other]);
                        covered.extend(subsumers(other).iter().copied());
                    }
                }
                let is_universal = subsumers(class) == universal;
                hierarchy.groups.push(Group { classes: Vec::new(), parents, is_universal });
                hierarchy.groups.len() - 1
            });
            hierarchy.groups[places[class]].classes.push(classes[class].clone());
            hierarchy.places.insert(classes[class].clone(), places[class]);
        }
        hierarchy
    }

    pub fn place(&self, class: &Symbol) -> Option<usize> {
        self.places.get(class).copied()
    }

    /// The lowest groups among those of all the classes that an individual is in.
    pub fn most_specific(&self, classes: &[&Symbol]) -> Vec<usize> {
        let mut places: Vec<usize> = classes.iter().filter_map(|class| self.place(class)).collect();
        let parents: FxHashSet<usize> = places.iter().flat_map(|&place| &self.groups[place].parents).copied().collect();
        places.retain(|place| !parents.contains(place));
        places.sort_unstable();
        places.dedup();
        places
    }
}
