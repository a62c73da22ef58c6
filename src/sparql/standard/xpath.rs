//! XPath's regular expressions, put into the syntax of the regex crate.
//!
//! `\w` keeps the crate's meaning, which is Perl's: XPath's leaves out `_` and takes in `+`, and those who write patterns
//! try them with tools that do neither.

use std::iter::Peekable;
use std::str::Chars;

use regex::{Regex, RegexBuilder};

use crate::diagnostic::quoted;

/// The blocks that XML Schema knows by an earlier name, each with its name of today.
const RENAMED_BLOCKS: [(&str, &str); 3] = [
    ("Greek", "GreekandCoptic"),
    ("PrivateUse", "PrivateUseArea"),
    ("CombiningMarksforSymbols", "CombiningDiacriticalMarksforSymbols"),
];
/// After a backslash, each of these stands for a set of characters.
const SET_LETTERS: &str = "iIcCsSpPdDwW";
/// Every block of Unicode starts at a multiple of this.
const BLOCK_STEP: usize = 16;

/// Why a pattern cannot be used. The help is for one in a shape.
#[derive(Debug)]
pub struct Unusable {
    pub reason: String,
    pub help: &'static str,
}

/// A pattern with its flags, which may take `most_bytes` when it is compiled.
pub fn xpath_regex(written: &str, flags: &str, most_bytes: usize) -> Result<Regex, Unusable> {
    if let Some(flag) = flags.chars().find(|flag| !"smixq".contains(*flag)) {
        return Err(unusable(&format!("`{flag}` is no flag; the flags are `s`, `m`, `i`, `x` and `q`"), "remove it"));
    }
    let pattern = if flags.contains('q') { regex::escape(written) } else { translate(written, flags.contains('x'))? };
    let mut builder = RegexBuilder::new(&pattern);
    builder
        .dot_matches_new_line(flags.contains('s'))
        .multi_line(flags.contains('m'))
        .case_insensitive(flags.contains('i'));
    builder.size_limit(most_bytes).build().map_err(|error| match error {
        regex::Error::CompiledTooBig(_) => unusable(
            "it repeats too much",
            "write `+` or `*` for a large count, and bound the length with `sh:maxLength`",
        ),
        other => {
            let text = other.to_string();
            let reason = text.lines().next_back().unwrap_or_default().trim_start_matches("error: ");
            let help = if reason.contains("look-around") || reason.contains("backreferences") {
                "write it without; `sh:not` and `sh:and` combine several patterns"
            } else {
                "a sign that is to stand for itself takes a backslash, which Turtle writes as `\\\\`"
            };
            unusable(reason, help)
        }
    })
}

fn unusable(reason: &str, help: &'static str) -> Unusable {
    Unusable { reason: reason.into(), help }
}

/// With `drops_spaces`, those outside brackets go.
pub fn translate(pattern: &str, drops_spaces: bool) -> Result<String, Unusable> {
    // With `R`, a dot takes no carriage return either.
    let mut translator = Translator { signs: pattern.chars().peekable(), out: "(?R)".into() };
    while let Some(sign) = translator.signs.next() {
        match sign {
            '\\' => _ = translator.escape()?,
            '[' => translator.class()?,
            _ if drops_spaces && sign.is_ascii_whitespace() => {}
            _ => translator.out.push(sign),
        }
    }
    Ok(translator.out)
}

struct Translator<'a> {
    signs: Peekable<Chars<'a>>,
    out: String,
}

impl Translator<'_> {
    /// Takes what follows a backslash. Says whether that stands for a set of characters.
    fn escape(&mut self) -> Result<bool, Unusable> {
        let escaped = self.signs.next();
        match escaped {
            Some('i') => self.out.push_str(r"[\p{L}_:]"),
            Some('I') => self.out.push_str(r"[^\p{L}_:]"),
            Some('c') => self.out.push_str(r"[\w.:\-]"),
            Some('C') => self.out.push_str(r"[^\w.:\-]"),
            Some('s') => self.out.push_str(r"[ \t\n\r]"),
            Some('S') => self.out.push_str(r"[^ \t\n\r]"),
            Some(letter @ ('p' | 'P')) if self.signs.next_if_eq(&'{').is_some() => {
                let name: String = self.signs.by_ref().take_while(|&sign| sign != '}').collect();
                let negation = if letter == 'P' { "^" } else { "" };
                self.out.push_str(&format!("[{negation}{}]", category(&name)?));
            }
            // The crate takes `\<` and `\>` for the ends of a word.
            Some(bracket @ ('<' | '>')) => self.out.push(bracket),
            _ => self.out.extend(std::iter::once('\\').chain(escaped)),
        }
        Ok(escaped.is_some_and(|letter| SET_LETTERS.contains(letter)))
    }

    /// Takes what follows a `[`. XPath negates before it subtracts, so `[^a-z-[0-9]]` becomes `[[^a-z]--[[0-9]]]`.
    fn class(&mut self) -> Result<(), Unusable> {
        let mut subtractions = 0;
        while self.members()? {
            self.out.push_str("--");
            subtractions += 1;
        }
        self.out.push(']');
        for _ in 0..subtractions {
            self.out.extend(self.signs.next_if_eq(&']'));
        }
        Ok(())
    }

    /// Takes the members of a class, and the `]` or `-[` after them. Says whether it was `-[`.
    fn members(&mut self) -> Result<bool, Unusable> {
        self.out.push_str("[[");
        self.out.extend(self.signs.next_if_eq(&'^'));
        self.out.extend(self.signs.next_if_eq(&']').map(|_| r"\]"));
        // A hyphen makes a range only between two single characters, so the one in `[\w-.]` stands for itself.
        let mut may_start_range = false;
        let mut is_in_range = false;
        while let Some(sign) = self.signs.next() {
            let is_set = match sign {
                ']' => {
                    self.out.push(']');
                    return Ok(false);
                }
                '-' if self.signs.next_if_eq(&'[').is_some() => {
                    self.out.push(']');
                    return Ok(true);
                }
                '-' if may_start_range && self.is_at_single_character() => {
                    self.out.push('-');
                    may_start_range = false;
                    is_in_range = true;
                    continue;
                }
                '\\' => self.escape()?,
                _ => {
                    self.out.extend("[&~-".contains(sign).then_some('\\').into_iter().chain([sign]));
                    false
                }
            };
            may_start_range = !std::mem::take(&mut is_in_range) && !is_set;
        }
        Err(unusable("a `[` is never closed", "one that is to stand for itself is `\\\\[` in Turtle"))
    }

    fn is_at_single_character(&self) -> bool {
        let mut ahead = self.signs.clone();
        match ahead.next() {
            Some('\\') => ahead.next().is_some_and(|letter| !SET_LETTERS.contains(letter)),
            next => next != Some(']'),
        }
    }
}

/// What `\p{name}` stands for, as members of a class.
fn category(name: &str) -> Result<String, Unusable> {
    let Some(block) = name.strip_prefix("Is") else { return Ok(format!(r"\p{{{name}}}")) };
    let block = RENAMED_BLOCKS.iter().find(|(earlier, _)| *earlier == block).map_or(block, |(_, today)| today);
    let starts = (0..=u32::from(char::MAX)).step_by(BLOCK_STEP).filter_map(char::from_u32);
    let mut blocks = starts
        .filter_map(|start| unicode_blocks::find_unicode_block(start).filter(|it| it.start() == u32::from(start)));
    match blocks.find(|it| it.name().replace(' ', "").eq_ignore_ascii_case(block)) {
        Some(found) => Ok(format!(r"\x{{{:X}}}-\x{{{:X}}}", found.start(), found.end())),
        // Java, in which many shapes are tried, also has scripts and properties here.
        None if Regex::new(&format!(r"\p{{{block}}}")).is_ok() => Ok(format!(r"\p{{{block}}}")),
        None => Err(unusable(&format!("{} is no block of Unicode", quoted(block)), "write one such as `IsBasicLatin`")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::limits;

    #[test]
    fn patterns_are_read_as_xpath_reads_them() {
        let table = [
            ("^[a-z-[aeiou]]+$", "", "rhythm", "rhyme"),
            ("^[^a-z-[0-9]]$", "", "A", "1"),
            ("^[a-z-[a-m-[e]]]+$", "", "pen", "pan"),
            (r"^\i\c*$", "", "a-1", "1-a"),
            ("a b [ ]#", "xi", "AB #", "A B #"),
            ("a.c", "q", "a.c", "abc"),
            ("a.c", "", "abc", "a\rc"),
            ("^a.c", "s", "a\nc", "ac"),
            (r"^\S\s", "", "\u{A0} ", "a\u{A0}"),
            (r"^\p{IsBasicLatin}[\P{IsGreek}]\p{Lu}", "", "aéB", "aλB"),
            (r"^[\p{IsLatin-1Supplement}]", "", "é", "e"),
            (r"^[\w-.]+@[.-\w]+$", "", "a-b.c@d-e", "a+b@c"),
            (r"^[+--][a-c-e][-&&~]$", "", ",-&", ",d&"),
            (r"^\w{1,255}$", "", "a_é", "a b"),
        ];
        for (pattern, flags, taken, refused) in table {
            let regex = xpath_regex(pattern, flags, limits::SHAPE_PATTERN_BYTES).unwrap();
            assert!(regex.is_match(taken) && !regex.is_match(refused), "{pattern}");
        }
    }

    #[test]
    fn a_pattern_that_cannot_be_used_gets_help_that_fits() {
        let table = [(r"(a)\1", "sh:not"), ("(?!a)", "sh:not"), ("[a", "Turtle"), (r"\p{IsNothing}", "IsBasicLatin")];
        for (pattern, help) in table {
            assert!(xpath_regex(pattern, "", limits::REGEX_BYTES).unwrap_err().help.contains(help), "{pattern}");
        }
    }
}
