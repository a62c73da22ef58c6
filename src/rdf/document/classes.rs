//! Class expressions, data ranges and property expressions.

use super::reader::{Fault, Reader, symbol};
use crate::diagnostic::Finding;
use crate::model::Term;
use crate::model::axiom::{Class, DataRange, Facet, Kind, Property, is_individual};
use crate::rdf::graph::Node;
use crate::rdf::limits::DEPTH;
use crate::rdf::vocabulary::{OWL, Word, xsd_name};

const CONSTRUCTORS: [Word; 6] =
    [Word::IntersectionOf, Word::UnionOf, Word::ComplementOf, Word::OneOf, Word::OnDatatype, Word::OnProperty];
/// Definitions that one node may have. Those of a restriction multiply.
const DEFINITIONS: usize = 1000;

type Counted = fn(u32, Property, Box<Class>) -> Class;

impl Reader<'_> {
    pub fn is_defined(&self, node: Node) -> bool {
        self.about(node).any(|(_, triple)| self.word(triple.predicate).is_some_and(|word| CONSTRUCTORS.contains(&word)))
    }

    pub fn class(&mut self, node: Node) -> Result<Class, Fault> {
        self.nested_class(node, 0)
    }

    pub fn classes(&mut self, list: Node, depth: usize) -> Result<Vec<Class>, Fault> {
        self.list(list)?.into_iter().map(|member| self.nested_class(member, depth)).collect()
    }

    fn nested_class(&mut self, node: Node, depth: usize) -> Result<Class, Fault> {
        self.spend()?;
        if let Some(iri) = self.datatype(node) {
            return Ok(Class::Data(DataRange::Datatype(symbol(&iri, None))));
        }
        match self.word(node) {
            _ if !is_individual(self.graph.term(node)) => Err("a literal stands where a class is needed".into()),
            Some(Word::Thing) => Ok(Class::Thing),
            Some(Word::Nothing) => Ok(Class::Nothing),
            Some(Word::Literal) => Ok(Class::Data(DataRange::Any)),
            _ if !self.graph.is_blank(node) || !self.is_defined(node) => {
                if self.graph.is_blank(node) && self.types(node).any(|word| word == Word::Structure) {
                    return Err("a restriction has no `onProperty`".into());
                }
                if !self.declared.contains_key(&(node, Kind::Datatype)) {
                    self.declare(node, Kind::Class);
                }
                Ok(Class::Named(self.symbol(node)))
            }
            _ if depth == DEPTH => Err(self.too_deep()),
            _ => Ok(self.definitions(node, depth + 1)?.swap_remove(0)),
        }
    }

    fn too_deep(&mut self) -> Fault {
        let fault = format!("a class contains itself, or is nested more than {DEPTH} deep");
        if self.findings.iter().all(|told| told.message() != fault) {
            let finding = Finding::warning("limit", &fault).at(self.graph.source.at(self.place));
            self.findings.push(finding.advise("nothing follows from its axiom; give its inner classes names"));
        }
        fault
    }

    /// The expressions that a node is said to be: at least one, for a node that [`Self::is_defined`].
    pub fn definitions(&mut self, node: Node, depth: usize) -> Result<Vec<Class>, Fault> {
        let mut found = Vec::new();
        for word in CONSTRUCTORS {
            for object in self.take(node, word) {
                match word {
                    Word::IntersectionOf => found.push(Class::And(self.classes(object, depth)?)),
                    Word::UnionOf => found.push(Class::Or(self.classes(object, depth)?)),
                    Word::ComplementOf => found.push(Class::Not(self.nested_class(object, depth)?.into())),
                    Word::OneOf => found.push(Class::OneOf(self.terms(object)?)),
                    Word::OnDatatype => found.push(self.restricted(node, object, depth)?),
                    _ => {
                        let property = self.property(object)?;
                        found.append(&mut self.restrictions(node, &property, depth)?);
                    }
                }
                if found.len() > DEFINITIONS {
                    return Err(format!("a class has more than {DEFINITIONS} definitions"));
                }
            }
        }
        Ok(found)
    }

    pub fn terms(&mut self, list: Node) -> Result<Vec<Term>, Fault> {
        Ok(self.list(list)?.into_iter().map(|member| self.term(member)).collect())
    }

    fn restricted(&mut self, node: Node, base: Node, depth: usize) -> Result<Class, Fault> {
        let list = self.take_one(node, Word::WithRestrictions, "`withRestrictions`")?;
        let mut facets = Vec::new();
        for member in self.list(list)? {
            let before = facets.len();
            for (index, triple) in self.about(member).collect::<Vec<_>>() {
                if let Some(name) = self.graph.iri_of(triple.predicate).and_then(xsd_name) {
                    self.is_used[index] = true;
                    facets.push(Facet { name: name.into(), value: self.term(triple.object) });
                }
            }
            if facets.len() == before {
                return Err("a datatype is restricted by something that is no facet of XML Schema".into());
            }
        }
        Ok(Class::Data(DataRange::Restricted(self.nested_class(base, depth)?.into(), facets)))
    }

    /// One restriction for each constraint that the node puts on the property.
    pub fn restrictions(&mut self, node: Node, property: &Property, depth: usize) -> Result<Vec<Class>, Fault> {
        let mut found = Vec::new();
        for word in [Word::SomeValuesFrom, Word::AllValuesFrom, Word::HasValue, Word::HasSelf] {
            for object in self.take(node, word) {
                let property = property.clone();
                found.push(match word {
                    Word::AllValuesFrom => Class::All(property, self.nested_class(object, depth)?.into()),
                    Word::HasSelf if matches!(&*self.text(object), "true" | "1") => Class::HasSelf(property),
                    Word::HasSelf => return Err("`hasSelf` is not `true`".into()),
                    // Until 2001, DAML's `hasValue` took a class, and meant what became `hasClass`.
                    Word::HasValue if !(self.is_daml && self.is_class(object)) => {
                        Class::Value(property, self.term(object))
                    }
                    _ => Class::Some(property, self.nested_class(object, depth)?.into()),
                });
            }
        }
        found.append(&mut self.cardinalities(node, property, depth)?);
        if found.is_empty() { Err("a restriction puts no constraint on its property".into()) } else { Ok(found) }
    }

    fn cardinalities(&mut self, node: Node, property: &Property, depth: usize) -> Result<Vec<Class>, Fault> {
        let kinds: [(Word, Word, Counted); 3] = [
            (Word::Min, Word::MinQualified, Class::AtLeast),
            (Word::Max, Word::MaxQualified, Class::AtMost),
            (Word::Exactly, Word::ExactlyQualified, Class::Exactly),
        ];
        let qualifiers = self.take(node, Word::OnClass).into_iter().map(|class| self.nested_class(class, depth));
        let qualifiers = qualifiers.collect::<Result<Vec<_>, _>>()?;
        // Drafts of OWL 2 wrote `onClass` beside the plain words.
        let qualifies_all = !qualifiers.is_empty() && !kinds.iter().any(|&(_, word, _)| self.has(node, word));
        let mut found = Vec::new();
        for (plain, qualified, counted) in kinds {
            for word in [plain, qualified] {
                for number in self.take(node, word) {
                    let number = self.number(number)?;
                    let classes = if word == qualified || qualifies_all { &qualifiers[..] } else { &[Class::Thing] };
                    if classes.is_empty() || found.len() > DEFINITIONS {
                        return Err("a qualified cardinality has no class, or too many".into());
                    }
                    found.extend(classes.iter().map(|class| counted(number, property.clone(), class.clone().into())));
                }
            }
        }
        Ok(found)
    }

    fn number(&mut self, node: Node) -> Result<u32, Fault> {
        let text = self.term(node).text().trim().to_owned();
        let number = crate::model::Number::parse(&text).and_then(|number| number.canonical().parse().ok());
        number.filter(|&number| number < u32::MAX).ok_or_else(|| format!("the cardinality `{text}` is no count"))
    }

    pub fn is_class(&self, node: Node) -> bool {
        self.declared.contains_key(&(node, Kind::Class))
            || self.is_defined(node)
            || self.word(node) == Some(Word::Thing)
    }

    /// Whether it is the `top` or the `bottom` one of OWL's properties.
    pub fn is_extreme(&self, node: Node, end: &str) -> bool {
        let name = self.graph.iri_of(node).and_then(|iri| iri.strip_prefix(OWL)?.strip_prefix(end));
        matches!(name, Some("ObjectProperty" | "DataProperty"))
    }

    pub fn property(&mut self, node: Node) -> Result<Property, Fault> {
        if self.graph.is_blank(node) {
            let named = self.take_one(node, Word::InverseOf, "name or `inverseOf` for a property")?;
            return match self.graph.is_blank(named) {
                true => Err("an unnamed property is the inverse of another".into()),
                false => Ok(self.property(named)?.inverse()),
            };
        }
        if self.graph.iri_of(node).is_none() {
            return Err("a literal stands where a property is needed".into());
        }
        if self.is_extreme(node, "top") || self.is_extreme(node, "bottom") {
            return Err("the top and bottom properties of OWL 2 are not read".into());
        }
        if !self.declared.contains_key(&(node, Kind::AnnotationProperty)) {
            self.declare(node, Kind::Property);
        }
        Ok(Property::named(self.symbol(node)))
    }

    pub fn properties(&mut self, list: Node) -> Result<Vec<Property>, Fault> {
        self.list(list)?.into_iter().map(|member| self.property(member)).collect()
    }
}
