//! Cuts a typed record into pieces at its tags, its punctuation and the values of known kinds, as a reference parser does.

use std::ops::Range;

use super::parts::labels;
use crate::diagnostic::Span;
use crate::learn::flaws::{are_people, ends_sentence, sentence_end};
use crate::learn::kinds::{Kind, is_person, starts_with_honorific};
use crate::page::{self, Name, Page};

/// Words that join the pieces of a record, and belong to none.
const JOINERS: &[&str] = &[
    "to appear in",
    "to appear",
    "appeared in",
    "appears in",
    "submitted to",
    "and/or",
    "and",
    "in",
    "at",
    "by",
    "with",
    "pp",
    "pages",
];
/// The dashes that may part two pieces.
pub const DASHES: &[&str] = &[" - ", " -- ", " --- ", " – ", " — ", " | "];
/// The most lines of a record that are cut, and the most characters of a line.
const MOST_LINES: usize = 12;
const LONGEST_LINE: usize = 1200;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Text,
    /// In brackets.
    Note,
    Of(Kind),
    Labelled(String),
}

pub struct Piece {
    pub role: Role,
    pub text: String,
    pub span: Span,
}

/// What most records of a list have in common, which says how to read each.
#[derive(Default)]
pub struct Habits {
    /// They cite publications, so that commas part their pieces.
    pub are_references: bool,
    pub have_brackets: bool,
    pub have_colons: bool,
    pub have_dashes: bool,
    pub labels: Vec<String>,
}

/// A displayed line.
struct Line {
    text: String,
    /// For each byte of the text, the source of its character.
    spans: Vec<Span>,
    runs: Vec<Run>,
}

/// A stretch of a line between tags or wide gaps.
struct Run {
    range: Range<usize>,
    /// It is a link, or is set in another type.
    is_marked: bool,
}

impl Line {
    fn of(page: &Page, span: Span) -> Self {
        let mut line = Self { text: String::new(), spans: Vec::new(), runs: Vec::new() };
        let (mut end, mut spaces, mut is_marked) = (span.start(), 0, false);
        for glyph in page.view().glyphs(span).into_iter().take(LONGEST_LINE) {
            if glyph.character.is_whitespace() {
                spaces += 1;
                continue;
            }
            let tags = page.tags_in(Span::new(end, glyph.span.start())).map(|(_, tag)| tag);
            let tags: Vec<_> = tags.filter(|tag| tag.kind != page::Kind::Skipped && tag.name != Name::Img).collect();
            is_marked = tags.last().map_or(is_marked, |tag| tag.kind == page::Kind::Open);
            if spaces > 0 && !line.text.is_empty() {
                line.push(' ', glyph.span);
            }
            let start = line.text.len();
            line.push(glyph.character, glyph.span);
            match line.runs.last_mut() {
                Some(run) if spaces < 2 && (tags.is_empty() || flows_on(run, &line.text, start, is_marked)) => {
                    run.range.end = line.text.len();
                }
                _ => line.runs.push(Run { range: start..line.text.len(), is_marked }),
            }
            (end, spaces) = (glyph.span.end(), 0);
        }
        line
    }

    fn push(&mut self, character: char, span: Span) {
        self.text.push(character);
        self.spans.resize(self.text.len(), span);
    }
}

/// Whether the text at `next` goes on with a run in spite of a tag, as a link in a sentence does.
fn flows_on(run: &Run, line: &str, next: usize, opens: bool) -> bool {
    let (before, after) = (&line[run.range.clone()], &line[next..]);
    if !before.ends_with(char::is_alphanumeric) || !after.starts_with(char::is_alphanumeric) {
        return false;
    }
    let is_complete = || Kind::of(before).is_some() || before.contains(|c: char| c.is_ascii_digit());
    match (run.is_marked, opens) {
        (true, _) => run.range.end == next && after.starts_with(char::is_lowercase),
        (false, true) => !is_complete(),
        (false, false) => after.starts_with(char::is_lowercase),
    }
}

/// The labels in a record's lines.
pub fn labels_in(page: &Page, record: Span) -> Vec<String> {
    let lines = page.view().lines(record).into_iter().take(MOST_LINES);
    lines.flat_map(|line| labels(&page.text(line)).into_iter().map(String::from).collect::<Vec<_>>()).collect()
}

pub fn pieces(page: &Page, record: Span, habits: &Habits) -> Vec<Piece> {
    let mut cutter = Cutter { habits, pieces: Vec::new(), label: None };
    for span in page.view().lines(record).into_iter().take(MOST_LINES) {
        let line = Line::of(page, span);
        let mut at = 0;
        for run in &line.runs {
            at = at.max(run.range.start);
            while at < run.range.end {
                at = cutter.take(&line, run, at);
            }
        }
    }
    cutter.pieces
}

struct Cutter<'h> {
    habits: &'h Habits,
    pieces: Vec<Piece>,
    /// One whose value is still to come.
    label: Option<String>,
}

impl Cutter<'_> {
    /// Takes what stands at an offset of a line, and gives the offset after it.
    fn take(&mut self, line: &Line, run: &Run, at: usize) -> usize {
        let (rest, in_run) = (&line.text[at..], &line.text[at..run.range.end]);
        if let Some(label) = self.habits.labels.iter().find(|label| rest.starts_with(&format!("{label}:"))) {
            self.label = Some(label.clone());
            return at + label.len() + 1;
        }
        if let Some(length) = Kind::Phone.at_start(in_run) {
            return self.add(line, Role::Of(Kind::Phone), at..at + length);
        }
        if let Some((inner, length, role)) = enclosed(rest) {
            let kind = Kind::of(&rest[inner.clone()]).filter(|kind| role == Role::Note && *kind != Kind::Names);
            self.add(line, kind.map_or(role, Role::Of), at + inner.start..at + inner.end);
            return at + length;
        }
        let first = rest.chars().next().unwrap_or(' ');
        if !first.is_alphanumeric() && !"$€£".contains(first) {
            return at + first.len_utf8();
        }
        if let Some(length) = joiner(in_run).filter(|_| !run.is_marked && !self.pieces.is_empty()) {
            return at + length;
        }
        if let Some((kind, length)) = self.value_at(rest, in_run, run.is_marked) {
            return self.add(line, Role::Of(kind), at..at + length);
        }
        let length = self.text_length(&line.text[..at], in_run, run.is_marked).max(first.len_utf8());
        self.add(line, Role::Text, at..at + length)
    }

    fn add(&mut self, line: &Line, role: Role, range: Range<usize>) -> usize {
        let whole = &line.text[range.clone()];
        let mut text = whole.trim_end_matches([' ', ',', ';', ':', '-', '–', '—', '|', '(', '[', '<']);
        if text.ends_with("..") || text.strip_suffix('.').is_some_and(ends_sentence) {
            text = text.trim_end_matches(['.', ' ']);
        }
        if text.contains(char::is_alphanumeric) {
            let span = line.spans[range.start].through(line.spans[range.start + text.len() - 1]);
            let role = self.label.take().map_or(role, Role::Labelled);
            self.pieces.push(Piece { role, text: text.trim().into(), span });
        }
        range.end
    }

    fn has(&self, role: &Role) -> bool {
        self.pieces.iter().any(|piece| piece.role == *role)
    }

    /// A value of a known kind. Names may run on through several links.
    fn value_at(&self, rest: &str, in_run: &str, is_marked: bool) -> Option<(Kind, usize)> {
        if self.habits.are_references && !self.has(&Role::Of(Kind::Authors)) {
            let whole = in_run.trim_end_matches([' ', ',', '.', ':']);
            let is_list = (whole.contains(',') || whole.contains(" and ") || !is_marked) && are_people(whole);
            let in_full = Kind::Names.at_start(in_run).filter(|&length| !is_marked && is_set_off(&in_run[length..]));
            let in_full = in_full.or(is_list.then_some(whole.len()));
            let with_initials = Kind::Authors.at_start(rest).filter(|&length| !rest[length..].starts_with(" and "));
            if let Some(length) = with_initials.or(in_full) {
                return Some((Kind::Authors, length));
            }
        }
        let is_leading = !self.has(&Role::Text) && !self.habits.are_references;
        let sure = [Kind::Email, Kind::Address, Kind::Date, Kind::Time];
        let unsure = [Kind::Year, Kind::Room, Kind::Code, Kind::Pages, Kind::Number];
        sure.into_iter().chain(unsure).find_map(|kind| {
            let length = kind.at_start(in_run)?;
            let after = &in_run[length..];
            let is_in_title = is_marked && self.habits.are_references && after.contains(char::is_alphanumeric);
            let is_apart = is_leading || is_set_off(after) || (sure.contains(&kind) && !is_marked);
            (is_apart && !is_in_title).then_some((kind, length))
        })
    }

    /// How much of a run is one text.
    fn text_length(&self, before: &str, run: &str, is_marked: bool) -> usize {
        let Habits { are_references, have_brackets, have_colons, have_dashes, labels } = self.habits;
        if *are_references && is_marked {
            return run.len();
        }
        let first_of = |signs: &[&str]| signs.iter().filter_map(|sign| run.find(sign)).min();
        let mut stops =
            vec![first_of(DASHES).filter(|&at| *have_dashes || (self.pieces.is_empty() && is_person(&run[..at])))];
        stops.extend(labels.iter().map(|label| run.find(&format!("{label}:"))));
        stops.extend([Kind::Email, Kind::Address, Kind::Phone].map(|kind| kind.find_all(run).map(|at| at.start).min()));
        let dates = [Kind::Date, Kind::Time].into_iter().flat_map(|kind| kind.find_all(run));
        // A date in a sentence, as in `due on May 3`, is a part of it once the record has a date of its own.
        let dates =
            dates.filter(|date| is_set_off(&run[date.end..]) && (*are_references || !self.has(&Role::Of(Kind::Date))));
        stops.push(dates.map(|date| date.start).min());
        // A line of its own below the record's first is a description, however many sentences it has.
        let is_description = !are_references && before.is_empty() && !self.pieces.is_empty();
        stops.push(sentence_end(run).filter(|_| !is_marked && !is_description && self.label.is_none()));
        let bracket = first_of(&["(", "[", "<"]);
        if *are_references {
            // A title ends with the sign that ended the authors.
            let follows_stop = before.trim_end().ends_with('.') && sentence_end(run).is_some();
            stops.push(first_of(&[", ", "; "]).filter(|_| !follows_stop || self.has(&Role::Text)));
            stops.push(first_of(&[" \"", " “", " ``", " (with "]));
            stops.push(bracket.filter(|&at| self.has(&Role::Text) || run[at + 1..].starts_with(char::is_numeric)));
        } else if self.label.is_none() {
            let is_first = self.pieces.is_empty();
            let ends_name = |&at: &usize| is_first && is_person(run[..at].trim());
            let is_nickname = |at: usize| is_first && is_person(run) && !run[at..].ends_with(')');
            stops.push(bracket.filter(|at| (*have_brackets || ends_name(at)) && !is_nickname(*at)));
            stops.push(run.match_indices(',').map(|(at, _)| at).find(ends_name));
            stops.push(first_of(&[": "]).filter(|_| *have_colons && !self.has(&Role::Text)));
            let mut commas = run.match_indices(", ").map(|(at, _)| at);
            let before_name = commas.find(|&at| starts_with_honorific(&run[at + 2..]));
            stops.push(before_name.filter(|_| !is_first && !self.has(&Role::Text)));
        }
        stops.into_iter().flatten().filter(|&stop| stop > 0).min().unwrap_or(run.len())
    }
}

/// Whether what follows a value is no further word.
fn is_set_off(after: &str) -> bool {
    !after.trim_start().starts_with(char::is_alphanumeric)
}

fn joiner(text: &str) -> Option<usize> {
    let starts = |word: &&&str| {
        let Some((own, after)) = text.split_at_checked(word.len()) else { return false };
        let is_small = own == **word || own == "In" || (word.contains(' ') && own.eq_ignore_ascii_case(word));
        is_small && (after.is_empty() || after.starts_with([' ', '.', ':']))
    };
    JOINERS.iter().find(starts).map(|word| word.len())
}

/// For a text that starts with a quotation or a bracket: what is inside, and the length of the whole.
fn enclosed(text: &str) -> Option<(Range<usize>, usize, Role)> {
    let quotes = [("\"", "\""), ("“", "”"), ("``", "''"), ("``", "\"")].map(|pair| (pair, Role::Text));
    let brackets = [("(", ")"), ("[", "]"), ("<", ">")].map(|pair| (pair, Role::Note));
    quotes.into_iter().chain(brackets).find_map(|((open, close), role)| {
        let inner = text.strip_prefix(open)?;
        let end = open.len() + inner.find(close)?;
        let start = (text.len() - inner.trim_start().len()).min(end);
        Some((start..end, end + close.len(), role))
    })
}
