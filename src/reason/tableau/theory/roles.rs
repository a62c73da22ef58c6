//! Properties as numbers, with their hierarchy closed under inverses and transitivity.

use rustc_hash::FxHashSet;

use crate::model::Symbol;
use crate::model::axiom::Property;
use crate::reason::tableau::OrderedSet;

/// A property in one direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Role(u32);

impl Role {
    pub fn inverse(self) -> Self {
        Self(self.0 ^ 1)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Default)]
pub struct Roles {
    /// A property that has both literals and individuals for values is two roles.
    names: OrderedSet<(Symbol, bool)>,
    parents: Vec<Vec<Role>>,
    transitive: Vec<Role>,
    /// Sorted, and with the role itself.
    above: Vec<Vec<Role>>,
    transitive_below: Vec<Vec<Role>>,
}

impl Roles {
    pub fn role(&mut self, property: &Property, is_data: bool) -> Role {
        let (number, is_new) = self.names.insert_full((property.symbol.clone(), is_data));
        let role = Role(number as u32 * 2);
        for direction in [role, role.inverse()].into_iter().filter(|_| is_new) {
            self.parents.push(Vec::new());
            self.above.push(vec![direction]);
            self.transitive_below.push(Vec::new());
        }
        if property.is_inverse { role.inverse() } else { role }
    }

    pub fn every(&self) -> impl Iterator<Item = Role> + use<> {
        (0..self.above.len() as u32).map(Role)
    }

    pub fn include(&mut self, below: Role, above: Role) {
        self.parents[below.index()].push(above);
        self.parents[below.inverse().index()].push(above.inverse());
    }

    pub fn make_transitive(&mut self, role: Role) {
        self.transitive.extend([role, role.inverse()]);
    }

    /// Works out the hierarchy, once every inclusion is known.
    pub fn close(&mut self) {
        for role in self.every() {
            let (mut found, mut waiting) = (FxHashSet::from_iter([role]), vec![role]);
            while let Some(next) = waiting.pop() {
                waiting.extend(self.parents[next.index()].iter().filter(|&&parent| found.insert(parent)));
            }
            self.above[role.index()] = found.into_iter().collect();
            self.above[role.index()].sort_unstable();
        }
        for &role in &self.transitive {
            self.above[role.index()].iter().for_each(|above| self.transitive_below[above.index()].push(role));
        }
    }

    pub fn above(&self, role: Role) -> &[Role] {
        &self.above[role.index()]
    }

    pub fn implies(&self, below: Role, above: Role) -> bool {
        below == above || self.above(below).binary_search(&above).is_ok()
    }

    /// The transitive roles that imply it. Only a role without any may be counted.
    pub fn transitive_below(&self, role: Role) -> &[Role] {
        &self.transitive_below[role.index()]
    }

    pub fn is_data(&self, role: Role) -> bool {
        self.names[role.index() / 2].1
    }
}
