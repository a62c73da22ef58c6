//! Tries locators with the extractor that will run them, so that what is learnt is what a run gives.

use std::fmt::Write;
use std::path::Path;

use super::rule::Rule;
use super::study::Study;
use super::{Cell, Row};
use crate::diagnostic::{Finding, Source, Span};
use crate::extract::Trials;
use crate::input::Access;
use crate::wrapper::{Surroundings, Wrapper};
use crate::yaml::edit::quote;

/// A way to cut pages into records.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// With no keys, a page is one record.
    pub rule: Rule,
    /// The headers that choose the tables, each with its column from 0 in the table that they were seen in.
    pub columns: Vec<(String, usize)>,
}

/// What a layout takes for a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Unit {
    pub page: usize,
    /// Among those of its page.
    pub number: usize,
    /// With its start tag or token.
    pub outer: Span,
    pub inner: Span,
}

pub fn compile(text: &str) -> Result<Wrapper, Vec<Finding>> {
    let access = Access::to_no_file();
    let surroundings = Surroundings::bare(&access);
    Wrapper::compile(Source::new("the new wrapper", text), Path::new(""), surroundings, Vec::new())
}

impl Layout {
    pub fn of(rule: Rule) -> Self {
        Self { rule, columns: Vec::new() }
    }

    pub fn is_page(&self) -> bool {
        self.rule.is_empty()
    }

    /// The first fields are these rules.
    fn trials(&self, rules: &[Rule]) -> Option<Trials> {
        let records = if self.is_page() { String::new() } else { format!("records: {}\n", self.rule.without("where")) };
        let mut text = format!("wrapper: 1\n{records}fields:\n");
        for (number, rule) in rules.iter().enumerate() {
            writeln!(text, " f{number}: {}", rule.with_yaml("optional", true, 0.0)).ok()?;
        }
        for (number, (name, _)) in self.columns.iter().enumerate() {
            writeln!(text, " c{number}: {{column: {}}}", quote(name)).ok()?;
        }
        Some(Trials::new(compile(&(text + " whole: {}\n")).ok()?.plan.parts.pop()?.group))
    }

    pub fn units(&self, study: &Study<'_>, pages: impl IntoIterator<Item = usize>) -> Vec<Unit> {
        let (Some(trials), mut units) = (self.trials(&[]), Vec::new()) else { return Vec::new() };
        for page in pages {
            let (sample, first) = (study.lesson.pages[page], units.len());
            trials.run(sample.page, sample.url, |outer, inner, _| {
                units.push(Unit { page, number: units.len() - first, outer, inner });
            });
        }
        units
    }

    /// For each rule, what it finds in each of the units, which may come in any order.
    pub fn read(&self, study: &Study<'_>, rules: &[Rule], units: &[Unit]) -> Vec<Vec<Option<Cell>>> {
        let mut columns = vec![vec![None; units.len()]; rules.len()];
        let Some(trials) = self.trials(rules).filter(|_| !rules.is_empty()) else {
            // A page's text can make a rule that does not compile, and that one alone finds nothing.
            let (first, second) = rules.split_at(rules.len() / 2);
            let halves = || [self.read(study, first, units), self.read(study, second, units)].concat();
            return if rules.len() > 1 { halves() } else { columns };
        };
        let filling: Vec<usize> = (0..rules.len()).filter(|&rule| rules[rule].has("fill")).collect();
        let mut order: Vec<usize> = (0..units.len()).collect();
        order.sort_by_key(|&index| (units[index].page, units[index].number));
        for on_page in order.chunk_by(|&a, &b| units[a].page == units[b].page) {
            let (sample, mut waiting) = (study.lesson.pages[units[on_page[0]].page], on_page.iter().peekable());
            let mut number = 0;
            let mut above: Vec<Option<Cell>> = vec![None; rules.len()];
            trials.run(sample.page, sample.url, |_, _, read| {
                let mut read = |rule: usize| read(rule).map(|(text, span)| Cell { text: text.into(), span });
                for &rule in &filling {
                    above[rule] = read(rule).filter(|cell| !cell.text.is_empty()).or(above[rule].take());
                }
                while let Some(&index) = waiting.next_if(|&&index| units[index].number == number) {
                    for (rule, column) in columns.iter_mut().enumerate() {
                        column[index] = above[rule].clone().or_else(|| read(rule));
                    }
                }
                number += 1;
            });
        }
        columns
    }

    pub fn rows(&self, study: &Study<'_>, rules: &[Rule], units: &[Unit]) -> Vec<Row> {
        let mut columns = self.read(study, rules, units);
        let row = |(index, unit): (usize, &Unit)| Row {
            page: unit.page,
            span: unit.outer,
            cells: columns.iter_mut().map(|column| column[index].take()).collect(),
        };
        units.iter().enumerate().map(row).collect()
    }
}

/// At most `most` items, spread evenly from the first to the last.
pub fn spread<T: Clone>(items: &[T], most: usize) -> Vec<T> {
    if items.len() <= most {
        return items.into();
    }
    (0..most).map(|step| items[step * (items.len() - 1) / (most - 1).max(1)].clone()).collect()
}
