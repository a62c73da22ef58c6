//! The most specific categories of an instance: those that it is in, less the ancestors of any of them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Sheet;
use crate::catalog::Glossary;
use crate::diagnostic::Finding;
use crate::model::{Operand, Predicate, Symbol, Term};
use crate::reason::{Id, LawKind, Proof, Reasoner, Rows, Theory};

/// Up to this many instances are looked up one by one; for more, every category is worked out in full.
const FEW: usize = 16;

pub struct Categories<'a> {
    theory: &'a Theory,
    glossary: &'a Glossary,
    parents: FxHashMap<Symbol, Vec<Symbol>>,
    ancestors: FxHashMap<Symbol, FxHashSet<Symbol>>,
    /// The categories that have been given as answers, by their names.
    named: FxHashMap<Term, Symbol>,
}

impl<'a> Categories<'a> {
    pub fn new(theory: &'a Theory, glossary: &'a Glossary) -> Self {
        let mut parents: FxHashMap<Symbol, Vec<Symbol>> = FxHashMap::default();
        for law in theory.laws.iter().filter(|law| law.comparisons.is_empty() && law.filters.is_empty()) {
            if let [child] = &law.body[..]
                && let [Operand::Variable(_)] = child.operands[..]
            {
                let implied = law.head.iter().filter(|parent| parent.operands == child.operands);
                parents.entry(child.symbol.clone()).or_default().extend(implied.map(|parent| parent.symbol.clone()));
            }
        }
        Self { theory, glossary, parents, ancestors: FxHashMap::default(), named: FxHashMap::default() }
    }

    pub fn of_instance(&mut self, key: &Term, reasoner: &mut Reasoner<'_>) -> Result<Sheet, Finding> {
        let (id, mut rows) = (reasoner.intern(key), Rows::new(1));
        self.of(FxHashSet::from_iter([id]), reasoner)?.values().flatten().for_each(|&name| rows.push(&[name]));
        Ok(Sheet { columns: vec!["category".into()], rows })
    }

    pub fn proof(&self, key: &Term, name: &Term, reasoner: &mut Reasoner<'_>) -> Result<Vec<Proof>, Finding> {
        let id = reasoner.intern(key);
        reasoner.prove(&Predicate::category(self.named[name].clone()), &[id]).map(Vec::from_iter)
    }

    /// Repeats each row for each category of its term in a column. A term in no category gets an empty text.
    pub fn add_to(&mut self, sheet: &Sheet, column: usize, reasoner: &mut Reasoner<'_>) -> Result<Sheet, Finding> {
        let found = self.of(sheet.rows.iter().map(|row| row[column]).collect(), reasoner)?;
        let blank = vec![reasoner.intern(&Term::Text("".into()))];
        let mut wider = Sheet { columns: sheet.columns.clone(), rows: Rows::new(sheet.columns.len() + 1) };
        wider.add_column(format!("{}_category", sheet.columns[column]));
        for row in sheet.rows.iter() {
            found
                .get(&row[column])
                .unwrap_or(&blank)
                .iter()
                .for_each(|&name| wider.rows.push(&[row, &[name]].concat()));
        }
        Ok(wider)
    }

    /// For each instance, the names of its categories.
    fn of(&mut self, ids: FxHashSet<Id>, reasoner: &mut Reasoner<'_>) -> Result<FxHashMap<Id, Vec<Id>>, Finding> {
        let revised = self.theory.laws.iter().filter(|law| law.kind == LawKind::Revision);
        let earlier: FxHashSet<&Symbol> = revised.map(|law| &law.body[0].symbol).collect();
        let patterns: Vec<Option<Id>> =
            if ids.len() > FEW { vec![None] } else { ids.iter().copied().map(Some).collect() };
        let mut all: FxHashMap<Id, Vec<(Symbol, Id)>> = FxHashMap::default();
        for category in reasoner.predicates().into_iter().filter(|it| it.is_category && !earlier.contains(&it.symbol)) {
            let name = Term::Text(self.glossary.spell(&category.symbol).into());
            let entry = (category.symbol.clone(), reasoner.intern(&name));
            self.named.insert(name, category.symbol.clone());
            self.ancestors.insert(category.symbol.clone(), self.climb(&category.symbol));
            for &pattern in &patterns {
                for row in reasoner.facts(&category, &[pattern])?.iter().filter(|row| ids.contains(&row[0])) {
                    all.entry(row[0]).or_default().push(entry.clone());
                }
            }
        }
        let is_above = |a: &Symbol, b: &Symbol| self.ancestors[b].contains(a) && !self.ancestors[a].contains(b);
        let lowest = |all: Vec<(Symbol, Id)>| {
            all.iter().filter(|(a, _)| !all.iter().any(|(b, _)| is_above(a, b))).map(|&(_, name)| name).collect()
        };
        Ok(all.into_iter().map(|(id, categories)| (id, lowest(categories))).collect())
    }

    fn climb(&self, category: &Symbol) -> FxHashSet<Symbol> {
        let (mut seen, mut waiting) = (FxHashSet::default(), vec![category]);
        while let Some(next) = waiting.pop() {
            waiting.extend(self.parents.get(next).into_iter().flatten().filter(|&parent| seen.insert(parent.clone())));
        }
        seen
    }
}
