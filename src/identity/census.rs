//! The keys of a project, with the values that its rules compare. The claims themselves are not kept.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::differences::{Differences, Sides, add_sides};
use super::roles::{Role, roles};
use super::{Once, Rule};
use crate::diagnostic::{Source, Span};
use crate::model::{Claim, Claims, Instance, Ontology, Symbol, Term};

pub struct Census<'r> {
    pub(super) rules: &'r [Rule],
    roles: Arc<FxHashMap<(Symbol, bool), Role>>,
    /// A key is known by its place here.
    pub(super) keys: IndexMap<Arc<str>, Sighting, FxBuildHasher>,
    /// One for each rule.
    pub(super) rolls: Vec<Roll>,
    /// Each page's name, with the keys that its claims have.
    pub(super) pages: IndexMap<Arc<str>, Vec<u32>, FxBuildHasher>,
    /// The claims of `owl:sameAs`, and of `owl:differentFrom`.
    pub(super) stated_same: Vec<[u32; 2]>,
    pub(super) stated_different: Vec<[u32; 2]>,
    pub(super) differences: Differences,
    /// By the keys that have any.
    pub(super) sides: FxHashMap<u32, Sides>,
    /// The instances so far.
    records: u32,
}

/// Where a key was met.
#[derive(Clone, Copy)]
pub(super) struct Sighting {
    /// The earliest source that has it, and there the earliest record.
    pub rank: (u32, u32),
    /// The place to show: where it first has a value to compare, else where it was first met.
    pub page: u32,
    pub line: u32,
    has_value: bool,
}

/// What one rule needs.
#[derive(Default)]
pub(super) struct Roll {
    /// For each key. Keys beyond its end are no members.
    pub is_member: Vec<bool>,
    pub values: Vec<Value>,
    /// The texts of all the values, end to end.
    pub texts: String,
    /// A key, with a source or page that describes it, if the rule has `once`.
    pub lists: Vec<(u32, u32)>,
}

pub(super) struct Value {
    pub key: u32,
    pub column: u16,
    pub content: Content,
}

/// A range is in the roll's `texts`.
pub(super) enum Content {
    Text(Range<usize>),
    /// A number or a date, in the one spelling that its value has.
    Canonical(Range<usize>),
    Key(u32),
}

/// The instance whose claims are being counted.
struct Record<'a> {
    instance: &'a Instance,
    source: u32,
    page: u32,
    file: &'a Source,
    /// That of its own key, once a claim has had it.
    number: Option<u32>,
}

impl<'r> Census<'r> {
    /// `ontologies` are all that the project uses, directly or not.
    pub fn new(rules: &'r [Rule], ontologies: &[Arc<Ontology>]) -> Self {
        Self {
            rules,
            roles: Arc::new(roles(rules, ontologies)),
            keys: IndexMap::default(),
            rolls: rules.iter().map(|_| Roll::default()).collect(),
            pages: IndexMap::default(),
            stated_same: Vec::new(),
            stated_different: Vec::new(),
            differences: Differences::new(ontologies),
            sides: FxHashMap::default(),
            records: 0,
        }
    }

    /// Counts what a source gave for a page. Sources are numbered in the project's order, and may come in any.
    pub fn add(&mut self, source: usize, claims: &Claims) {
        let entry = self.pages.entry(claims.source.name().into());
        let page = entry.index();
        let mut on_page = std::mem::take(entry.or_default());
        let known = on_page.len();
        let roles = Arc::clone(&self.roles);
        for instance in &claims.instances {
            self.records += 1;
            let mut record =
                Record { instance, source: source as u32, page: page as u32, file: &claims.source, number: None };
            for claim in &instance.claims {
                let mut keys = smallvec::SmallVec::<[Option<u32>; 4]>::new();
                keys.extend(claim.arguments.iter().map(|term| self.meet(term, claim.span, &mut record)));
                on_page.extend(keys.iter().flatten().filter(|&&key| Some(key) != record.number));
                if let Some(&Some(key)) = keys.first().filter(|_| !self.differences.is_empty()) {
                    let sides = self.differences.sides(claim);
                    if !sides.is_empty() {
                        add_sides(self.sides.entry(key).or_default(), sides);
                    }
                }
                if let Some(role) = roles.get(&(claim.symbol.clone(), claim.is_category)) {
                    self.count(claim, role, &keys, &record);
                }
            }
            on_page.extend(record.number);
        }
        // A large page comes in parts. Only its new keys are sorted here, and each is left once when all have come.
        let mut new = on_page.split_off(known);
        new.sort_unstable();
        new.dedup();
        on_page.append(&mut new);
        self.pages[page] = on_page;
    }

    /// The number of a term, if it is a key.
    fn meet(&mut self, term: &Term, span: Span, record: &mut Record<'_>) -> Option<u32> {
        let Term::Key(key) = term else { return None };
        let is_own = Arc::ptr_eq(key, &record.instance.key) || *key == record.instance.key;
        if let Some(number) = record.number.filter(|_| is_own) {
            return Some(number);
        }
        let rank = (record.source, self.records);
        let entry = self.keys.entry(Arc::clone(key));
        let number = entry.index() as u32;
        let first = || Sighting { rank, page: record.page, line: record.line(span), has_value: false };
        let sighting = entry.or_insert_with(first);
        sighting.rank = sighting.rank.min(rank);
        record.number = record.number.or(is_own.then_some(number));
        Some(number)
    }

    /// `keys` has the number of each argument that is a key.
    fn count(&mut self, claim: &Claim, role: &Role, keys: &[Option<u32>], record: &Record<'_>) {
        let key_at = |position: usize| keys.get(position).copied().flatten();
        for &(position, rule) in &role.members {
            let Some(key) = key_at(position) else { continue };
            let is_member = &mut self.rolls[rule].is_member;
            is_member.resize(is_member.len().max(key as usize + 1), false);
            is_member[key as usize] = true;
        }
        for &(rule, column) in &role.values {
            let position = self.rules[rule].columns[column].position;
            let Some(key) = key_at(position) else { continue };
            let list = self.rules[rule].once.map(|once| match once {
                Once::Source => record.source,
                Once::Page => record.page,
            });
            let roll = &mut self.rolls[rule];
            let content = match keys {
                &[Some(first), Some(second)] => Content::Key(if position == 0 { second } else { first }),
                _ => roll.spell(claim, position),
            };
            roll.values.push(Value { key, column: column as u16, content });
            roll.lists.extend(list.map(|list| (key, list)).filter(|entry| roll.lists.last() != Some(entry)));
            let sighting = &mut self.keys[key as usize];
            if !sighting.has_value {
                *sighting = Sighting { page: record.page, line: record.line(claim.span), has_value: true, ..*sighting };
            }
        }
        if let (Some(is_same), &[Some(one), Some(other)]) = (role.is_same, keys) {
            if is_same { &mut self.stated_same } else { &mut self.stated_different }.push([one, other]);
        }
    }
}

impl Record<'_> {
    fn line(&self, span: Span) -> u32 {
        self.file.first_line(span) as u32
    }
}

impl Roll {
    /// The value is all the arguments but the one at `position`.
    fn spell(&mut self, claim: &Claim, position: usize) -> Content {
        let start = self.texts.len();
        let mut is_text = false;
        for (_, term) in claim.arguments.iter().enumerate().filter(|(at, _)| *at != position) {
            if self.texts.len() > start {
                self.texts.push(' ');
            }
            let value = term.value();
            is_text |= matches!(*value, Term::Text(_) | Term::Literal(_));
            self.texts.push_str(&spelling(&value));
        }
        let range = start..self.texts.len();
        if is_text { Content::Text(range) } else { Content::Canonical(range) }
    }

    pub fn has(&self, key: u32) -> bool {
        self.is_member.get(key as usize) == Some(&true)
    }
}

/// The same for all terms that have one value.
fn spelling(term: &Term) -> Cow<'_, str> {
    match term {
        Term::Number(number) => number.canonical().into(),
        Term::Date(date) if date.moment.time() == jiff::civil::Time::midnight() => {
            date.moment.date().to_string().into()
        }
        Term::Date(date) => date.to_string().into(),
        _ => term.text(),
    }
}
