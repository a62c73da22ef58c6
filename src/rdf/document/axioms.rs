//! Axioms: those that one triple states, and those that are objects with properties of their own.

use super::reader::{Fault, Reader};
use crate::diagnostic::Finding;
use crate::model::axiom::{Characteristic, Class, Kind, Property, Statement};
use crate::rdf::graph::{Node, Triple};
use crate::rdf::vocabulary::Word;

impl Reader<'_> {
    pub fn read_axioms(&mut self) {
        let mut indexes: Vec<usize> = self.described.values().flatten().copied().collect();
        indexes.sort_unstable();
        // Some words mean one thing of a class and another of a property, so the kinds come first.
        indexes.iter().for_each(|&index| self.read_declaration(index));
        for subject in self.described.keys().copied().collect::<Vec<_>>() {
            self.read_definitions(subject);
        }
        for (index, triple) in self.graph.triples.iter().enumerate() {
            let Some(word) = self.word(triple.predicate) else { continue };
            self.place = triple.span;
            match self.statement(word, triple) {
                Ok(None) => continue,
                Ok(Some(statement)) => self.state(statement),
                Err(fault) => self.give_up(if word == Word::Type { triple.object } else { triple.predicate }, &fault),
            }
            self.is_used[index] = true;
        }
    }

    fn read_declaration(&mut self, index: usize) {
        let triple = &self.graph.triples[index];
        self.place = triple.span;
        if self.word(triple.predicate) != Some(Word::Type) {
            return;
        }
        match self.word(triple.object) {
            Some(Word::Class) => self.declare(triple.subject, Kind::Class),
            Some(Word::Datatype) => self.declare(triple.subject, Kind::Datatype),
            Some(Word::Property | Word::Is(_)) => self.declare(triple.subject, Kind::Property),
            Some(Word::AnnotationProperty) => self.declare(triple.subject, Kind::AnnotationProperty),
            Some(Word::Structure | Word::Nil | Word::Ontology) => {}
            _ => return,
        }
        self.is_used[index] = true;
    }

    /// A node is each of its definitions, so they are all equivalent.
    fn read_definitions(&mut self, node: Node) {
        let Some((_, first)) = self.about(node).next().filter(|_| self.is_defined(node)) else { return };
        self.place = first.span;
        let is_named = !self.graph.is_blank(node);
        let read = self.definitions(node, 1).and_then(|definitions| Ok((self.class(node)?, definitions)));
        let (class, definitions) = match read {
            Ok(read) => read,
            Err(fault) if is_named => return self.give_up(node, &fault),
            // The axiom that uses it reports it.
            Err(_) => return,
        };
        if definitions.len() > 1 && self.has(node, Word::OnProperty) {
            let message = "a restriction with several properties or constraints makes them all equivalent";
            let finding = Finding::warning("several-constraints", message).at(self.graph.source.at(self.place));
            self.findings.push(finding.advise("if each should simply hold, write one restriction for each"));
        }
        for definition in definitions.into_iter().filter(|definition| *definition != class) {
            let statement = self.equivalence(node, class.clone(), definition);
            self.state(statement);
        }
    }

    fn equivalence(&mut self, node: Node, class: Class, definition: Class) -> Statement {
        match class {
            Class::Named(symbol) if definition.is_data() || self.declared.contains_key(&(node, Kind::Datatype)) => {
                self.declared.shift_remove(&(node, Kind::Class));
                self.declare(node, Kind::Datatype);
                Statement::Datatype(symbol, definition)
            }
            class => Statement::Equivalent(class, definition),
        }
    }

    fn statement(&mut self, word: Word, triple: &Triple) -> Result<Option<Statement>, Fault> {
        let Triple { subject, object, .. } = *triple;
        let is_property = |node| self.declared.contains_key(&(node, Kind::Property));
        let word = match word {
            Word::SameAs if self.is_daml && (is_property(subject) || is_property(object)) => Word::EquivalentProperty,
            Word::SameAs if self.is_daml && (self.is_class(subject) || self.is_class(object)) => Word::EquivalentClass,
            Word::Min | Word::Max | Word::Exactly if is_property(subject) => return self.global_cardinality(subject),
            word => word,
        };
        Ok(Some(match word {
            Word::Type => return self.typing(subject, object),
            Word::SubClassOf => Statement::SubClass(self.class(subject)?, self.class(object)?),
            Word::EquivalentClass => {
                let (class, definition) = (self.class(subject)?, self.class(object)?);
                self.equivalence(subject, class, definition)
            }
            Word::DisjointWith => Statement::Disjoint(vec![self.class(subject)?, self.class(object)?]),
            Word::DisjointUnionOf => {
                Statement::Partition { whole: self.class(subject)?, parts: self.classes(object, 0)? }
            }
            Word::HasKey => Statement::Key(self.class(subject)?, self.properties(object)?),
            // Editors write this of every property, and it says only which kind that is.
            Word::SubPropertyOf if self.is_extreme(object, "top") => {
                let is_data = self.text(object).ends_with("DataProperty");
                Statement::Is(
                    self.property(subject)?,
                    if is_data { Characteristic::Data } else { Characteristic::Object },
                )
            }
            Word::SubPropertyOf => Statement::SubProperty(self.property(subject)?, self.property(object)?),
            Word::EquivalentProperty => {
                Statement::EquivalentProperties(self.property(subject)?, self.property(object)?)
            }
            Word::InverseOf if self.graph.is_blank(subject) => return Ok(None),
            Word::InverseOf => Statement::Inverse(self.property(subject)?, self.property(object)?),
            Word::PropertyDisjointWith => {
                Statement::DisjointProperties(vec![self.property(subject)?, self.property(object)?])
            }
            Word::Chain => chain(self.properties(object)?, self.property(subject)?)?,
            Word::Domain => Statement::Domain(self.property(subject)?, self.class(object)?),
            Word::Range => Statement::Range(self.property(subject)?, self.class(object)?),
            Word::DomainIncludes => Statement::DomainIncludes(self.property(subject)?, self.class(object)?),
            Word::RangeIncludes => Statement::RangeIncludes(self.property(subject)?, self.class(object)?),
            Word::Unknown => return Err("it is none of the words that Shod reads".into()),
            _ => return Ok(None),
        }))
    }

    /// DAML-ONT puts a cardinality on the property itself, where it holds for all of its domain.
    fn global_cardinality(&mut self, node: Node) -> Result<Option<Statement>, Fault> {
        let property = self.property(node)?;
        let domains = self.take(node, Word::Domain).into_iter().map(|domain| self.class(domain));
        let domain = all_of(domains.collect::<Result<_, _>>()?);
        Ok(Some(Statement::SubClass(domain, all_of(self.restrictions(node, &property, 0)?))))
    }

    fn typing(&mut self, node: Node, class: Node) -> Result<Option<Statement>, Fault> {
        Ok(Some(match self.word(class) {
            None if self.graph.iri_of(class).is_some() => return Ok(None),
            None | Some(Word::Nothing) => Statement::Member(self.term(node), self.class(class)?),
            Some(Word::Is(Characteristic::Object | Characteristic::Data)) if self.is_extreme(node, "top") => {
                return Ok(None);
            }
            Some(Word::Is(characteristic)) => Statement::Is(self.property(node)?, characteristic),
            Some(Word::AllDisjoint) => Statement::Disjoint(self.members(node).and_then(|list| self.classes(list, 0))?),
            Some(Word::AllDifferent) => Statement::Different(self.members(node).and_then(|list| self.terms(list))?),
            Some(Word::AllDisjointProperties) => {
                Statement::DisjointProperties(self.members(node).and_then(|list| self.properties(list))?)
            }
            Some(Word::Negative) => {
                let from = self.take_one(node, Word::SourceIndividual, "`sourceIndividual`")?;
                let to = self.take_one(node, Word::Target, "target")?;
                let property = self.property_at(node, Word::AssertionProperty, "`assertionProperty`")?;
                Statement::Unrelated(self.term(from), property, self.term(to))
            }
            Some(Word::Unknown) => return Err("it is none of the words that Shod reads".into()),
            Some(word) => return self.axiom_object(word, node),
        }))
    }

    fn axiom_object(&mut self, word: Word, node: Node) -> Result<Option<Statement>, Fault> {
        Ok(Some(match word {
            Word::Composition => Statement::Chain(
                vec![
                    self.property_at(node, Word::FirstComponent, "`firstComponent`")?,
                    self.property_at(node, Word::SecondComponent, "`secondComponent`")?,
                ],
                self.property_at(node, Word::Composee, "`composee`")?,
            ),
            Word::LocalInverse => Statement::LocalInverse([
                (
                    self.class_at(node, Word::FirstDomain)?,
                    self.property_at(node, Word::FirstRelation, "`firstRelation`")?,
                ),
                (
                    self.class_at(node, Word::SecondDomain)?,
                    self.property_at(node, Word::SecondRelation, "`secondRelation`")?,
                ),
            ]),
            Word::Partition => {
                let whole = self.take_one(node, Word::Partitionee, "`partitionee`")?;
                let parts = match self.take(node, Word::Parts)[..] {
                    [] => return Err("it has no `parts`".into()),
                    [bag] => self.classes(bag, 0)?,
                    ref parts => parts.iter().map(|&part| self.class(part)).collect::<Result<_, _>>()?,
                };
                Statement::Partition { whole: self.class(whole)?, parts }
            }
            Word::GeneralAxiom => Statement::General {
                language: self.take(node, Word::Language).first().map(|&language| self.text(language)),
                text: self.take_one(node, Word::Text, "`text`").map(|text| self.text(text))?,
            },
            _ => return Ok(None),
        }))
    }

    /// The list of an axiom's members. DAML+OIL's `Disjoint` is that list itself.
    fn members(&mut self, node: Node) -> Result<Node, Fault> {
        if self.has(node, Word::First) { Ok(node) } else { self.take_one(node, Word::Members, "list of members") }
    }

    fn property_at(&mut self, node: Node, word: Word, what: &str) -> Result<Property, Fault> {
        self.take_one(node, word, what).and_then(|property| self.property(property))
    }

    fn class_at(&mut self, node: Node, word: Word) -> Result<Class, Fault> {
        self.take(node, word).into_iter().map(|class| self.class(class)).collect::<Result<_, _>>().map(all_of)
    }
}

fn chain(mut links: Vec<Property>, property: Property) -> Result<Statement, Fault> {
    match links.len() {
        0 => Err("its list is empty".into()),
        1 => Ok(Statement::SubProperty(links.remove(0), property)),
        _ => Ok(Statement::Chain(links, property)),
    }
}

fn all_of(mut classes: Vec<Class>) -> Class {
    if classes.len() > 1 { Class::And(classes) } else { classes.pop().unwrap_or(Class::Thing) }
}
