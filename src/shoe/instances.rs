//! Instances, and the clauses that they and rules hold.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::element::{Element, Kind};
use super::reader::{OpenClause, Reader};
use super::{Clause, Dialect, Form, Predicate, Speaker, Value, Word};
use crate::diagnostic::{Finding, Span, quoted, suggestion};
use crate::model::Operator;

impl Reader {
    pub(super) fn meta(&mut self, element: &Element<'_>) {
        let is = |header: &str| element.text("HTTP-EQUIV").is_some_and(|name| name.trim().eq_ignore_ascii_case(header));
        if is("SHOE") {
            self.is_current |= !element.text("CONTENT").is_some_and(|content| content.contains("0.9"));
        } else if is("Instance-Key") {
            let (key, page) = (self.required(element, "CONTENT"), self.page_index(element.span));
            match &self.document.instances[page].key {
                Some(first) => {
                    let finding = Finding::error("duplicate-key", "this page has two Instance-Keys")
                        .also(self.source.at(first.span), "the first")
                        .advise("keep one; a part of the page gets its own key from an INSTANCE");
                    self.report(finding, element.span);
                }
                None => self.document.instances[page].key = key,
            }
        }
    }

    fn page_index(&mut self, span: Span) -> usize {
        *self.page.get_or_insert_with(|| {
            self.document.instances.push(Speaker::new(None, Dialect::Old, span));
            self.document.instances.len() - 1
        })
    }

    pub(super) fn instance(&mut self, element: &Element<'_>) {
        self.end_ontology(false);
        self.is_current |= !element.is_bare;
        let dialect = if element.is_bare { Dialect::Old } else { Dialect::Current };
        let mut speaker = Speaker::new(self.required(element, "KEY"), dialect, element.span);
        speaker.delegates = element.list("DELEGATE-TO");
        speaker.outer = self.open.instances.last().copied();
        if element.is_bare {
            self.page_index(element.span);
        }
        self.open.instances.push(self.document.instances.len());
        self.document.instances.push(speaker);
        self.note_spelling(element, element.is_bare);
    }

    pub(super) fn end_instance(&mut self, span: Span) {
        self.end_clause(false);
        self.abandon_attributes();
        if self.open.instances.pop().is_none() {
            let finding = Finding::warning("misplaced-element", "this closes no INSTANCE");
            self.report(finding.advise("remove it, or check the start tag that it is meant for"), span);
        }
    }

    pub(super) fn end_instances(&mut self) {
        self.abandon_attributes();
        while let Some(index) = self.open.instances.pop() {
            self.unclosed(Kind::Instance, self.document.instances[index].span);
        }
    }

    fn note_spelling(&mut self, element: &Element<'_>, is_old: bool) {
        if is_old && (self.open.ontology.is_some() || !self.open.instances.is_empty()) {
            let owner = self.open.instances.last().copied().filter(|_| self.open.ontology.is_none());
            self.old_spellings.push((owner, element.kind, element.span));
        }
    }

    pub(super) fn category(&mut self, element: &Element<'_>) {
        self.note_spelling(element, element.is_bare);
        let (Some(names), Some(form)) = (self.required(element, "NAME"), self.form(element)) else { return };
        let values: SmallVec<_> =
            element.value("FOR").map(|word| Value { position: 1, word, form }).into_iter().collect();
        for name in names.items() {
            self.add(
                Kind::Category,
                Clause { predicate: Predicate::Category(name), values: values.clone(), span: element.span },
            );
        }
    }

    pub(super) fn relation(&mut self, element: &Element<'_>) {
        let given = [("FROM", 1), ("TO", 2)].into_iter().filter_map(|(name, position)| {
            element.value(name).map(|word| Value { position, word, form: Form::Markup })
        });
        let values: SmallVec<_> = given.collect();
        let is_old = element.is_bare || !values.is_empty();
        self.note_spelling(element, is_old);
        let span = element.span;
        let clause =
            self.required(element, "NAME").map(|name| Clause { predicate: Predicate::Relation(name), values, span });
        self.open.clause = Some(OpenClause { clause, span, needs_end: !is_old });
    }

    pub(super) fn comparison(&mut self, element: &Element<'_>) {
        let span = element.span;
        let predicate = self.operator(element).map(Predicate::Comparison);
        let clause = predicate.map(|predicate| Clause { predicate, values: SmallVec::new(), span });
        self.open.clause = Some(OpenClause { clause, span, needs_end: false });
    }

    fn operator(&mut self, element: &Element<'_>) -> Option<Operator> {
        if self.open.side != Some(Kind::InfIf) {
            self.misplaced(element, "inside the INF-IF of a rule");
            return None;
        }
        let word = self.required(element, "OP")?;
        let found = Operator::ALL.iter().find(|(_, name, _)| name.eq_ignore_ascii_case(&word.text));
        if found.is_none() {
            let help = suggestion(&word.text, "operators", Operator::ALL.map(|(_, name, _)| name));
            let finding = Finding::error("bad-attribute", format!("{} is not an operator", quoted(&word.text)));
            self.report(finding.advise(help), word.span);
        }
        found.map(|(operator, ..)| *operator)
    }

    pub(super) fn argument(&mut self, element: &Element<'_>) {
        self.is_current = true;
        if self.open.clause.is_none() {
            return self.misplaced(element, "inside a RELATION or a COMPARISON");
        }
        let given = (self.position(element), element.value("VALUE"), self.form(element));
        if given.1.is_none() {
            self.missing(element, "VALUE");
        }
        let Some(open) = &mut self.open.clause else { return };
        match (given, &mut open.clause) {
            ((Some(position), Some(word), Some(form)), Some(clause)) => {
                clause.values.push(Value { position, word, form })
            }
            (_, clause) => *clause = None,
        }
    }

    fn form(&mut self, element: &Element<'_>) -> Option<Form> {
        let Some(usage) = element.word("USAGE") else { return Some(Form::Markup) };
        let (message, help) = match usage.text.to_ascii_uppercase().as_str() {
            "CONST" => return Some(Form::Markup),
            "VAR" if self.open.inference.is_some() => return Some(Form::Variable),
            "VAR" => ("a claim cannot hold a variable".into(), "give a value; variables belong in a DEF-INFERENCE"),
            _ => (format!("{} is not a USAGE", quoted(&usage.text)), "write `VAR` or `CONST`"),
        };
        self.report(Finding::error("bad-attribute", message).advise(help), usage.span);
        None
    }

    pub(super) fn end_clause(&mut self, is_closed: bool) {
        let Some(open) = self.open.clause.take() else { return };
        if open.needs_end && !is_closed {
            self.unclosed(Kind::Relation, open.span);
        }
        if let Some(clause) = open.clause {
            self.add(Kind::Relation, clause);
        }
    }

    pub(super) fn attribute(&mut self, element: &Element<'_>) {
        self.note_spelling(element, true);
        let name = self.required(element, "NAME");
        self.open.attributes.push((name, element.span));
    }

    pub(super) fn end_attribute(&mut self, end: Span, text: impl Fn(Span) -> String) {
        self.end_clause(false);
        let Some((Some(name), start)) = self.open.attributes.pop() else { return };
        let inside = Span::new(start.end(), end.start());
        let values = smallvec![Value { position: 2, word: Word::new(text(inside), inside), form: Form::Wrapped }];
        self.add(Kind::Attribute, Clause { predicate: Predicate::Relation(name), values, span: start.through(end) });
    }

    fn abandon_attributes(&mut self) {
        for (_, span) in std::mem::take(&mut self.open.attributes) {
            let finding = Finding::error("unclosed-element", "this ATTRIBUTE is never closed, so it has no value");
            self.report(finding.advise("add `</ATTRIBUTE>` after its text"), span);
        }
    }

    fn add(&mut self, kind: Kind, clause: Clause) {
        match (&mut self.open.inference, self.open.side) {
            (Some(inference), Some(Kind::InfIf)) => inference.body.push(clause),
            (Some(inference), Some(_)) => inference.head.push(clause),
            _ if self.open.ontology.is_some() => {
                self.misplaced(&Element::new(kind, clause.span), "inside an INSTANCE, or a rule's INF-IF or INF-THEN");
            }
            _ => {
                let speaker = self.open.instances.last().copied().unwrap_or_else(|| self.page_index(clause.span));
                self.document.instances[speaker].clauses.push(clause);
            }
        }
    }

    /// Only the whole document shows whether a bare string is version 0.96, or a slip in version 1.0.
    pub(super) fn settle_dialects(&mut self) {
        if let Some(page) = self.page {
            if self.document.instances[page].key.is_some() || !self.is_current {
                self.settle_old_page(page);
            } else {
                self.settle_current_page(page);
            }
        }
        for (owner, kind, span) in std::mem::take(&mut self.old_spellings) {
            if owner.is_none_or(|index| self.document.instances[index].dialect != Dialect::Old) {
                let help = match kind {
                    Kind::Relation | Kind::Attribute => {
                        "write a RELATION with a NAME, and an ARG for each argument".into()
                    }
                    _ => format!("write `{}=` before the string", kind.attributes()[0]),
                };
                let message = format!("this {} is written as in SHOE 0.96, among markup of version 1.0", kind.name());
                self.report(Finding::warning("old-syntax", message).advise(help), span);
            }
        }
    }

    fn settle_current_page(&mut self, page: usize) {
        self.document.instances.iter_mut().for_each(|speaker| speaker.dialect = Dialect::Current);
        for clause in std::mem::take(&mut self.document.instances[page].clauses) {
            let finding =
                Finding::error("misplaced-element", "this claim is outside every INSTANCE, so no one makes it");
            self.report(finding.advise("put it between `<INSTANCE KEY=\"…\">` and `</INSTANCE>`"), clause.span);
        }
    }

    fn settle_old_page(&mut self, page: usize) {
        if self.document.instances[page].key.is_none() {
            let finding = Finding::error("missing-instance-key", "this page makes claims, but has no key")
                .advise("add `<META HTTP-EQUIV=\"Instance-Key\" CONTENT=\"its URL\">`, or put the claims in an INSTANCE with a KEY");
            self.report(finding, self.document.instances[page].span);
        }
        let mut keys = FxHashMap::default();
        let mut faults = Vec::new();
        let speakers = self.document.instances.iter_mut().enumerate();
        for (index, speaker) in speakers.filter(|(_, speaker)| speaker.dialect == Dialect::Old) {
            self.document.uses.append(&mut speaker.uses);
            if index != page && speaker.outer.replace(page).is_some() {
                let finding = Finding::error("nested-instance", "SHOE 0.96 allows no INSTANCE inside another");
                faults.push((finding.advise("close the outer one first"), speaker.span));
            }
            if let Some(key) = &speaker.key
                && let Some(first) = keys.insert(key.text.clone(), key.span)
            {
                let finding =
                    Finding::error("duplicate-key", format!("two instances have the key {}", quoted(&key.text)))
                        .also(self.source.at(first), "the first")
                        .advise("give each its own, such as the page's key with `#` and a name");
                faults.push((finding, key.span));
            }
        }
        self.document.uses.sort_by_key(|used| used.span);
        faults.into_iter().for_each(|(finding, span)| self.report(finding, span));
    }
}
