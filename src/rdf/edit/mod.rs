//! Adds an axiom to the text of an RDF file, or takes one out, and leaves the rest of the text as it is.
//!
//! Each syntax proposes patches by the look of the text, where names are only guessed at. A patch is taken only if the
//! patched text reads back as the same triples but for those that were meant. So a wrong guess costs a parse, and
//! never a triple.

mod jsonld;
mod rdfxml;
mod structures;
#[cfg(test)]
mod tests;
mod turtle;
mod words;

use std::ops::Range;
use std::sync::Arc;

use self::structures::{Spelt, spelt, structures};
use super::{Graph, Patched, Syntax, parse};
use crate::diagnostic::{Finding, Source, quoted};
use crate::model::axiom::Statement;

/// Patches that are tried for one triple.
const MOST_TRIALS: usize = 64;

/// Parts of a text, which do not overlap, each with what takes its place.
type Patch = Vec<(Range<usize>, String)>;

/// Triples about one subject, whose objects are IRIs.
struct Description {
    /// `None` for a new blank node.
    subject: Option<String>,
    /// Each predicate with its object.
    properties: Vec<(String, String)>,
}

/// The text of a file in one syntax. Each method gives the patches that may do its job, the neatest first.
trait Layout {
    fn adding(&self, description: &Description) -> Vec<Patch>;
    /// Each takes out one of the places where a triple of IRIs is stated.
    fn removing(&self, triple: &Spelt) -> Vec<Patch>;
    /// Each takes out all that is said of one member of a class.
    fn removing_member(&self, class: &str) -> Vec<Patch>;
}

pub struct Editor {
    syntax: Syntax,
    /// The file's own absolute URL.
    address: String,
    graph: Graph,
    triples: Vec<Spelt>,
}

impl Editor {
    pub fn new(source: &Arc<Source>, syntax: Syntax, address: &str) -> Result<Self, Finding> {
        let graph = parse(source, syntax, address);
        // What the parser gave up on could not be checked afterwards.
        if let Some(fault) = graph.findings.iter().find(|finding| finding.is_error()) {
            return Err(fault.clone().advise("mend the file before its axioms are edited"));
        }
        if graph.triples.iter().any(|triple| triple.graph.is_some()) {
            return Err(
                Finding::error("usage", "a file of named graphs cannot be edited").advise("convert it to Turtle")
            );
        }
        Ok(Self { syntax, address: address.into(), triples: spelt(&graph), graph })
    }

    pub fn source(&self) -> &Arc<Source> {
        &self.graph.source
    }

    /// States that a relation is symmetric or transitive, or has an inverse or a local inverse, in the file's own words.
    pub fn add(&mut self, axiom: &Statement) -> Result<(), Finding> {
        let description = words::description(&self.graph, axiom);
        description.and_then(|description| self.describe(&description)).ok_or_else(|| self.refusal(axiom))
    }

    /// Takes out every statement of such an axiom. A relation that nothing else declares gets a declaration.
    pub fn remove(&mut self, axiom: &Statement) -> Result<(), Finding> {
        self.take_out(axiom).ok_or_else(|| self.refusal(axiom))
    }

    fn take_out(&mut self, axiom: &Statement) -> Option<()> {
        if let Some(declaration) = words::declaration_lost_with(&self.graph, &self.triples, axiom) {
            self.describe(&declaration)?;
        }
        while let Some(triple) = self.triples.iter().find(|triple| words::states(triple, axiom)).cloned() {
            self.remove_triple(&triple)?;
        }
        while let Some([node, _, class]) = words::object_for(&self.triples, axiom).cloned() {
            let expected = structures(self.triples.iter().filter(|[subject, ..]| *subject != node));
            let patches = self.layout()?.removing_member(&class);
            self.take_first(patches, |triples| structures(triples) == expected)?;
        }
        Some(())
    }

    fn describe(&mut self, description: &Description) -> Option<()> {
        let subject = description.subject.as_deref().unwrap_or("_:new");
        let triple = |(predicate, object): &(String, String)| [subject.into(), predicate.clone(), object.clone()];
        let added: Vec<Spelt> = description.properties.iter().map(triple).collect();
        let expected = structures(self.triples.iter().chain(&added));
        let patches = self.layout()?.adding(description);
        self.take_first(patches, |triples| structures(triples) == expected)
    }

    fn remove_triple(&mut self, unwanted: &Spelt) -> Option<()> {
        let others = |triples: &[Spelt]| structures(triples.iter().filter(|triple| *triple != unwanted));
        let copies = |triples: &[Spelt]| triples.iter().filter(|triple| *triple == unwanted).count();
        let expected = others(&self.triples);
        let copies_before = copies(&self.triples);
        let patches = self.layout()?.removing(unwanted);
        self.take_first(patches, |triples| copies(triples) < copies_before && others(triples) == expected)
    }

    fn layout(&self) -> Option<Box<dyn Layout + '_>> {
        Some(match self.syntax {
            Syntax::Turtle => Box::new(turtle::Statements::of_turtle(&self.graph)),
            Syntax::NTriples | Syntax::NQuads => Box::new(turtle::Statements::of_lines(&self.graph)),
            Syntax::RdfXml => Box::new(rdfxml::Elements::new(&self.graph)?),
            Syntax::JsonLd => Box::new(jsonld::Values::new(&self.graph)?),
        })
    }

    /// Applies the first patch that brings no new fault, and whose triples are right.
    fn take_first(&mut self, patches: Vec<Patch>, are_right: impl Fn(&[Spelt]) -> bool) -> Option<()> {
        let read = |patch: Patch| {
            let source = Source::new(self.source().name(), patched(self.source().text(), patch));
            let graph = parse(&source, self.syntax, &self.address);
            let triples = spelt(&graph);
            let is_sound = graph.findings.len() <= self.graph.findings.len()
                && !graph.findings.iter().any(Finding::is_error)
                && graph.triples.iter().all(|triple| triple.graph.is_none());
            (is_sound && are_right(&triples)).then_some((graph, triples))
        };
        (self.graph, self.triples) = patches.into_iter().take(MOST_TRIALS).find_map(read)?;
        Some(())
    }

    fn refusal(&self, axiom: &Statement) -> Finding {
        let message = format!("{} cannot be changed without a change to other triples", quoted(&axiom.to_string()));
        Finding::error("unsafe-edit", message)
            .in_file(self.source().name())
            .advise("nothing was written; make this change in a text editor")
    }
}

/// A patch's new lines get the line ends of the text.
fn patched(text: &str, mut patch: Patch) -> String {
    let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let mut patched = Patched::new(text);
    patch.sort_by_key(|(range, _)| range.start);
    for (range, new) in patch {
        patched.replace(range, &new.replace("\r\n", "\n").replace('\n', line_end));
    }
    patched.text()
}

/// Whether a name, as it is written under some prefix or base, may stand for an IRI.
fn may_name(written: &str, iri: &str) -> bool {
    let local = written.trim_end_matches('/').rsplit(['#', '/', ':', '@']).next().unwrap_or_default();
    !local.is_empty() && iri.trim_end_matches('/').ends_with(local)
}

/// An IRI without the file's own address, which is another wherever the file is read.
fn relative<'a>(iri: &'a str, graph: &Graph) -> &'a str {
    let own = graph.base.split('#').next().unwrap_or_default();
    let folder = &own[..own.rfind('/').map_or(0, |slash| slash + 1)];
    let fragment = iri.strip_prefix(own).filter(|rest| rest.starts_with('#'));
    fragment.or_else(|| iri.strip_prefix(folder).filter(|_| folder.starts_with("file:"))).unwrap_or(iri)
}

/// The prefixes by which an IRI can be written, each with the rest of the IRI.
fn prefixed<'a>(iri: &'a str, graph: &'a Graph) -> impl Iterator<Item = (&'a str, &'a str)> {
    let splits =
        graph.prefixes.iter().filter_map(|(prefix, namespace)| Some((&**prefix, iri.strip_prefix(namespace)?)));
    splits.filter(|(_, name)| super::write::is_plain_name(name))
}

/// The spaces that start the line of an offset.
fn indent_at(text: &str, offset: usize) -> &str {
    let line = &text[text[..offset].rfind('\n').map_or(0, |end| end + 1)..];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// Takes out a part of a text, and its lines too if they hold nothing else.
fn cut(text: &str, part: Range<usize>) -> (Range<usize>, String) {
    let before = text[..part.start].trim_end_matches([' ', '\t']);
    let after = text[part.end..].trim_start_matches([' ', '\t']);
    let starts_line = before.is_empty() || before.ends_with('\n');
    let range = match after.strip_prefix("\r\n").or(after.strip_prefix('\n')) {
        Some(next_line) if starts_line => before.len()..text.len() - next_line.len(),
        _ if starts_line => part.start..text.len() - after.len(),
        _ => before.len()..part.end,
    };
    (range, String::new())
}
