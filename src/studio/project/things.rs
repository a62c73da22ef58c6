//! What the pages say of the keys that are matched, so that two can be shown side by side.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use serde::Serialize;
use serde_json::{Value, json};

use crate::identity::Rule;
use crate::model::{Claim, Claims, Term};
use crate::studio::passage::Spot;

/// Values that are kept of one relation of a thing, and facts in all. A department may be named on every page.
const MOST_VALUES: usize = 5;
const MOST_FACTS: usize = 60;
/// Bytes of a value that are shown.
const LONGEST_VALUE: usize = 300;

#[derive(Clone)]
pub struct Things<'a> {
    by_key: IndexMap<&'a str, Vec<Fact>, FxBuildHasher>,
    rules: &'a [Rule],
}

#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Fact {
    relation: String,
    value: String,
    /// The place of its relation among those that the rules compare.
    compared: Option<usize>,
    is_text: bool,
    spot: Spot,
}

impl<'a> Things<'a> {
    pub fn new(keys: impl Iterator<Item = &'a str>, rules: &'a [Rule]) -> Self {
        Self { by_key: keys.map(|key| (key, Vec::new())).collect(), rules }
    }

    /// Each with the number of its thing.
    pub fn facts_in(&self, claims: &Claims) -> Vec<(usize, Fact)> {
        let mut facts = Vec::new();
        for claim in claims.instances.iter().flat_map(|instance| &instance.claims) {
            for (position, term) in claim.arguments.iter().enumerate() {
                if let Term::Key(key) = term
                    && let Some(thing) = self.by_key.get_index_of(&**key)
                {
                    facts.push((thing, self.fact(claim, position, Spot::of(&claims.source.at(claim.span)))));
                }
            }
        }
        facts
    }

    /// What a claim says of its argument at `position`.
    fn fact(&self, claim: &Claim, position: usize, spot: Spot) -> Fact {
        let name = claim.symbol.name();
        if claim.is_category {
            return Fact { relation: "is a".into(), value: name.into(), compared: None, is_text: false, spot };
        }
        let others = || claim.arguments.iter().enumerate().filter(|(at, _)| *at != position).map(|(_, term)| term);
        let mut value = Vec::from_iter(others().map(Term::text)).join(", ");
        if value.len() > LONGEST_VALUE {
            value.replace_range(value.floor_char_boundary(LONGEST_VALUE).., "…");
        }
        let mut columns = self.rules.iter().flat_map(|rule| &rule.columns);
        Fact {
            relation: if position == 0 { name.into() } else { format!("{name} of") },
            value,
            compared: columns.position(|column| column.relation == claim.symbol && column.position == position),
            is_text: others().all(|term| matches!(term, Term::Text(_) | Term::Literal(_))),
            spot,
        }
    }

    pub fn add(&mut self, facts: Vec<(usize, Fact)>) {
        for (thing, fact) in facts {
            let known = &mut self.by_key[thing];
            let alike = || known.iter().filter(|other| other.relation == fact.relation);
            let has_room = alike().count() < MOST_VALUES && (known.len() < MOST_FACTS || fact.compared.is_some());
            if has_room && alike().all(|other| other.value != fact.value) {
                known.push(fact);
            }
        }
    }

    /// Each key with its facts, those that are compared first.
    pub fn to_json(&self) -> Value {
        let entry = |(key, facts): (&&str, &Vec<Fact>)| {
            let mut facts: Vec<&Fact> = facts.iter().collect();
            facts.sort_by_key(|fact| fact.compared.unwrap_or(usize::MAX));
            json!([key, facts])
        };
        self.by_key.iter().map(entry).collect()
    }
}
