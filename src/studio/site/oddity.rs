//! What sets a page apart from the others of its site. It only orders the table, and is no finding.

use indexmap::IndexMap;

use super::RecordKind;
use super::reading::Reading;
use crate::diagnostic::count;
use crate::extract::Candidate;
use crate::records::Fill;
use crate::studio::jobs::Log;

/// With fewer pages than this, none can be called the usual one.
const FEWEST_PAGES: usize = 3;
/// A page with this many times the usual records is odd. Fewer is less so, as on the last page of a list.
const MANY_TIMES: usize = 2;
const FEW_TIMES: usize = 4;
/// A field is expected where the usual page fills it in this share of its records.
const EXPECTED_FILL: f64 = 0.8;
/// Values are odd that are this many times as long as the usual ones, and longer by this many characters.
const LONG_TIMES: usize = 4;
const LONG_BY: usize = 40;
/// The share of pages on which a field must have one look for the other look to be odd.
const USUAL_LOOK: f64 = 0.75;

/// The gravest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sign {
    Error,
    NoRecord,
    Count,
    Lack,
    Look,
    Length,
    Warning,
}

pub struct Oddity {
    pub sign: Sign,
    pub text: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Look {
    Figures,
    Words,
}

/// The records that one part finds on one page.
#[derive(Clone, Default)]
pub struct Profile {
    /// Those that are not rejected. Only they count for the fields.
    kept: usize,
    rejected: usize,
    fields: IndexMap<String, Values>,
}

#[derive(Clone, Copy, Default)]
struct Values {
    filled: usize,
    characters: usize,
    digits: usize,
    letters: usize,
}

impl Values {
    fn mean_length(self) -> Option<usize> {
        self.characters.checked_div(self.filled)
    }

    /// `None` for a mixture, such as an address.
    fn look(self) -> Option<Look> {
        match (self.digits, self.letters) {
            (0, 1..) => Some(Look::Words),
            (digits, letters) if digits > letters => Some(Look::Figures),
            _ => None,
        }
    }
}

impl Profile {
    pub fn add(&mut self, record: &Candidate<'_, '_>, is_rejected: bool) {
        *(if is_rejected { &mut self.rejected } else { &mut self.kept }) += 1;
        for (name, value) in record.names.iter().zip(record.values) {
            let index = self.fields.get_index_of(name);
            let index = index.unwrap_or_else(|| self.fields.insert_full(name.clone(), Values::default()).0);
            if is_rejected || value.datum.is_empty() {
                continue;
            }
            let values = &mut self.fields[index];
            values.filled += 1;
            for character in value.datum.text().chars() {
                values.characters += 1;
                values.digits += usize::from(character.is_numeric());
                values.letters += usize::from(character.is_alphabetic());
            }
        }
    }

    fn found(&self) -> usize {
        self.kept + self.rejected
    }

    fn values(&self, field: &str) -> Values {
        self.fields.get(field).copied().unwrap_or_default()
    }

    fn fill_rate(&self, field: &str) -> Option<f64> {
        (self.kept > 0).then(|| self.values(field).filled as f64 / self.kept as f64)
    }
}

/// What is usual for one kind of record.
pub struct Norm {
    records: Option<usize>,
    fields: IndexMap<String, FieldNorm>,
}

struct FieldNorm {
    /// Over the whole site.
    fill: Fill,
    rate: f64,
    length: Option<usize>,
    look: Option<Look>,
}

/// Of two in the middle, the greater. `None` for fewer than `fewest`.
fn median<T: Copy + PartialOrd>(values: impl Iterator<Item = T>, fewest: usize) -> Option<T> {
    let mut values: Vec<T> = values.collect();
    values.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    values.get(values.len() / 2).copied().filter(|_| values.len() >= fewest)
}

impl FieldNorm {
    fn of(field: &str, pages: &[&Profile]) -> Self {
        let filled: Vec<Values> = pages.iter().map(|page| page.values(field)).filter(|it| it.filled > 0).collect();
        let is_usual = |look: &Look| {
            let alike = filled.iter().filter(|values| values.look() == Some(*look)).count();
            alike as f64 >= USUAL_LOOK * filled.len() as f64
        };
        Self {
            fill: Fill {
                filled: filled.iter().map(|values| values.filled).sum(),
                records: pages.iter().map(|page| page.kept).sum(),
            },
            rate: median(pages.iter().filter_map(|page| page.fill_rate(field)), 1).unwrap_or_default(),
            length: median(filled.iter().filter_map(|values| values.mean_length()), FEWEST_PAGES),
            look: [Look::Figures, Look::Words].into_iter().find(is_usual),
        }
    }

    fn oddity(&self, field: &str, page: &Profile) -> Option<Oddity> {
        let values = page.values(field);
        let is_long = |(own, usual): (usize, usize)| own > LONG_TIMES * usual && own > usual + LONG_BY;
        let (sign, text) = match (values.look(), self.look) {
            _ if self.rate >= EXPECTED_FILL && page.fill_rate(field)? < self.rate / 2.0 => {
                (Sign::Lack, format!("{} {field}", if values.filled == 0 { "no" } else { "seldom" }))
            }
            (Some(Look::Words), Some(Look::Figures)) => (Sign::Look, format!("{field} has words, not figures")),
            (Some(Look::Figures), Some(Look::Words)) => (Sign::Look, format!("{field} has figures, not words")),
            _ if values.mean_length().zip(self.length).is_some_and(is_long) => {
                (Sign::Length, format!("a long {field}"))
            }
            _ => return None,
        };
        Some(Oddity { sign, text })
    }
}

impl Norm {
    pub fn of(pages: &[&Profile]) -> Self {
        let mut fields = IndexMap::new();
        for name in pages.iter().flat_map(|page| page.fields.keys()) {
            if !fields.contains_key(name) {
                fields.insert(name.clone(), FieldNorm::of(name, pages));
            }
        }
        let counts = pages.iter().map(|page| page.found()).filter(|&found| found > 0);
        Self { records: median(counts, FEWEST_PAGES), fields }
    }

    pub fn fields(&self) -> impl Iterator<Item = &str> {
        self.fields.keys().map(String::as_str)
    }

    pub fn fill(&self, field: &str) -> Option<Fill> {
        self.fields.get(field).map(|norm| norm.fill)
    }

    fn oddities(&self, page: &Profile) -> impl Iterator<Item = Oddity> {
        let found = page.found();
        let usual =
            self.records.filter(|&usual| found > 0 && (found >= MANY_TIMES * usual || FEW_TIMES * found < usual));
        let text = |usual| format!("{}, where {usual} is usual", count(found, "record"));
        let by_count = usual.map(|usual| Oddity { sign: Sign::Count, text: text(usual) });
        by_count.into_iter().chain(self.fields.iter().filter_map(|(field, norm)| norm.oddity(field, page)))
    }
}

/// The gravest first.
pub fn of_page(page: &Reading, norms: &IndexMap<RecordKind, Norm>, log: &Log) -> Vec<Oddity> {
    let told = [(Sign::Error, log.first_error(&page.name)), (Sign::Warning, log.first_warning(&page.name))];
    let mut oddities: Vec<Oddity> =
        told.into_iter().filter_map(|(sign, message)| Some(Oddity { sign, text: message?.into() })).collect();
    if page.found == 0 && oddities.iter().all(|oddity| oddity.sign != Sign::Error) {
        oddities.push(Oddity { sign: Sign::NoRecord, text: "no record".into() });
    }
    for (part, profile) in page.profiles.iter().enumerate() {
        oddities.extend(norms[&(page.wrapper, part)].oddities(profile));
    }
    oddities.sort_by_key(|oddity| oddity.sign);
    oddities
}
