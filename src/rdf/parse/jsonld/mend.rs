//! Mends the JSON that sites write by hand or from templates, where there is no doubt about what was meant.

use std::ops::Range;

use crate::rdf::Patched;

/// The length of `\u00e9`.
const UNICODE_ESCAPE: usize = 6;
const QUOTE_ENTITY: &str = "&quot;";
/// Those that sites use. A key that only looks like a keyword is passed over by JSON-LD.
const KEYWORDS: [&str; 7] = ["@context", "@graph", "@id", "@language", "@list", "@type", "@value"];
/// No keyword, so that its member is passed over.
const UNUSED_KEY: &str = "\"@unused\"";

/// One kind of fault, at the first place that has it.
pub struct Repair {
    pub fault: &'static str,
    pub place: Range<usize>,
}

/// What came before the next token.
#[derive(Clone, Copy, PartialEq)]
enum Last {
    /// The start, an opening bracket or a colon.
    Opening,
    Value,
    Comma,
}

struct Edit {
    place: Range<usize>,
    new: String,
}

struct Mender<'a> {
    json: &'a str,
    edits: Vec<Edit>,
    repairs: Vec<Repair>,
    /// The brackets that would close those that are open.
    closers: Vec<char>,
    /// The last key, with its quotes.
    key: Range<usize>,
    /// How many brackets were open around the context that is being read.
    context_depth: Option<usize>,
    /// The context is schema.org's, in which `id` means `@id`.
    has_aliases: bool,
    last: Last,
    last_comma: usize,
    top_values: usize,
}

/// The text as JSON, if that is within reach, and what was wrong with it.
pub fn mend(json: &str) -> (Patched<'_>, Vec<Repair>) {
    let mut mender = Mender {
        json,
        edits: Vec::new(),
        repairs: Vec::new(),
        closers: Vec::new(),
        key: 0..0,
        context_depth: None,
        has_aliases: false,
        last: Last::Opening,
        last_comma: 0,
        top_values: 0,
    };
    if json.contains(QUOTE_ENTITY) && !json.contains(['"', '\'']) {
        for (at, entity) in json.match_indices(QUOTE_ENTITY) {
            mender.repair("`&quot;` for its quotes", at..at + entity.len(), "\"");
        }
    } else {
        mender.mend_tokens();
    }
    mender.edits.sort_by_key(|edit| (edit.place.start, edit.place.end));
    let is_several = mender.top_values > 1;
    let mut patched = Patched::new(json);
    if is_several {
        patched.replace(0..0, "[");
    }
    mender.edits.into_iter().for_each(|edit| patched.replace(edit.place, &edit.new));
    if is_several {
        patched.replace(json.len()..json.len(), "]");
    }
    (patched, mender.repairs)
}

impl Mender<'_> {
    fn mend_tokens(&mut self) {
        let mut at = 0;
        while let Some(next) = self.json[at..].chars().next() {
            at = self.token(next, at);
        }
        self.drop_last_comma();
        // A script that was cut off in the midst of a value is beyond mending.
        if !self.closers.is_empty() && self.json.ends_with(['}', ']']) {
            let closers: String = self.closers.iter().rev().collect();
            self.note("a bracket that is never closed", at - 1..at);
            self.edits.push(Edit { place: at..at, new: closers });
        }
    }

    fn note(&mut self, fault: &'static str, place: Range<usize>) {
        if self.repairs.iter().all(|repair| repair.fault != fault) {
            self.repairs.push(Repair { fault, place });
        }
    }

    fn repair(&mut self, fault: &'static str, place: Range<usize>, new: &str) {
        self.note(fault, place.clone());
        self.edits.push(Edit { place, new: new.into() });
    }

    /// Reads the token that starts with `first`, and gives its end.
    fn token(&mut self, first: char, at: usize) -> usize {
        let rest = &self.json[at..];
        let mut end = at + first.len_utf8();
        match first {
            ' ' | '\t' | '\r' | '\n' => {}
            _ if first.is_whitespace() || first == '\u{FEFF}' => self.repair("a space that JSON lacks", at..end, " "),
            '/' if rest.starts_with("//") || rest.starts_with("/*") => {
                let length =
                    if rest.starts_with("//") { rest.find(['\n', '\r']) } else { rest.find("*/").map(|at| at + 2) };
                end = at + length.unwrap_or(rest.len());
                self.repair("a comment", at..end, "");
            }
            ',' | ';' => self.separator(first, at),
            ':' => self.last = Last::Opening,
            '}' | ']' if self.closers.is_empty() => self.repair("a bracket that closes nothing", at..end, ""),
            '}' | ']' => {
                self.drop_last_comma();
                self.closers.pop();
                self.context_depth.take_if(|depth| *depth == self.closers.len());
                self.last = Last::Value;
            }
            '{' | '[' => {
                self.begin_value(at);
                if self.is_value_of(at, &["@context"]) {
                    self.context_depth.get_or_insert(self.closers.len());
                }
                self.closers.push(if first == '{' { '}' } else { ']' });
                self.last = Last::Opening;
            }
            '"' | '\'' if self.last != Last::Value || self.follows_a_space(at) => {
                self.begin_value(at);
                let known_edits = self.edits.len();
                end = self.string(first, at);
                if self.edits.len() == known_edits {
                    self.plain_string(at..end);
                } else if self.is_key(end) {
                    self.key = 0..0;
                }
                self.last = Last::Value;
            }
            _ if self.last != Last::Value && (first.is_ascii_alphanumeric() || "@_$".contains(first)) => {
                end =
                    at + rest.find(|c: char| !c.is_ascii_alphanumeric() && !"@_$.+-".contains(c)).unwrap_or(rest.len());
                self.word(at..end);
                self.last = Last::Value;
            }
            // Numbers, truths and what is beyond mending. A quote in the middle of a text is among that.
            _ => self.last = Last::Value,
        }
        end
    }

    fn is_key(&self, end: usize) -> bool {
        self.json[end..].trim_start().starts_with(':')
    }

    /// Whether the value that starts here is that of one of these keys.
    fn is_value_of(&self, start: usize, keys: &[&str]) -> bool {
        keys.contains(&self.json[self.key.clone()].trim_matches('"')) && self.json[self.key.end..start].trim() == ":"
    }

    /// A string, with its quotes, that has needed no mending as JSON.
    fn plain_string(&mut self, place: Range<usize>) {
        let text = self.json[place.clone()].trim_matches('"');
        if self.is_key(place.end) {
            self.key = place.clone();
            let keyword = KEYWORDS.into_iter().find(|keyword| keyword.eq_ignore_ascii_case(text.trim()));
            let meant = keyword.unwrap_or(text.trim());
            if meant != text && !meant.is_empty() && !meant.contains('\\') {
                self.repair("a key with a stray space or capital", place, &format!("\"{meant}\""));
            }
        } else if self.is_value_of(place.start, &["@context"]) {
            let address = text.to_ascii_lowercase();
            self.has_aliases = address.contains("schema.org");
            if address.trim_start_matches("www.").trim_end_matches('/') == "schema.org" {
                self.repair("a context without `https://`", place, "\"https://schema.org\"");
            }
        }
    }

    /// A number, a truth, `null`, or a key without quotes.
    fn word(&mut self, place: Range<usize>) {
        let word = &self.json[place.clone()];
        let is_digits = word.bytes().all(|byte| byte.is_ascii_digit());
        let fault = if self.is_key(place.end) {
            self.key = place.clone();
            "a key without quotes"
        } else if is_digits && word.len() > 1 && word.starts_with('0') {
            "a code without quotes"
        } else if is_digits && self.is_value_of(place.start, if self.has_aliases { &["@id", "id"] } else { &["@id"] }) {
            "a number for an id"
        } else if word == "null"
            && self.context_depth.is_none()
            && self.is_value_of(place.start, &["@id", "id", "@type", "type"])
        {
            let key = self.key.clone();
            self.edits.pop_if(|edit| edit.place == key);
            return self.repair("`null` for an id or a type", key, UNUSED_KEY);
        } else {
            return;
        };
        self.repair(fault, place, &format!("\"{word}\""));
    }

    fn follows_a_space(&self, at: usize) -> bool {
        self.json[..at].ends_with(char::is_whitespace)
    }

    fn separator(&mut self, sign: char, at: usize) {
        let fault = if sign == ',' { "a stray comma" } else { "a stray semicolon" };
        if self.last != Last::Value {
            return self.repair(fault, at..at + 1, "");
        }
        if sign == ';' {
            self.repair(fault, at..at + 1, ",");
        }
        self.last = Last::Comma;
        self.last_comma = at;
    }

    fn drop_last_comma(&mut self) {
        let place = self.last_comma..self.last_comma + 1;
        if self.last != Last::Comma {
            return;
        }
        // A semicolon has been made a comma already.
        match self
            .edits
            .iter_mut()
            .rev()
            .take_while(|edit| edit.place.start >= place.start)
            .find(|edit| edit.place == place)
        {
            Some(edit) => edit.new.clear(),
            None => self.repair("a stray comma", place, ""),
        }
    }

    fn begin_value(&mut self, at: usize) {
        let is_top = self.closers.is_empty();
        self.top_values += usize::from(is_top);
        if is_top && self.top_values > 1 {
            self.note("several values with no `[` around them", at..at + 1);
        }
        let starts_line = || self.json[..at].trim_end_matches([' ', '\t']).ends_with(['\n', '\r']);
        if self.last == Last::Value && is_top {
            self.edits.push(Edit { place: at..at, new: ",".into() });
        } else if self.last == Last::Value && (starts_line() || self.json[at..].starts_with('{')) {
            self.repair("no comma between two values", at..at, ",");
        }
    }

    /// Gives the end of the string that starts at `start`.
    fn string(&mut self, quote: char, start: usize) -> usize {
        let json = self.json;
        let mut rest = json[start + 1..].char_indices().map(|(at, c)| (start + 1 + at, c));
        if quote == '\'' {
            self.repair("a string in single quotes", start..start + 1, "\"");
        }
        while let Some((at, c)) = rest.next() {
            match c {
                '"' if quote == '"' => return at + 1,
                '\'' if quote == '\'' => {
                    self.edits.push(Edit { place: at..at + 1, new: "\"".into() });
                    return at + 1;
                }
                '"' => self.edits.push(Edit { place: at..at + 1, new: "\\\"".into() }),
                '\\' if is_half_a_character(json, at) => {
                    self.repair("half of a character", at..at + UNICODE_ESCAPE, "\u{FFFD}");
                }
                '\\' if is_escape(&json[at + 1..]) => drop(rest.next()),
                '\\' if json[at + 1..].starts_with(|c: char| c.is_ascii_punctuation()) => {
                    self.repair("an escape that JSON lacks", at..at + 1, "");
                    rest.next();
                }
                '\\' => self.repair("an escape that JSON lacks", at..at + 1, "\\\\"),
                // A page's line ends are line feeds, however they were saved.
                '\r' if json[at + 1..].starts_with('\n') => {
                    self.edits.push(Edit { place: at..at + 1, new: String::new() })
                }
                '\n' | '\r' => self.repair("a line break in a string", at..at + 1, "\\n"),
                _ if c < ' ' => {
                    self.repair("a control character in a string", at..at + 1, &format!("\\u{:04X}", u32::from(c)));
                }
                _ => {}
            }
        }
        json.len()
    }
}

/// Whether a backslash before this text is one of JSON's escapes.
fn is_escape(after: &str) -> bool {
    match after.strip_prefix('u') {
        Some(digits) => digits.get(..4).is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit())),
        None => after.starts_with(['"', '\\', '/', 'b', 'f', 'n', 'r', 't']),
    }
}

/// Whether the escape at an offset is a surrogate without its other half, as cutting a text short leaves it.
fn is_half_a_character(json: &str, at: usize) -> bool {
    let unit = |at: usize| u16::from_str_radix(json.get(at..at + UNICODE_ESCAPE)?.strip_prefix("\\u")?, 16).ok();
    match unit(at) {
        Some(0xD800..=0xDBFF) => !matches!(unit(at + UNICODE_ESCAPE), Some(0xDC00..=0xDFFF)),
        Some(0xDC00..=0xDFFF) => !matches!(at.checked_sub(UNICODE_ESCAPE).and_then(unit), Some(0xD800..=0xDBFF)),
        _ => false,
    }
}
