//! Nodes that stand for literals. Each needs a value that passes its tests, and those that differ need different ones.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::NodeId;
use super::reasons::Reason;
use super::{Halt, Step, Tableau};
use crate::reason::tableau::OrderedSet;
use crate::reason::tableau::theory::{Concept, Test, Value, View, scarce_values};

/// A node that has few values to choose from, which go by numbers.
type Scarce = (NodeId, Rc<[usize]>);

impl<'t> Tableau<'t> {
    fn tests(&self, node: NodeId) -> Vec<(Concept, (&'t Test, bool))> {
        let test = |&concept| match self.theory.view(concept) {
            View::Test(test, passes) => Some((concept, (test, passes))),
            _ => None,
        };
        self.graph[node].label.keys().filter_map(test).collect()
    }

    pub(super) fn check_value(&mut self, node: NodeId) -> Step {
        let (concepts, mut tests): (Vec<_>, Vec<_>) = self.tests(node).into_iter().unzip();
        if scarce_values(&tests, 1).is_none() {
            return Ok(());
        }
        // Blaming only the tests that are needed lets the search jump further back.
        let mut reason = Reason::NONE;
        for (at, concept) in concepts.iter().enumerate().rev() {
            let test = tests.remove(at);
            if scarce_values(&tests, 1).is_none() {
                tests.push(test);
                reason = self.reasons.both(reason, self.graph[node].label[concept]);
            }
            self.tick()?;
        }
        Err(Halt::Clash(reason))
    }

    pub(super) fn check_distinct_values(&mut self, mut nodes: Vec<NodeId>) -> Step {
        nodes.sort_unstable();
        nodes.dedup();
        let mut families = BTreeMap::<Option<NodeId>, Vec<NodeId>>::new();
        for node in nodes {
            let here = &self.graph[node];
            if here.is_data && here.is_alive() && !here.groups.is_empty() {
                families.entry(here.parent).or_default().push(node);
            }
        }
        for siblings in families.values() {
            let scarce = self.scarce(siblings);
            if self.is_overfull(&scarce) || !self.can_assign(&scarce)? {
                let nodes = scarce.iter().map(|(node, _)| &self.graph[*node]);
                let reasons = nodes.flat_map(|node| node.label.values().chain(node.groups.values())).copied();
                return Err(Halt::Clash(self.reasons.all(reasons)));
            }
        }
        Ok(())
    }

    /// A node with as many values as it has siblings finds one whatever they take, and is left out.
    fn scarce(&self, siblings: &[NodeId]) -> Vec<Scarce> {
        let mut numbers = OrderedSet::<Value>::default();
        let mut known = FxHashMap::<Vec<Concept>, Option<Rc<[usize]>>>::default();
        let with_values = |&node: &NodeId| {
            let (concepts, tests): (Vec<_>, Vec<_>) = self.tests(node).into_iter().unzip();
            let values = known.entry(concepts).or_insert_with(|| {
                Some(
                    scarce_values(&tests, siblings.len())?
                        .into_iter()
                        .map(|value| numbers.insert_full(value).0)
                        .collect(),
                )
            });
            Some((node, values.clone()?))
        };
        let mut scarce: Vec<Scarce> = siblings.iter().filter_map(with_values).collect();
        scarce.sort_by_key(|(_, values)| values.len());
        scarce
    }

    /// Whether some members of a group outnumber the values that they have between them.
    fn is_overfull(&self, scarce: &[Scarce]) -> bool {
        let mut groups = FxHashMap::<u32, (usize, FxHashSet<usize>, Option<&Rc<[usize]>>)>::default();
        scarce.iter().any(|(node, values)| {
            self.graph[*node].groups.keys().any(|&group| {
                let (members, between, last) = groups.entry(group).or_default();
                if !last.replace(values).is_some_and(|last| Rc::ptr_eq(last, values)) {
                    between.extend(values.iter());
                }
                *members += 1;
                *members > between.len()
            })
        })
    }

    /// Tries the assignments in order. `tried` holds, for each node that has a value, its place among the node's.
    fn can_assign(&mut self, scarce: &[Scarce]) -> Step<bool> {
        let (mut tried, mut from) = (Vec::<usize>::new(), 0);
        let mut taken = FxHashSet::<(u32, usize)>::default();
        while let Some((node, values)) = scarce.get(tried.len()) {
            let groups = &self.graph[*node].groups;
            if let Some(at) =
                (from..values.len()).find(|&at| groups.keys().all(|&group| !taken.contains(&(group, values[at]))))
            {
                taken.extend(groups.keys().map(|&group| (group, values[at])));
                tried.push(at);
                from = 0;
            } else {
                let Some(at) = tried.pop() else { return Ok(false) };
                let (node, values) = &scarce[tried.len()];
                for &group in self.graph[*node].groups.keys() {
                    taken.remove(&(group, values[at]));
                }
                from = at + 1;
            }
            self.tick()?;
        }
        Ok(true)
    }
}
