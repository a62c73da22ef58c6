//! Data ranges and literals as concepts.

use super::concept::Concept;
use super::literal::{Unread, lexical, rank, short_name, space_of, spaces_of, tests_of, value_of};
use super::translate::{Translator, Unsupported};
use super::value::{GRADES, Point, Space, Test};
use crate::diagnostic::quoted;
use crate::model::axiom::{Class, DataRange, Facet, Property, XSD, is_individual};
use crate::model::{Symbol, Term};

/// Parts of data ranges inside one another, through all their definitions.
const DEPTH: usize = 256;

impl Translator<'_> {
    pub fn range(&mut self, class: &Class, depth: usize) -> Result<Concept, Unsupported> {
        if depth > DEPTH {
            return Err(format!("a datatype is defined by itself, or more than {DEPTH} deep"));
        }
        let parts = class.parts().iter().map(|part| self.range(part, depth + 1)).collect::<Result<Vec<_>, _>>()?;
        Ok(match class {
            Class::Thing | Class::Data(DataRange::Any) => Concept::TOP,
            Class::Nothing => Concept::BOTTOM,
            Class::And(_) => self.concepts.and(parts),
            Class::Or(_) => self.concepts.or(parts),
            Class::Not(_) => !parts[0],
            Class::OneOf(terms) => {
                let values = terms.iter().map(|term| self.literal(term)).collect::<Result<Vec<_>, _>>()?;
                self.concepts.or(values)
            }
            Class::Named(symbol) | Class::Data(DataRange::Datatype(symbol)) => self.datatype(symbol, depth)?,
            Class::Data(DataRange::Restricted(base, facets)) => {
                let space = self.space(base).ok_or("a facet restricts a datatype that has no one primitive type")?;
                let (listed, bounds): (Vec<_>, Vec<_>) = facets.iter().partition(|facet| facet.name == "enumeration");
                let mut each = |facets: Vec<&Facet>| -> Result<Vec<_>, _> {
                    facets.into_iter().map(|facet| self.facet(facet, space)).collect()
                };
                let (listed, bounds) = (each(listed)?, each(bounds)?);
                let listed = if listed.is_empty() { Concept::TOP } else { self.concepts.or(listed) };
                self.concepts.and([parts[0], listed].into_iter().chain(bounds))
            }
            _ => return Err("a class of individuals stands where a datatype is needed".into()),
        })
    }

    fn datatype(&mut self, symbol: &Symbol, depth: usize) -> Result<Concept, Unsupported> {
        if let Some(known) = self.ranges.get(symbol) {
            return known.clone();
        }
        let range = match (self.built_in(short_name(symbol.iri())), self.definitions.get(symbol.iri())) {
            (Some(_), _) if self.sorts.has_lengths && GRADES.contains(&symbol.name()) => {
                Err(format!("`{}` is used together with bounds on length", symbol.name()))
            }
            (Some(range), _) => Ok(range),
            (None, Some(definition)) => self.range(definition, depth + 1),
            (None, None) if symbol.iri().strip_prefix(XSD).is_some_and(crate::rdf::is_datatype) => {
                Err(format!("the datatype `xsd:{}` is outside OWL 2", symbol.name()))
            }
            (None, None) => Err(format!("no file defines the datatype `{}`", symbol.iri())),
        };
        self.ranges.insert(symbol.clone(), range.clone());
        range
    }

    fn built_in(&mut self, name: &str) -> Option<Concept> {
        if let Some(spaces) = spaces_of(name) {
            let parts: Vec<Concept> = spaces.iter().map(|&space| self.concepts.test(Test::In(space))).collect();
            return Some(self.concepts.or(parts));
        }
        let tests = tests_of(name)?.into_iter().map(|(test, passes)| {
            let test = self.concepts.test(test);
            if passes { test } else { !test }
        });
        let tests: Vec<Concept> = tests.collect();
        Some(self.concepts.and(tests))
    }

    /// The primitive type in which the values of a range's facets are written.
    fn space(&self, class: &Class) -> Option<Space> {
        let mut class = class;
        for _ in 0..DEPTH {
            class = match class {
                Class::OneOf(terms) => return space_of(lexical(terms.first()?).1),
                Class::Named(symbol) | Class::Data(DataRange::Datatype(symbol)) => {
                    match self.definitions.get(symbol.iri()) {
                        Some(definition) => definition,
                        None => return space_of(short_name(symbol.iri())),
                    }
                }
                Class::Data(DataRange::Restricted(base, _)) => base,
                _ => return None,
            };
        }
        None
    }

    fn facet(&mut self, facet: &Facet, space: Space) -> Result<Concept, Unsupported> {
        let text = lexical(&facet.value).0;
        let unread = || format!("the facet `{}` with the value {} is not supported", facet.name, quoted(&text));
        let value = || value_of(&text, space).map_err(|_| unread());
        let length = || text.trim().parse::<u32>().map(i128::from).map_err(|_| unread());
        let is_ordered = matches!(space, Space::Decimal | Space::Float | Space::Double | Space::Day | Space::Moment);
        let is_text = matches!(space, Space::Text | Space::Uri);
        // No bound holds NaN, which is ranked last.
        let end = rank("NaN", space).filter(|_| matches!(space, Space::Float | Space::Double)).map(Point::at);
        let (from, before) = match facet.name.as_str() {
            "enumeration" => return Ok(self.concepts.test(Test::Is(value()?))),
            _ if text == "NaN" => return Err(unread()),
            "minInclusive" if is_ordered => (Some(value()?.point), end),
            "minExclusive" if is_ordered => (Some(value()?.point.next()), end),
            "maxInclusive" if is_ordered => (None, Some(value()?.point.next())),
            "maxExclusive" if is_ordered => (None, Some(value()?.point)),
            "minLength" if is_text => (Some(Point::at(length()?)), None),
            "maxLength" if is_text => (None, Some(Point::at(length()? + 1))),
            "length" if is_text => (Some(Point::at(length()?)), Some(Point::at(length()? + 1))),
            _ => return Err(unread()),
        };
        let from = from.map(|point| self.concepts.test(Test::From(space, point)));
        let before = before.map(|point| !self.concepts.test(Test::From(space, point)));
        Ok(self.concepts.and(from.into_iter().chain(before)))
    }

    /// The range that holds just this literal. One that does not fit its own datatype denotes nothing.
    fn literal(&mut self, term: &Term) -> Result<Concept, Unsupported> {
        if is_individual(term) {
            return Err("an individual stands where a literal is needed".into());
        }
        let (text, name) = lexical(term);
        let (space, datatype) = match self.definitions.get(name).copied() {
            Some(definition) => (self.space(definition), Some(self.range(definition, 0)?)),
            None => (space_of(name), self.built_in(name)),
        };
        match value_of(&text, space.ok_or_else(|| format!("values of the datatype `{name}` cannot be compared"))?) {
            Ok(value) => {
                let value = self.concepts.test(Test::Is(value));
                Ok(self.concepts.and(datatype.into_iter().chain([value])))
            }
            Err(Unread::Malformed) => Ok(Concept::BOTTOM),
            Err(Unread::Opaque) => Err(format!("the {name} {} cannot be compared", quoted(&text))),
        }
    }

    /// What a claim says of its value. That the value cannot be read is no gap where only its datatype matters.
    pub fn claimed_value(&mut self, property: &Property, term: &Term) -> Result<Concept, Unsupported> {
        let name = lexical(term).1;
        match self.literal(term) {
            Err(_) if !is_individual(term) && self.sorts.ignores_value(property, name) => {
                Ok(self.built_in(name).unwrap_or(Concept::TOP))
            }
            read => read,
        }
    }
}
