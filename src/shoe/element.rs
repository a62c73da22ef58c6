//! SHOE's elements and attributes, the same whether they come from HTML or XML.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::Word;
use crate::diagnostic::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Arg,
    Relation,
    Category,
    Instance,
    UseOntology,
    Attribute,
    Meta,
    Ontology,
    OntologyExtends,
    Ontdef,
    DefCategory,
    DefRelation,
    DefArg,
    DefRename,
    DefConstant,
    DefType,
    DefInference,
    InfIf,
    InfThen,
    Comparison,
}

/// Each element's name and attributes, the commonest first. A bare string stands for the first attribute.
const ELEMENTS: [(Kind, &str, &[&str]); 20] = [
    (Kind::Arg, "ARG", &["VALUE", "POS", "USAGE"]),
    (Kind::Relation, "RELATION", &["NAME", "FROM", "TO"]),
    (Kind::Category, "CATEGORY", &["NAME", "FOR", "USAGE"]),
    (Kind::Instance, "INSTANCE", &["KEY", "DELEGATE-TO"]),
    (Kind::UseOntology, "USE-ONTOLOGY", &["ID", "VERSION", "PREFIX", "URL"]),
    (Kind::Attribute, "ATTRIBUTE", &["NAME"]),
    (Kind::Meta, "META", &["HTTP-EQUIV", "CONTENT"]),
    (Kind::Ontology, "ONTOLOGY", &["ID", "VERSION", "DESCRIPTION", "DECLARATORS", "BACKWARD-COMPATIBLE-WITH"]),
    (Kind::OntologyExtends, "ONTOLOGY-EXTENDS", &["ID", "VERSION", "PREFIX", "URL"]),
    (Kind::Ontdef, "ONTDEF", &["CATEGORY", "ISA", "RELATION", "ARGS", "RENAME", "TO"]),
    (Kind::DefCategory, "DEF-CATEGORY", &["NAME", "ISA", "DESCRIPTION", "SHORT"]),
    (Kind::DefRelation, "DEF-RELATION", &["NAME", "DESCRIPTION", "SHORT"]),
    (Kind::DefArg, "DEF-ARG", &["TYPE", "POS", "SHORT"]),
    (Kind::DefRename, "DEF-RENAME", &["FROM", "TO"]),
    (Kind::DefConstant, "DEF-CONSTANT", &["NAME", "CATEGORY"]),
    (Kind::DefType, "DEF-TYPE", &["NAME", "DESCRIPTION", "SHORT"]),
    (Kind::DefInference, "DEF-INFERENCE", &["DESCRIPTION"]),
    (Kind::InfIf, "INF-IF", &[]),
    (Kind::InfThen, "INF-THEN", &[]),
    (Kind::Comparison, "COMPARISON", &["OP"]),
];

impl Kind {
    pub fn named(name: &str) -> Option<Kind> {
        ELEMENTS.iter().find(|(_, known, _)| known.eq_ignore_ascii_case(name)).map(|(kind, ..)| *kind)
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        ELEMENTS.iter().map(|(_, name, _)| *name)
    }

    pub fn name(self) -> &'static str {
        ELEMENTS[self as usize].1
    }

    pub fn attributes(self) -> &'static [&'static str] {
        ELEMENTS[self as usize].2
    }
}

/// A start tag.
pub struct Element<'a> {
    pub kind: Kind,
    pub span: Span,
    /// Whether its first attribute is written as a bare string, as in version 0.96.
    pub is_bare: bool,
    attributes: SmallVec<[(&'static str, Cow<'a, str>, Span); 4]>,
}

/// Why an attribute was not taken.
pub enum Refusal {
    Unknown,
    Repeated,
}

impl<'a> Element<'a> {
    pub fn new(kind: Kind, span: Span) -> Self {
        Self { kind, span, is_bare: false, attributes: SmallVec::new() }
    }

    pub fn add(&mut self, name: &str, value: Cow<'a, str>, span: Span) -> Result<(), Refusal> {
        let known = self.kind.attributes().iter().find(|known| known.eq_ignore_ascii_case(name));
        let name = known.ok_or(Refusal::Unknown)?;
        if self.text(name).is_some() {
            return Err(Refusal::Repeated);
        }
        self.attributes.push((name, value, span));
        Ok(())
    }

    pub fn add_bare(&mut self, value: Cow<'a, str>, span: Span) -> Result<(), Refusal> {
        let name = self.kind.attributes().first().ok_or(Refusal::Unknown)?;
        self.add(name, value, span).map_err(|_| Refusal::Unknown)?;
        self.is_bare = true;
        Ok(())
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(known, ..)| *known == name).map(|(_, value, _)| value.as_ref())
    }

    pub fn string(&self, name: &str) -> Option<String> {
        self.text(name).map(String::from)
    }

    /// A value exactly as it is written.
    pub fn value(&self, name: &str) -> Option<Word> {
        let (_, value, span) = self.attributes.iter().find(|(known, ..)| *known == name)?;
        Some(Word::new(value.as_ref(), *span))
    }

    /// A name or key, trimmed; a blank one is as good as none.
    pub fn word(&self, name: &str) -> Option<Word> {
        let (_, value, span) = self.attributes.iter().find(|(known, ..)| *known == name)?;
        Some(value.trim()).filter(|text| !text.is_empty()).map(|text| Word::new(text, *span))
    }

    pub fn list(&self, name: &str) -> Vec<Word> {
        self.word(name).map(|word| word.items()).unwrap_or_default()
    }
}
