//! The locators of a wrapper that is not yet written, and what they give when they run together.

use super::letters::same;
use super::probe::{Layout, Unit, compile};
use super::rule::Rule;
use super::study::Study;
use super::{Cell, Row};
use crate::diagnostic::Finding;
use crate::extract::{Datum, Found};
use crate::wrapper::Wrapper;
use crate::yaml::edit::quote;

#[derive(Clone, Default)]
pub struct Draft {
    pub layout: Layout,
    pub fields: Vec<(String, Rule)>,
    /// The unit of each example.
    pub homes: Vec<Unit>,
    /// For some fields, the best locator that is not read in turn.
    pub spares: Vec<(String, Rule)>,
}

impl Draft {
    pub fn new(layout: Layout, fields: impl IntoIterator<Item = (String, Rule)>) -> Self {
        Self { layout, fields: fields.into_iter().collect(), homes: Vec::new(), spares: Vec::new() }
    }

    pub fn rules(&self) -> Vec<Rule> {
        self.fields.iter().map(|(_, rule)| rule.clone()).collect()
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.fields.iter().position(|(own, _)| own == name)
    }

    /// The number of the row that an example's unit gave.
    pub fn row_of(&self, example: usize, rows: &[Row]) -> Option<usize> {
        let home = self.homes.get(example)?;
        rows.iter().position(|row| row.page == home.page && row.span == home.outer)
    }

    /// The share of the examples' values that their rows give.
    pub fn reproduced(&self, study: &Study<'_>, rows: &[Row]) -> f32 {
        let values = study.examples.iter().zip(rows).flat_map(|(known, row)| {
            let filled = known.values.iter().flatten().filter(|value| !value.text.trim().is_empty());
            filled.map(|value| self.position(&value.field).is_some_and(|field| same(row.text(field), &value.text)))
        });
        let (right, all) = values.fold((0, 0), |(right, all), is_right| (right + usize::from(is_right), all + 1));
        right as f32 / all.max(1) as f32
    }

    /// Makes optional the fields that some of these records lack.
    pub fn allow_gaps(&mut self, rows: &[Row]) {
        for (field, (_, rule)) in self.fields.iter_mut().enumerate() {
            if rows.iter().any(|row| row.cells[field].is_none()) {
                *rule = rule.with_yaml("optional", true, 0.0);
            }
        }
    }

    fn compiled(&self) -> Result<Wrapper, Vec<Finding>> {
        let records = if self.layout.is_page() { String::new() } else { format!("records: {}\n", self.layout.rule) };
        let fields: String = self.fields.iter().map(|(name, rule)| format!(" {}: {rule}\n", quote(name))).collect();
        compile(&format!("wrapper: 1\n{records}fields:\n{fields}"))
    }

    /// Every item that a field gives.
    pub fn items(&self, study: &Study<'_>, field: usize) -> Vec<String> {
        let (Ok(wrapper), mut items) = (self.compiled(), Vec::new()) else { return Vec::new() };
        for sample in &study.lesson.pages {
            // A page that is refused has no items to learn from, and is reported when the wrapper runs.
            let _ = wrapper.plan.read(sample.page, sample.url, &mut Vec::new(), &mut |record| {
                items.extend(record.values[field].items().iter().map(|item| item.datum.text().into_owned()));
            });
        }
        items
    }

    /// The records that the wrapper gives, and its findings about the pages as wholes.
    pub fn run(&self, study: &Study<'_>) -> Result<(Vec<Row>, Vec<Finding>), Vec<Finding>> {
        let wrapper = self.compiled()?;
        let (mut rows, mut findings) = (Vec::new(), Vec::new());
        let cell = |found: &Found<'_>| {
            (!matches!(found.datum, Datum::Absent)).then(|| Cell { text: found.datum.text().into(), span: found.span })
        };
        for (page, sample) in study.lesson.pages.iter().enumerate() {
            let read = wrapper.plan.read(sample.page, sample.url, &mut findings, &mut |record| {
                rows.push(Row { page, span: record.context.span, cells: record.values.iter().map(cell).collect() });
            });
            findings.extend(read.err());
        }
        Ok((rows, findings))
    }

    /// Each locator was tried alone, but fields that use tokens are read in turn. Where that changes what they give,
    /// they are tied to the record's element, or put in the order in which they stand, or exchanged for their spares.
    pub fn untangle(&mut self, study: &Study<'_>, may_reorder: bool) -> Result<(), Vec<Finding>> {
        let (tangled, alone) = self.tangled(study)?;
        if tangled.is_empty() {
            return Ok(());
        }
        let is_element = self.layout.rule.has_any(&["css", "table"]) && !self.layout.rule.has_any(&["lines", "regex"]);
        if self.layout.is_page() || is_element {
            let own = if is_element { ":scope" } else { "html" };
            tangled.into_iter().for_each(|field| self.fields[field].1 = self.fields[field].1.with("css", own, 0.0));
            return Ok(());
        }
        let in_turn = self.in_turn();
        let whole = alone.iter().find(|row| in_turn.iter().all(|&field| row.cells[field].is_some()));
        if let Some(row) = whole.filter(|_| may_reorder) {
            let mut sorted = in_turn.clone();
            sorted.sort_by_key(|&field| row.cells[field].as_ref().map(|cell| cell.span));
            let fields = self.fields.clone();
            in_turn.iter().zip(sorted).for_each(|(&place, field)| self.fields[place] = fields[field].clone());
        }
        self.exchange_tangled(study)
    }

    /// Gives fields their spares, until all give together what they give alone.
    pub fn exchange_tangled(&mut self, study: &Study<'_>) -> Result<(), Vec<Finding>> {
        while let Some(&first) = self.tangled(study)?.0.first() {
            let spare =
                |field: usize| Some((field, &self.spares.iter().find(|(name, _)| *name == self.fields[field].0)?.1));
            let Some((field, spare)) = self.in_turn().into_iter().rev().filter(|&field| field <= first).find_map(spare)
            else {
                break;
            };
            self.fields[field].1 = spare.clone();
            self.allow_gaps(&self.run(study)?.0);
        }
        Ok(())
    }

    fn in_turn(&self) -> Vec<usize> {
        (0..self.fields.len()).filter(|&field| self.fields[field].1.reads_in_turn()).collect()
    }

    /// The fields that give other values together than alone, and the rows that they give alone.
    fn tangled(&self, study: &Study<'_>) -> Result<(Vec<usize>, Vec<Row>), Vec<Finding>> {
        let mut in_turn = self.in_turn();
        if in_turn.len() < 2 {
            return Ok(Default::default());
        }
        let alone = self.layout.rows(study, &self.rules(), &self.layout.units(study, study.all_pages()));
        let (together, _) = self.run(study)?;
        let twin =
            |row: &Row| alone.binary_search_by_key(&(row.page, row.span.start()), |at| (at.page, at.span.start()));
        in_turn.retain(|&field| {
            let is_list = self.fields[field].1.has_any(&["split", "many", "lines"]);
            !is_list && together.iter().any(|row| twin(row).is_ok_and(|at| alone[at].text(field) != row.text(field)))
        });
        Ok((in_turn, alone))
    }
}
