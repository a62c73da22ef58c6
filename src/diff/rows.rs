//! The statements that only one side has, as rows.

use std::collections::VecDeque;
use std::fmt;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::statements::{Node, Side, Stated, Statement, Statements};
use crate::model::Term;
use crate::model::axiom::split_iri;
use crate::rdf::{self, Suffix};

/// How a claim differs between two sources.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Change {
    /// Only the old source makes it.
    Removed,
    /// One value has taken the place of one other.
    Changed,
    /// Only the new source makes it.
    Added,
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Change::Removed => "removed",
            Change::Changed => "changed",
            Change::Added => "added",
        })
    }
}

/// A row of `shod diff`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    change: Change,
    key: String,
    name: String,
    /// The old one and the new one.
    values: [Option<Value>; 2],
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Value {
    text: String,
    is_number: bool,
    /// `FILE:LINE`.
    place: String,
}

impl Difference {
    /// Which of the sources makes the claim.
    pub fn change(&self) -> Change {
        self.change
    }

    /// The claim's first argument. A blank node has a number, and says what it belongs to, or else one of its values.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The IRI of the relation. For a category it is that of `rdf:type`, and the category is the value.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The value in the old source. Several arguments are in brackets.
    pub fn old_value(&self) -> Option<&str> {
        self.values[0].as_ref().map(|value| &*value.text)
    }

    /// The value in the new source.
    pub fn new_value(&self) -> Option<&str> {
        self.values[1].as_ref().map(|value| &*value.text)
    }

    /// Where the old source makes the claim, as `FILE:LINE`.
    pub fn old_place(&self) -> Option<&str> {
        self.values[0].as_ref().map(|value| &*value.place)
    }

    /// Where the new source makes the claim.
    pub fn new_place(&self) -> Option<&str> {
        self.values[1].as_ref().map(|value| &*value.place)
    }

    /// For the old value and the new one.
    pub(crate) fn are_numbers(&self) -> [bool; 2] {
        self.values.each_ref().map(|value| value.as_ref().is_some_and(|value| value.is_number))
    }
}

/// What a blank node belongs to: the nearest term above it, and the relation that leads down from there.
pub type Owners = FxHashMap<usize, (Node, usize)>;

pub fn owners<'a>(statements: impl Iterator<Item = &'a Statement>) -> Owners {
    let mut below = FxHashMap::<usize, Vec<usize>>::default();
    let mut waiting = VecDeque::new();
    for Statement { name, arguments } in statements {
        for &value in arguments.iter().skip(1) {
            match (arguments[0], value) {
                (Node::Blank(subject), Node::Blank(value)) => below.entry(subject).or_default().push(value),
                (subject, Node::Blank(value)) => waiting.push_back((value, (subject, *name))),
                _ => {}
            }
        }
    }
    let mut owners = Owners::default();
    while let Some((blank, owner)) = waiting.pop_front() {
        owners.entry(blank).or_insert(owner);
        waiting.extend(below.remove(&blank).into_iter().flatten().map(|value| (value, owner)));
    }
    owners
}

/// What a blank node is known by: a relation and a value that it has on both sides.
pub type Marks = FxHashMap<usize, (usize, usize)>;

/// A literal tells a node apart better than a key does, which is often its category.
pub fn marks<'a>(new: impl Iterator<Item = &'a Statement>, old: &Side<'_>, statements: &Statements<'_>) -> Marks {
    let is_key = |term: usize| statements.key(term).is_some();
    let mut marks = Marks::default();
    for statement in new {
        if let [Node::Blank(blank), Node::Term(value)] = statement.arguments[..]
            && old.contains_key(statement)
            && marks.get(&blank).is_none_or(|&(_, known)| is_key(known) && !is_key(value))
        {
            marks.insert(blank, (statement.name, value));
        }
    }
    marks
}

type Entry<'a> = (Statement, Stated<'a>);

/// A row before it is worded: the old claim and the new one.
type Pair<'a> = [Option<Entry<'a>>; 2];

pub fn differences(
    old: Side<'_>,
    new: Side<'_>,
    statements: &Statements<'_>,
    owners: &Owners,
    marks: &Marks,
) -> Vec<Difference> {
    let mut pairs = Vec::new();
    let sides = [old, new].map(Vec::from_iter);
    // A relation of many arguments first pairs the claims that differ only in their last.
    let sides = pair_off(sides, |arguments| arguments.len().saturating_sub(1), &mut pairs);
    let [old, new] = pair_off(sides, |_| 1, &mut pairs);
    pairs.extend(old.into_iter().map(|entry| [Some(entry), None]));
    pairs.extend(new.into_iter().map(|entry| [None, Some(entry)]));
    let mut wording = Wording { statements, owners, marks, blanks: IndexSet::default() };
    pairs.sort_by_cached_key(|pair| wording.order(pair));
    let mut rows: Vec<Difference> = pairs.iter().map(|pair| wording.row(pair, false)).collect();
    // Values that differ only in their languages or datatypes must show those.
    let mut first = 0;
    for run in rows.chunk_by_mut(|a, b| (&a.key, &a.name) == (&b.key, &b.name)) {
        if has_repeated_text(run) {
            for (row, pair) in run.iter_mut().zip(&pairs[first..]) {
                *row = wording.row(pair, true);
            }
        }
        first += run.len();
    }
    rows
}

fn has_repeated_text(rows: &[Difference]) -> bool {
    let mut seen = FxHashSet::default();
    rows.iter().flat_map(|row| row.values.iter().flatten()).any(|value| !seen.insert(&value.text))
}

/// Pairs the claims that are the only one of each side with their name and their first arguments, of which `shared`
/// gives the number. Gives back the rest.
fn pair_off<'a>(
    sides: [Vec<Entry<'a>>; 2],
    shared: fn(&[Node]) -> usize,
    pairs: &mut Vec<Pair<'a>>,
) -> [Vec<Entry<'a>>; 2] {
    let mut groups = IndexMap::<Statement, [Vec<Entry<'a>>; 2], FxBuildHasher>::default();
    for (side, entries) in sides.into_iter().enumerate() {
        for entry in entries {
            let Statement { name, arguments } = &entry.0;
            let arguments = arguments.iter().copied().take(shared(arguments).max(1)).collect();
            groups.entry(Statement { name: *name, arguments }).or_default()[side].push(entry);
        }
    }
    let mut rest = [Vec::new(), Vec::new()];
    for [mut old, mut new] in groups.into_values() {
        if (old.len(), new.len()) == (1, 1) {
            pairs.push([old.pop(), new.pop()]);
        }
        rest[0].append(&mut old);
        rest[1].append(&mut new);
    }
    rest
}

struct Wording<'a> {
    statements: &'a Statements<'a>,
    owners: &'a Owners,
    marks: &'a Marks,
    /// Numbered in the order of the rows.
    blanks: IndexSet<usize, FxBuildHasher>,
}

impl Wording<'_> {
    /// The rows of a blank node follow those of what it belongs to.
    fn order(&self, pair: &Pair<'_>) -> impl Ord + use<> {
        let (Statement { name, arguments }, _) = either(pair);
        let spelt = |node: &Node| match *node {
            Node::Term(term) => (self.text(term), None),
            Node::Blank(blank) => match self.owners.get(&blank) {
                Some(&(Node::Term(owner), _)) => (self.text(owner), Some(blank)),
                _ => (String::new(), Some(blank)),
            },
        };
        let values: Vec<_> = arguments.iter().skip(1).map(spelt).collect();
        (arguments.first().map(spelt), self.text(*name), change(pair), values)
    }

    fn text(&self, term: usize) -> String {
        plain(self.statements.term(term))
    }

    fn row(&mut self, pair: &Pair<'_>, shows_kinds: bool) -> Difference {
        let entry @ (statement, _) = either(pair);
        let mut key = if statement.arguments.is_empty() { String::new() } else { self.argument(entry, 0, false) };
        if let Some(&Node::Blank(blank)) = statement.arguments.first() {
            key += &self.description(blank).unwrap_or_default();
        }
        let values = pair.each_ref().map(|entry| entry.as_ref().map(|entry| self.value(entry, shows_kinds)));
        Difference { change: change(pair), key, name: self.text(statement.name), values }
    }

    /// What follows the number of a blank node, to say which one it is.
    fn description(&self, blank: usize) -> Option<String> {
        if let Some(&(Node::Term(owner), relation)) = self.owners.get(&blank) {
            return Some(format!(" (in {} of {})", split_iri(&self.text(relation)).1, self.text(owner)));
        }
        let &(relation, value) = self.marks.get(&blank)?;
        Some(format!(" (with {} {})", split_iri(&self.text(relation)).1, with_kind(self.statements.term(value))))
    }

    fn value(&mut self, entry @ (statement, Stated { file, claim }): &Entry<'_>, shows_kinds: bool) -> Value {
        let is_single = statement.arguments.len() == 2;
        let parts = (1..statement.arguments.len()).map(|at| self.argument(entry, at, shows_kinds || !is_single));
        let text = parts.collect::<Vec<_>>().join(", ");
        Value {
            text: if is_single { text } else { format!("({text})") },
            is_number: matches!(&claim.arguments[..], [_, value] if matches!(*value.value(), Term::Number(_))),
            place: file.source.at(claim.span).to_string(),
        }
    }

    fn argument(&mut self, (statement, stated): &Entry<'_>, at: usize, shows_kind: bool) -> String {
        let term = match statement.arguments[at] {
            Node::Blank(blank) => return format!("_:b{}", self.blanks.insert_full(blank).0 + 1),
            Node::Term(term) => match self.statements.term(term) {
                key @ Term::Key(_) => key,
                // Another claim may have spelt the value otherwise.
                _ => &stated.claim.arguments[at],
            },
        };
        if shows_kind { with_kind(term) } else { plain(term) }
    }
}

fn either<'p, 'a>(pair: &'p Pair<'a>) -> &'p Entry<'a> {
    pair.iter().flatten().next().expect("a row has a claim")
}

fn change(pair: &Pair<'_>) -> Change {
    match pair {
        [_, None] => Change::Removed,
        [None, _] => Change::Added,
        _ => Change::Changed,
    }
}

fn plain(term: &Term) -> String {
    rdf::spell(term).0.into()
}

/// A text is in quotes, and has its language or datatype after them.
pub fn with_kind(term: &Term) -> String {
    let (text, suffix) = rdf::spell(term);
    let is_bare = !matches!(*term.value(), Term::Text(_) | Term::Literal(_));
    match suffix {
        _ if is_bare => text.into(),
        Suffix::None => format!("{text:?}"),
        Suffix::Language(language) => format!("{text:?}@{language}"),
        Suffix::Xsd(name) => format!("{text:?}^^xsd:{name}"),
        Suffix::Datatype(iri) => format!("{text:?}^^<{iri}>"),
    }
}
