//! Terms that are the same, as a union-find that can say why.

use rustc_hash::FxHashMap;

use crate::model::axiom::is_individual;
use crate::reason::Id;
use crate::reason::terms::Terms;

/// Each group is a tree whose root is its representative. The smaller tree goes under the larger, so no path is longer
/// than the logarithm of its size. Paths are never shortened, since they record which fact joined which terms.
#[derive(Default)]
pub struct Groups {
    /// By id: whether a term has a link. Joins ask this of every row.
    is_linked: Vec<bool>,
    links: FxHashMap<Id, Link>,
    /// By their representatives. A term that is alone has none.
    groups: FxHashMap<Id, Group>,
    /// Those that the tables have not yet followed.
    pub merges: Vec<Merge>,
}

#[derive(Clone, Copy)]
struct Link {
    parent: Id,
    /// Counts the links. It rises on the way to the root.
    number: usize,
    /// The fact that made it, seen from the child's side.
    bridge: Bridge,
}

/// A fact of `sameAs` that joined two groups, as it is crossed from one of them.
#[derive(Clone, Copy)]
pub struct Bridge {
    pub fact: [Id; 2],
    /// Whether it is entered at its first argument.
    pub is_forward: bool,
}

struct Group {
    /// The representative is the first.
    members: Vec<Id>,
    /// The first and the last in the order of keys, unless some member is a literal.
    ends: Option<[Id; 2]>,
}

/// One group has gone into another.
pub struct Merge {
    pub into: Id,
    /// The representative that it had is the first.
    pub members: Vec<Id>,
}

impl Groups {
    pub fn is_empty(&self) -> bool {
        self.links.is_empty()
    }

    pub fn is_representative(&self, id: Id) -> bool {
        !self.is_linked.get(id.0 as usize).is_some_and(|&is_linked| is_linked)
    }

    pub fn are_representatives(&self, ids: &[Id]) -> bool {
        ids.iter().all(|&id| self.is_representative(id))
    }

    pub fn representative(&self, mut id: Id) -> Id {
        while !self.is_representative(id) {
            id = self.links[&id].parent;
        }
        id
    }

    /// A term's group, with the representative first; `None` if it is alone.
    pub fn members(&self, id: Id) -> Option<&[Id]> {
        self.groups.get(&self.representative(id)).map(|group| &group.members[..])
    }

    /// The members of a term's group with the first and the last key.
    pub fn ends(&self, id: Id) -> Option<&[Id]> {
        self.groups.get(&self.representative(id))?.ends.as_ref().map(|ends| &ends[..])
    }

    pub fn all(&self) -> impl Iterator<Item = &[Id]> {
        self.groups.values().map(|group| &group.members[..])
    }

    /// Takes in a fact of `sameAs`.
    pub fn unite(&mut self, fact: [Id; 2], terms: &Terms) {
        let [first, second] = fact.map(|id| self.representative(id));
        if first == second {
            return;
        }
        let alone = |id| Group { members: vec![id], ends: is_individual(terms.get(id)).then_some([id, id]) };
        let [first, second] = [first, second].map(|id| self.groups.remove(&id).unwrap_or_else(|| alone(id)));
        let is_forward = first.members.len() < second.members.len();
        let (mut larger, smaller) = if is_forward { (second, first) } else { (first, second) };
        let (parent, child) = (larger.members[0], smaller.members[0]);
        self.links.insert(child, Link { parent, number: self.links.len(), bridge: Bridge { fact, is_forward } });
        self.is_linked.resize(self.is_linked.len().max(child.0 as usize + 1), false);
        self.is_linked[child.0 as usize] = true;
        let key = |id: &Id| terms.get(*id).text();
        larger.ends = (larger.ends.zip(smaller.ends))
            .map(|(a, b)| [std::cmp::min_by_key(a[0], b[0], key), std::cmp::max_by_key(a[1], b[1], key)]);
        larger.members.extend(&smaller.members);
        self.groups.insert(parent, larger);
        self.merges.push(Merge { into: parent, members: smaller.members });
    }

    /// The fact that first made two different terms the same, if any has.
    pub fn bridge(&self, mut from: Id, mut to: Id) -> Option<Bridge> {
        let mut last = None;
        while from != to {
            let number = |id| self.links.get(&id).map_or(usize::MAX, |link| link.number);
            let is_from = number(from) < number(to);
            let lower = if is_from { &mut from } else { &mut to };
            let Link { parent, bridge, .. } = *self.links.get(lower)?;
            *lower = parent;
            last = Some(Bridge { is_forward: bridge.is_forward == is_from, ..bridge });
        }
        last
    }
}
