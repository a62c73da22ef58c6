//! Examples for a list that was typed by hand: its records are cut into pieces and aligned by their sequences of
//! roles. Those with the commonest sequence are the likeliest to be cut right, and teach the locators for all.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::names;
use super::segments::{self, DASHES, Habits, Role};
use crate::diagnostic::Span;
use crate::learn::kinds::{Kind, is_person, mentions_report};
use crate::learn::probe::{Unit, spread};
use crate::learn::rule::Rule;
use crate::learn::study::Study;
use crate::learn::weights::typed as share;
use crate::learn::{Example, Value};
use crate::page::{Name, Page};

/// The records that are cut, and those of the commonest sequence that become examples.
const SAMPLE: usize = 120;
const EXAMPLES: usize = 4;
/// The further examples that differ from those only in their links and images.
const VARIANTS: usize = 2;
/// The texts of a record that become fields. Later ones seldom line up.
const MOST_TEXTS: usize = 4;
/// The extensions of papers and slides.
const DOCUMENTS: &[&str] = &["ps", "pdf", "dvi", "doc", "ppt"];
const MOST_FIELDS: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Source {
    Piece(Role),
    Link,
    /// A link to a paper, which is a `Link` too.
    Document,
    Image,
}

/// What a value is, and how many such stand before it in its record.
type Slot = (Source, usize);

struct Record {
    page: usize,
    values: IndexMap<Slot, (String, Span)>,
}

pub fn examples(study: &Study<'_>, units: &[Unit]) -> Vec<Example> {
    let mut units = spread(units, SAMPLE);
    units.retain(|unit| !study.shown[unit.page].text(unit.inner).is_empty());
    let habits = habits(study, &units);
    let records: Vec<Record> = units.iter().map(|unit| Record::of(study.page(unit.page), unit, &habits)).collect();
    let slots = slots(&records, &habits);
    let mut fields = Vec::new();
    for slot in &slots {
        names::add(&mut fields, &name(slot, &slots, &values(&records, slot), &habits), Rule::default());
    }
    let mut aligned: IndexMap<Vec<&Slot>, Vec<&Record>> = IndexMap::new();
    for record in &records {
        aligned.entry(record.values.keys().filter(|slot| slots.contains(slot)).collect()).or_default().push(record);
    }
    aligned.retain(|sequence, _| !sequence.is_empty());
    aligned.sort_by_cached_key(|sequence, alike| std::cmp::Reverse(alike.len() * sequence.len()));
    let example = |record: &Record, is_told: &dyn Fn(&Slot) -> bool| {
        let told = slots.iter().zip(&fields).filter(|(slot, _)| is_told(slot));
        let values = told.map(|(slot, (field, _))| {
            let found = record.values.get(slot);
            let text = found.map(|(text, _)| text.clone()).unwrap_or_default();
            Value { field: field.clone(), text, span: found.map(|(_, span)| *span), origin: None }
        });
        Example { page: Some(record.page), values: values.collect() }
    };
    let Some((commonest, alike)) = aligned.first() else { return Vec::new() };
    let mut examples: Vec<Example> = spread(alike, EXAMPLES).iter().map(|record| example(record, &|_| true)).collect();
    let mut taught: FxHashSet<&Slot> = commonest.iter().copied().collect();
    let mut variants = 0..VARIANTS;
    for (sequence, alike) in aligned.iter().skip(1) {
        // In a record of another sequence a text may have slipped to the next slot, unless only links are missing.
        let has_same_pieces = pieces_of(sequence) == pieces_of(commonest);
        let is_told = |slot: &Slot| {
            let is_year = slot.0 == Source::Piece(Role::Of(Kind::Year));
            sequence.contains(&slot) && (has_same_pieces || is_year || !taught.contains(slot) || slot == commonest[0])
        };
        let is_new = sequence.iter().any(|slot| !taught.contains(slot));
        if is_new || (has_same_pieces && variants.next().is_some()) {
            examples.push(example(alike[alike.len() / 2], &is_told));
            taught.extend(sequence);
        }
    }
    examples
}

fn pieces_of<'s>(sequence: &[&'s Slot]) -> Vec<&'s Slot> {
    sequence.iter().copied().filter(|slot| matches!(slot.0, Source::Piece(_))).collect()
}

pub fn habits(study: &Study<'_>, units: &[Unit]) -> Habits {
    let texts: Vec<_> = units.iter().map(|unit| study.page(unit.page).text(unit.inner)).collect();
    let share_of =
        |test: &dyn Fn(&str) -> bool| texts.iter().filter(|text| test(text)).count() as f32 / texts.len().max(1) as f32;
    let has = |kind: Kind, text: &str| kind.find_all(text).next().is_some();
    let is_citation = |text: &str| {
        let has_authors = has(Kind::Authors, text);
        let has_quotation = text.contains(['"', '“', '`']);
        let is_dated = has(Kind::Year, text) && (has_authors || has_quotation || text.matches(',').count() > 1);
        let is_undated = Kind::Authors.at_start(text).is_some() && has_quotation;
        (is_dated || is_undated) && !has(Kind::Email, text) && !has(Kind::Phone, text)
    };
    let mut labels: IndexMap<String, usize> = IndexMap::new();
    for label in units.iter().flat_map(|unit| segments::labels_in(study.page(unit.page), unit.inner)) {
        *labels.entry(label).or_default() += 1;
    }
    labels.retain(|_, count| *count > 1 && *count as f32 >= share::LABEL * units.len() as f32);
    let starts_with_date = share_of(&|text| Kind::Date.at_start(text).is_some()) >= share::HABIT;
    Habits {
        are_references: share_of(&is_citation) >= share::HABIT && !starts_with_date,
        have_brackets: share_of(&|text| text.contains(['(', '[', '<']) && !text.starts_with('[')) >= share::HABIT,
        have_colons: share_of(&|text| text.contains(": ")) >= share::USUAL,
        have_dashes: share_of(&|text| DASHES.iter().any(|dash| text.contains(dash))) >= share::USUAL,
        labels: labels.into_keys().collect(),
    }
}

impl Record {
    fn of(page: &Page, unit: &Unit, habits: &Habits) -> Self {
        let mut record = Self { page: unit.page, values: IndexMap::new() };
        let pieces = segments::pieces(page, unit.inner, habits);
        for piece in &pieces {
            record.add(Source::Piece(piece.role.clone()), &piece.text, piece.span);
        }
        if habits.are_references {
            record.add_from_inside(&pieces);
        }
        for (_, tag) in page.tags_in(unit.outer) {
            let (source, name) = if tag.opens(Name::Img) { (Source::Image, "src") } else { (Source::Link, "href") };
            let Some(attribute) = page.attribute(tag, name) else { continue };
            match attribute.text().trim().strip_prefix("mailto:") {
                Some(_) if record.has(Kind::Email) => {}
                Some(address) => record.add(Source::Piece(Role::Of(Kind::Email)), address, attribute.span),
                None => record.add(source, attribute.text().trim(), attribute.span),
            }
            if is_document(&attribute.text()) {
                let link = (attribute.text().trim().into(), attribute.span);
                record.values.entry((Source::Document, 0)).or_insert(link);
            }
        }
        record
    }

    fn has(&self, kind: Kind) -> bool {
        let is_labelled = |((source, _), (text, _)): (&Slot, &(String, Span))| {
            matches!(source, Source::Piece(Role::Labelled(_))) && kind.fits(text)
        };
        self.values.contains_key(&(Source::Piece(Role::Of(kind)), 0)) || self.values.iter().any(is_labelled)
    }

    fn add(&mut self, source: Source, text: &str, span: Span) {
        let earlier = self.values.keys().filter(|(own, _)| *own == source).count();
        if !text.is_empty() {
            self.values.insert((source, earlier), (text.into(), span));
        }
    }

    /// A citation's year and a report's number often stand inside a longer piece.
    fn add_from_inside(&mut self, pieces: &[segments::Piece]) {
        let last = |kind: Kind, is_wanted: fn(&str) -> bool| {
            pieces.iter().rev().find_map(|piece| {
                let found = kind.find_all(&piece.text).next().filter(|_| is_wanted(&piece.text))?;
                Some((piece.text[found].to_string(), piece.span))
            })
        };
        let number = last(Kind::Code, mentions_report).filter(|(code, _)| !is_word_and_number(code));
        for (kind, found) in
            [(Kind::Year, last(Kind::Year, |_| true)), (Kind::Number, number.or(last(Kind::Number, mentions_report)))]
        {
            if let Some(found) = found.filter(|_| kind == Kind::Number || !self.has(kind)) {
                self.values.insert((Source::Piece(Role::Of(kind)), 0), found);
            }
        }
    }
}

/// In `Report 1197` the word is no part of the number, as it is in `TR-1197`.
fn is_word_and_number(code: &str) -> bool {
    code.split_once([' ', '#']).is_some_and(|(word, _)| word.contains(char::is_lowercase))
}

/// The extension may be followed by that of a compressor.
fn is_document(link: &str) -> bool {
    let file = link.rsplit('/').next().unwrap_or(link).to_lowercase();
    file.split('.').skip(1).any(|extension| DOCUMENTS.contains(&extension))
}

/// Whether many records link to their paper only after something else, such as an author.
fn have_later_documents(records: &[Record]) -> bool {
    let is_later = |record: &&Record| {
        let document = record.values.get(&(Source::Document, 0));
        document.is_some() && document != record.values.get(&(Source::Link, 0))
    };
    records.iter().filter(is_later).count() as f32 >= share::FIELD * records.len() as f32
}

fn values<'r>(records: &'r [Record], slot: &Slot) -> Vec<&'r str> {
    records.iter().filter_map(|record| Some(record.values.get(slot)?.0.as_str())).collect()
}

/// The slots that many records fill, and fill differently, in their usual order.
fn slots(records: &[Record], habits: &Habits) -> Vec<Slot> {
    let mut ranks: IndexMap<&Slot, Vec<usize>> = IndexMap::new();
    for (rank, slot) in records.iter().flat_map(|record| record.values.keys().enumerate()) {
        ranks.entry(slot).or_default().push(rank);
    }
    ranks.sort_by_cached_key(|_, ranks| 100 * ranks.iter().sum::<usize>() / ranks.len());
    let is_field = |slot: &&Slot| {
        let values = values(records, slot);
        let variety = values.iter().collect::<FxHashSet<_>>().len();
        let least = match slot {
            (Source::Piece(Role::Text), rank) if *rank >= if habits.are_references { 2 } else { MOST_TEXTS } => {
                return false;
            }
            (Source::Piece(Role::Labelled(_) | Role::Of(Kind::Email | Kind::Phone)) | Source::Link, 0) => share::LABEL,
            (_, 0) | (Source::Piece(Role::Text), 1) => share::FIELD,
            _ => share::USUAL,
        };
        let varies = match &slot.0 {
            Source::Document => have_later_documents(records),
            Source::Link | Source::Image => 2 * variety > values.len(),
            Source::Piece(Role::Labelled(_) | Role::Of(Kind::Authors | Kind::Year)) => true,
            Source::Piece(Role::Note) => variety > 2,
            // Words that join two values, such as `was given on`, are the same but for slips.
            Source::Piece(Role::Text) if values.iter().all(|text| text.starts_with(char::is_lowercase)) => {
                2 * variety > values.len()
            }
            Source::Piece(_) => variety > 1,
        };
        varies && values.len() as f32 >= least * records.len() as f32
    };
    ranks.into_keys().filter(is_field).take(MOST_FIELDS).cloned().collect()
}

fn name(slot: &Slot, all: &[Slot], values: &[&str], habits: &Habits) -> String {
    let opens_with = |kind: Kind| all[0].0 == Source::Piece(Role::Of(kind));
    let are_people = 2 * values.iter().filter(|text| is_person(text)).count() > values.len();
    let name = match slot {
        (Source::Link, _) => "link",
        (Source::Document, _) => "file",
        (Source::Image, _) => "image",
        (Source::Piece(Role::Labelled(label)), _) => return names::from_text(label).unwrap_or("text".into()),
        (Source::Piece(Role::Of(Kind::Number)), _) if !habits.are_references => names::from_values(values),
        (Source::Piece(Role::Of(Kind::Pages)), _) if !habits.are_references => "number",
        (Source::Piece(Role::Of(kind)), _) => kind.name(),
        (Source::Piece(Role::Note), _) => "note",
        (_, 0) if habits.are_references || opens_with(Kind::Code) => "title",
        (_, 1) if habits.are_references => "venue",
        (_, 0) if opens_with(Kind::Date) => "topic",
        (_, 0) if are_people => "name",
        (_, rank) => match names::from_values(values) {
            "text" if *rank == 0 => "title",
            "name" if all[0] != *slot && !opens_with(Kind::Code) => "text",
            kind => kind,
        },
    };
    name.into()
}
