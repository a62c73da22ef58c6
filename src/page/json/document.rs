//! JSON to a flat list of values, each with its place. serde_json keeps no places, and respells numbers.
//!
//! Scripts write JSON loosely, so what can mean only one thing is read too: comments, single quotes, names without
//! quotes, a comma before a closing bracket, and `NaN` and `undefined`, which count as `null`.

use std::borrow::Cow;

use crate::diagnostic::{Finding, Span, limits};

/// An index into a [`Document`]. Values are numbered in the order in which they start.
pub type ValueId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Null,
    Truth,
    Number,
    Text,
    Array,
    Object,
}

#[derive(Clone, Copy, Debug)]
pub struct Value {
    pub kind: Kind,
    /// Without the quotes of a text; empty for `null`.
    pub span: Span,
    /// Of a member of an object, without its quotes.
    pub name: Span,
    /// The first value that is not inside it.
    after: u32,
}

/// Its first value holds all the others.
#[derive(Clone, Debug, Default)]
pub struct Document {
    values: Vec<Value>,
    /// The first value is an array that is not written, of the values that follow one another in the text.
    pub is_lines: bool,
}

/// What is wrong, and where.
pub type Fault = (Finding, Span);

impl std::ops::Index<ValueId> for Document {
    type Output = Value;

    fn index(&self, id: ValueId) -> &Value {
        &self.values[id]
    }
}

impl Document {
    /// The value that starts at an offset. What follows it is ignored.
    pub fn starting_at(text: &str, at: usize) -> Result<Self, Fault> {
        let mut parser = Parser { text, at, values: Vec::new() };
        parser.value(Span::default(), 0)?;
        Ok(Self { values: parser.values, is_lines: false })
    }

    /// A whole text: one value, or several in a row.
    pub fn parse(text: &str) -> Result<Self, Fault> {
        let mut parser = Parser { text, at: 0, values: Vec::new() };
        parser.value(Span::default(), 0)?;
        if parser.next_sign().is_none() {
            return Ok(Self { values: parser.values, is_lines: false });
        }
        let mut parser = Parser::of_lines(text);
        while let Some(sign) = parser.next_sign() {
            if !matches!(sign, b'{' | b'[') {
                return Err(parser.fault("this follows the end of the JSON"));
            }
            parser.value(Span::default(), 1)?;
        }
        Ok(parser.into_lines())
    }

    /// A value on each line. A bad line costs no other.
    pub fn parse_lines(text: &str) -> (Self, Vec<Fault>) {
        let mut parser = Parser::of_lines(text);
        let mut faults = Vec::new();
        let mut start = 0;
        for line in text.split_inclusive(['\n', '\r']) {
            parser.text = &text[..start + line.trim_end().len()];
            parser.at = start;
            start += line.len();
            let known = parser.values.len();
            if let Err(fault) = parser.line() {
                parser.values.truncate(known);
                let is_last = fault.0.code() == "limit";
                faults.push(fault);
                if is_last {
                    break;
                }
            }
        }
        (parser.into_lines(), faults)
    }

    /// The items of an array, or the members of an object.
    pub fn children(&self, id: ValueId) -> impl Iterator<Item = ValueId> + Clone {
        let end = self.after(id);
        let inside = move |child: &ValueId| *child < end;
        std::iter::successors(Some(id + 1).filter(inside), move |&child| Some(self.after(child)).filter(inside))
    }

    /// The first value that is not inside one.
    pub fn after(&self, id: ValueId) -> ValueId {
        self.values[id].after as usize
    }

    /// The value that has just this span.
    pub fn at(&self, span: Span) -> Option<ValueId> {
        let first = self.values.partition_point(|value| value.span.start() < span.start());
        let mut candidates = (first..self.values.len()).take_while(|&id| self[id].span.start() == span.start());
        candidates.find(|&id| self[id].span == span && !(id == 0 && self.is_lines))
    }

    /// An array or an object in one spelling, however its file is laid out.
    pub fn written(&self, text: &str, id: ValueId) -> String {
        let mut written = String::new();
        self.write(text, id, &mut written);
        written
    }

    fn write(&self, text: &str, id: ValueId, out: &mut String) {
        let quoted = |span: Span| serde_json::Value::from(unescape(&text[span.range()])).to_string();
        let (opening, closing) = match self[id].kind {
            Kind::Null => return out.push_str("null"),
            Kind::Truth | Kind::Number => return out.push_str(&text[self[id].span.range()]),
            Kind::Text => return out.push_str(&quoted(self[id].span)),
            Kind::Array => ('[', ']'),
            Kind::Object => ('{', '}'),
        };
        out.push(opening);
        for (index, child) in self.children(id).enumerate() {
            if index > 0 {
                out.push_str(", ");
            }
            if self[id].kind == Kind::Object {
                out.push_str(&quoted(self[child].name));
                out.push_str(": ");
            }
            self.write(text, child, out);
        }
        out.push(closing);
    }

    /// Whether a span lies within the quotes of one text.
    pub fn is_in_text(&self, span: Span) -> bool {
        let before = &self.values[..self.values.partition_point(|value| value.span.start() <= span.start())];
        before.last().is_some_and(|value| value.kind == Kind::Text && value.span.covers(span))
    }
}

struct Parser<'t> {
    text: &'t str,
    at: usize,
    values: Vec<Value>,
}

impl<'t> Parser<'t> {
    fn of_lines(text: &'t str) -> Self {
        let all = Value { kind: Kind::Array, span: Span::new(0, text.len()), name: Span::default(), after: 0 };
        Self { text, at: 0, values: vec![all] }
    }

    fn into_lines(mut self) -> Document {
        self.values[0].after = self.values.len() as u32;
        Document { values: self.values, is_lines: true }
    }

    fn line(&mut self) -> Result<(), Fault> {
        if self.next_sign().is_some() {
            self.value(Span::default(), 1)?;
        }
        if self.next_sign().is_some() { Err(self.fault("this follows the end of the line's value")) } else { Ok(()) }
    }

    fn fault(&self, what: &str) -> Fault {
        let (what, help) = match self.at < self.text.len() {
            true => (what, "mend it in a copy of the file"),
            false => ("it breaks off here", "get the file again, or mend it in a copy"),
        };
        let finding = Finding::error("bad-json", format!("this is not JSON: {what}")).advise(help);
        (finding, Span::new(self.at, self.text.ceil_char_boundary(self.at + 1)))
    }

    /// Passes over white space and comments.
    fn next_sign(&mut self) -> Option<u8> {
        loop {
            let rest = &self.text.as_bytes()[self.at..];
            self.at += match rest {
                // The last two end a file of DOS, and start each value of RFC 7464.
                [b' ' | b'\t' | b'\r' | b'\n' | 0x1A | 0x1E, ..] => 1,
                // A byte order mark, where files were joined.
                [0xEF, 0xBB, 0xBF, ..] => 3,
                [b'/', b'/', ..] => memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()),
                [b'/', b'*', ..] => memchr::memmem::find(&rest[2..], b"*/").map_or(rest.len(), |end| end + 4),
                _ => return rest.first().copied(),
            };
        }
    }

    fn value(&mut self, name: Span, depth: usize) -> Result<(), Fault> {
        let sign = self.next_sign();
        let (id, start) = (self.values.len(), self.at);
        if depth > limits::JSON_NESTING || id >= limits::JSON_VALUES {
            let (deepest, most) = (limits::JSON_NESTING, limits::JSON_VALUES);
            let finding = limits::exceeded(format!("this JSON nests over {deepest} deep, or has over {most} values"));
            return Err((finding.advise("write its records as JSON Lines"), Span::new(start, start)));
        }
        self.values.push(Value { kind: Kind::Null, span: Span::default(), name, after: 0 });
        let (kind, span) = match sign {
            Some(b'{') => (Kind::Object, self.children(b'}', depth)?),
            Some(b'[') => (Kind::Array, self.children(b']', depth)?),
            Some(quote @ (b'"' | b'\'')) => (Kind::Text, self.quoted(quote)?),
            _ => {
                let word = self.word();
                match &self.text[word.range()] {
                    "true" | "false" => (Kind::Truth, word),
                    "null" | "NaN" | "undefined" => (Kind::Null, Span::new(start, start)),
                    text if is_number(text) || text.trim_start_matches('-') == "Infinity" => (Kind::Number, word),
                    _ => {
                        self.at = start;
                        return Err(self.fault("a value should start here"));
                    }
                }
            }
        };
        self.values[id] = Value { kind, span, name, after: self.values.len() as u32 };
        Ok(())
    }

    fn children(&mut self, closing: u8, depth: usize) -> Result<Span, Fault> {
        let start = self.at;
        self.at += 1;
        while self.next_sign() != Some(closing) {
            let name = if closing == b'}' { self.name()? } else { Span::default() };
            self.value(name, depth + 1)?;
            match self.next_sign() {
                Some(b',') => self.at += 1,
                Some(sign) if sign == closing => {}
                _ => return Err(self.fault(&format!("`,` or `{}` should stand here", char::from(closing)))),
            }
        }
        self.at += 1;
        Ok(Span::new(start, self.at))
    }

    fn name(&mut self) -> Result<Span, Fault> {
        let name = match self.next_sign() {
            Some(quote @ (b'"' | b'\'')) => self.quoted(quote)?,
            _ => Some(self.word())
                .filter(|word| !word.is_empty())
                .ok_or_else(|| self.fault("a name should stand here"))?,
        };
        if self.next_sign() != Some(b':') {
            return Err(self.fault("`:` should stand here"));
        }
        self.at += 1;
        Ok(name)
    }

    fn word(&mut self) -> Span {
        let start = self.at;
        let rest = &self.text[start..];
        self.at += rest.find(|c: char| !c.is_alphanumeric() && !"_$+-.".contains(c)).unwrap_or(rest.len());
        Span::new(start, self.at)
    }

    fn quoted(&mut self, quote: u8) -> Result<Span, Fault> {
        let (bytes, start) = (self.text.as_bytes(), self.at + 1);
        let mut at = start;
        while let Some(length) = bytes.get(at..).and_then(|rest| memchr::memchr3(quote, b'\\', b'\n', rest)) {
            at += length;
            match bytes[at] {
                b'\\' => at += 2,
                b'\n' => break,
                _ => {
                    self.at = at + 1;
                    return Ok(Span::new(start, at));
                }
            }
        }
        Err(self.fault("this quote is not closed on its line"))
    }
}

fn is_number(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit()) && text.parse::<f64>().is_ok()
}

/// What stands between two quotes, without its escapes. Half a surrogate pair gives U+FFFD.
pub fn unescape(raw: &str) -> Cow<'_, str> {
    if !raw.contains('\\') {
        return raw.into();
    }
    let mut text = String::with_capacity(raw.len());
    let mut rest = raw;
    while let Some(at) = rest.find('\\') {
        text.push_str(&rest[..at]);
        rest = &rest[at..];
        let mut units = Vec::new();
        while let Some((unit, after)) = code_unit(rest) {
            units.push(unit);
            rest = after;
        }
        if !units.is_empty() {
            text.push_str(&String::from_utf16_lossy(&units));
            continue;
        }
        let mut after = rest[1..].chars();
        match after.next() {
            Some('n') => text.push('\n'),
            Some('r') => text.push('\r'),
            Some('t') => text.push('\t'),
            Some('b') => text.push('\u{8}'),
            Some('f') => text.push('\u{C}'),
            Some(sign) if sign.is_ascii_punctuation() => text.push(sign),
            // It is no escape, as in a path of Windows that was written without care.
            other => text.extend(Some('\\').into_iter().chain(other)),
        }
        rest = after.as_str();
    }
    (text + rest).into()
}

/// The character that an escape at the start of a text stands for, and the escape's length.
pub fn escape_at(text: &str) -> Option<(char, usize)> {
    let length = match code_unit(text) {
        Some((0xD800..0xDC00, rest)) => text.len() - code_unit(rest).map_or(rest, |(_, after)| after).len(),
        Some((_, rest)) => text.len() - rest.len(),
        None => 1 + text.strip_prefix('\\')?.chars().next()?.len_utf8(),
    };
    let plain = unescape(&text[..length]);
    plain.chars().next().filter(|first| first.len_utf8() == plain.len()).map(|first| (first, length))
}

/// The `\u00E9` or `\xE9` that a text starts with, and what follows it.
fn code_unit(text: &str) -> Option<(u16, &str)> {
    let (digits, rest) = match text.strip_prefix("\\u") {
        Some(rest) => rest.split_at_checked(4)?,
        None => text.strip_prefix("\\x")?.split_at_checked(2)?,
    };
    u16::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+')).map(|unit| (unit, rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_is_what_serde_json_reads() {
        let mut random = fastrand::Rng::with_seed(18);
        let pieces = ["a", "é", "\\\\", "\\\"", "\\/", "\\n", "\\u00f6", "\\ud83d\\ude00", "u0041", "'", "\\b", "x41"];
        for _ in 0..500 {
            let raw: String = (0..random.usize(..6)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            let json = format!("\"{raw}\"");
            let document = Document::parse(&json).map_err(|(finding, _)| finding).unwrap();
            assert_eq!(unescape(&json[document[0].span.range()]), serde_json::from_str::<String>(&json).unwrap());
        }
    }

    #[test]
    fn no_start_of_a_value_is_taken_for_the_whole() {
        let json = r#"{"a": [1.5, "é\"", null, {"b": true}], /* c */ d: 'e',}"#;
        assert!(Document::parse(json).is_ok());
        assert!(json.char_indices().all(|(end, _)| Document::parse(&json[..end]).is_err()));
    }
}
