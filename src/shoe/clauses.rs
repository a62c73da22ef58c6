//! Atoms and comparisons as text: the syntax of queries, and of rules in the YAML form.

use smallvec::{SmallVec, smallvec};

use super::{Clause, Form, Predicate, Value, Word};
use crate::diagnostic::{Finding, Span, quoted};
use crate::model::Operator;

/// A fault of syntax, and its span.
type Fault = (Finding, Span);

/// Reads `a(?x, "b"), ?x != <c>`. `place` turns a span of `text` into one of the file that holds it.
pub fn clauses(text: &str, place: &dyn Fn(Span) -> Span) -> Result<Vec<Clause>, Fault> {
    let mut cursor = Cursor { text, at: 0, place };
    let mut clauses = vec![cursor.clause()?];
    while cursor.eat(",") {
        clauses.push(cursor.clause()?);
    }
    cursor.eat(".");
    cursor.skip_space();
    if cursor.rest().is_empty() { Ok(clauses) } else { Err(cursor.expected("`,`", "put a comma between clauses")) }
}

struct Cursor<'a> {
    text: &'a str,
    at: usize,
    place: &'a dyn Fn(Span) -> Span,
}

impl<'a> Cursor<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn since(&self, start: usize) -> Span {
        (self.place)(Span::new(start, self.at))
    }

    fn take(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !wanted(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    fn skip_space(&mut self) -> usize {
        self.take(char::is_whitespace);
        self.at
    }

    fn eat(&mut self, sign: &str) -> bool {
        self.skip_space();
        let is_next = self.rest().starts_with(sign);
        self.at += if is_next { sign.len() } else { 0 };
        is_next
    }

    fn expected(&self, what: &str, help: &str) -> Fault {
        let next = self.rest().chars().next();
        let found = next.map_or("the end".into(), |c| quoted(&c.to_string()));
        let finding = Finding::error("bad-clause", format!("expected {what}, found {found}")).advise(help);
        (finding, (self.place)(Span::new(self.at, self.at + next.map_or(0, char::len_utf8))))
    }

    fn clause(&mut self) -> Result<Clause, Fault> {
        const HELP: &str = "a clause is like `Faculty(?x)`, `advises(?x, ?y)` or `?n >= 3.5`";
        let start = self.skip_space();
        if self.rest().is_empty() || self.rest().starts_with([',', '(', ')']) {
            return Err(self.expected("a clause", HELP));
        }
        let mut first = self.value(1)?;
        if matches!(first.form, Form::Bare | Form::Key) && self.eat("(") {
            if first.form == Form::Key {
                first.word.text = format!("<{}>", first.word.text);
            }
            let values = self.arguments()?;
            return Ok(Clause { predicate: Predicate::Either(first.word), values, span: self.since(start) });
        }
        let what = if first.form == Form::Bare { "`(`" } else { "one of `=`, `!=`, `<`, `<=`, `>` and `>=`" };
        let operator = self.operator().ok_or_else(|| self.expected(what, HELP))?;
        let values = smallvec![first, self.value(2)?];
        Ok(Clause { predicate: Predicate::Comparison(operator), values, span: self.since(start) })
    }

    fn operator(&mut self) -> Option<Operator> {
        let mut signs = Operator::ALL.map(|(operator, _, sign)| (operator, sign));
        signs.sort_by_key(|(_, sign)| std::cmp::Reverse(sign.len()));
        let mut signs = [(Operator::Equal, "==")].into_iter().chain(signs);
        signs.find(|(_, sign)| self.eat(sign)).map(|(operator, _)| operator)
    }

    fn arguments(&mut self) -> Result<SmallVec<[Value; 2]>, Fault> {
        let mut values = SmallVec::new();
        loop {
            values.push(self.value(values.len() + 1)?);
            if self.eat(")") {
                return Ok(values);
            }
            if !self.eat(",") {
                return Err(self.expected("`,` or `)`", "put a text that has spaces between double quotes"));
            }
        }
    }

    fn value(&mut self, position: usize) -> Result<Value, Fault> {
        const HELP: &str = "a value is a `?variable`, a `<key>`, a `\"text\"`, a number, a date or a `!Constant`";
        let start = self.skip_space();
        let (form, text) = match self.rest().chars().next() {
            Some('?') => (Form::Variable, self.variable()?),
            Some('<') => (Form::Key, self.enclosed('>')?),
            Some(quote @ ('"' | '\'')) => (Form::Quoted, self.enclosed(quote)?),
            first => {
                self.at += usize::from(first == Some('!'));
                if self.take(|c| !c.is_whitespace() && !"(),<>=!?\"'".contains(c)).is_empty() {
                    return Err(self.expected("a value", HELP));
                }
                (Form::Bare, self.text[start..self.at].into())
            }
        };
        Ok(Value { position, word: Word::new(text, self.since(start)), form })
    }

    fn variable(&mut self) -> Result<String, Fault> {
        self.at += 1;
        match self.take(|c| c.is_alphanumeric() || c == '_' || c == '-') {
            "" => Err(self.expected("a variable's name", "write it like `?x`; `?_` stands for any value")),
            name => Ok(name.into()),
        }
    }

    /// The text up to `close`. A backslash keeps the next sign, and makes `n`, `r` and `t` white space.
    fn enclosed(&mut self, close: char) -> Result<String, Fault> {
        let start = self.at;
        let mut text = String::new();
        let mut characters = self.rest().char_indices().skip(1);
        while let Some((offset, c)) = characters.next() {
            if c == close {
                self.at = start + offset + 1;
                return Ok(text);
            }
            match (c == '\\').then(|| characters.next()).flatten() {
                None => text.push(c),
                Some((_, 'n')) => text.push('\n'),
                Some((_, 'r')) => text.push('\r'),
                Some((_, 't')) => text.push('\t'),
                Some((_, kept)) if kept.is_alphanumeric() => text.extend([c, kept]),
                Some((_, kept)) => text.push(kept),
            }
        }
        self.at = self.text.len();
        let finding = Finding::error("bad-clause", "this value is never closed").advise(format!("add `{close}`"));
        Err((finding, self.since(start)))
    }
}
