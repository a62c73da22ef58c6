//! Where each key, item and value of a YAML text starts and ends, which the parser does not tell.
//!
//! The text must have passed the parser, so nothing here reports a fault and the nesting is bounded.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Scalar,
    Blank,
    Map,
    List,
}

#[derive(Debug)]
pub struct Outline {
    pub form: Form,
    pub is_flow: bool,
    /// A blank value is the empty range after its colon or dash.
    pub range: Range<usize>,
    pub members: Vec<Member>,
}

/// An entry of a map or an item of a list.
#[derive(Debug)]
pub struct Member {
    /// As written; empty for an item.
    pub key: Range<usize>,
    /// From its key or dash to where its value may start.
    pub head: Range<usize>,
    pub value: Outline,
}

impl Outline {
    pub fn of(text: &str) -> Self {
        let mut scanner = Scanner { text, at: 0 };
        scanner.skip_blanks();
        if scanner.is_sign("---") {
            scanner.at += 3;
        }
        scanner.block(0, false)
    }

    fn leaf(range: Range<usize>) -> Self {
        Self { form: if range.is_empty() { Form::Blank } else { Form::Scalar }, is_flow: true, range, members: vec![] }
    }
}

pub fn line_start(text: &str, at: usize) -> usize {
    text[..at].rfind(['\n', '\r', '\u{FEFF}']).map_or(0, |before| text.ceil_char_boundary(before + 1))
}

pub fn line_end(text: &str, at: usize) -> usize {
    text[at..].find(['\n', '\r']).map_or(text.len(), |length| at + length)
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

impl Scanner<'_> {
    fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    fn column(&self) -> usize {
        self.at - line_start(self.text, self.at)
    }

    /// Whether a sign stands here with white space after it.
    fn is_sign(&self, sign: &str) -> bool {
        self.rest().strip_prefix(sign).is_some_and(|after| after.chars().next().is_none_or(char::is_whitespace))
    }

    fn skip_blanks(&mut self) {
        loop {
            self.at = self.text.len() - self.rest().trim_start_matches([' ', '\t', '\r', '\n', '\u{FEFF}']).len();
            if !self.rest().starts_with(['#', '%']) {
                return;
            }
            self.at = line_end(self.text, self.at);
        }
    }

    /// Passes over an anchor, which stays with whatever value follows it.
    fn skip_anchor(&mut self) {
        let rest = self.rest().trim_start_matches(' ');
        if rest.starts_with('&') {
            self.at = self.text.len() - rest.trim_start_matches(|c: char| !c.is_whitespace()).len();
        }
    }

    /// A value whose lines are indented by at least `indent`. Under a key, a list's dashes may have one less.
    fn block(&mut self, indent: usize, is_under_key: bool) -> Outline {
        let before = self.at;
        self.skip_blanks();
        let (start, column, is_list) = (self.at, self.column(), self.is_sign("-"));
        if self.rest().is_empty() || column + usize::from(is_list && is_under_key) < indent {
            self.at = before;
            return Outline::leaf(before..before);
        }
        if self.rest().starts_with(['{', '[']) {
            return self.flow();
        }
        let members: Vec<Member> = std::iter::from_fn(|| self.block_member(column, is_list)).collect();
        if members.is_empty() {
            return self.long_scalar(indent);
        }
        Outline { form: if is_list { Form::List } else { Form::Map }, is_flow: false, range: start..self.at, members }
    }

    fn block_member(&mut self, column: usize, is_list: bool) -> Option<Member> {
        let before = self.at;
        self.skip_blanks();
        let (start, is_aligned) = (self.at, self.column() == column);
        let key = if is_list { start..start } else { self.scalar(false) };
        self.at = self.text.len() - self.rest().trim_start_matches(' ').len();
        if !is_aligned || !self.is_sign(if is_list { "-" } else { ":" }) {
            self.at = before;
            return None;
        }
        self.at += 1;
        self.skip_anchor();
        Some(Member { key, head: start..self.at, value: self.block(column + 1, !is_list) })
    }

    /// A scalar with the further lines that belong to it.
    fn long_scalar(&mut self, indent: usize) -> Outline {
        let is_literal = self.rest().starts_with(['|', '>']);
        let mut range = self.scalar(false);
        loop {
            self.at = self.text.len() - self.text[line_end(self.text, range.end)..].trim_start().len();
            if self.rest().is_empty() || self.column() < indent || (!is_literal && self.rest().starts_with('#')) {
                self.at = range.end;
                return Outline::leaf(range);
            }
            range.end = line_end(self.text, self.at);
        }
    }

    fn flow(&mut self) -> Outline {
        let (start, is_map) = (self.at, self.rest().starts_with('{'));
        if !self.rest().starts_with(['{', '[']) {
            return Outline::leaf(self.scalar(true));
        }
        let mut members = Vec::new();
        self.at += 1;
        loop {
            self.skip_blanks();
            match self.rest().chars().next() {
                None | Some('}' | ']') => break,
                Some(',' | ':') => self.at += 1,
                Some(_) => members.push(self.flow_member(is_map)),
            }
        }
        self.at = (self.at + 1).min(self.text.len());
        Outline { form: if is_map { Form::Map } else { Form::List }, is_flow: true, range: start..self.at, members }
    }

    fn flow_member(&mut self, is_map: bool) -> Member {
        let start = self.at;
        let key = if is_map { self.scalar(true) } else { start..start };
        if is_map {
            self.skip_blanks();
            self.at += usize::from(self.rest().starts_with(':'));
        }
        self.skip_anchor();
        let head = start..self.at;
        self.skip_blanks();
        let value = self.flow();
        Member { key, value: if value.range.is_empty() { Outline::leaf(head.end..head.end) } else { value }, head }
    }

    fn scalar(&mut self, in_flow: bool) -> Range<usize> {
        let (start, bytes) = (self.at, self.rest().as_bytes());
        let length = match bytes.first() {
            Some(&quote @ (b'\'' | b'"')) => quoted_length(bytes, quote),
            _ => {
                let ends_here = |at: &usize| match bytes[*at] {
                    b'\n' | b'\r' => !in_flow,
                    b':' => bytes.get(at + 1).is_none_or(u8::is_ascii_whitespace),
                    b'#' => *at > 0 && bytes[at - 1].is_ascii_whitespace(),
                    sign => in_flow && b",[]{}".contains(&sign),
                };
                bytes[..(0..bytes.len()).find(ends_here).unwrap_or(bytes.len())].trim_ascii_end().len()
            }
        };
        self.at += length;
        start..self.at
    }
}

fn quoted_length(bytes: &[u8], quote: u8) -> usize {
    let mut at = 1;
    while at < bytes.len() {
        match (quote, &bytes[at..]) {
            (b'"', [b'\\', ..]) | (b'\'', [b'\'', b'\'', ..]) => at += 2,
            _ if bytes[at] == quote => return at + 1,
            _ => at += 1,
        }
    }
    bytes.len()
}
