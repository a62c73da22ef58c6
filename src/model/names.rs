//! The names that go without a prefix in an ontology.

use std::collections::{BTreeMap, btree_map};
use std::ops::{Deref, DerefMut};
use std::sync::{Arc, OnceLock};

use super::{Definition, Scope};

type Map = BTreeMap<String, Definition>;

/// It reads as a map of all the names. An RDF ontology has those of its imports too, and they are gathered only when
/// someone asks for them: doing so for each of many modules would take the square of their number.
#[derive(Debug, Default)]
pub struct NameTable {
    own: Map,
    /// RDF lets one name be a class, a property and an individual at once. These are its uses after the first.
    other_uses: Vec<(String, Definition)>,
    inherited_from: Option<Arc<Scope>>,
    all: OnceLock<Map>,
}

impl NameTable {
    /// Adds the names of every ontology that a scope reaches. A nearer one hides a farther one.
    pub fn inherit(&mut self, scope: &Arc<Scope>) {
        self.inherited_from = (!scope.imports().is_empty()).then(|| Arc::clone(scope));
        self.all.take();
    }

    /// Adds a name, or another use of one that is there.
    pub fn add(&mut self, name: String, definition: Definition) {
        match self.own.get(&name) {
            None => drop(self.insert(name, definition)),
            Some(first) if first.kind() != definition.kind() => self.other_uses.push((name, definition)),
            Some(_) => {}
        }
    }

    /// Each use of each name that is not inherited.
    pub fn own(&self) -> impl Iterator<Item = (&String, &Definition)> + Clone {
        self.own.iter().chain(self.other_uses.iter().map(|(name, definition)| (name, definition)))
    }

    /// The first use of a name that is wanted, else its first. Inherited names do not count.
    pub fn own_use(&self, name: &str, is_wanted: impl Fn(&Definition) -> bool) -> Option<&Definition> {
        let first = self.own.get(name)?;
        let others = self.other_uses.iter().filter(|(known, _)| known == name).map(|(_, definition)| definition);
        std::iter::once(first).chain(others).find(|definition| is_wanted(definition)).or(Some(first))
    }

    /// The same among all the names.
    pub fn any_use(&self, name: &str, is_wanted: impl Fn(&Definition) -> bool) -> Option<&Definition> {
        let first = self.own_use(name, &is_wanted).or_else(|| self.get(name))?;
        if is_wanted(first) {
            return Some(first);
        }
        let imported = self.inherited_from.iter().flat_map(|scope| scope.reached());
        let mut uses = imported.filter_map(|ontology| ontology.names.own_use(name, &is_wanted));
        uses.find(|other| other.symbol() == first.symbol() && is_wanted(other)).or(Some(first))
    }
}

impl Deref for NameTable {
    type Target = Map;

    fn deref(&self) -> &Map {
        let Some(scope) = &self.inherited_from else { return &self.own };
        self.all.get_or_init(|| {
            let mut all = self.own.clone();
            for (name, definition) in scope.reached().into_iter().flat_map(|ontology| &ontology.names.own) {
                all.entry(name.clone()).or_insert_with(|| definition.clone());
            }
            all
        })
    }
}

/// Only its own names can be changed.
impl DerefMut for NameTable {
    fn deref_mut(&mut self) -> &mut Map {
        self.all.take();
        &mut self.own
    }
}

impl<'a> IntoIterator for &'a NameTable {
    type Item = (&'a String, &'a Definition);
    type IntoIter = btree_map::Iter<'a, String, Definition>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl FromIterator<(String, Definition)> for NameTable {
    fn from_iter<T: IntoIterator<Item = (String, Definition)>>(names: T) -> Self {
        let mut table = Self::default();
        names.into_iter().for_each(|(name, definition)| table.add(name, definition));
        table
    }
}
