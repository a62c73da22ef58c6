//! One change under way: the wrapper as it was, and the trial of each text that is proposed in its place.

use indexmap::IndexSet;

use super::effects::Effects;
use super::outcome::{self, Record, holder};
use super::text::Text;
use super::{Amender, Pick, Verdict, stored};
use crate::diagnostic::Finding;
use crate::learn::letters::squeeze;
use crate::learn::{Cell, Example, Lesson, Sample, Value, Wrong};
use crate::page::Page;
use crate::wrapper::Wrapper;
use crate::yaml::blocks::parse;

pub struct Job<'a> {
    pub amender: Amender<'a>,
    pub text: Text,
    /// The field that may change.
    pub named: Option<&'a str>,
    /// The newest is last.
    pub picks: Vec<Pick>,
    /// The pages as the user sees them, with what was pointed at no longer hidden. Locators are learnt on these.
    pub shown: Vec<Sample<'a>>,
    pub before: Vec<Record>,
    /// Those of `before`.
    pub fields: Vec<String>,
    /// The records of `before`, on other pages than that of the newest pick, whose named field is a stored example.
    pub vouched: Vec<usize>,
}

/// A text that has been tried.
#[derive(Clone)]
pub struct Candidate {
    pub text: Text,
    pub records: Vec<Record>,
    pub effects: Effects,
}

/// The first that has no side effect; else the first that does least harm. Later ones are made only if they are needed.
pub fn best(candidates: impl IntoIterator<Item = Candidate>) -> Option<Candidate> {
    let mut best: Option<Candidate> = None;
    for candidate in candidates {
        if candidate.effects.is_none() {
            return Some(candidate);
        }
        if best.as_ref().is_none_or(|best| candidate.effects.harm < best.effects.harm) {
            best = Some(candidate);
        }
    }
    best
}

/// The best of what some ways give, each of which is taken only if those before it have side effects.
pub fn best_way(ways: &[&dyn Fn() -> Option<Candidate>]) -> Option<Candidate> {
    best(ways.iter().filter_map(|way| way()))
}

/// The same, but a way whose only side effects are on the named field ends the search. Those may be what the user wants.
pub fn first_harmless_way(ways: &[&dyn Fn() -> Option<Candidate>]) -> Option<Candidate> {
    let mut tried = Vec::new();
    for candidate in ways.iter().filter_map(|way| way()) {
        let is_harmless = candidate.effects.harm == 0 && candidate.effects.named_changes > 0;
        let is_last = is_harmless || candidate.effects.is_none();
        tried.push(candidate);
        if is_last {
            break;
        }
    }
    best(tried)
}

/// The part that has the field; else the one with a record where the user pointed.
fn part_for(wrapper: &Wrapper, pages: &[Sample<'_>], field: Option<&str>, pick: Option<&Pick>) -> usize {
    let parts = &wrapper.plan.parts;
    let has_field = |part: &usize| parts[*part].group.names.iter().any(|name| Some(name.as_str()) == field);
    let has_pick = |part: &usize| {
        pick.is_some_and(|pick| holder(&outcome::read(wrapper, *part, pages), pick.page, pick.span).is_some())
    };
    (0..parts.len()).rev().max_by_key(|part| (has_pick(part), has_field(part))).unwrap_or(0)
}

impl<'a> Job<'a> {
    /// `copies` has, for some of the pages, the one to learn on.
    pub fn new(
        amender: Amender<'a>,
        named: Option<&'a str>,
        picks: &[Pick],
        copies: &'a [Option<Page>],
    ) -> Result<Self, Vec<Finding>> {
        let root = parse(amender.yaml).map_err(|finding| vec![finding])?;
        let shown = amender.pages.iter().enumerate().map(|(number, sample)| Sample {
            page: copies.get(number).and_then(Option::as_ref).unwrap_or(sample.page),
            ..*sample
        });
        let mut job = Self {
            amender,
            text: Text { yaml: amender.yaml.into(), part: None },
            named,
            picks: Vec::new(),
            shown: shown.collect(),
            before: Vec::new(),
            fields: Vec::new(),
            vouched: Vec::new(),
        };
        if ["records", "fields", "page", "parts", "include"].iter().any(|key| root.get(key).is_some()) {
            let wrapper = (amender.compile)(amender.yaml)?;
            job.text.part = root.get("parts").map(|_| part_for(&wrapper, amender.pages, named, picks.last()));
            job.read_before(&wrapper);
            job.vouched = stored::vouched(&job, &wrapper, picks);
        }
        job.picks = job.current(picks);
        Ok(job)
    }

    fn read_before(&mut self, wrapper: &Wrapper) {
        if self.text.cuts_nothing() && self.text.get(&["include"]).is_none() {
            return;
        }
        let part = self.text.part.unwrap_or(0);
        self.before = outcome::read(wrapper, part, self.amender.pages);
        let group = &wrapper.plan.parts[part].group;
        let read = self.before.iter().flat_map(|record| &record.values).map(|(name, _)| name);
        let fields: IndexSet<&String> = group.names.iter().chain(read).collect();
        // Records without `fields` show their text only until they get one.
        let is_stand_in = |field: &String| field == "text" && self.text.fields().is_empty();
        self.fields = fields.into_iter().filter(|field| !is_stand_in(field)).cloned().collect();
    }

    /// The picks that are about the wrapper's fields, and that no later one overrules.
    fn current(&self, picks: &[Pick]) -> Vec<Pick> {
        let record_of = |pick: &Pick| holder(&self.before, pick.page, pick.span);
        let overrules = |new: &Pick, old: &Pick| match (&new.verdict, &old.verdict) {
            (Verdict::Value(one), Verdict::Value(other)) if one == other => {
                let is_same_record = record_of(new).is_some_and(|record| record_of(old) == Some(record));
                new.touches(old.page, old.span) || (is_same_record && !new.is_further)
            }
            (Verdict::NoRecord, Verdict::Value(_)) => {
                record_of(new).is_some_and(|record| record_of(old) == Some(record))
            }
            (Verdict::Value(_), Verdict::NoRecord) => new.touches(old.page, old.span),
            _ => new.field() == old.field() && new.touches(old.page, old.span),
        };
        let is_known = |field: &str| Some(field) == self.named || self.fields.iter().any(|known| known == field);
        let is_current = |(number, pick): &(usize, &Pick)| {
            pick.field().is_none_or(is_known) && !picks[number + 1..].iter().any(|later| overrules(later, pick))
        };
        picks.iter().enumerate().filter(is_current).map(|(_, pick)| pick.clone()).collect()
    }

    pub fn is_new_field(&self) -> bool {
        self.named.is_some_and(|named| self.fields.iter().all(|field| field != named))
    }

    /// Whether more records are what the user asks for, by pointing at a value of one that is missing.
    pub fn asks_for_records(&self) -> bool {
        let is_outside = |pick: &Pick| pick.is_value() && holder(&self.before, pick.page, pick.span).is_none();
        self.fields.is_empty() || (!self.is_new_field() && self.picks.last().is_some_and(is_outside))
    }

    /// Whether some records agree with what the user said.
    pub fn holds(&self, pick: &Pick, records: &[Record]) -> bool {
        let page = self.shown[pick.page].page;
        let mut on_page = records.iter().filter(|record| record.page == pick.page);
        let is_there = |cell: &Cell| pick.touches(pick.page, cell.span);
        let is_read = |cell: &Cell| {
            // A type respells a value, so then only its place can be compared.
            let (text, wanted) = (squeeze(&cell.text), squeeze(&page.text(pick.span)));
            is_there(cell) && (text == wanted || !squeeze(&page.text(cell.span)).contains(&text))
        };
        match &pick.verdict {
            Verdict::Value(field) => on_page.any(|record| record.items(field).iter().any(is_read)),
            Verdict::NoValue(field) => !on_page.any(|record| record.items(field).iter().any(is_there)),
            Verdict::NoRecord => !on_page.any(|record| record.holds(pick.page, pick.span)),
        }
    }

    /// The record, as it was, in which a pick lies.
    pub fn home(&self, pick: &Pick) -> Option<&Record> {
        holder(&self.before, pick.page, pick.span).map(|record| &self.before[record])
    }

    pub fn read(&self, text: &Text) -> Option<Vec<Record>> {
        let wrapper = (self.amender.compile)(&text.yaml).ok()?;
        Some(outcome::read(&wrapper, text.part.unwrap_or(0), self.amender.pages))
    }

    /// The lines for which a text does not compile.
    pub fn faulty_lines(&self, text: &Text) -> Vec<String> {
        let faults = (self.amender.compile)(&text.yaml).err().unwrap_or_default();
        let origins = faults.iter().filter(|fault| fault.is_error()).filter_map(Finding::origin);
        let lines = origins.map(|at| at.source.text()[at.source.line_around(at.span.start()).range()].trim().into());
        let mut lines: Vec<String> = lines.collect();
        lines.dedup();
        lines
    }

    /// `None` if the text does not compile.
    pub fn judge(&self, text: Text) -> Option<Candidate> {
        let records = self.read(&text)?;
        Some(Candidate { effects: Effects::of(self, &text, &records), text, records })
    }

    /// `None` also if the text does not do what the newest pick asks.
    pub fn attempt(&self, text: Text) -> Option<Candidate> {
        self.judge(text).filter(|tried| self.picks.last().is_none_or(|pick| self.holds(pick, &tried.records)))
    }

    /// A pick as a value to learn from.
    pub fn value(&self, pick: &Pick) -> Option<Value> {
        let Verdict::Value(field) = &pick.verdict else { return None };
        let text = self.shown[pick.page].page.text(pick.span).into();
        Some(Value { field: field.clone(), text, span: Some(pick.span), origin: None })
    }

    /// A lesson on the pages, which also has what the user marked as wrong.
    pub fn lesson(&self, examples: Vec<Example>) -> Lesson<'a> {
        let wrong = self.picks.iter().filter(|pick| !pick.is_value());
        let wrong = wrong.map(|pick| Wrong { page: pick.page, span: pick.span, field: pick.field().map(String::from) });
        Lesson { pages: self.shown.clone(), examples, wrong: wrong.collect(), ..Lesson::default() }
    }

    pub fn lesson_with_peers(&self, examples: Vec<Example>) -> Lesson<'a> {
        let mut lesson = self.lesson(examples);
        lesson.pages.extend(self.amender.peers);
        lesson
    }
}
