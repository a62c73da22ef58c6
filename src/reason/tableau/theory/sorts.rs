//! Which properties have individuals for values, and which have literals. RDFS and DAML+OIL files often do not say, so
//! it is read from how each family of properties, joined by the hierarchy, is used.

use rustc_hash::{FxHashMap, FxHashSet};

use super::literal::short_name;
use crate::model::Symbol;
use crate::model::axiom::{Characteristic, Class, DataRange, Property, Statement, is_individual};

/// What is known of a family.
#[derive(Clone, Default)]
struct Uses {
    /// The strongest sign that its values are literals, and that they are individuals.
    data: Sign,
    object: Sign,
    /// A class expression or a characteristic speaks of its values.
    is_restricted: bool,
    /// It is counted, or its values are tested by more than the `datatypes`.
    is_compared: bool,
    datatypes: Vec<Symbol>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Sign {
    #[default]
    None,
    Claimed,
    Used,
    Declared,
}

#[derive(Default)]
pub struct Sorts {
    families: FxHashMap<Symbol, usize>,
    uses: Vec<Uses>,
    datatypes: FxHashSet<Symbol>,
    /// Some datatype bounds the length of a text.
    pub has_lengths: bool,
}

impl Sorts {
    pub fn of(statements: &[&Statement]) -> Self {
        let mut sorts = Self::default();
        let mut relatives = FxHashMap::<&Symbol, Vec<&Symbol>>::default();
        for statement in statements {
            match statement {
                Statement::Datatype(symbol, _) => drop(sorts.datatypes.insert(symbol.clone())),
                Statement::SubProperty(a, b) | Statement::EquivalentProperties(a, b) | Statement::Inverse(a, b) => {
                    relatives.entry(&a.symbol).or_default().push(&b.symbol);
                    relatives.entry(&b.symbol).or_default().push(&a.symbol);
                }
                _ => {}
            }
        }
        for &founder in relatives.keys() {
            let mut waiting = vec![founder];
            while let Some(member) = waiting.pop() {
                if !sorts.families.contains_key(member) {
                    sorts.families.insert(member.clone(), sorts.uses.len());
                    waiting.extend(&relatives[member]);
                }
            }
            sorts.uses.push(Uses::default());
        }
        statements.iter().for_each(|statement| sorts.read(statement));
        sorts
    }

    fn uses_mut(&mut self, property: &Property) -> &mut Uses {
        let family = *self.families.entry(property.symbol.clone()).or_insert(self.uses.len());
        if family == self.uses.len() {
            self.uses.push(Uses::default());
        }
        &mut self.uses[family]
    }

    fn note(&mut self, property: &Property, is_data: bool, sign: Sign) {
        let uses = self.uses_mut(property);
        let known = if is_data { &mut uses.data } else { &mut uses.object };
        *known = sign.max(*known);
    }

    fn read(&mut self, statement: &Statement) {
        use Characteristic::{Data, Functional, InverseFunctional, Object, PartOf};
        match statement {
            Statement::Is(property, kind @ (Data | Object)) => self.note(property, *kind == Data, Sign::Declared),
            Statement::Is(property, Functional | InverseFunctional) => self.filler(property, &Class::Thing, true),
            Statement::Is(_, PartOf) | Statement::DomainIncludes(..) | Statement::RangeIncludes(..) => return,
            Statement::Is(property, _) | Statement::Inverse(property, _) => self.note(property, false, Sign::Used),
            Statement::Range(property, class) => self.filler(property, class, false),
            Statement::Related(_, property, to) => self.note(property, !is_individual(to), Sign::Claimed),
            Statement::Unrelated(_, property, to) => self.filler(property, &Class::OneOf(vec![to.clone()]), false),
            _ => {}
        }
        for class in statement.classes() {
            class.walk(&mut |class| match class {
                Class::Some(property, filler) | Class::All(property, filler) => self.filler(property, filler, false),
                Class::Value(property, value) => self.filler(property, &Class::OneOf(vec![value.clone()]), false),
                Class::AtLeast(_, property, filler)
                | Class::AtMost(_, property, filler)
                | Class::Exactly(_, property, filler) => self.filler(property, filler, true),
                Class::Data(DataRange::Restricted(_, facets)) => {
                    self.has_lengths |= facets.iter().any(|facet| facet.name.ends_with("ength"));
                }
                _ => {}
            });
        }
    }

    fn filler(&mut self, property: &Property, class: &Class, is_counted: bool) {
        let is_neutral = matches!(class, Class::Thing | Class::Nothing);
        if !is_neutral || property.is_inverse {
            self.note(property, self.holds_literals(class), Sign::Used);
        }
        let uses = self.uses_mut(property);
        uses.is_restricted = true;
        uses.is_compared |= is_counted;
        match class {
            Class::Data(DataRange::Datatype(datatype)) => uses.datatypes.push(datatype.clone()),
            Class::Data(DataRange::Any) => {}
            _ => uses.is_compared |= !is_neutral,
        }
    }

    pub fn holds_literals(&self, class: &Class) -> bool {
        match class {
            Class::Named(symbol) => self.datatypes.contains(symbol),
            Class::And(_) | Class::Or(_) | Class::Not(_) => class.parts().iter().any(|part| self.holds_literals(part)),
            _ => class.is_data(),
        }
    }

    fn uses(&self, property: &Property) -> Option<&Uses> {
        self.families.get(&property.symbol).map(|&family| &self.uses[family])
    }

    /// Whether the property's values are literals; both answers, where it has both kinds and nothing depends on it.
    pub fn kinds(&self, property: &Property) -> &'static [bool] {
        match self.uses(property) {
            Some(uses) if (uses.data, uses.object) == (Sign::Claimed, Sign::Claimed) && !uses.is_restricted => {
                &[false, true]
            }
            Some(uses) if uses.data > uses.object => &[true],
            _ => &[false],
        }
    }

    /// Whether nothing can depend on which value of the datatype the property has.
    pub fn ignores_value(&self, property: &Property, datatype: &str) -> bool {
        let is_plain =
            |uses: &Uses| !uses.is_compared && uses.datatypes.iter().all(|of| short_name(of.iri()) == datatype);
        self.uses(property).is_none_or(is_plain)
    }
}
