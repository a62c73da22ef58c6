//! Claims and axioms to text. An output is a header, any number of pages, and a footer; pages are independent, so
//! they can be rendered in parallel.

mod escape;
mod flogic;
mod jsonld;
mod lines;
mod ontology;
mod rdfa;
mod rdfxml;
mod text;
mod turtle;

use std::borrow::Cow;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub use self::escape::escape_iri;
#[cfg(feature = "studio")]
pub use self::escape::is_plain_name;
pub use self::flogic::flogic;
use self::lines::Lines;
pub use self::rdfa::{RdfaTriple, attribute as rdfa_attribute};
use self::text::Text;
use super::literal::Suffix;
use super::vocabulary::RDF;
use super::{Outline, Syntax};
use crate::diagnostic::{Finding, Span};
use crate::model::axiom::XSD;
use crate::model::{Claim, Claims, Instance, OntologyName, Symbol, Term, Triple};
use crate::value::{Base, is_absolute};

/// A claim of relation `r` that is not binary is a blank node of type `r`, with the properties `r.arg1`, `r.arg2`…
pub const ARGUMENT: &str = ".arg";
const TYPE: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type";

/// A triple. Its IRIs are absolute and escaped, and a blank node is `_:` and a safe label.
struct Row<'a> {
    subject: Text<'a>,
    predicate: Text<'a>,
    object: Object<'a>,
    span: Span,
}

impl<'a> Row<'a> {
    /// `None` for a literal as a subject, which no reader gives.
    fn of(triple: &'a Triple) -> Option<Self> {
        let Term::Key(subject) = &triple.subject else { return None };
        let object = match &triple.object {
            Term::Key(key) => Object::Node(escape::node(key).into()),
            literal => Object::Literal(Cow::Borrowed(literal)),
        };
        let predicate = escape::node(&triple.predicate).into();
        Some(Self { subject: escape::node(subject).into(), predicate, object, span: triple.span })
    }
}

enum Object<'a> {
    Node(Text<'a>),
    Literal(Cow<'a, Term>),
}

/// Rows by subject and then by predicate, each in order of first use.
type Grouped<'r, 'a> = IndexMap<&'r str, IndexMap<&'r str, Vec<&'r Row<'a>>, FxBuildHasher>, FxBuildHasher>;

fn grouped<'r, 'a>(rows: &'r [Row<'a>]) -> Grouped<'r, 'a> {
    let mut groups = Grouped::default();
    rows.iter().for_each(|row| groups.entry(&row.subject).or_default().entry(&row.predicate).or_default().push(row));
    groups
}

#[derive(Clone, Debug)]
pub struct Writer {
    syntax: Syntax,
    prefixes: Vec<(String, String)>,
    namespaces: FxHashMap<OntologyName, String>,
}

impl Writer {
    pub fn new(syntax: Syntax) -> Self {
        let prefixes = vec![("rdf".into(), RDF.into()), ("xsd".into(), XSD.into())];
        Self { syntax, prefixes, namespaces: FxHashMap::default() }
    }

    /// Shortens IRIs in Turtle and RDF/XML. A prefix that is taken, or that either forbids, is passed over.
    pub fn prefix(&mut self, prefix: &str, namespace: &str) {
        let is_allowed = prefix.starts_with(|c: char| c.is_ascii_alphabetic())
            && escape::is_plain_name(prefix)
            && !prefix.to_ascii_lowercase().starts_with("xml");
        if is_allowed
            && is_absolute(namespace)
            && self.prefixes.iter().all(|(known, bound)| known != prefix && bound != namespace)
        {
            self.prefixes.push((prefix.into(), escape_iri(namespace).into()));
        }
    }

    /// Writes the names of a SHOE ontology in a user's namespace.
    pub fn namespace(&mut self, ontology: &OntologyName, namespace: &str) {
        self.namespaces.insert(ontology.clone(), whole_namespace(namespace));
    }

    pub fn header(&self) -> String {
        match self.syntax {
            Syntax::NTriples | Syntax::NQuads => String::new(),
            Syntax::Turtle => turtle::header(&self.prefixes),
            Syntax::JsonLd => jsonld::HEADER.into(),
            Syntax::RdfXml => rdfxml::header(&self.prefixes),
        }
    }

    /// A page's text as it must be where no other comes before it.
    pub fn opening<'t>(&self, text: &'t [u8]) -> &'t [u8] {
        text.strip_prefix(b",").filter(|_| self.syntax == Syntax::JsonLd).unwrap_or(text)
    }

    pub fn footer(&self) -> &'static str {
        match self.syntax {
            Syntax::NTriples | Syntax::NQuads | Syntax::Turtle => "",
            Syntax::JsonLd => jsonld::FOOTER,
            Syntax::RdfXml => "</rdf:RDF>\n",
        }
    }

    /// Appends a page's claims; in N-Quads, each in its claimant's graph. `number` must differ for each page of an
    /// output, since it keeps their blank nodes apart. Relative keys are resolved against `base`. Gives an error for
    /// each claim that the syntax cannot hold, which is left out. `blanks` counts the blank nodes of the page.
    pub fn page(
        &self,
        claims: &Claims,
        number: usize,
        blanks: &mut usize,
        base: &Base,
        out: &mut String,
    ) -> Vec<Finding> {
        let mut rows = Rows { blanks: *blanks, ..Rows::new(self, number, base) };
        if matches!(self.syntax, Syntax::NTriples | Syntax::NQuads) {
            let mut lines = Lines::new(rows, self.syntax == Syntax::NQuads);
            claims.instances.iter().for_each(|instance| lines.instance(instance, out));
            *blanks = lines.rows.blanks;
            return Vec::new();
        }
        let mut findings = Vec::new();
        for instance in &claims.instances {
            rows.instance(instance);
            let faults = self.write(&rows.rows, None, out);
            findings.extend(faults.into_iter().map(|(finding, span)| finding.at(claims.source.at(span))));
            rows.rows.clear();
        }
        *blanks = rows.blanks;
        findings
    }

    /// A page's claims as a whole `<script>` element of JSON-LD, whatever the writer's syntax.
    pub fn script(&self, claims: &Claims, base: &Base) -> String {
        let mut rows = Rows::new(self, 0, base);
        claims.instances.iter().for_each(|instance| rows.instance(instance));
        format!("<script type=\"application/ld+json\">\n{}</script>\n", jsonld::document(&rows.rows))
    }

    /// A page's claims as RDFa, whatever the writer's syntax. `number` must differ for each wrapper of the page.
    pub fn rdfa(&self, claims: &Claims, number: usize, base: &Base) -> Vec<RdfaTriple> {
        let mut rows = Rows::new(self, number, base);
        claims.instances.iter().for_each(|instance| rows.instance(instance));
        rows.rows.iter().map(RdfaTriple::of).collect()
    }

    /// Appends an ontology: the triples of its file if it has any, else OWL with axioms as objects for what OWL lacks.
    /// `number` is as for [`Self::page`]. Gives a finding for each axiom or triple that is left out.
    pub fn ontology(&self, outline: &Outline, number: usize, out: &mut String) -> Vec<Finding> {
        let Outline { header, declarations, axioms, stated, lost } = outline;
        if let Some(triples) = stated.as_ref().filter(|_| !header.has_objects) {
            let source = axioms.first().map(|axiom| &axiom.origin.source);
            let placed = |(finding, span): (Finding, Span)| match source {
                Some(source) => finding.at(source.at(span)),
                None => finding.in_file(&*header.name.id),
            };
            return self.triples(triples, out).into_iter().map(placed).collect();
        }
        let (rows, mut findings) = ontology::rows(self, header, declarations, axioms, number);
        findings.extend_from_slice(lost);
        findings.extend(self.write(&rows, None, out).into_iter().map(|(finding, _)| finding.in_file(&*header.name.id)));
        findings
    }

    fn triples(&self, triples: &[Triple], out: &mut String) -> Vec<(Finding, Span)> {
        let keeps_graphs = self.syntax == Syntax::NQuads;
        let mut faults = Vec::new();
        for run in triples.chunk_by(|one, next| !keeps_graphs || one.graph == next.graph) {
            let rows: Vec<Row<'_>> = run.iter().filter_map(Row::of).collect();
            let graph = run[0].graph.as_deref().filter(|_| keeps_graphs).map(escape::node);
            faults.append(&mut self.write(&rows, graph.as_deref(), out));
        }
        faults
    }

    fn write(&self, rows: &[Row<'_>], graph: Option<&str>, out: &mut String) -> Vec<(Finding, Span)> {
        match self.syntax {
            Syntax::NTriples | Syntax::NQuads => turtle::lines(rows, graph, out),
            Syntax::Turtle => turtle::blocks(rows, &self.prefixes, out),
            Syntax::JsonLd => jsonld::items(rows, out),
            Syntax::RdfXml => return rdfxml::descriptions(rows, &self.prefixes, out),
        }
        Vec::new()
    }

    /// The IRI that a symbol is written as.
    pub fn iri<'a>(&self, symbol: &'a Symbol) -> Cow<'a, str> {
        match self.namespaces.get(symbol.ontology()).filter(|_| symbol.is_of_shoe()) {
            Some(namespace) => escape_iri(&format!("{namespace}{}", symbol.name())).into_owned().into(),
            None => escape::node(symbol.iri_in_rdf()),
        }
    }
}

/// A user's namespace, to which `#` is added unless it ends in `#`, `/` or `:`.
pub fn whole_namespace(namespace: &str) -> String {
    let end = if namespace.ends_with(['#', '/', ':']) { "" } else { "#" };
    format!("{namespace}{end}")
}

/// Turns the claims of one page into rows.
struct Rows<'a> {
    writer: &'a Writer,
    base: &'a Base,
    page: usize,
    blanks: usize,
    rows: Vec<Row<'a>>,
    /// The IRIs of the symbols so far. Checking one costs more than the rest of its row.
    /// The two spellings of a term of schema.org are one symbol, and differ in their length.
    iris: FxHashMap<(&'a Symbol, usize), Text<'a>>,
    /// The last subject, which most claims share with the one before.
    subject: Option<(&'a Term, Text<'a>)>,
}

impl<'a> Rows<'a> {
    fn new(writer: &'a Writer, page: usize, base: &'a Base) -> Self {
        Self { writer, base, page, blanks: 0, rows: Vec::new(), iris: FxHashMap::default(), subject: None }
    }

    fn instance(&mut self, instance: &'a Instance) {
        instance.claims.iter().for_each(|claim| self.claim(claim));
    }

    fn claim(&mut self, claim: &'a Claim) {
        let spelt = (&claim.symbol, claim.symbol.iri().len());
        let iri = self.iris.entry(spelt).or_insert_with(|| self.writer.iri(&claim.symbol).into()).clone();
        let span = claim.span;
        match (claim.arguments.first().and_then(|first| self.subject(first)), &claim.arguments[..]) {
            (Some(subject), [_]) if claim.is_category => {
                self.rows.push(Row { subject, predicate: TYPE.into(), object: Object::Node(iri), span });
            }
            (Some(subject), [_, value]) => {
                let object = self.object(value);
                self.rows.push(Row { subject, predicate: iri, object, span });
            }
            // A literal cannot be a subject, so a binary claim that starts with one is a node too.
            (_, arguments) => {
                self.blanks += 1;
                let subject: Text<'_> = format!("_:p{:x}c{}", self.page, self.blanks).into();
                self.rows.push(Row {
                    subject: subject.clone(),
                    predicate: TYPE.into(),
                    object: Object::Node(iri.clone()),
                    span,
                });
                for (index, argument) in arguments.iter().enumerate() {
                    let predicate = format!("{}{ARGUMENT}{}", &*iri, index + 1).into();
                    self.rows.push(Row { subject: subject.clone(), predicate, object: self.object(argument), span });
                }
            }
        }
    }

    fn subject(&mut self, term: &'a Term) -> Option<Text<'a>> {
        if self.subject.as_ref().is_none_or(|(last, _)| *last != term) {
            let Object::Node(node) = self.object(term) else { return None };
            self.subject = Some((term, node));
        }
        self.subject.as_ref().map(|(_, node)| node.clone())
    }

    fn object(&self, term: &'a Term) -> Object<'a> {
        match term {
            Term::Key(key) => Object::Node(self.key(key).into()),
            Term::Constant(symbol) => Object::Node(self.writer.iri(symbol).into()),
            literal => Object::Literal(Cow::Borrowed(literal)),
        }
    }

    fn key(&self, key: &'a str) -> Cow<'a, str> {
        if is_absolute(key) || key.starts_with("_:") {
            return escape::node(key);
        }
        self.base.key(key).unwrap_or_else(|_| format!("urn:shoe-key:{}", crate::value::escape_part(key)).into())
    }
}

fn datatype_iri<'a>(suffix: &Suffix<'a>) -> Option<Cow<'a, str>> {
    match suffix {
        Suffix::Xsd(name) => Some(format!("{XSD}{name}").into()),
        Suffix::Datatype(iri) => Some(escape_iri(iri)),
        Suffix::None | Suffix::Language(_) => None,
    }
}
