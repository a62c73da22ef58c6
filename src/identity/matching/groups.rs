//! The things found so far, and what keeps two of them apart.

use smallvec::SmallVec;

use super::profiles::Profiles;
use super::weights::*;

/// What is known of a group as a whole. It is kept at the group's root.
#[derive(Default)]
struct Group {
    /// In order. A decision that two differ is a list of those two.
    lists: SmallVec<[u64; 2]>,
    /// The first few members, which stand for all.
    sample: SmallVec<[u32; 4]>,
    /// A member for each way in which the group is named.
    named: SmallVec<[u32; 4]>,
}

pub struct Groups<'a> {
    profiles: &'a Profiles,
    parents: Vec<u32>,
    sizes: Vec<u32>,
    groups: Vec<Group>,
}

/// Lists from this number on stand for decisions.
const FIRST_DECISION: u64 = 1 << 32;

impl<'a> Groups<'a> {
    /// Each profile alone. `lists` gives the lists that a profile is on.
    pub fn new<'l>(profiles: &'a Profiles, lists: impl Fn(u32) -> &'l [u32], different: &[(u32, u32)]) -> Self {
        let count = profiles.len() as u32;
        let alone = |profile: u32| {
            let mut lists: SmallVec<[u64; 2]> = lists(profile).iter().map(|list| u64::from(*list)).collect();
            lists.sort_unstable();
            lists.dedup();
            let named = Some(profile).filter(|_| !profiles.names.row(profile as usize).is_empty());
            Group { lists, sample: SmallVec::from_slice(&[profile]), named: named.into_iter().collect() }
        };
        let mut groups: Vec<Group> = (0..count).map(alone).collect();
        for (list, &(left, right)) in (FIRST_DECISION..).zip(different).filter(|(_, (left, right))| left != right) {
            groups[left as usize].lists.push(list);
            groups[right as usize].lists.push(list);
        }
        Self { profiles, parents: (0..count).collect(), sizes: vec![1; count as usize], groups }
    }

    /// The smaller group joins the larger, so no path is longer than the logarithm of a group's size.
    pub fn root(&self, mut profile: u32) -> u32 {
        while self.parents[profile as usize] != profile {
            profile = self.parents[profile as usize];
        }
        profile
    }

    fn group(&self, profile: u32) -> &Group {
        &self.groups[self.root(profile) as usize]
    }

    pub fn are_one(&self, left: u32, right: u32) -> bool {
        self.root(left) == self.root(right)
    }

    pub fn sample(&self, profile: u32) -> &[u32] {
        &self.group(profile).sample
    }

    pub fn has_list(&self, profile: u32) -> bool {
        self.group(profile).lists.first().is_some_and(|list| *list < FIRST_DECISION)
    }

    fn shared_lists(&self, left: u32, right: u32) -> impl Iterator<Item = u64> {
        let (left, right) = (&self.group(left).lists, &self.group(right).lists);
        let (few, many) = if left.len() <= right.len() { (left, right) } else { (right, left) };
        few.iter().copied().filter(|list| many.binary_search(list).is_ok())
    }

    /// Whether a list or a decision says that these are two things.
    pub fn are_listed_apart(&self, left: u32, right: u32) -> bool {
        !self.group(left).lists.is_empty()
            && self.shared_lists(left, right).next().is_some()
            && !self.are_one(left, right)
    }

    pub fn are_decided_apart(&self, left: u32, right: u32) -> bool {
        self.shared_lists(left, right).any(|list| list >= FIRST_DECISION)
    }

    /// Whether a list, a decision or their names say that these are two things.
    pub fn differ(&self, left: u32, right: u32) -> bool {
        !self.are_one(left, right) && (self.are_listed_apart(left, right) || self.names_conflict(left, right))
    }

    /// A decision or an equal value may have joined names that conflict. It is then enough to fit one of those.
    fn names_conflict(&self, left: u32, right: u32) -> bool {
        let (left, right) = (&self.group(left).named, &self.group(right).named);
        let conflict = |one: u32, other: u32| self.profiles.names_conflict(one, other);
        let fits_second_name = |stranger: u32, name: u32, group: &[u32]| {
            group.iter().any(|&second| conflict(name, second) && !conflict(stranger, second))
        };
        let parts = |one: u32, other: u32| {
            conflict(one, other) && !fits_second_name(one, other, right) && !fits_second_name(other, one, left)
        };
        left.iter().any(|&one| right.iter().any(|&other| parts(one, other)))
    }

    pub fn join(&mut self, left: u32, right: u32) {
        let (left, right) = (self.root(left) as usize, self.root(right) as usize);
        if left == right {
            return;
        }
        let (root, child) = if self.sizes[left] >= self.sizes[right] { (left, right) } else { (right, left) };
        self.parents[child] = root as u32;
        self.sizes[root] += self.sizes[child];
        let joining = std::mem::take(&mut self.groups[child]);
        let group = &mut self.groups[root];
        for list in joining.lists {
            if let Err(place) = group.lists.binary_search(&list) {
                group.lists.insert(place, list);
            }
        }
        group.sample.extend(joining.sample.into_iter().take(GROUP_SAMPLE - group.sample.len()));
        let names =
            |profile: u32| self.profiles.names.row(profile as usize).iter().map(|name| (name.column, &name.name));
        for member in joining.named {
            if !group.named.iter().any(|other| names(member).eq(names(*other))) {
                group.named.push(member);
            }
        }
    }
}
