//! Data ranges as tests of literals.

use std::cmp::Ordering;
use std::sync::Arc;

use regex::RegexBuilder;
use rustc_hash::FxHashSet;

use super::rules::Rules;
use crate::diagnostic::limits;
use crate::model::Term;
use crate::model::axiom::{Class, DataRange, Facet, LITERAL, is_individual};
use crate::rdf;

/// Parts that one range may have, with those of the datatypes that it names. Definitions may run in a circle.
const PARTS: usize = 1000;

pub type Test = Arc<dyn Fn(&Term) -> bool + Send + Sync>;

/// Whether two terms have one value.
pub fn is_equal(a: &Term, b: &Term) -> bool {
    a.value() == b.value()
}

/// Whether it is a literal that can be told from others. In a datatype that is not built in, two texts may be one value.
pub fn has_known_value(term: &Term) -> bool {
    !is_individual(term) && !matches!(rdf::spell(term).1, rdf::Suffix::Datatype(_))
}

impl Rules<'_> {
    pub fn is_data(&self, class: &Class) -> bool {
        match class {
            Class::Named(symbol) => self.datatypes.contains_key(symbol),
            Class::And(_) | Class::Or(_) | Class::Not(_) => class.parts().iter().any(|part| self.is_data(part)),
            _ => class.is_data(),
        }
    }

    /// `None` if some part of the range is not understood.
    pub fn range_test(&self, range: &Class) -> Option<Test> {
        self.part_test(range, &mut PARTS.clone())
    }

    fn part_test(&self, range: &Class, left: &mut usize) -> Option<Test> {
        *left = left.checked_sub(1)?;
        let mut parts: Vec<Test> =
            range.parts().iter().map(|part| self.part_test(part, left)).collect::<Option<_>>()?;
        Some(match range {
            Class::Named(symbol) => self.part_test(self.datatypes.get(symbol)?, left)?,
            Class::Data(DataRange::Any) => Arc::new(|term| rdf::fits(term, LITERAL)),
            Class::Data(DataRange::Datatype(symbol)) => {
                let symbol = symbol.clone();
                Arc::new(move |term| rdf::fits(term, symbol.iri()))
            }
            Class::Data(DataRange::Restricted(_, facets)) => {
                parts.extend(facets.iter().map(facet_test).collect::<Option<Vec<_>>>()?);
                Arc::new(move |term| parts.iter().all(|holds| holds(term)))
            }
            Class::And(_) => Arc::new(move |term| parts.iter().all(|holds| holds(term))),
            Class::Or(_) => Arc::new(move |term| parts.iter().any(|holds| holds(term))),
            Class::Not(_) => Arc::new(move |term| !is_individual(term) && !parts[0](term)),
            Class::OneOf(values) => {
                let values: FxHashSet<Term> = values.iter().map(|value| value.value().into_owned()).collect();
                Arc::new(move |term| values.contains(&*term.value()))
            }
            _ => return None,
        })
    }
}

fn facet_test(facet: &Facet) -> Option<Test> {
    let text = facet.value.text();
    let bound = |accepts: fn(Ordering) -> bool| -> Option<Test> {
        // An XML Schema file leaves a bound as text where it restricts a type of its own.
        let typed = || ["decimal", "dateTime", "date"].into_iter().find_map(|name| Term::of_xsd(&text, name));
        let bound = if matches!(facet.value, Term::Text(_)) { typed()? } else { facet.value.clone() };
        (!matches!(*bound.value(), Term::Literal(_))).then_some(())?;
        Some(Arc::new(move |term| term.compare(&bound).is_some_and(accepts)))
    };
    let length = |accepts: fn(Ordering) -> bool| -> Option<Test> {
        let bound: usize = text.parse().ok()?;
        Some(Arc::new(move |term| accepts(term.text().chars().count().cmp(&bound))))
    };
    match facet.name.as_str() {
        "minInclusive" => bound(Ordering::is_ge),
        "minExclusive" => bound(Ordering::is_gt),
        "maxInclusive" => bound(Ordering::is_le),
        "maxExclusive" => bound(Ordering::is_lt),
        "minLength" => length(Ordering::is_ge),
        "maxLength" => length(Ordering::is_le),
        "length" => length(Ordering::is_eq),
        "pattern" => {
            let pattern = RegexBuilder::new(&format!("^(?:{text})$")).size_limit(limits::REGEX_BYTES).build().ok()?;
            Some(Arc::new(move |term| pattern.is_match(&rdf::spell(term).0)))
        }
        _ => None,
    }
}
