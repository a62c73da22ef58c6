//! The output formats for claims. A [`Writer`] turns pages into pieces on any thread; a [`Document`] joins them.

mod triples;

use std::io::Write;
use std::str::FromStr;
use std::sync::Arc;

use minijinja::Value;

use super::markup::Markup;
use super::{annotated, old, stencil, view};
use crate::diagnostic::{Error, Finding, Source, quoted, suggestion};
use crate::model::{Claims, Instance, OntologyName, Scope};
use crate::rdf::{self, Outline, Syntax};
use crate::value::Base;

/// How claims are written. It parses from the names that `--format` takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// SHOE 1.0 in HTML.
    #[default]
    Shoe,
    /// SHOE 1.0 in XML.
    ShoeXml,
    /// SHOE 0.96, which has only binary relations.
    Shoe096,
    /// The page itself, with markup put in: JSON-LD if all its ontologies are in RDF, else SHOE 1.0.
    Annotated,
    /// N-Triples.
    NTriples,
    /// N-Quads, with a graph for each claimant.
    NQuads,
    /// Turtle.
    Turtle,
    /// JSON-LD.
    JsonLd,
    /// RDF/XML.
    RdfXml,
}

impl Format {
    /// Each format with its name and the extension of its files; an annotated page keeps its own.
    pub(crate) const ALL: [(Format, &'static str, &'static str); 9] = [
        (Format::Shoe, "shoe", "html"),
        (Format::ShoeXml, "shoe-xml", "xml"),
        (Format::Shoe096, "shoe-0.96", "html"),
        (Format::Annotated, "annotated", ""),
        (Format::NTriples, "nt", "nt"),
        (Format::NQuads, "nq", "nq"),
        (Format::Turtle, "ttl", "ttl"),
        (Format::JsonLd, "jsonld", "jsonld"),
        (Format::RdfXml, "rdfxml", "rdf"),
    ];

    pub(crate) fn extension(self) -> &'static str {
        Self::ALL[self as usize].2
    }

    pub(crate) fn syntax(self) -> Option<Syntax> {
        Syntax::named(Self::ALL[self as usize].1)
    }

    fn template(self) -> &'static str {
        match self {
            Format::Shoe | Format::Annotated => include_str!("../../../templates/shoe.html.j2"),
            Format::ShoeXml => include_str!("../../../templates/shoe.xml.j2"),
            Format::Shoe096 => include_str!("../../../templates/shoe-0.96.html.j2"),
            _ => "",
        }
    }
}

impl FromStr for Format {
    type Err = Finding;

    fn from_str(name: &str) -> Result<Self, Finding> {
        let found = Self::ALL.iter().find(|(_, known, _)| *known == name).map(|(format, ..)| *format);
        found.ok_or_else(|| {
            Finding::error("usage", format!("{} is not a format", quoted(name))).advise(suggestion(
                name,
                "formats",
                Self::ALL.map(|(_, name, _)| name),
            ))
        })
    }
}

/// The claims of one page or file, to be written.
pub struct Subject<'a> {
    pub claims: &'a Claims,
    pub url: &'a str,
    /// The page's fields and its records, which only a user's template reads.
    pub fields: Vec<(&'a str, Value)>,
    pub records: Vec<Value>,
}

impl<'a> Subject<'a> {
    pub fn new(claims: &'a Claims, url: &'a str) -> Self {
        Self { claims, url, fields: Vec::new(), records: Vec::new() }
    }
}

/// One page's share of an output.
#[derive(Default)]
pub struct Piece {
    pub text: String,
    /// The header and footer of an output that starts with this page, if they depend on it.
    pub frame: Option<[String; 2]>,
    /// What can be written only once all pages are known.
    held: Vec<Instance>,
    url: String,
}

#[derive(Clone)]
pub struct Writer {
    format: Format,
    markup: Arc<Markup>,
    /// Set if what it writes is RDF.
    triples: Option<rdf::Writer>,
    is_users: bool,
    frame: [String; 2],
}

impl Writer {
    pub fn new(format: Format) -> Result<Self, Finding> {
        let markup = Markup::new(Source::new(Format::ALL[format as usize].1, format.template()))?;
        let frame = markup.frame(context(&[], "", &[], &[]))?;
        Ok(Self { format, frame, markup: Arc::new(markup), triples: None, is_users: false }.over(&[], &[]))
    }

    /// A user's template, which writes SHOE.
    pub fn with_template(source: Arc<Source>) -> Result<Self, Finding> {
        let markup = Arc::new(Markup::new(source)?);
        Ok(Self { format: Format::Shoe, markup, triples: None, is_users: true, frame: Default::default() })
    }

    /// The writer for claims that are made in some scopes. RDF takes its prefixes and namespaces from them.
    pub fn over(&self, scopes: &[&Scope], namespaces: &[(OntologyName, String)]) -> Self {
        let mut used = scopes.iter().flat_map(|scope| scope.ontologies()).peekable();
        let is_script =
            self.format == Format::Annotated && used.peek().is_some() && used.all(|ontology| ontology.rdf.is_some());
        let Some(syntax) = self.format.syntax().or(is_script.then_some(Syntax::JsonLd)) else { return self.clone() };
        let triples = triples::writer(syntax, scopes, namespaces);
        let frame = if is_script { Default::default() } else { [triples.header(), triples.footer().into()] };
        Self { triples: Some(triples), frame, ..self.clone() }
    }

    /// Also shortens IRIs by these prefixes.
    pub fn with_prefixes(mut self, prefixes: &[(String, String)]) -> Self {
        if let Some(triples) = &mut self.triples {
            prefixes.iter().for_each(|(prefix, namespace)| triples.prefix(prefix, namespace));
            self.frame[0] = triples.header();
        }
        self
    }

    /// What an annotated page gets in its head and at the end of its body, in ASCII.
    pub fn annotation(&self, piece: &Piece) -> (&'static str, String) {
        match self.triples {
            Some(_) => ("", annotated::json_in_ascii(&piece.text)),
            None => (annotated::SHOE_META, annotated::in_ascii(&piece.text)),
        }
    }

    /// An ontology as OWL; nothing unless the format is RDF. `number` must differ for each ontology of an output.
    pub fn outline(&self, outline: &Outline, number: usize, findings: &mut Vec<Finding>) -> Piece {
        let mut piece = Piece::default();
        findings.extend(self.triples.iter().flat_map(|triples| triples.ontology(outline, number, &mut piece.text)));
        piece
    }

    pub fn format(&self) -> Format {
        self.format
    }

    /// The name of the user's template, if it is one.
    pub fn template(&self) -> Option<&str> {
        self.is_users.then(|| self.markup.name())
    }

    /// What the format cannot say goes to `findings`.
    pub fn piece(&self, subject: &Subject<'_>, findings: &mut Vec<Finding>) -> Result<Piece, Finding> {
        let (Subject { claims, url, fields, records }, mut piece) = (subject, Piece::default());
        if let Some(triples) = &self.triples {
            let base = Base::parse(url).or_else(|_| Base::parse("file:///"))?;
            if self.format == Format::Annotated {
                piece.text = triples.script(claims, &base);
            } else {
                piece.text.reserve(128 * claims.count());
                findings.extend(triples.page(claims, triples::page_number(claims, url), &base, &mut piece.text));
            }
        } else if self.is_users {
            let whole = context(&claims.instances, url, fields, records);
            piece.text = self.markup.body(whole.clone(), claims.count() + records.len())?;
            piece.frame = Some(self.markup.frame(whole)?);
        } else if self.format == Format::Shoe096 {
            (piece.held, piece.url) = (old::sayable(&claims.instances, &claims.source, findings), url.to_string());
        } else {
            piece.text.reserve(128 * claims.count());
            stencil::render(&self.markup, &claims.instances, &mut piece.text)?;
        }
        if self.format == Format::ShoeXml && piece.text.contains(is_barred_from_xml) {
            piece.text = piece.text.replace(is_barred_from_xml, "\u{FFFD}");
            findings.extend(barred_characters(claims));
        }
        Ok(piece)
    }

    /// An output that holds one piece.
    pub fn whole(&self, piece: Piece) -> Result<Vec<u8>, Error> {
        let (mut document, mut bytes) = (Document::new(self), Vec::new());
        document.add(piece, &mut bytes)?;
        document.finish(&mut bytes)?;
        Ok(bytes)
    }
}

fn context(instances: &[Instance], url: &str, fields: &[(&str, Value)], records: &[Value]) -> Value {
    Value::from_pairs([
        ("instances", instances.iter().map(|instance| view::instance(instance, &mut |text| text.into())).collect()),
        ("ontologies", instances.first().map_or(Vec::<Value>::new().into(), |first| view::ontologies(&first.scope))),
        ("page", Value::from_pairs(std::iter::once(("url", Value::from(url))).chain(fields.iter().cloned()))),
        ("records", records.iter().cloned().collect()),
    ])
}

fn is_barred_from_xml(c: char) -> bool {
    (c < ' ' && !matches!(c, '\t' | '\n' | '\r')) || matches!(c, '\u{FFFE}' | '\u{FFFF}')
}

fn barred_characters(claims: &Claims) -> impl Iterator<Item = Finding> {
    let all = claims.instances.iter().flat_map(|instance| &instance.claims);
    all.filter(|claim| claim.arguments.iter().any(|term| term.text().contains(is_barred_from_xml))).map(|claim| {
        Finding::warning("lossy", "XML cannot hold a control character of this value, so U+FFFD stands for it")
            .at(claims.source.at(claim.span))
            .advise("`--format shoe` keeps it")
    })
}

/// One output: a header, the pieces in order, and a footer.
pub struct Document<'w> {
    writer: &'w Writer,
    /// Set once the header is out.
    footer: Option<String>,
    has_text: bool,
    held: Vec<Instance>,
    url: String,
}

impl<'w> Document<'w> {
    pub fn new(writer: &'w Writer) -> Self {
        Self { writer, footer: None, has_text: false, held: Vec::new(), url: String::new() }
    }

    pub fn add(&mut self, mut piece: Piece, out: &mut dyn Write) -> Result<(), Error> {
        if self.footer.is_none() {
            let [header, footer] = piece.frame.unwrap_or_else(|| self.writer.frame.clone());
            out.write_all(header.as_bytes())?;
            (self.footer, self.url) = (Some(footer), piece.url);
        }
        self.held.append(&mut piece.held);
        let first = self.writer.triples.as_ref().filter(|_| !self.has_text).map(|triples| triples.opening(&piece.text));
        self.has_text |= !piece.text.is_empty();
        Ok(out.write_all(first.unwrap_or(&piece.text).as_bytes())?)
    }

    /// An output to which nothing was added stays empty.
    pub fn finish(mut self, out: &mut dyn Write) -> Result<(), Error> {
        let Some(footer) = self.footer else { return Ok(()) };
        if self.writer.format == Format::Shoe096 {
            old::unify(&mut self.held);
            let size = self.held.iter().map(|instance| instance.claims.len() + 1).sum();
            out.write_all(self.writer.markup.body(context(&self.held, &self.url, &[], &[]), size)?.as_bytes())?;
        }
        Ok(out.write_all(footer.as_bytes())?)
    }
}
