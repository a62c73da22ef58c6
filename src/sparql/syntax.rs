//! Why a query is not SPARQL.
//!
//! The parser tells only how far it got and what it could have taken there, which is seldom the cause. So the tokens are
//! searched for a name that is unknown or a bracket that is open, and a missing sign is named only if adding it helps.

use std::sync::{Arc, LazyLock};

use regex::Regex;
use spargebra::SparqlParser;

use super::tokens::{Kind, Token, Within, tokens};
use super::{respell, size};
use crate::diagnostic::{Finding, Source, Span, nearest, quoted};

const KEYWORDS: &str = "a AS ASC ASK BASE BIND BY CONSTRUCT DESC DESCRIBE DISTINCT EXISTS false FILTER FROM GRAPH GROUP \
    HAVING IN LIMIT MINUS NAMED NOT OFFSET OPTIONAL ORDER PREFIX REDUCED SELECT SEPARATOR SERVICE SILENT true UNDEF UNION \
    VALUES WHERE";
const FUNCTIONS: &str = "ABS ADJUST AVG BNODE BOUND CEIL COALESCE CONCAT CONTAINS COUNT DATATYPE DAY ENCODE_FOR_URI FLOOR \
    GROUP_CONCAT HOURS IF IRI isBLANK isIRI isLITERAL isNUMERIC isURI LANG LANGMATCHES LCASE MAX MD5 MIN MINUTES MONTH NOW \
    RAND REGEX REPLACE ROUND sameTerm SAMPLE SECONDS SHA1 SHA256 SHA384 SHA512 STR STRAFTER STRBEFORE STRDT STRENDS STRLANG \
    STRLEN STRSTARTS STRUUID SUBSTR SUM TIMEZONE TZ UCASE URI UUID YEAR";

/// The signs that part patterns, each with when it is needed.
const SEPARATORS: [(&str, &str); 3] = [
    (".", "a `.` ends each triple pattern"),
    (";", "a `;` stands before a further property of the same subject"),
    (",", "a `,` stands before a further value of the same property"),
];
/// The parser looks ahead, so a sign may be missing this many tokens before its stop. As many must be read after the sign.
const REACH: usize = 3;

/// Where the parser stopped, and what it said.
pub struct Stop {
    offset: usize,
    said: String,
}

pub fn parse(parser: &SparqlParser, text: &str, tokens: &[Token<'_>]) -> Result<spargebra::Query, Stop> {
    static PLACE: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"(?s)^error at (\d+):(\d+): (.*)").expect("the pattern is a constant"));
    let respelt = respell::respell(text, tokens);
    parser.clone().parse_query(&respelt.text()).map_err(|error| {
        let said = error.to_string();
        let Some(found) = PLACE.captures(&said) else { return Stop { offset: 0, said } };
        let [line, column] = [1, 2].map(|group| found[group].parse().unwrap_or(1));
        let offset = respelt.original_offset(Source::new("", respelt.text()).offset(line, column));
        Stop { offset, said: found[3].into() }
    })
}

/// A query that the parser has refused.
pub struct Refused<'a> {
    pub source: &'a Arc<Source>,
    pub tokens: &'a [Token<'a>],
    pub parser: &'a SparqlParser,
    /// The prefixes that need no declaration, with their namespaces.
    pub prefixes: &'a [(String, String)],
    pub stop: Stop,
}

impl Refused<'_> {
    pub fn finding(&self) -> Finding {
        self.update()
            .or_else(|| self.tokens.iter().enumerate().find_map(|(index, token)| self.bad_token(index, token)))
            .or_else(|| self.unpaired_bracket())
            .or_else(|| self.missing_separator())
            .unwrap_or_else(|| self.unexpected())
    }

    fn fault(&self, token: &Token<'_>, message: impl Into<String>, help: impl Into<String>) -> Finding {
        let place = self.source.at(Span::new(token.place.start, token.place.end));
        Finding::error("bad-query", message.into()).at(place).advise(help.into())
    }

    fn update(&self) -> Option<Finding> {
        let word = self.tokens.iter().find(|token| token.depth == 0 && token.is_any(&["INSERT", "DELETE"]))?;
        Some(self.fault(word, "SPARQL Update is not supported", "ask with SELECT, ASK, CONSTRUCT or DESCRIBE"))
    }

    fn bad_token(&self, index: usize, token: &Token<'_>) -> Option<Finding> {
        match token.kind {
            Kind::Name => self.undeclared_prefix(token),
            Kind::Word => self.unknown_word(token, self.tokens.get(index + 1).is_some_and(|next| next.is("("))),
            _ if token.is_any(&["\"", "'"]) => Some(self.fault(
                token,
                "this text is never closed",
                format!("end it with `{}` on its line", token.text),
            )),
            _ if token.is("<") && token.within != Within::Expression => {
                Some(self.fault(token, "this IRI is never closed", "end it with `>`, and write a space in it as `%20`"))
            }
            _ => None,
        }
    }

    fn undeclared_prefix(&self, name: &Token<'_>) -> Option<Finding> {
        let (prefix, _) = name.text.split_once(':')?;
        let declarations = self.tokens.windows(2).filter(|pair| pair[0].is("PREFIX"));
        let declared = declarations.filter_map(|pair| pair[1].text.split(':').next());
        let known: Vec<&str> = declared.chain(self.prefixes.iter().map(|(prefix, _)| prefix.as_str())).collect();
        if prefix == "_" || known.contains(&prefix) {
            return None;
        }
        let declare = format!("start the query with `PREFIX {prefix}: <…>`");
        let help = match nearest(prefix, &known) {
            _ if name.text.ends_with(':') && self.source.text()[name.place.end..].starts_with("//") => {
                "write a whole IRI between `<` and `>`".into()
            }
            Some(near) => format!("did you mean `{near}:`? If not, {declare}"),
            None => declare,
        };
        Some(self.fault(name, format!("the prefix `{prefix}:` is not declared"), help))
    }

    fn unknown_word(&self, word: &Token<'_>, is_called: bool) -> Option<Finding> {
        let known = || KEYWORDS.split_whitespace().chain(FUNCTIONS.split_whitespace());
        if known().any(|known| word.is(known)) {
            return None;
        }
        let name = quoted(word.text);
        let near = nearest(&word.text.to_uppercase(), known()).map(|near| format!("did you mean `{near}`?"));
        Some(if is_called {
            let help = near.unwrap_or("use one of the functions of SPARQL 1.1, or a cast such as `xsd:integer`".into());
            self.fault(word, format!("SPARQL has no function {name}"), help)
        } else {
            let other = "a name needs a prefix, a variable a `?`, and a text quotes";
            let help = near.map_or(other.into(), |near| format!("{near} If not: {other}"));
            self.fault(word, format!("{name} is no word of SPARQL"), help)
        })
    }

    fn unpaired_bracket(&self) -> Option<Finding> {
        let closer = |opening: &Token<'_>| match opening.text {
            "(" => ")",
            "[" => "]",
            _ => "}",
        };
        let unclosed = |opening: &Token<'_>| {
            self.fault(
                opening,
                format!("this `{}` is never closed", opening.text),
                format!("add `{}`", closer(opening)),
            )
        };
        let mut open: Vec<&Token<'_>> = Vec::new();
        for token in self.tokens {
            if token.opens() {
                open.push(token);
            } else if token.closes() && open.pop_if(|last| token.is(closer(last))).is_none() {
                return Some(match open.last().filter(|_| open.iter().any(|outer| token.is(closer(outer)))) {
                    Some(inner) => unclosed(inner),
                    None => self.fault(token, format!("this `{}` closes nothing", token.text), "take it out"),
                });
            }
        }
        open.pop().map(unclosed)
    }

    /// The token that the parser stopped in, or before.
    fn stopped_at(&self) -> usize {
        let before = self.tokens.partition_point(|token| token.place.end <= self.stop.offset);
        before.min(self.tokens.len().saturating_sub(1))
    }

    /// How far the parser gets with a sign put in before a token. `None` if the query would then be too large.
    fn progress_with(&self, sign: &str, token: &Token<'_>) -> Option<usize> {
        let (before, after) = self.source.text().split_at(token.place.start);
        let mended = Source::new("", format!("{before} {sign} {after}"));
        let tokens = tokens(mended.text());
        size::check(&tokens, &mended).ok()?;
        let added = mended.text().len() - self.source.text().len();
        Some(
            parse(self.parser, mended.text(), &tokens)
                .map_or_else(|stop| stop.offset.saturating_sub(added), |_| usize::MAX),
        )
    }

    fn missing_separator(&self) -> Option<Finding> {
        let stop = self.stopped_at();
        let start_of = |index: usize| self.tokens.get(index).map_or(usize::MAX, |token| token.place.start);
        let places = (stop.saturating_sub(REACH).max(1)..=stop).filter(|&index| index < self.tokens.len());
        let places = places.filter(|&index| self.tokens[index].within == Within::Patterns);
        let trials = places.flat_map(|index| SEPARATORS.map(|separator| (index, separator)));
        let helpful = trials.filter_map(|(index, (sign, help))| {
            let enough = start_of((index + REACH).max(stop + 1));
            let progress = self.progress_with(sign, &self.tokens[index]).filter(|&progress| progress >= enough)?;
            Some((progress, index, sign, help))
        });
        let (_, index, sign, help) = helpful.min_by_key(|(progress, ..)| std::cmp::Reverse(*progress))?;
        let last = &self.tokens[index - 1];
        let message = match last.text {
            ";" => format!("this `;` should be a `{sign}`"),
            text => format!("a `{sign}` is missing after {}", quoted(text)),
        };
        Some(self.fault(last, message, help))
    }

    fn unexpected(&self) -> Finding {
        let Some(token) = self.tokens.get(self.stopped_at()) else {
            return Finding::error("bad-query", "the query is empty")
                .advise("start with SELECT, ASK, CONSTRUCT or DESCRIBE");
        };
        // The parser lists every token that it could take, among which may be a sentence with the real cause.
        let mut expected =
            self.stop.said.trim_start_matches("expected one of ").trim_start_matches("expected ").split(", ");
        let sentence = expected.find(|part| part.split(' ').count() > 2 && part.starts_with(char::is_alphabetic));
        let before = self.tokens[..self.stopped_at()].last();
        let within = before.filter(|_| token.closes()).unwrap_or(token).within;
        let help = match (sentence, within) {
            (Some(cause), _) if cause.contains("SELECT") => {
                "beside an aggregate, each selected variable needs `GROUP BY`; and `AS` needs a new variable"
            }
            (_, Within::Expression) => "check the operators here, and how many arguments the function takes",
            (_, Within::Patterns | Within::List) => {
                "a pattern is a subject, a property and a value, like `?x a ?class .`"
            }
            (_, Within::Data) => "each row of `VALUES` has one value, or `UNDEF`, for each variable",
            (_, Within::Clauses) => {
                "the order is `SELECT ?x WHERE { … } GROUP BY … HAVING … ORDER BY … LIMIT … OFFSET …`"
            }
        };
        let cause =
            sentence.map_or_else(|| format!("the fault is at or just before {}", quoted(token.text)), String::from);
        self.fault(token, format!("this is not SPARQL: {cause}"), help)
    }
}
