//! Magic sets, on one column at a time.
//!
//! A predicate is wanted in full, or for a set of terms in some column. Its laws then run under that set, and pass
//! it on from atom to atom of their bodies. Wanting too much is never wrong, only slower.

use indexmap::IndexSet;
use smallvec::smallvec;

use super::Reasoner;
use super::clause::{Compiler, Conjunction, Goal, Purpose};
use super::fixpoint::{Cause, Task};
use super::program::first_link;
use super::rewrite::Partition;
use crate::diagnostic::Finding;
use crate::model::{Predicate, Term};
use crate::reason::Id;

/// Which facts a table holds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key {
    pub predicate: usize,
    pub audience: usize,
    /// Of a transitive relation, only what holds for some other reason. Extending paths one such step at a time
    /// tries far fewer pairs than joining paths with paths.
    pub is_steps: bool,
}

/// How much of a table of facts has been asked for.
pub struct Extent {
    pub key: Key,
    pub is_whole: bool,
    /// For each column, the table of the terms that are wanted there.
    pub demands: Vec<Option<usize>>,
    /// Whether it has every claim that it will ever need.
    pub is_loaded: bool,
    /// The clauses that fill it, and those that pass on their demands.
    pub clauses: Vec<usize>,
}

/// Where the values of a register can come from.
#[derive(Clone)]
enum Supply {
    Unknown,
    /// A table of one column.
    Set(usize),
    /// The solutions of some goals.
    Goals(Vec<Goal>),
}

impl Reasoner<'_> {
    /// `None` if the predicate can have no facts.
    pub(super) fn table_of(&mut self, predicate: &Predicate, audience: usize) -> Option<usize> {
        let predicate = self.program.entries.get_index_of(predicate)?;
        Some(self.table_for(Key { predicate, audience, is_steps: false }))
    }

    fn table_for(&mut self, key: Key) -> usize {
        if let Some(&table) = self.table_numbers.get(&key) {
            return table;
        }
        let arity = self.predicate(key).arity;
        let table = self.new_table_of_facts(key);
        let has_no_claims = self.program.entries[key.predicate].claims == 0;
        let is_loaded = has_no_claims || (!key.is_steps && !self.transitive_laws(key).is_empty());
        let extent = Extent { key, is_whole: false, demands: vec![None; arity], is_loaded, clauses: Vec::new() };
        self.extents.insert(table, extent);
        self.table_numbers.insert(key, table);
        table
    }

    fn new_table_of_facts(&mut self, key: Key) -> usize {
        let arity = self.predicate(key).arity;
        let Some(same) = self.program.same.filter(|_| self.audiences.has_equality(key.audience)) else {
            return self.new_table(arity);
        };
        let table = self.new_table(if self.program.entries[key.predicate].is_of_names { 2 * arity } else { arity });
        let partition = if key.predicate == same {
            self.partitions.push(Partition::new(table));
            self.partitions.len() - 1
        } else {
            let same = self.table_for(Key { predicate: same, is_steps: false, ..key });
            self.partition_made_by(same).expect("it was made with its table")
        };
        self.tables[table].represented = arity;
        self.histories[table].partition = Some(partition);
        self.partitions[partition].facts.push(table);
        table
    }

    pub(super) fn predicate(&self, key: Key) -> &Predicate {
        self.program.predicate(key.predicate)
    }

    pub(super) fn extent(&mut self, table: usize) -> &mut Extent {
        self.extents.get_mut(&table).expect("only a table of facts is wanted")
    }

    /// The laws that make a predicate transitive for the whole of an audience.
    fn transitive_laws(&mut self, key: Key) -> Vec<usize> {
        if self.program.same == Some(key.predicate) || self.program.entries[key.predicate].is_of_names {
            return Vec::new();
        }
        let laws = self.program.entries[key.predicate].laws.iter().map(|&(law, _)| (law, &self.program.laws[law]));
        let transitive = laws.filter(|(_, law)| {
            first_link(law).is_some() && self.audiences.using(key.audience, law.ontology.as_ref()) == Some(key.audience)
        });
        transitive.map(|(number, _)| number).collect()
    }

    pub(super) fn want_all(&mut self, table: usize) {
        let extent = self.extent(table);
        if !std::mem::replace(&mut extent.is_whole, true) {
            std::mem::take(&mut extent.clauses).into_iter().for_each(|clause| self.clauses[clause].is_retired = true);
            self.tasks.extend([Task::LoadAll(table), Task::Compile(table, None)]);
        }
    }

    pub(super) fn want_term(&mut self, table: usize, column: usize, id: Id) {
        if let Some(demand) = self.demand(table, column) {
            let first = self.tables[demand].len();
            self.tables[demand].insert(&[id]);
            self.note_growth(demand, first, Cause::Demand);
        }
    }

    /// The table of the terms that are wanted in a column; `None` if all are.
    pub(super) fn demand(&mut self, table: usize, column: usize) -> Option<usize> {
        let extent = self.extent(table);
        if extent.is_whole || extent.demands[column].is_some() {
            return extent.demands[column].filter(|_| !extent.is_whole);
        }
        let demand = self.new_table(1);
        self.histories[demand].wanted_of = Some((table, column));
        self.extent(table).demands[column] = Some(demand);
        if let Some(partition) = self.histories[table].partition {
            self.histories[demand].partition = Some(partition);
            self.partitions[partition].demands.push(demand);
        }
        self.tasks.push_back(Task::Compile(table, Some(column)));
        Some(demand)
    }

    /// Makes the clauses that fill a table: all of it, or for what is wanted in a column.
    pub(super) fn compile(&mut self, table: usize, column: Option<usize>) {
        let Extent { key, is_whole, .. } = *self.extent(table);
        if is_whole && column.is_some() {
            return;
        }
        let (first, transitive) = (self.clauses.len(), self.transitive_laws(key));
        self.want_groups(table, column);
        match transitive.first() {
            Some(&law) if !key.is_steps => self.compile_paths(table, law, column),
            _ => {
                let mut laws = self.program.entries[key.predicate].laws.clone();
                if self.partition_made_by(table).is_some() {
                    self.delegate_sameness(table, &mut laws, column);
                }
                for (law, position) in laws {
                    if !transitive.contains(&law)
                        && let Some((body, head)) = self.compile_law(table, law, position)
                    {
                        self.install(body, head, Purpose::Law(law), column);
                    }
                }
            }
        }
        let made = first..self.clauses.len();
        self.extent(table).clauses.extend(made);
    }

    /// Leaves each law of `sameAs` that binds a narrower audience to that one, and takes over its groups. Only there
    /// does a merge outdate the rows that the law reads, which keeps it from trying every pair of a group.
    fn delegate_sameness(&mut self, table: usize, laws: &mut Vec<(usize, usize)>, column: Option<usize>) {
        let key = self.extents[&table].key;
        let mut narrower = IndexSet::new();
        laws.retain(|&(law, _)| {
            let audience = self.audiences.using(key.audience, self.program.laws[law].ontology.as_ref());
            narrower.extend(audience.filter(|&audience| audience != key.audience));
            audience == Some(key.audience)
        });
        for audience in narrower {
            let own = self.table_for(Key { audience, ..key });
            self.install_copy(own, table, Purpose::Narrower, column);
        }
    }

    fn install_copy(&mut self, from: usize, to: usize, purpose: Purpose, column: Option<usize>) {
        let goal = |table| Goal { table, registers: smallvec![0, 1] };
        let body = Conjunction { constants: vec![None; 2], goals: vec![goal(from)], ..Conjunction::default() };
        self.install(body, goal(to), purpose, column);
    }

    fn compile_law(&mut self, table: usize, law: usize, position: usize) -> Option<(Conjunction, Goal)> {
        let law = self.program.laws[law].clone();
        let audience = self.audiences.using(self.extents[&table].key.audience, law.ontology.as_ref())?;
        let mut compiler = Compiler::default();
        compiler.tests(&law.comparisons, &law.filters, &mut |term| self.intern(term));
        for atom in &law.body {
            let registers = compiler.registers(&atom.operands, &mut |term| self.intern(term));
            let facts = self.table_of(&atom.into(), audience)?;
            compiler.conjunction.add_goal(facts, self.tables[facts].rows.arity(), registers);
        }
        let registers = compiler.registers(&law.head[position].operands, &mut |term| self.intern(term));
        Some((compiler.conjunction, Goal { table, registers }))
    }

    /// A path is a step, or a path with one more step at the end that is not the wanted one.
    fn compile_paths(&mut self, table: usize, law: usize, column: Option<usize>) {
        let steps = self.table_for(Key { is_steps: true, ..self.extents[&table].key });
        self.install_copy(steps, table, Purpose::Steps, column);
        if let (Some(first), Some((mut body, head))) =
            (first_link(&self.program.laws[law]), self.compile_law(table, law, 0))
        {
            body.goals[if column == Some(1) { first } else { 1 - first }].table = steps;
            self.install(body, head, Purpose::Law(law), column);
        }
    }

    fn install(&mut self, mut body: Conjunction, head: Goal, purpose: Purpose, column: Option<usize>) {
        let demand =
            column.and_then(|column| Some((self.extents[&head.table].demands[column]?, head.registers[column])));
        self.pass_on(&body, demand, false);
        body.goals.extend(demand.map(|(table, register)| Goal { table, registers: smallvec![register] }));
        self.add_clause(body, head, purpose);
    }

    /// Works out all that a query can need.
    pub(super) fn prepare(&mut self, query: &Conjunction) -> Result<(), Finding> {
        let first = self.clauses.len();
        self.pass_on(query, None, true);
        let own = first..self.clauses.len();
        self.saturate()?;
        self.clauses[own].iter_mut().for_each(|clause| clause.is_retired = true);
        Ok(())
    }

    /// Wants of each goal what the goals before it can supply. `demand` is a set of values for one register.
    ///
    /// A goal that nothing narrows is wanted in full. In a query it narrows the others; in a law, whose atoms are
    /// seldom selective and often wanted again, it does not.
    fn pass_on(&mut self, body: &Conjunction, demand: Option<(usize, usize)>, is_query: bool) {
        let mut supplies = vec![Supply::Unknown; body.constants.len()];
        if let Some((table, register)) = demand.filter(|&(_, register)| body.constants[register].is_none()) {
            supplies[register] = Supply::Set(table);
        }
        let mut waiting: Vec<&Goal> = body.goals.iter().collect();
        while !waiting.is_empty() {
            let (next, column) = self.next_goal(body, &waiting, &supplies, is_query);
            let goal = waiting.remove(next);
            let mut goals = vec![goal.clone()];
            match column.map(|column| (column, goal.registers[column], body.constants[goal.registers[column]])) {
                Some((column, _, Some(id))) => self.want_term(goal.table, column, id),
                Some((column, register, None)) => {
                    let set =
                        Goal { table: self.set_of(body, &mut supplies, register), registers: smallvec![register] };
                    if let Some(table) = self.demand(goal.table, column).filter(|&table| table != set.table) {
                        self.add_demand(body, vec![set.clone()], table, register);
                    }
                    goals.push(set);
                }
                None => self.want_all(goal.table),
            }
            for &register in goal.registers.iter().filter(|_| is_query || column.is_some()) {
                if body.constants[register].is_none() && matches!(supplies[register], Supply::Unknown) {
                    supplies[register] = Supply::Goals(goals.clone());
                }
            }
        }
    }

    /// The goal that is best narrowed, and its column: by a supplied variable, else by a key, else by a literal.
    fn next_goal(
        &self,
        body: &Conjunction,
        waiting: &[&Goal],
        supplies: &[Supply],
        is_query: bool,
    ) -> (usize, Option<usize>) {
        let rank = |register: usize| match (body.constants[register].map(|id| self.term(id)), &supplies[register]) {
            (None, Supply::Unknown) => None,
            (None, _) => Some(0),
            (Some(Term::Key(_) | Term::Constant(_)), _) => Some(1),
            (Some(_), _) => Some(2),
        };
        let places = waiting.iter().enumerate().flat_map(|(next, goal)| {
            let arguments = &goal.registers[..self.extents[&goal.table].demands.len()];
            arguments.iter().enumerate().filter_map(move |(column, &at)| Some((rank(at)?, next, column)))
        });
        let weight = |next: &usize| self.program.weight(self.extents[&waiting[*next].table].key.predicate);
        match places.min() {
            Some((_, next, column)) => (next, Some(column)),
            None if is_query && waiting.len() > 1 => ((0..waiting.len()).min_by_key(weight).unwrap_or(0), None),
            None => (0, None),
        }
    }

    /// The table of the values that a supplied register can have.
    fn set_of(&mut self, body: &Conjunction, supplies: &mut [Supply], register: usize) -> usize {
        if let Supply::Set(table) = supplies[register] {
            return table;
        }
        let table = self.new_table(1);
        if let Supply::Goals(goals) = std::mem::replace(&mut supplies[register], Supply::Set(table)) {
            self.add_demand(body, goals, table, register);
        }
        table
    }

    fn add_demand(&mut self, body: &Conjunction, goals: Vec<Goal>, table: usize, register: usize) {
        let is_known =
            |at: &usize| body.constants[*at].is_some() || goals.iter().any(|goal| goal.registers.contains(at));
        let tests = body.tests.iter().filter(|test| test.registers().iter().all(is_known)).cloned().collect();
        let mut narrowed = Conjunction { constants: body.constants.clone(), goals, tests, name_registers: Vec::new() };
        // A mere set does not know its groups, in which another name may pass.
        if self.partition_of(&narrowed) != self.partition_of(body) {
            narrowed.tests.clear();
        }
        self.add_clause(narrowed, Goal { table, registers: smallvec![register] }, Purpose::Demand);
    }
}
