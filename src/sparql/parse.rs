//! The text of a query to its algebra.

use std::sync::{Arc, LazyLock};

use indexmap::IndexSet;
use regex::Regex;
use spargebra::SparqlParser;
use spargebra::algebra::GraphPattern;

use super::{respell, size, standard, syntax, tokens, walk};
use crate::diagnostic::{Finding, Origin, Source, Span};
use crate::model::axiom::{XSD, split_iri};
use crate::rdf::{OWL, RDF, RDFS};

pub struct Query {
    source: Arc<Source>,
    pub(super) algebra: spargebra::Query,
    /// The IRIs that it uses as properties and as classes.
    pub(super) names: IndexSet<String>,
    /// The first regular expression in it that cannot be used, and why.
    pub(super) bad_pattern: Option<(String, String)>,
    /// Those that it may use without declaring them, and those that it declares.
    pub prefixes: Vec<(String, String)>,
}

fn pattern(pattern: &str) -> Regex {
    Regex::new(pattern).expect("the pattern is a constant")
}

/// Whether a query's text is SPARQL, as opposed to a list of atoms.
pub fn is_sparql(text: &str) -> bool {
    static START: LazyLock<Regex> = LazyLock::new(|| {
        pattern(
            r"(?is)^\x{FEFF}?(\s|#[^\n]*\n)*((select|ask|construct|describe|prefix|base)(\s+[^\s(]|[{*?$<]|\s*$)|select\s*\(.*\{|(insert|delete)\s)",
        )
    });
    START.is_match(text)
}

impl Query {
    /// `prefixes` may be used without being declared, and so may `rdf`, `rdfs`, `owl` and `xsd`.
    pub fn parse(source: &Arc<Source>, prefixes: &[(String, String)]) -> Result<Self, Finding> {
        let tokens = tokens::tokens(source.text());
        size::check(&tokens, source)?;
        let standard = [("rdf", RDF), ("rdfs", RDFS), ("owl", OWL), ("xsd", XSD)];
        let standard = standard.map(|(prefix, namespace)| (prefix.to_owned(), namespace.to_owned()));
        let (mut parser, known) = (SparqlParser::new(), [&standard[..], prefixes].concat());
        for (prefix, namespace) in known.iter().rev() {
            parser = parser.clone().with_prefix(prefix, namespace).unwrap_or(parser);
        }
        let mut algebra = syntax::parse(&parser, source.text(), &tokens).map_err(|stop| {
            syntax::Refused { source, tokens: &tokens, parser: &parser, prefixes: &known, stop }.finding()
        })?;
        let mut misused = None;
        let mut bad_pattern = None;
        walk::each_expression(walk::root(&mut algebra), &mut |call| {
            misused = misused.take().or(respell::restore(call).err());
            bad_pattern = bad_pattern.take().or_else(|| standard::pattern_fault(call));
        });
        size::check_copies(walk::root(&mut algebra)).map_err(|finding| finding.in_file(source.name()))?;
        static DECLARATION: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?i)\bprefix\s+([\w-]+):\s*<([^>]*)>"));
        let declared = DECLARATION.captures_iter(source.text()).map(|found| (found[1].to_owned(), found[2].to_owned()));
        let known = declared.chain(known).collect();
        order_columns(walk::root(&mut algebra), &bare(source.text()));
        let names = walk::names(walk::root(&mut algebra));
        let query = Self { source: Arc::clone(source), algebra, names, bad_pattern, prefixes: known };
        match misused {
            Some(name) => {
                Err(Finding::error("bad-query", format!("a call of `{name}` has the wrong number of arguments"))
                    .at(query.place_of(&name))
                    .advise("`REPLACE` takes three or four; `REGEX` and `SUBSTR` take two or three"))
            }
            None => Ok(query),
        }
    }

    /// Whether its answer is a graph.
    pub fn gives_graph(&self) -> bool {
        matches!(self.algebra, spargebra::Query::Construct { .. } | spargebra::Query::Describe { .. })
    }

    /// Its text with every IRI written whole.
    pub fn without_prefixes(&self) -> String {
        self.algebra.to_string()
    }

    /// Where a word or an IRI seems to be written. The algebra keeps no positions.
    pub(super) fn place_of(&self, iri: &str) -> Origin {
        let (text, name) = (self.source.text(), split_iri(iri).1);
        let found = [iri, &format!(":{name}")].into_iter().find_map(|word| Some(text.find(word)? + word.len()));
        let found = found.or_else(|| Some(text.to_ascii_uppercase().find(iri)? + iri.len()));
        self.source.at(found.map_or(Span::default(), |end| Span::new(end - name.len(), end)))
    }
}

/// `SELECT *` gives its columns in order of first use. The parser sorts them by name.
fn order_columns(root: &mut GraphPattern, text: &str) {
    static ALL: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?i)^[^{]*\bselect\s*((distinct|reduced)\s*)?\*"));
    static VARIABLE: LazyLock<Regex> = LazyLock::new(|| pattern(r"[?$](\w+)"));
    match root {
        GraphPattern::Project { variables, .. } if ALL.is_match(text) => {
            variables
                .sort_by_cached_key(|known| VARIABLE.captures_iter(text).position(|found| found[1] == *known.as_str()));
        }
        GraphPattern::Distinct { inner } | GraphPattern::Reduced { inner } | GraphPattern::Slice { inner, .. } => {
            order_columns(inner, text)
        }
        _ => {}
    }
}

/// A query's text with a space for each byte of its strings, IRIs and comments.
fn bare(text: &str) -> String {
    static OPAQUE: LazyLock<Regex> = LazyLock::new(|| {
        pattern(r#"(?s)""".*?"""|'''.*?'''|"(\\.|[^"\\\n])*"|'(\\.|[^'\\\n])*'|<[^<>"{}|^`\\\s]*>|#[^\n]*"#)
    });
    OPAQUE.replace_all(text, |found: &regex::Captures<'_>| " ".repeat(found[0].len())).into_owned()
}
