//! Mends the JSON that sites write by hand or from templates, where there is no doubt about what was meant.

use std::ops::Range;

use crate::rdf::Patched;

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
    depth: usize,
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
        depth: 0,
        last: Last::Opening,
        last_comma: 0,
        top_values: 0,
    };
    let mut at = 0;
    while let Some(next) = json[at..].chars().next() {
        at = mender.token(next, at);
    }
    mender.drop_last_comma();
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
            '}' | ']' if self.depth == 0 => self.repair("a bracket that closes nothing", at..end, ""),
            '}' | ']' => {
                self.drop_last_comma();
                self.depth -= 1;
                self.last = Last::Value;
            }
            '{' | '[' => {
                self.begin_value(at);
                self.depth += 1;
                self.last = Last::Opening;
            }
            '"' | '\'' if self.last != Last::Value || self.follows_a_space(at) => {
                self.begin_value(at);
                end = self.string(first, at);
                self.last = Last::Value;
            }
            // Numbers, truths and what is beyond mending. A quote in the middle of a text is among that.
            _ => self.last = Last::Value,
        }
        end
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
        self.top_values += usize::from(self.depth == 0);
        if self.depth == 0 && self.top_values > 1 {
            self.note("several values with no `[` around them", at..at + 1);
        }
        let starts_line = || self.json[..at].trim_end_matches([' ', '\t']).ends_with(['\n', '\r']);
        if self.last == Last::Value && self.depth == 0 {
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
