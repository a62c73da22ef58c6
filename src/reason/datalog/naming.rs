//! From representatives back to names.
//!
//! A join finds representatives, but a comparison such as `?x != ?y` is about names, and so is an answer. A solution
//! therefore stands for each choice of names from its groups that passes the tests.

use std::borrow::Cow;
use std::cell::RefCell;
use std::ops::ControlFlow;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::clause::{Conjunction, Test};
use super::groups::Groups;
use super::table::{Columns, Ids, Table};
use crate::diagnostic::deadline;
use crate::model::Operator;
use crate::reason::Id;
use crate::reason::terms::Terms;

/// It serves one join.
pub struct Naming<'a> {
    /// A join that concludes `sameAs` adds to them as it goes.
    groups: &'a RefCell<Groups>,
    body: &'a Conjunction,
    terms: &'a Terms,
    /// What a test gave on whole groups, by its number and its operands.
    verdicts: RefCell<FxHashMap<(usize, Ids), bool>>,
    /// What decided the names of the solutions so far. Another solution with the same would only repeat them.
    named: RefCell<FxHashSet<Ids>>,
}

/// Names that are being chosen for one solution.
struct Choice<'a> {
    groups: &'a Groups,
    /// For each register.
    names: SmallVec<[Id; 8]>,
    /// The registers that have several names: the wanted ones, then those that are only tested.
    open: Columns,
    wanted: usize,
}

impl<'a> Naming<'a> {
    pub fn new(groups: &'a RefCell<Groups>, body: &'a Conjunction, terms: &'a Terms) -> Self {
        Self { groups, body, terms, verdicts: RefCell::default(), named: RefCell::default() }
    }

    /// The conjunction to join: its constants are replaced where a table holds representatives.
    pub fn represented(&self, tables: &[Table]) -> Cow<'a, Conjunction> {
        let groups = self.groups.borrow();
        let mut body = Cow::Borrowed(self.body);
        for &register in self.body.goals.iter().flat_map(|goal| &goal.registers[..tables[goal.table].represented]) {
            if let Some(id) = self.body.constants[register].filter(|&id| !groups.is_representative(id)) {
                body.to_mut().constants[register] = Some(groups.representative(id));
            }
        }
        body
    }

    pub fn is_current(&self, table: &Table, row: &[Id]) -> bool {
        self.groups.borrow().are_representatives(&row[..table.represented])
    }

    /// Whether a test holds for any names, whatever the other tests ask of them.
    pub fn may_pass(&self, test: usize, values: &[Id]) -> bool {
        let operand = |&register: &usize| match self.body.constants[register] {
            Some(name) => (name, false),
            None => (values[register], true),
        };
        self.holds_for_any(&self.groups.borrow(), test, self.body.tests[test].registers().iter().map(operand))
    }

    /// Each operand is a term, and whether any member of its group may stand for it.
    fn holds_for_any(&self, groups: &Groups, number: usize, operands: impl Iterator<Item = (Id, bool)>) -> bool {
        let test = &self.body.tests[number];
        let operands: SmallVec<[(Id, bool); 2]> = operands.collect();
        // If any two keys are in some order, or differ, then so do the ends of their groups.
        let is_order = matches!(test, Test::Compare(operator, _) if *operator != Operator::Equal);
        let choices = operands.iter().map(|(id, is_open)| {
            let ends = groups.ends(*id).filter(|_| is_order);
            is_open.then(|| ends.or_else(|| groups.members(*id))).flatten().unwrap_or(std::slice::from_ref(id))
        });
        let choices: SmallVec<[&[Id]; 2]> = choices.collect();
        let (left, right) = (choices[0], choices[choices.len() - 1]);
        let search = || match test.registers() {
            [a, b] if a != b => left.iter().any(|&a| right.iter().any(|&b| test.holds_of(a, b, self.terms))),
            _ => left.iter().any(|&a| test.holds_of(a, a, self.terms)),
        };
        if left.len().max(right.len()) <= 2 {
            return search();
        }
        let key = choices.iter().flat_map(|ids| [ids[0], ids[ids.len() - 1]]).collect();
        *self.verdicts.borrow_mut().entry((number, key)).or_insert_with(search)
    }

    /// Gives `emit` a name for every register, once for each choice of names for the `wanted` ones that can pass.
    pub fn each(
        &self,
        values: &[Id],
        wanted: &[usize],
        emit: &mut dyn FnMut(&[Id]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let groups = self.groups.borrow();
        let mut choice = Choice { groups: &groups, names: self.body.names(values), open: Columns::new(), wanted: 0 };
        let tested = self.body.tests.iter().flat_map(Test::registers);
        for (place, &register) in wanted.iter().chain(tested).enumerate() {
            let has_several = !self.body.is_named(register) && groups.members(values[register]).is_some();
            if has_several && !choice.open.contains(&register) {
                choice.open.push(register);
                choice.wanted += usize::from(place < wanted.len());
            }
        }
        // The join could not yet hold a test to the names that its later goals gave.
        if !self.body.name_registers.is_empty() && !self.can_pass(&choice, 0) {
            return ControlFlow::Continue(());
        }
        if choice.wanted > 0 && !self.named.borrow_mut().insert(self.signature(&choice, wanted)) {
            return ControlFlow::Continue(());
        }
        self.choose(&mut choice, 0, emit).map_continue(drop)
    }

    fn signature(&self, choice: &Choice<'_>, wanted: &[usize]) -> Ids {
        let mut signature: Ids = wanted.iter().map(|&register| choice.names[register]).collect();
        for (number, registers) in self.body.tests.iter().map(Test::registers).enumerate() {
            if registers.iter().any(|register| choice.open.contains(register)) {
                signature.push(Id(number as u32));
                signature.extend(registers.iter().map(|&register| choice.names[register]));
            }
        }
        signature
    }

    /// With the first `chosen` of the open registers named.
    fn can_pass(&self, choice: &Choice<'_>, chosen: usize) -> bool {
        let operand = |register: &usize| (choice.names[*register], choice.open[chosen..].contains(register));
        let mut tests = self.body.tests.iter().enumerate();
        tests.all(|(number, test)| self.holds_for_any(choice.groups, number, test.registers().iter().map(operand)))
    }

    /// Continues with whether any choice has passed.
    fn choose(
        &self,
        choice: &mut Choice<'_>,
        chosen: usize,
        emit: &mut dyn FnMut(&[Id]) -> ControlFlow<()>,
    ) -> ControlFlow<(), bool> {
        let Some(&register) = choice.open.get(chosen) else { return emit(&choice.names).map_continue(|()| true) };
        deadline::tick();
        let (groups, value) = (choice.groups, choice.names[register]);
        let is_wanted = chosen < choice.wanted;
        // Where one name is enough, these are the likeliest to pass.
        let likely = std::iter::once(&value).chain(groups.ends(value).unwrap_or_default()).filter(|_| !is_wanted);
        let mut has_passed = false;
        for &name in likely.chain(groups.members(value).unwrap_or_default()) {
            choice.names[register] = name;
            has_passed |= self.can_pass(choice, chosen + 1) && self.choose(choice, chosen + 1, emit)?;
            if has_passed && !is_wanted {
                break;
            }
        }
        choice.names[register] = value;
        ControlFlow::Continue(has_passed)
    }
}
