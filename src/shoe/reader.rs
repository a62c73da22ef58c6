//! Builds a document from start and end tags.
//!
//! Version 0.96 and version 1.0 are told apart element by element, because a page of 1996 that has been annotated
//! again holds both.

use std::sync::Arc;

use super::element::{Element, Kind, Refusal};
use super::{Clause, Declaration, Document, Draft, Inference, Use, Word};
use crate::diagnostic::{Finding, Source, Span, quoted, suggestion};
use crate::model::OntologyName;

/// Everything that is open. A fault in a part marks what holds it as broken.
#[derive(Default)]
pub struct Open {
    pub ontology: Option<Draft>,
    pub relation: Option<Declaration>,
    pub inference: Option<Inference>,
    /// `INF-IF` or `INF-THEN`.
    pub side: Option<Kind>,
    pub instances: Vec<usize>,
    pub clause: Option<OpenClause>,
    pub attributes: Vec<(Option<Word>, Span)>,
}

pub struct OpenClause {
    /// `None` once it is broken.
    pub clause: Option<Clause>,
    pub span: Span,
    /// In version 0.96 a `RELATION` has no end tag.
    pub needs_end: bool,
}

pub struct Reader {
    pub source: Arc<Source>,
    pub document: Document,
    pub open: Open,
    /// The instance that the page itself is, in version 0.96.
    pub page: Option<usize>,
    /// Whether anything was seen that only version 1.0 has.
    pub is_current: bool,
    /// Tags written in the manner of version 0.96, with the instance that each is in.
    pub old_spellings: Vec<(Option<usize>, Kind, Span)>,
}

impl Reader {
    pub fn new(source: &Arc<Source>) -> Self {
        Self {
            source: Arc::clone(source),
            document: Document::default(),
            open: Open::default(),
            page: None,
            is_current: false,
            old_spellings: Vec::new(),
        }
    }

    pub fn open(&mut self, element: &Element<'_>) {
        if element.kind != Kind::Arg {
            self.end_clause(false);
        }
        if element.kind != Kind::DefArg {
            self.end_relation(false);
        }
        match element.kind {
            Kind::Meta => self.meta(element),
            Kind::Ontology => self.ontology(element),
            Kind::UseOntology | Kind::OntologyExtends => self.use_ontology(element),
            Kind::Instance => self.instance(element),
            Kind::Category => self.category(element),
            Kind::Relation => self.relation(element),
            Kind::Comparison => self.comparison(element),
            Kind::Arg => self.argument(element),
            Kind::Attribute => self.attribute(element),
            Kind::InfIf | Kind::InfThen => self.side(element),
            Kind::DefArg => self.parameter(element),
            _ => self.definition(element),
        }
    }

    /// `text` gives what a span of the source shows.
    pub fn close(&mut self, kind: Kind, span: Span, text: impl Fn(Span) -> String) {
        match kind {
            Kind::Relation | Kind::Comparison => self.end_clause(true),
            Kind::DefRelation => self.end_relation(true),
            Kind::InfIf | Kind::InfThen => {
                self.end_clause(false);
                self.open.side = None;
            }
            Kind::DefInference => self.end_inference(true),
            Kind::Ontology => self.end_ontology(true),
            Kind::Instance => self.end_instance(span),
            Kind::Attribute => self.end_attribute(span, text),
            _ => {}
        }
    }

    pub fn finish(mut self) -> Document {
        self.end_ontology(false);
        self.end_instances();
        self.settle_dialects();
        self.document
    }

    pub fn report(&mut self, finding: Finding, span: Span) {
        if let Some(inference) = &mut self.open.inference {
            inference.is_broken |= finding.is_error();
        }
        let findings = self.open.ontology.as_mut().map_or(&mut self.document.findings, |draft| &mut draft.findings);
        findings.push(finding.at(self.source.at(span)));
    }

    pub fn required(&mut self, element: &Element<'_>, name: &str) -> Option<Word> {
        let word = element.word(name);
        if word.is_none() {
            self.missing(element, name);
        }
        word
    }

    pub fn missing(&mut self, element: &Element<'_>, name: &str) {
        let finding = Finding::error("missing-attribute", format!("this {} has no {name}", element.kind.name()));
        self.report(finding.advise(format!("add `{name}=\"…\"`")), element.span);
    }

    pub fn misplaced(&mut self, element: &Element<'_>, place: &str) {
        let finding = Finding::error("misplaced-element", format!("{} cannot stand here", element.kind.name()));
        self.report(finding.advise(format!("it belongs {place}")), element.span);
    }

    pub fn unclosed(&mut self, kind: Kind, span: Span) {
        let finding = Finding::warning("unclosed-element", format!("this {} is never closed", kind.name()));
        self.report(finding.advise(format!("add `</{}>`, or check that the file is whole", kind.name())), span);
    }

    pub fn unknown_element(&mut self, name: &str, span: Span) {
        let message = format!("{} is no element of SHOE, and is passed over", quoted(name));
        // A rule without one of its conditions would conclude too much.
        let new = if self.open.inference.is_some() { Finding::error } else { Finding::warning };
        self.report(new("unknown-element", message).advise(suggestion(name, "elements", Kind::names())), span);
    }

    pub fn refuse_attribute(&mut self, kind: Kind, name: &str, refusal: Refusal, span: Span) {
        let finding = match refusal {
            _ if kind == Kind::Meta => return,
            Refusal::Unknown if name.is_empty() => {
                Finding::warning("unknown-attribute", format!("this text in {} is passed over", kind.name()))
                    .advise("give it an attribute's name, or check the quotes before it")
            }
            Refusal::Unknown => {
                Finding::warning("unknown-attribute", format!("{} has no attribute {}", kind.name(), quoted(name)))
                    .advise(suggestion(name, "attributes", kind.attributes()))
            }
            Refusal::Repeated => Finding::warning("repeated-attribute", format!("{} is given twice", quoted(name)))
                .advise("remove one; the first is used"),
        };
        self.report(finding, span);
    }

    /// `POS` as a number from 1.
    pub fn position(&mut self, element: &Element<'_>) -> Option<usize> {
        let text = element.text("POS").unwrap_or_default().trim();
        let named = ["FROM", "TO"].iter().position(|name| name.eq_ignore_ascii_case(text)).map(|index| index + 1);
        let position = named.or_else(|| text.parse().ok().filter(|&position| position > 0));
        if position.is_none() {
            let word = self.required(element, "POS")?;
            let finding = Finding::error("bad-attribute", format!("{} is not a position", quoted(text)));
            self.report(finding.advise("write a number from 1, `FROM` or `TO`"), word.span);
        }
        position
    }

    pub fn ontology_name(&mut self, element: &Element<'_>) -> Option<OntologyName> {
        let (id, version) = (self.required(element, "ID"), self.required(element, "VERSION"));
        Some(OntologyName::new(&id?.text, &version?.text))
    }

    fn use_ontology(&mut self, element: &Element<'_>) {
        if element.kind == Kind::OntologyExtends && self.open.ontology.is_none() {
            return self.misplaced(element, "inside an ONTOLOGY; a page says USE-ONTOLOGY");
        }
        let (name, prefix) = (self.ontology_name(element), self.required(element, "PREFIX"));
        let (Some(name), Some(prefix)) = (name, prefix) else { return };
        let used = Use { name, prefix: prefix.text, url: element.string("URL"), span: element.span };
        match (&mut self.open.ontology, self.open.instances.last()) {
            (Some(draft), _) => draft.uses.push(used),
            (None, Some(&index)) => self.document.instances[index].uses.push(used),
            (None, None) => self.document.uses.push(used),
        }
    }
}
