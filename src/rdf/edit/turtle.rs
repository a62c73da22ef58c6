//! Patches for Turtle and N-Triples.

use std::ops::Range;
use std::sync::LazyLock;

use regex::{Match, Regex};

use super::structures::Spelt;
use super::{Description, Layout, Patch, cut, may_name, prefixed, relative};
use crate::rdf::{Graph, RDF};

static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
    let long_string = r#""""(?:"{0,2}(?:[^"\\]|\\.))*"""|'''(?:'{0,2}(?:[^'\\]|\\.))*'''"#;
    let string = r#""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'"#;
    let letter = r#"(?:[^\s;,.\[\](){}<"'\#\\\x{FEFF}]|\\.)"#;
    let token = format!(r"(?s)\#[^\r\n]*|<[^>]*>|{long_string}|{string}|{letter}(?:\.*{letter})*|[;,.\[\](){{}}]");
    Regex::new(&token).expect("the pattern is a constant")
});

pub struct Statements<'a> {
    graph: &'a Graph,
    text: &'a str,
    /// The tokens of each, with its dot and without its comments.
    statements: Vec<Vec<Match<'a>>>,
    /// N-Triples has neither prefixes nor `a`.
    takes_short_names: bool,
}

fn names(token: &Match<'_>, iri: &str) -> bool {
    match token.as_str() {
        "a" if iri.strip_prefix(RDF) == Some("type") => true,
        written => may_name(&written.replace(['<', '>', '\\'], ""), iri),
    }
}

fn extent(tokens: &[Match<'_>]) -> Range<usize> {
    tokens[0].start()..tokens[tokens.len() - 1].end()
}

impl<'a> Statements<'a> {
    pub fn of_turtle(graph: &'a Graph) -> Self {
        let text = graph.source.text();
        let mut statements = Vec::new();
        let mut current: Vec<Match<'_>> = Vec::new();
        for token in TOKEN.find_iter(text).filter(|token| !token.as_str().starts_with('#')) {
            current.push(token);
            // These two directives end in their IRI, with no dot.
            let is_directive = ["PREFIX", "BASE"].iter().any(|word| current[0].as_str().eq_ignore_ascii_case(word));
            if token.as_str() == "." || (is_directive && token.as_str().starts_with('<')) {
                statements.push(std::mem::take(&mut current));
            }
        }
        Self { graph, text, statements, takes_short_names: true }
    }

    pub fn of_lines(graph: &'a Graph) -> Self {
        Self { takes_short_names: false, ..Self::of_turtle(graph) }
    }

    fn about(&self, subject: &str) -> impl Iterator<Item = &Vec<Match<'a>>> {
        self.statements.iter().filter(move |tokens| names(&tokens[0], subject))
    }

    fn in_turtle(&self, description: &Description) -> String {
        let name = |iri: &str| match prefixed(iri, self.graph).next() {
            _ if iri.strip_prefix(RDF) == Some("type") => "a".into(),
            Some((prefix, name)) => format!("{prefix}:{name}"),
            None => format!("<{}>", relative(iri, self.graph)),
        };
        let property = |(predicate, object): &(String, String)| format!("{} {}", name(predicate), name(object));
        let properties: Vec<String> = description.properties.iter().map(property).collect();
        format!("{} {} .", description.subject.as_deref().map_or("[]".into(), name), properties.join(" ;\n    "))
    }

    fn in_lines(&self, description: &Description) -> String {
        let unused_label = || (1..).map(|number| format!("_:axiom{number}")).find(|label| !self.text.contains(label));
        let subject =
            description.subject.as_ref().map(|iri| format!("<{iri}>")).or_else(unused_label).unwrap_or_default();
        let line = |(predicate, object): &(String, String)| format!("{subject} <{predicate}> <{object}> .");
        description.properties.iter().map(line).collect::<Vec<_>>().join("\n")
    }

    /// Takes out some tokens that follow one another. Comments between them stay.
    fn without(&self, tokens: &[Match<'_>]) -> Patch {
        let is_unbroken = |one: &Match<'_>, next: &Match<'_>| !self.text[one.end()..next.start()].contains('#');
        tokens.chunk_by(is_unbroken).map(|run| cut(self.text, extent(run))).collect()
    }

    /// Takes out an object, and its predicate and its subject where they have no other.
    fn without_object(&self, tokens: &[Match<'_>], object: usize) -> Patch {
        let is = |index: usize, sign: &str| tokens.get(index).is_some_and(|token| token.as_str() == sign);
        let verb = object - 1;
        let gone = match () {
            _ if is(object + 1, ",") => object..=object + 1,
            _ if is(object - 1, ",") => object - 1..=object,
            _ if is(object + 1, ";") && !is(object + 2, ".") => verb..=object + 1,
            _ if is(verb - 1, ";") => verb - 1..=object,
            _ => 0..=tokens.len() - 1,
        };
        self.without(&tokens[gone])
    }
}

impl Layout for Statements<'_> {
    fn adding(&self, description: &Description) -> Vec<Patch> {
        let end_of_line = |from: usize| self.text[from..].find(['\r', '\n']).map_or(self.text.len(), |at| from + at);
        let beside = description.subject.as_ref().and_then(|subject| self.about(subject).next());
        let last = self.text.trim_end().len();
        let places = beside.map(|tokens| extent(tokens).end).into_iter().chain([last]).map(end_of_line);
        let forms = self.takes_short_names.then(|| self.in_turtle(description)).into_iter();
        let forms = forms.chain([self.in_lines(description)]);
        forms.flat_map(|form| places.clone().map(move |at| vec![(at..at, format!("\n{form}"))])).collect()
    }

    fn removing(&self, [subject, _, object]: &Spelt) -> Vec<Patch> {
        let mut patches = Vec::new();
        for tokens in self.about(subject) {
            let places = (2..tokens.len()).filter(|&index| names(&tokens[index], object));
            patches.extend(places.map(|index| self.without_object(tokens, index)));
        }
        patches
    }

    fn removing_member(&self, class: &str) -> Vec<Patch> {
        let typings = self.statements.iter().filter(|tokens| tokens.iter().any(|token| names(token, class)));
        let without_subject = |typing: &Vec<Match<'_>>| match typing[0].as_str() {
            "[" => self.without(typing),
            subject => {
                let about_it = self.statements.iter().filter(|tokens| tokens[0].as_str() == subject);
                about_it.flat_map(|tokens| self.without(tokens)).collect()
            }
        };
        typings.map(without_subject).collect()
    }
}
