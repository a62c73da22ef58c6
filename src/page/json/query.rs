//! What a JSONPath finds in a document.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::path::{Operand, Path, Selector, Test, compile};
use super::{Document, Kind, ValueId, unescape};
use crate::diagnostic::limits;

/// What compiling a pattern from the document counts for, in values looked at.
const STEPS_PER_PATTERN: usize = 200;

pub struct Selection {
    pub values: Vec<ValueId>,
    /// The path led into an array that has no items.
    pub met_empty_array: Option<ValueId>,
}

impl Path {
    /// `root` is what `$` stands for. `None` if the search takes too many steps, as `$..*..*..*` may.
    pub fn select(&self, document: &Document, text: &str, root: ValueId) -> Option<Selection> {
        let steps = limits::PATH_STEPS + limits::STEPS_PER_TAG * (document.after(root) - root);
        let mut query = Query { document, text, root, steps, met_empty_array: None };
        let values = query.find(self, root);
        (query.steps > 0).then_some(Selection { values, met_empty_array: query.met_empty_array })
    }
}

/// A side of a comparison.
enum Side<'a> {
    Nothing,
    Null,
    Truth(bool),
    Number(Cow<'a, str>),
    Text(Cow<'a, str>),
    /// An array or an object.
    Holder(ValueId),
}

struct Query<'a> {
    document: &'a Document,
    text: &'a str,
    root: ValueId,
    /// Those that are left.
    steps: usize,
    met_empty_array: Option<ValueId>,
}

impl<'a> Query<'a> {
    fn spend(&mut self, steps: usize) {
        self.steps = self.steps.saturating_sub(steps);
    }

    fn name(&self, id: ValueId) -> Cow<'a, str> {
        unescape(&self.text[self.document[id].name.range()])
    }

    /// Of two members with one name the last counts, as in a browser.
    fn member(&mut self, object: ValueId, name: &str) -> Option<ValueId> {
        let mut found = None;
        for member in self.document.children(object) {
            self.spend(1);
            found = if self.name(member) == name { Some(member) } else { found };
        }
        found
    }

    fn children(&mut self, id: ValueId) -> Vec<ValueId> {
        let children: Vec<ValueId> = self.document.children(id).collect();
        self.spend(children.len());
        children
    }

    fn find(&mut self, path: &'a Path, current: ValueId) -> Vec<ValueId> {
        let mut values = vec![if path.is_relative { current } else { self.root }];
        for segment in &path.segments {
            for value in std::mem::take(&mut values) {
                for holder in value..if segment.is_deep { self.document.after(value) } else { value + 1 } {
                    self.spend(1);
                    if self.steps == 0 {
                        return Vec::new();
                    }
                    segment.selectors.iter().for_each(|selector| self.apply(selector, holder, &mut values));
                }
            }
        }
        values
    }

    fn apply(&mut self, selector: &'a Selector, holder: ValueId, found: &mut Vec<ValueId>) {
        let kind = self.document[holder].kind;
        match selector {
            Selector::Name(name) if kind == Kind::Object => found.extend(self.member(holder, name)),
            Selector::All => {
                let children = self.children(holder);
                if children.is_empty() && kind == Kind::Array {
                    self.met_empty_array = Some(holder);
                }
                found.extend(children);
            }
            Selector::Index(index) if kind == Kind::Array => {
                let items = self.children(holder);
                let index = if *index < 0 { items.len() as i64 + index } else { *index };
                found.extend(usize::try_from(index).ok().and_then(|index| items.get(index)));
            }
            &Selector::Slice { start, end, step } if kind == Kind::Array && step != 0 => {
                let items = self.children(holder);
                let length = items.len() as i64;
                // Going backwards, the bounds lie one item further on.
                let shift = i64::from(step < 0);
                let bound =
                    |index: i64| (if index < 0 { length + index } else { index } + shift).clamp(0, length) as usize;
                let (low, high) = if step > 0 { (start, end) } else { (end, start) };
                let range = items.get(low.map_or(0, bound)..high.map_or(items.len(), bound)).unwrap_or_default().iter();
                let stride = usize::try_from(step.unsigned_abs()).unwrap_or(usize::MAX);
                if step > 0 { found.extend(range.step_by(stride)) } else { found.extend(range.rev().step_by(stride)) }
            }
            Selector::Filter(test) => {
                let met = self.met_empty_array;
                found.extend(self.children(holder).into_iter().filter(|&child| self.holds(test, child)));
                self.met_empty_array = met;
            }
            _ => {}
        }
    }

    fn holds(&mut self, test: &'a Test, current: ValueId) -> bool {
        match test {
            _ if self.steps == 0 => false,
            Test::Any(tests) => tests.iter().any(|test| self.holds(test, current)),
            Test::All(tests) => tests.iter().all(|test| self.holds(test, current)),
            Test::Not(test) => !self.holds(test, current),
            Test::Exists(path) => !self.find(path, current).is_empty(),
            Test::Compare(left, operator, right) => {
                let (left, right) = (self.side(left, current), self.side(right, current));
                match self.compare(&left, &right) {
                    Some(Ordering::Equal) => matches!(*operator, "==" | "<=" | ">="),
                    Some(Ordering::Less) => matches!(*operator, "!=" | "<" | "<="),
                    Some(Ordering::Greater) => matches!(*operator, "!=" | ">" | ">="),
                    None => *operator == "!=",
                }
            }
            Test::Fits { text, pattern, compiled, is_whole } => {
                match (self.side(text, current), self.side(pattern, current), compiled) {
                    (Side::Text(text), _, Some(compiled)) => compiled.is_match(&text),
                    (Side::Text(text), Side::Text(pattern), None) => {
                        self.spend(STEPS_PER_PATTERN);
                        compile(&pattern, *is_whole).is_some_and(|compiled| compiled.is_match(&text))
                    }
                    _ => false,
                }
            }
        }
    }

    fn side_of(&self, id: ValueId) -> Side<'a> {
        let raw = &self.text[self.document[id].span.range()];
        match self.document[id].kind {
            Kind::Null => Side::Null,
            Kind::Truth => Side::Truth(raw == "true"),
            Kind::Number => Side::Number(raw.into()),
            Kind::Text => Side::Text(unescape(raw)),
            Kind::Array | Kind::Object => Side::Holder(id),
        }
    }

    fn side(&mut self, operand: &'a Operand, current: ValueId) -> Side<'a> {
        let number = |count: usize| Side::Number(count.to_string().into());
        match operand {
            Operand::Null => Side::Null,
            Operand::Truth(truth) => Side::Truth(*truth),
            Operand::Number(digits) => Side::Number(digits.into()),
            Operand::Text(text) => Side::Text(text.into()),
            Operand::Value(path) => match self.find(path, current)[..] {
                [only] => self.side_of(only),
                _ => Side::Nothing,
            },
            Operand::Count(path) => number(self.find(path, current).len()),
            Operand::Length(operand) => match self.side(operand, current) {
                Side::Text(text) => number(text.chars().count()),
                Side::Holder(id) => number(self.children(id).len()),
                _ => Side::Nothing,
            },
        }
    }

    /// `None` if they are neither equal nor in an order.
    fn compare(&mut self, left: &Side<'_>, right: &Side<'_>) -> Option<Ordering> {
        let is_equal = match (left, right) {
            (Side::Text(left), Side::Text(right)) => return Some(left.cmp(right)),
            // Long identifiers differ in digits that floating point does not hold.
            (Side::Number(left), Side::Number(right)) => match (left.parse::<i128>(), right.parse::<i128>()) {
                (Ok(left), Ok(right)) => return Some(left.cmp(&right)),
                _ => return left.parse::<f64>().ok()?.partial_cmp(&right.parse().ok()?),
            },
            (Side::Nothing, Side::Nothing) | (Side::Null, Side::Null) => true,
            (Side::Truth(left), Side::Truth(right)) => left == right,
            (Side::Holder(left), Side::Holder(right)) => self.hold_the_same(*left, *right),
            _ => false,
        };
        is_equal.then_some(Ordering::Equal)
    }

    fn hold_the_same(&mut self, left: ValueId, right: ValueId) -> bool {
        let kind = self.document[left].kind;
        let (own, others) = (self.children(left), self.children(right));
        if kind != self.document[right].kind || own.len() != others.len() {
            return false;
        }
        own.into_iter().zip(others).all(|(one, in_place)| {
            let other = if kind == Kind::Array { Some(in_place) } else { self.member(right, &self.name(one)) };
            let other = other.filter(|_| self.steps > 0);
            other.is_some_and(|other| self.compare(&self.side_of(one), &self.side_of(other)) == Some(Ordering::Equal))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const JSON: &str = r#"{"a": [3, 5, 1, {"b": "j"}, {"b": "kilo"}, {"b": {}}], "o": {"p": 1.0, "q r": [1, {"x": null}]},
        "same": [1.0, {"x": null}], "ids": [12345678901234567890, 12345678901234567891]}"#;

    fn found(path: &str) -> String {
        let document = Document::parse(JSON).map_err(|(finding, _)| finding).unwrap();
        let values = Path::parse(path).unwrap().select(&document, JSON, 0).unwrap().values;
        values.into_iter().map(|id| &JSON[document[id].span.range()]).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn each_kind_of_selector_finds_what_the_rfc_says() {
        let cases = [
            ("$.o.p", "1.0"),
            ("$['o'][\"q r\"][0]", "1"),
            ("$.a[0, -4, 9]", "3 1"),
            ("$.a[1:3]", "5 1"),
            ("$.a[2::-1]", "1 5 3"),
            ("$.a[2:0:-2]", "1"),
            ("$.a[::0]", ""),
            ("$..b", "j kilo {}"),
            ("$.a[?@ > 1 && @ != 5 || @ == 1]", "3 1"),
            ("$.a[?@.b].b", "j kilo {}"),
            ("$.a[?!@.b]", "3 5 1"),
            ("$.a[?@ == $.o.p]", "1"),
            ("$.a[?match(@.b, '[jk]')].b", "j"),
            ("$.a[?search(@.b, '[jk]')].b", "j kilo"),
            ("$.a[?length(@.b) == 4].b", "kilo"),
            ("$[?count(@.*) == 6][0]", "3"),
            ("$.a[?value(@..b) == 'j'].b", "j"),
            ("$.o[?@ == $.same][0]", "1"),
            ("$.ids[?@ == 12345678901234567891]", "12345678901234567891"),
        ];
        cases.into_iter().for_each(|(path, values)| assert_eq!(found(path), values, "{path}"));
    }

    #[test]
    fn what_the_rfc_forbids_is_refused() {
        let deep = format!("$[?{}@{}]", "(".repeat(99), ")".repeat(99));
        let paths = [
            "",
            "a",
            "@.a",
            "$.",
            "$.a-b",
            "$.1",
            "$[01]",
            "$[]",
            "$['a]",
            "$[?@.* == 1]",
            "$[?1]",
            "$[?length(@)]",
            &deep,
        ];
        paths.into_iter().for_each(|path| assert!(Path::parse(path).is_err(), "{path}"));
    }
}
