//! Derivations as a proof. Where a fact is needed under other names than its derivation has, the laws of equality
//! lead from the one to the other.

use std::sync::Arc;

use indexmap::IndexSet;
use smallvec::smallvec;

use super::Reasoner;
use super::audience::EVERYONE;
use super::derivation::{Derivations, Ground, Lead};
use super::table::Ids;
use crate::diagnostic::Finding;
use crate::model::Predicate;
use crate::reason::{Fact, Id, Law, Proof, Reason, Step};

/// Up to this many members, two of a group are first asked whether one law or claim makes them the same. That costs
/// as much as the group is large.
const SMALL_GROUP: usize = 64;
/// A chain of `sameAs` of up to this many links is proved link by link, and a longer one by halves, to stay shallow.
const SHORT_CHAIN: usize = 8;

/// A table and a row of it.
pub type Place = (usize, usize);

/// A step of a proof.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Node {
    /// Several tables may hold one claim, so it is known by its id.
    Claim { id: u64, predicate: usize, names: Ids },
    /// A row that follows by a law, under the names of its derivation.
    Derived(Place),
    /// A row under other names.
    Renamed(Place, Ids),
    /// Two different terms are the same in a table of `sameAs`, by symmetry or transitivity.
    Same(usize, [Id; 2]),
}

struct Tracer<'r, 's> {
    reasoner: &'r mut Reasoner<'s>,
    derivations: Derivations,
    nodes: IndexSet<Node>,
}

impl Reasoner<'_> {
    /// Why a fact holds, down to claims; `None` if it does not.
    pub fn prove(&mut self, predicate: &Predicate, arguments: &[Id]) -> Result<Option<Proof>, Finding> {
        let Some(place) = self.locate(predicate, EVERYONE, arguments)? else { return Ok(None) };
        let mut tracer = Tracer::new(self);
        let root = match tracer.without_equality(place.0, arguments)? {
            Some(node) => node,
            None => tracer.node(place, arguments)?,
        };
        tracer.proof(root).map(Some)
    }

    pub(super) fn prove_row(&mut self, place: Place, renaming: Option<Lead>) -> Result<Proof, Finding> {
        let place = self.original(place);
        let mut tracer = Tracer::new(self);
        if let Some(lead) = renaming {
            tracer.reasoner.rename(place, lead, &mut tracer.derivations);
        }
        let root = tracer.own_node(place)?;
        tracer.proof(root)
    }

    /// The row that stands for a fact, if it holds for an audience.
    fn locate(&mut self, predicate: &Predicate, audience: usize, names: &[Id]) -> Result<Option<Place>, Finding> {
        let Some(table) = self.table_of(predicate, audience) else { return Ok(None) };
        let find = |reasoner: &Self| {
            let mut row = reasoner.tables[table].row_of(names);
            if let Some(partition) = reasoner.histories[table].partition {
                let groups = reasoner.partitions[partition].groups.borrow();
                row[..names.len()].iter_mut().for_each(|id| *id = groups.representative(*id));
            }
            reasoner.tables[table].find(&row).map(|row| (table, row))
        };
        if find(self).is_none() {
            self.settle(predicate, audience, &Vec::from_iter(names.iter().copied().map(Some)))?;
        }
        Ok(find(self))
    }
}

impl<'r, 's> Tracer<'r, 's> {
    fn new(reasoner: &'r mut Reasoner<'s>) -> Self {
        Self { reasoner, derivations: Derivations::default(), nodes: IndexSet::new() }
    }

    fn proof(mut self, root: Node) -> Result<Proof, Finding> {
        let mut steps = Vec::new();
        self.nodes.insert(root);
        while let Some(node) = self.nodes.get_index(steps.len()).cloned() {
            steps.push(self.step(node)?);
        }
        Ok(Proof { steps })
    }

    fn names(&mut self, place: Place) -> Ids {
        self.reasoner.add_derivation(place, &mut self.derivations).names.clone()
    }

    fn predicate(&self, table: usize) -> usize {
        self.reasoner.extents[&table].key.predicate
    }

    /// For an original row, under the names of its derivation.
    fn own_node(&mut self, place: Place) -> Result<Node, Finding> {
        let names = self.names(place);
        match self.derivations[&place].ground {
            Ground::Claim(id) => Ok(Node::Claim { id, predicate: self.predicate(place.0), names }),
            Ground::Narrower(other) => self.node(other, &names),
            Ground::Law { .. } => Ok(Node::Derived(place)),
        }
    }

    /// For a row under any names that are the same as its terms.
    fn node(&mut self, place: Place, names: &[Id]) -> Result<Node, Finding> {
        let place = self.reasoner.original(place);
        if self.reasoner.partition_made_by(place.0).is_some() && names[0] != names[1] {
            return self.same_node(place.0, [names[0], names[1]]);
        }
        if *self.names(place) == *names {
            return self.own_node(place);
        }
        Ok(self.without_equality(place.0, names)?.unwrap_or_else(|| Node::Renamed(place, names.into())))
    }

    /// A fact that holds without the laws of equality is proved without them.
    fn without_equality(&mut self, table: usize, names: &[Id]) -> Result<Option<Node>, Finding> {
        let reasoner = &mut *self.reasoner;
        let is_large = |partition: usize| {
            reasoner.partitions[partition].groups.borrow().members(names[0]).is_some_and(|it| it.len() > SMALL_GROUP)
        };
        if !reasoner.has_groups(table) || reasoner.partition_made_by(table).is_some_and(is_large) {
            return Ok(None);
        }
        let key = reasoner.extents[&table].key;
        let audience = reasoner.audiences.without_equality(key.audience);
        let place = reasoner.locate(&reasoner.predicate(key).clone(), audience, names)?;
        place.map(|place| self.own_node(self.reasoner.original(place))).transpose()
    }

    fn same_node(&mut self, table: usize, pair: [Id; 2]) -> Result<Node, Finding> {
        Ok(self.direct(table, pair)?.unwrap_or(Node::Same(table, pair)))
    }

    /// The step for a fact of `sameAs` that needs neither symmetry nor transitivity.
    fn direct(&mut self, table: usize, pair: [Id; 2]) -> Result<Option<Node>, Finding> {
        if let Some(node) = self.without_equality(table, &pair)? {
            return Ok(Some(node));
        }
        let (place, _) = self.bridge(table, pair);
        (*self.names(place) == pair).then(|| self.own_node(place)).transpose()
    }

    /// The row that first made two terms the same, and its names in the order in which they are met.
    fn bridge(&mut self, table: usize, [from, to]: [Id; 2]) -> (Place, [Id; 2]) {
        let partition = self.reasoner.partition_made_by(table).map(|partition| &self.reasoner.partitions[partition]);
        let bridge = partition.and_then(|it| it.groups.borrow().bridge(from, to)).expect("they are in one group");
        let place = self.reasoner.place(table, &bridge.fact);
        let names = self.names(place);
        (place, if bridge.is_forward { [names[0], names[1]] } else { [names[1], names[0]] })
    }

    /// The terms from one to the other, of which each is made the same as the next by one row; and whether any of those
    /// rows has them in this order.
    fn chain(&mut self, table: usize, pair: [Id; 2]) -> (Vec<Id>, bool) {
        let mut chain = Vec::new();
        let mut has_forward = false;
        let mut waiting = vec![pair];
        while let Some([from, to]) = waiting.pop() {
            if from == to {
                chain.push(from);
            } else {
                let (place, [near, far]) = self.bridge(table, [from, to]);
                has_forward |= self.names(place)[0] == near;
                waiting.extend([[far, to], [from, near]]);
            }
        }
        (chain, has_forward)
    }

    fn step(&mut self, node: Node) -> Result<Step, Finding> {
        let (predicate, names, reason) = match node {
            Node::Claim { id, predicate, names } => (predicate, names, Reason::Claimed(self.reasoner.source.cite(id)?)),
            Node::Derived(place) => (self.predicate(place.0), self.names(place), self.by_law(place)?),
            Node::Renamed(place, names) => (self.predicate(place.0), names.clone(), self.by_renaming(place, &names)?),
            Node::Same(table, [a, b]) => (self.predicate(table), smallvec![a, b], self.by_chain(table, [a, b])?),
        };
        let arguments = names.iter().map(|&id| self.reasoner.term(id).clone()).collect();
        Ok(Step { fact: Fact { predicate: self.reasoner.program.predicate(predicate).clone(), arguments }, reason })
    }

    fn by_law(&mut self, place: Place) -> Result<Reason, Finding> {
        let Ground::Law { number, premises, comparisons } = self.derivations[&place].ground.clone() else {
            unreachable!("only a row that follows by a law is a derived step")
        };
        let premises = premises.iter().map(|(place, names)| self.node(*place, names).map(|node| self.number(node)));
        let premises = premises.collect::<Result<_, _>>()?;
        let term = |id: Id| self.reasoner.term(id).clone();
        let comparisons = comparisons.iter().map(|&(left, operator, right)| (term(left), operator, term(right)));
        let law = Arc::clone(&self.reasoner.program.laws[number]);
        Ok(Reason::Derived { law, premises, comparisons: comparisons.collect() })
    }

    /// Renames the last argument that differs.
    fn by_renaming(&mut self, place: Place, names: &[Id]) -> Result<Reason, Finding> {
        let own = self.names(place);
        let position = (0..own.len()).rfind(|&at| own[at] != names[at]).expect("some name differs");
        let partition = self.reasoner.histories[place.0].partition.expect("only equality renames");
        let same = self.reasoner.partitions[partition].same;
        if place.0 == same {
            // A term is the same as itself by way of any other.
            return self.by_way_of(same, [names[0], own[position], names[0]]);
        }
        let mut before = Ids::from_slice(names);
        before[position] = own[position];
        let premises = [self.node(place, &before)?, self.same_node(same, [own[position], names[position]])?];
        let predicate = self.reasoner.program.predicate(self.predicate(place.0));
        let law = self.reasoner.program.equality().substitution(predicate, position);
        Ok(self.by_equality(law.into(), premises))
    }

    fn by_chain(&mut self, table: usize, [from, to]: [Id; 2]) -> Result<Reason, Finding> {
        let (chain, has_forward) = self.chain(table, [from, to]);
        if !has_forward || self.direct(table, [to, from])?.is_some() {
            let reverse = self.same_node(table, [to, from])?;
            return Ok(self.by_equality(Arc::clone(&self.reasoner.program.equality().symmetry), [reverse]));
        }
        let links = chain.len() - 1;
        self.by_way_of(table, [from, chain[if links <= SHORT_CHAIN { links - 1 } else { links / 2 }], to])
    }

    fn by_way_of(&mut self, table: usize, [from, between, to]: [Id; 3]) -> Result<Reason, Finding> {
        let premises = [self.same_node(table, [from, between])?, self.same_node(table, [between, to])?];
        Ok(self.by_equality(Arc::clone(&self.reasoner.program.equality().transitivity), premises))
    }

    fn by_equality(&mut self, law: Arc<Law>, premises: impl IntoIterator<Item = Node>) -> Reason {
        let premises = premises.into_iter().map(|node| self.number(node)).collect();
        Reason::Derived { law, premises, comparisons: Vec::new() }
    }

    fn number(&mut self, node: Node) -> usize {
        self.nodes.insert_full(node).0
    }
}
