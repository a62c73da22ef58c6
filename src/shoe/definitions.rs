//! The elements of an ontology.

use super::element::{Element, Kind};
use super::reader::Reader;
use super::{Body, Declaration, Dialect, Draft, Inference, Parameter, Word};
use crate::diagnostic::{Finding, count};
use crate::model::OntologyName;

impl Reader {
    pub(super) fn ontology(&mut self, element: &Element<'_>) {
        self.end_ontology(false);
        // Without a name it is still checked, but nothing can find it.
        let name = self.ontology_name(element).unwrap_or_else(|| OntologyName::new("", ""));
        let dialect = if element.is_bare { Dialect::Old } else { Dialect::Current };
        self.open.ontology = Some(Draft {
            description: element.string("DESCRIPTION"),
            declarators: element.string("DECLARATORS"),
            compatible_with: element.list("BACKWARD-COMPATIBLE-WITH").into_iter().map(|word| word.text).collect(),
            ..Draft::new(name, element.span, dialect)
        });
    }

    pub(super) fn end_ontology(&mut self, is_closed: bool) {
        self.end_inference(false);
        self.end_relation(false);
        if let Some(span) = self.open.ontology.as_ref().map(|draft| draft.span).filter(|_| !is_closed) {
            self.unclosed(Kind::Ontology, span);
        }
        self.document.ontologies.extend(self.open.ontology.take());
    }

    pub(super) fn definition(&mut self, element: &Element<'_>) {
        self.end_inference(false);
        let Some(draft) = &mut self.open.ontology else { return self.misplaced(element, "inside an ONTOLOGY") };
        if element.kind == Kind::Ontdef {
            draft.dialect = Dialect::Old;
            return self.old_definition(element);
        }
        draft.dialect = Dialect::Current;
        self.is_current = true;
        if element.is_bare {
            self.old_spellings.push((None, element.kind, element.span));
        }
        match element.kind {
            Kind::DefInference => {
                let description = element.string("DESCRIPTION");
                self.open.inference = Some(Inference { description, span: element.span, ..Inference::default() });
            }
            Kind::DefRelation => {
                let name = self.required(element, "NAME").unwrap_or_else(|| Word::new("", element.span));
                self.open.relation = Some(declaration(element, name, Body::Relation { parameters: Vec::new() }));
            }
            Kind::DefRename => self.rename(element, "FROM"),
            Kind::DefCategory => self.declare(element, "NAME", Body::Category { parents: element.list("ISA") }),
            Kind::DefConstant => self.declare(element, "NAME", Body::Constant { categories: element.list("CATEGORY") }),
            _ => self.declare(element, "NAME", Body::Type),
        }
    }

    fn old_definition(&mut self, element: &Element<'_>) {
        match ["CATEGORY", "RELATION", "RENAME"].map(|name| element.text(name).is_some()) {
            [true, false, false] => self.declare(element, "CATEGORY", Body::Category { parents: element.list("ISA") }),
            [false, true, false] => {
                let body =
                    self.old_parameters(element).map_or(Body::Broken, |parameters| Body::Relation { parameters });
                self.declare(element, "RELATION", body);
            }
            [false, false, true] => self.rename(element, "RENAME"),
            _ => {
                let finding = Finding::error("bad-attribute", "an ONTDEF defines exactly one thing");
                self.report(finding.advise("give it one of CATEGORY, RELATION and RENAME"), element.span);
            }
        }
    }

    fn old_parameters(&mut self, element: &Element<'_>) -> Option<Vec<Parameter>> {
        let written = self.required(element, "ARGS")?;
        let kinds = written.items();
        if kinds.len() != 2 {
            let message =
                format!("a relation of SHOE 0.96 has 2 arguments, and this lists {}", count(kinds.len(), "type"));
            let help = "list two types, or write the ontology in version 1.0, which allows any number";
            self.report(Finding::error("wrong-arity", message).advise(help), written.span);
            return None;
        }
        Some(kinds.into_iter().zip(1..).map(|(kind, position)| Parameter { position, kind, short: None }).collect())
    }

    fn rename(&mut self, element: &Element<'_>, from: &str) {
        let body = self.required(element, from).map_or(Body::Broken, |from| Body::Rename { from });
        self.declare(element, "TO", body);
    }

    fn declare(&mut self, element: &Element<'_>, attribute: &str, body: Body) {
        if let (Some(name), Some(draft)) = (self.required(element, attribute), &mut self.open.ontology) {
            draft.declarations.push(declaration(element, name, body));
        }
    }

    pub(super) fn parameter(&mut self, element: &Element<'_>) {
        if self.open.relation.is_none() {
            return self.misplaced(element, "inside a DEF-RELATION");
        }
        let given = (self.position(element), self.required(element, "TYPE"));
        let Some(relation) = &mut self.open.relation else { return };
        match (given, &mut relation.body) {
            ((Some(position), Some(kind)), Body::Relation { parameters }) => {
                parameters.push(Parameter { position, kind, short: element.string("SHORT") });
            }
            (_, body) => *body = Body::Broken,
        }
    }

    pub(super) fn end_relation(&mut self, is_closed: bool) {
        let Some(relation) = self.open.relation.take() else { return };
        if !is_closed {
            self.unclosed(Kind::DefRelation, relation.span);
        }
        if let Some(draft) = self.open.ontology.as_mut().filter(|_| !relation.name.text.is_empty()) {
            draft.declarations.push(relation);
        }
    }

    pub(super) fn side(&mut self, element: &Element<'_>) {
        match self.open.inference {
            Some(_) => self.open.side = Some(element.kind),
            None => self.misplaced(element, "inside a DEF-INFERENCE"),
        }
    }

    pub(super) fn end_inference(&mut self, is_closed: bool) {
        self.end_clause(false);
        self.open.side = None;
        let Some(inference) = self.open.inference.take() else { return };
        if !is_closed {
            self.unclosed(Kind::DefInference, inference.span);
        }
        if let Some(draft) = &mut self.open.ontology {
            draft.inferences.push(inference);
        }
    }
}

fn declaration(element: &Element<'_>, name: Word, body: Body) -> Declaration {
    let (description, short) = (element.string("DESCRIPTION"), element.string("SHORT"));
    Declaration { name, body, description, short, span: element.span }
}
