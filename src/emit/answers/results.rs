//! The results of a SPARQL query: in the standard formats, as a table, or as RDF.

use std::borrow::Cow;
use std::io::{self, Write};

use oxrdf::{Literal, Term, Triple, Variable, vocab};
use serde_json::Value;
use sparesults::{QueryResultsFormat, QueryResultsSerializer};

use crate::diagnostic::{Error, Finding, Source, Span};
use crate::emit::{Document, Format, Subject, Writer};
use crate::model::{self, Claim, Claims, Instance, Scope};
use crate::rdf;
use crate::sparql::{Answer, to_model};

/// Who claims the triples of a graph, for N-Quads.
const CLAIMANT: &str = "urn:shod:query";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ResultFormat {
    /// For people: a table, or Turtle.
    Table,
    JsonLines,
    Standard(QueryResultsFormat),
    Graph(Format),
}

impl ResultFormat {
    /// Whether it can hold the answer to a kind of query.
    pub fn check(self, is_graph: bool) -> Result<(), Finding> {
        let (message, help) = match (self, is_graph) {
            (Self::Graph(_), false) => {
                ("only CONSTRUCT and DESCRIBE give RDF", "use `--format csv`, `tsv`, `json` or `xml`")
            }
            (Self::JsonLines | Self::Standard(_), true) => {
                ("this query gives a graph", "use `--format ttl`, `nt`, `jsonld` or `rdfxml`")
            }
            _ => return Ok(()),
        };
        Err(Finding::error("usage", message).advise(help))
    }
}

pub struct Results {
    pub answer: Answer,
    /// To shorten the IRIs of a graph.
    pub prefixes: Vec<(String, String)>,
}

type Row = Vec<Option<Term>>;

impl Results {
    pub fn count(&self) -> usize {
        match &self.answer {
            Answer::Solutions { rows, .. } => rows.len(),
            Answer::Boolean(_) => 1,
            Answer::Graph(triples) => triples.len(),
        }
    }

    /// Gives a finding for each triple that the format cannot hold.
    pub fn write(&self, format: ResultFormat, out: &mut dyn Write) -> Result<Vec<Finding>, Error> {
        match (&self.answer, format) {
            (Answer::Graph(triples), ResultFormat::Graph(format)) => return self.graph(triples, format, out),
            (Answer::Graph(triples), _) => return self.graph(triples, Format::Turtle, out),
            (Answer::Boolean(holds), ResultFormat::Standard(format)) => {
                QueryResultsSerializer::from_format(format).serialize_boolean_to_writer(&mut *out, *holds)?;
                writeln!(out)?;
            }
            (Answer::Boolean(holds), ResultFormat::JsonLines) => writeln!(out, "{holds}")?,
            (Answer::Boolean(holds), _) => writeln!(out, "{}", if *holds { "yes" } else { "no" })?,
            (Answer::Solutions { variables, rows }, ResultFormat::Standard(QueryResultsFormat::Xml))
                if rows.iter().flatten().flatten().any(|term| cell(term).contains(is_barred_from_xml)) =>
            {
                let rows: Vec<Row> =
                    rows.iter().map(|row| row.iter().map(|term| term.as_ref().map(fit_for_xml)).collect()).collect();
                standard(variables, &rows, QueryResultsFormat::Xml, out)?;
                let message = "XML cannot hold a control character of some answers, so U+FFFD stands for it";
                return Ok(vec![Finding::warning("lossy", message).advise("`--format json` keeps it")]);
            }
            (Answer::Solutions { variables, rows }, ResultFormat::Standard(format)) => {
                standard(variables, rows, format, out)?
            }
            (Answer::Solutions { variables, rows }, ResultFormat::JsonLines) => {
                rows.iter().try_for_each(|row| writeln!(out, "{}", object(variables, row)))?;
            }
            (Answer::Solutions { variables, rows }, _) => {
                let columns: Vec<String> = variables.iter().map(|variable| variable.as_str().into()).collect();
                super::table(
                    &columns,
                    || rows.iter().map(|row| row.iter().map(|term| term.as_ref().map(cell).unwrap_or_default())),
                    out,
                )?;
            }
        }
        Ok(Vec::new())
    }

    fn graph(&self, triples: &[Triple], format: Format, out: &mut dyn Write) -> Result<Vec<Finding>, Error> {
        let span = Span::default();
        let claim = |triple: &Triple| match (to_model(triple.subject.as_ref().into()), &triple.object) {
            (member, Term::NamedNode(class)) if triple.predicate == vocab::rdf::TYPE => {
                Claim::category(rdf::symbol(class.as_str(), None), member, span)
            }
            (subject, object) => Claim::relation(
                rdf::symbol(triple.predicate.as_str(), None),
                [subject, to_model(object.as_ref())].into(),
                span,
            ),
        };
        let (key, scope, claims) = (CLAIMANT.into(), Scope::new(Vec::new()), triples.iter().map(claim).collect());
        let instances = vec![Instance { key, delegates: Vec::new(), scope, claims, span }];
        let (claims, mut findings) = (Claims { source: Source::new("query", ""), instances }, Vec::new());
        let writer = Writer::new(format)?.with_prefixes(&self.prefixes);
        let mut document = Document::new(&writer);
        document.add(writer.piece(&Subject::new(&claims, "file:///"), &mut findings)?, out)?;
        document.finish(out).map(|()| findings)
    }
}

fn standard(variables: &[Variable], rows: &[Row], format: QueryResultsFormat, out: &mut dyn Write) -> io::Result<()> {
    let mut serializer =
        QueryResultsSerializer::from_format(format).serialize_solutions_to_writer(out, variables.to_vec())?;
    for row in rows {
        serializer
            .serialize(variables.iter().zip(row).filter_map(|(variable, term)| Some((variable, term.as_ref()?))))?;
    }
    let out = serializer.finish()?;
    if matches!(format, QueryResultsFormat::Json | QueryResultsFormat::Xml) { writeln!(out) } else { Ok(()) }
}

fn is_barred_from_xml(c: char) -> bool {
    (c < ' ' && !matches!(c, '\t' | '\n' | '\r')) || matches!(c, '\u{FFFE}' | '\u{FFFF}')
}

/// The IRIs of an answer are escaped already.
fn fit_for_xml(term: &Term) -> Term {
    let Term::Literal(literal) = term else { return term.clone() };
    let text = literal.value().replace(is_barred_from_xml, "\u{FFFD}");
    match literal.language() {
        Some(language) => Literal::new_language_tagged_literal_unchecked(text, language).into(),
        None => Literal::new_typed_literal(text, literal.datatype()).into(),
    }
}

fn cell(term: &Term) -> Cow<'_, str> {
    match term {
        Term::NamedNode(node) => node.as_str().into(),
        Term::Literal(literal) => literal.value().into(),
        Term::BlankNode(node) => node.to_string().into(),
    }
}

/// A number keeps all its digits, and a variable without a value is null.
fn object(variables: &[Variable], row: &Row) -> String {
    let value = |term: &Term| match &*to_model(term.as_ref()).value() {
        model::Term::Number(number) => number.to_string(),
        model::Term::Truth(truth) => truth.to_string(),
        _ => Value::from(cell(term)).to_string(),
    };
    let members = variables
        .iter()
        .zip(row)
        .map(|(name, term)| format!("{}:{}", Value::from(name.as_str()), term.as_ref().map_or("null".into(), value)));
    format!("{{{}}}", members.collect::<Vec<_>>().join(","))
}
