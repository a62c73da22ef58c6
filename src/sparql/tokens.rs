//! The tokens of a query, each with what the brackets around it hold.

use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// An IRI in angle brackets.
    Iri,
    /// A prefixed name, or the label of a blank node.
    Name,
    Variable,
    /// A string or a number.
    Literal,
    /// The language tag of a string, or the `^^` before its datatype.
    Suffix,
    /// A keyword, or the name of a function that is built in.
    Word,
    /// An operator, a bracket or other punctuation.
    Sign,
}

/// What stands between a pair of brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Within {
    /// The clauses of a query or subquery, outside its pattern.
    Clauses,
    Patterns,
    /// A collection, or a part of a path.
    List,
    Expression,
    /// The variables and rows of `VALUES`.
    Data,
}

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub place: Range<usize>,
    /// A bracket is outside its own pair.
    pub within: Within,
    /// How many brackets are open around it.
    pub depth: usize,
}

impl Token<'_> {
    /// Whether it is a keyword, in any letter case, or a sign.
    pub fn is(&self, text: &str) -> bool {
        matches!(self.kind, Kind::Word | Kind::Sign) && self.text.eq_ignore_ascii_case(text)
    }

    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.is(text))
    }

    pub fn opens(&self) -> bool {
        self.is_any(&["(", "[", "{"])
    }

    pub fn closes(&self) -> bool {
        self.is_any(&[")", "]", "}"])
    }

    fn ends_operand(&self) -> bool {
        !matches!(self.kind, Kind::Word | Kind::Sign) && self.text != "^^" || self.is_any(&[")", "}", "true", "false"])
    }
}

/// How each kind of token starts. The first that matches counts; `None` is space and comments.
static FORMS: LazyLock<Vec<(Option<Kind>, Regex)>> = LazyLock::new(|| {
    let letter = r"[A-Za-z0-9_[^\x00-\x7F]]";
    let local = format!(r"(?:{letter}|[:%-]|\\.)");
    let long_strings = r#""""(?:"{0,2}(?:[^"\\]|\\.))*"""|'''(?:'{0,2}(?:[^'\\]|\\.))*'''"#;
    let forms = [
        (None, r"[ \t\r\n]+|#[^\r\n]*".to_owned()),
        (Some(Kind::Variable), format!("[?$]{letter}+")),
        (Some(Kind::Iri), r#"<[^<>"{}|^`\x00-\x20]*>"#.into()),
        (Some(Kind::Literal), format!(r#"{long_strings}|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'"#)),
        (Some(Kind::Literal), r"(?:[0-9]+\.[0-9]*[eE][+-]?|[0-9]*\.?[0-9]+[eE][+-]?|[0-9]*\.)?[0-9]+".into()),
        (Some(Kind::Suffix), r"\^\^|@[A-Za-z0-9-]+".into()),
        (Some(Kind::Name), format!(r"(?:{letter}(?:[.-]*{letter})*-*)?:(?:(?:{letter}|[:%]|\\.)(?:\.*{local})*)?")),
        (Some(Kind::Word), "[A-Za-z][A-Za-z0-9_]*".into()),
        (Some(Kind::Sign), r"\|\||&&|!=|<=|>=|.".into()),
    ];
    let compile = |form: String| Regex::new(&format!("(?s)^(?:{form})")).expect("the pattern is a constant");
    forms.into_iter().map(|(kind, form)| (kind, compile(form))).collect()
});

pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut tokens: Vec<Token<'_>> = Vec::new();
    let mut brackets = Brackets { open: Vec::new(), awaits_data: false };
    let mut at = if text.starts_with('\u{FEFF}') { '\u{FEFF}'.len_utf8() } else { 0 };
    while at < text.len() {
        // After an operand, `<` compares.
        let compares = brackets.within() == Within::Expression && tokens.last().is_some_and(Token::ends_operand);
        let mut forms = FORMS.iter().filter(|(kind, _)| !(compares && *kind == Some(Kind::Iri)));
        let found = forms.find_map(|(kind, form)| Some((*kind, form.find(&text[at..])?.end())));
        let (kind, length) = found.expect("any character is a sign");
        let place = at..at + length;
        at = place.end;
        if let Some(kind) = kind {
            let mut token = Token { kind, text: &text[place.clone()], place, within: Within::Clauses, depth: 0 };
            brackets.place(&mut token, &tokens);
            tokens.push(token);
        }
    }
    tokens
}

struct Brackets {
    open: Vec<Within>,
    /// Set from `VALUES` to the brace before its rows.
    awaits_data: bool,
}

impl Brackets {
    fn within(&self) -> Within {
        self.open.last().copied().unwrap_or(Within::Clauses)
    }

    fn place(&mut self, token: &mut Token<'_>, before: &[Token<'_>]) {
        if token.closes() {
            self.open.pop();
        }
        token.within = self.within();
        token.depth = self.open.len();
        self.awaits_data |= token.is("VALUES");
        if token.is("SELECT") {
            self.open.last_mut().into_iter().for_each(|braces| *braces = Within::Clauses);
        }
        if token.opens() {
            let inside = self.inside(token, before);
            self.open.push(inside);
            self.awaits_data &= !token.is("{");
        }
    }

    fn inside(&self, bracket: &Token<'_>, before: &[Token<'_>]) -> Within {
        let follows_keyword = match before {
            [.., last] if last.kind == Kind::Word => !last.is_any(&["a", "true", "false"]),
            [.., keyword, _function] => keyword.is("FILTER"),
            _ => false,
        };
        match self.within() {
            _ if self.awaits_data => Within::Data,
            Within::Data => Within::Data,
            _ if !bracket.is("(") => Within::Patterns,
            Within::Clauses | Within::Expression => Within::Expression,
            _ if follows_keyword => Within::Expression,
            _ => Within::List,
        }
    }
}
