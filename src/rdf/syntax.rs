//! Telling the syntaxes apart.

use std::sync::LazyLock;

use regex::bytes::Regex;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    NTriples,
    NQuads,
    /// TriG's graphs are read too.
    Turtle,
    JsonLd,
    RdfXml,
}

/// Bytes that are looked at to tell a syntax.
const OPENING: usize = 64 << 10;

fn pattern(pattern: &str) -> Regex {
    regex::bytes::RegexBuilder::new(pattern).unicode(false).build().expect("the pattern is a constant")
}

impl Syntax {
    /// By the name that `--format` gives it.
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "nt" => Some(Self::NTriples),
            "nq" => Some(Self::NQuads),
            "ttl" => Some(Self::Turtle),
            "jsonld" => Some(Self::JsonLd),
            "rdfxml" => Some(Self::RdfXml),
            _ => None,
        }
    }

    /// The syntax of a file, if it is RDF. The content decides, since an `.owl` file may hold any of them; the name
    /// settles what the content leaves open. An XML Schema file counts as [`Syntax::RdfXml`].
    pub fn detect(by_name: Option<Self>, text: &str) -> Option<Self> {
        let opening = text[..text.floor_char_boundary(OPENING)].trim_start_matches('\u{FEFF}').trim_start();
        let first = opening.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
        let first = first.unwrap_or_default();
        if opening.starts_with(['{', '['])
            && ["\"@context\"", "\"@id\"", "\"@graph\""].iter().any(|key| opening.contains(key))
        {
            return Some(Self::JsonLd);
        }
        if is_directive(first) {
            return Some(Self::Turtle);
        }
        match by_name {
            Some(Self::NTriples | Self::NQuads | Self::Turtle) if !opening.starts_with("<?xml") => by_name,
            _ if is_statement(first) => {
                // The default graph may come first, and be long.
                let mut lines = opening.lines().chain(text.trim_end().lines().next_back());
                Some(if lines.any(is_quad) { Self::NQuads } else { Self::Turtle })
            }
            _ if root_is_rdf(opening) => Some(Self::RdfXml),
            _ => by_name,
        }
    }
}

fn is_directive(line: &str) -> bool {
    let word = line.split_whitespace().next().unwrap_or_default();
    let of_sparql = ["prefix", "base"].iter().any(|keyword| word.eq_ignore_ascii_case(keyword)) && line.contains('<');
    of_sparql || line.starts_with("@prefix") || line.starts_with("@base")
}

fn is_statement(line: &str) -> bool {
    static START: LazyLock<Regex> =
        LazyLock::new(|| pattern(r"^(<[a-zA-Z][\w+.-]*:[^<>\s]*>|_:\S+)\s*(<[a-zA-Z][\w+.-]*:[^<>\s]*>|a\s)"));
    !line.starts_with("<?") && !line.starts_with("<!") && !line.starts_with("<rdf:") && START.is_match(line.as_bytes())
}

fn is_quad(line: &str) -> bool {
    let mut quads = oxttl::NQuadsParser::new().for_slice(line);
    matches!(quads.next(), Some(Ok(quad)) if !quad.graph_name.is_default_graph())
}

fn root_is_rdf(opening: &str) -> bool {
    let (_, body) = super::parse::split_doctype(opening);
    let mut reader = quick_xml::Reader::from_str(&opening[body..]);
    loop {
        match reader.read_event() {
            Ok(quick_xml::events::Event::Start(root) | quick_xml::events::Event::Empty(root)) => {
                let tag = String::from_utf8_lossy(&root);
                return match root.local_name().as_ref() {
                    b"RDF" => true,
                    b"schema" => tag.contains("XMLSchema"),
                    name => tag.contains("22-rdf-syntax-ns#") && !name.eq_ignore_ascii_case(b"html") && name != b"shoe",
                };
            }
            Ok(quick_xml::events::Event::Eof) | Err(_) => return false,
            Ok(_) => {}
        }
    }
}
