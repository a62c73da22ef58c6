//! The members of a category, narrowed by what the user fills in for its relations.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Names, table};
use crate::diagnostic::Finding;
use crate::emit::is_naming;
use crate::extract::Datum;
use crate::map;
use crate::model::{Operator, Predicate, Symbol, Term, Type};
use crate::reason::Reasoner;
use crate::shoe::Notation;
use crate::studio::Studio;
use crate::studio::reply::Reply;
use crate::studio::terms::{Role, Terms};
use crate::value::{Base, Conventions};

/// Relations that are shown before the user chooses.
const SHOWN: usize = 5;

#[derive(Deserialize)]
pub struct Request {
    ontology: String,
    #[serde(default)]
    category: String,
    #[serde(default)]
    filters: Vec<Filter>,
}

/// A relation to show. With a value, only the members that have such a one are kept.
#[derive(Deserialize)]
struct Filter {
    id: String,
    value: String,
}

pub fn categories(studio: &Studio, request: Request) -> Reply {
    Ok(json!({"categories": Terms::of(studio.shelf()?.ontology(&request.ontology)?).tree()}))
}

/// All the facts of a category, or of a relation of this arity.
pub fn facts(reasoner: &mut Reasoner<'_>, predicate: &Predicate) -> Result<Vec<Vec<Term>>, Finding> {
    let rows = reasoner.facts(predicate, &vec![None; predicate.arity])?;
    Ok(rows.iter().map(|row| row.iter().map(|&id| reasoner.term(id).clone()).collect()).collect())
}

pub fn members(reasoner: &mut Reasoner<'_>, category: &Symbol) -> Result<Vec<Term>, Finding> {
    Ok(facts(reasoner, &Predicate::category(category.clone()))?.into_iter().flatten().collect())
}

/// For each instance that has a role, the facts in which it has it.
fn by_instance(reasoner: &mut Reasoner<'_>, role: Role<'_>) -> Result<FxHashMap<Term, Vec<Vec<Term>>>, Finding> {
    let mut grouped: FxHashMap<Term, Vec<Vec<Term>>> = FxHashMap::default();
    for fact in facts(reasoner, &Predicate::relation(role.relation.symbol.clone(), role.relation.arguments.len()))? {
        grouped.entry(fact[role.place].clone()).or_default().push(fact);
    }
    Ok(grouped)
}

pub fn facets(studio: &Studio, request: Request) -> Reply {
    studio.knowing(|known| {
        let (terms, mut inquiry) = (Terms::of(known.shelf.ontology(&request.ontology)?), known.inquiry()?);
        let category = terms.category(&request.category)?;
        let (members, mut facets) = (members(&mut inquiry.reasoner, category)?, Vec::new());
        for role in terms.roles([category]) {
            let holders = by_instance(&mut inquiry.reasoner, role)?;
            facets.push((members.iter().any(|member| holders.contains_key(member)), role));
        }
        facets.sort_by_key(|(is_used, _)| !is_used);
        let mut room = 0..SHOWN;
        let facet = |(is_used, role): (bool, Role<'_>)| {
            let hint = match role.other().map(|kind| kind.basic()) {
                Some(Type::Number) => "3, or > 3",
                Some(Type::Date) => "< 1994-11-06",
                Some(Type::Truth) => "yes or no",
                _ => "contains",
            };
            let is_shown = is_used && !is_naming(&role.relation.symbol) && room.next().is_some();
            json!({"id": role.id(), "label": role.label(), "hint": hint, "used": is_shown})
        };
        Ok(json!({"facets": facets.into_iter().map(facet).collect::<Value>()}))
    })
}

enum Test {
    Any,
    /// In lower case.
    Contains(String),
    Compares(Operator, Term),
}

impl Test {
    fn new(text: &str, role: Role<'_>) -> Result<Self, Finding> {
        let (text, kind) = (text.trim(), role.other().map(|kind| kind.basic()));
        Ok(match kind {
            _ if text.is_empty() => Test::Any,
            Some(kind @ (Type::Number | Type::Date | Type::Truth)) => {
                let signs = Operator::ALL.into_iter().filter(|(_, _, sign)| text.starts_with(sign));
                let (operator, _, sign) =
                    signs.max_by_key(|(_, _, sign)| sign.len()).unwrap_or((Operator::Equal, "", ""));
                let (datum, url) = (Datum::Text(text[sign.len()..].trim().into()), Base::parse("file:///")?);
                let term = map::term(&datum, &kind, &Conventions::default(), &url);
                Test::Compares(operator, term.map_err(|finding| finding.advise("write it as the box's hint shows"))?)
            }
            _ => Test::Contains(text.to_lowercase()),
        })
    }

    fn holds(&self, term: &Term, names: &Names) -> bool {
        match self {
            Test::Any => true,
            Test::Contains(part) if part.contains(['/', '#']) => term.text().to_lowercase().contains(part),
            Test::Contains(part) => names.text(term).to_lowercase().contains(part),
            Test::Compares(operator, bound) => operator.holds(term, bound),
        }
    }
}

pub fn search(studio: &Studio, request: Request) -> Reply {
    studio.knowing(|known| {
        let (terms, mut inquiry) = (Terms::of(known.shelf.ontology(&request.ontology)?), known.inquiry()?);
        let category = terms.category(&request.category)?;
        let (members, mut columns) = (members(&mut inquiry.reasoner, category)?, Vec::new());
        for Filter { id, value } in &request.filters {
            let role = terms.role(id)?;
            columns.push((role, Test::new(value, role)?, by_instance(&mut inquiry.reasoner, role)?));
        }
        let related = columns.iter().flat_map(|(_, _, facts)| members.iter().filter_map(|member| facts.get(member)));
        let names = Names::of(members.iter().chain(related.flatten().flatten()), &known)?;
        let notation = Notation(&|symbol| inquiry.glossary.spell(symbol));
        let row = |member: &Term| {
            let mut cells = vec![json!([names.value(member)])];
            let mut atoms = vec![notation.fact(category, std::slice::from_ref(member))];
            for (role, test, facts) in &columns {
                let others = |fact: &Vec<Term>| [&fact[..role.place], &fact[role.place + 1..]].concat();
                let all = facts.get(member).map_or(&[][..], Vec::as_slice);
                let fitting: Vec<_> =
                    all.iter().filter(|fact| others(fact).iter().any(|it| test.holds(it, &names))).collect();
                (matches!(test, Test::Any) || !fitting.is_empty()).then_some(())?;
                cells.push(all.iter().flat_map(others).map(|term| names.value(&term)).collect());
                atoms.extend(fitting.iter().take(SHOWN).map(|fact| notation.fact(&role.relation.symbol, fact)));
            }
            Some((
                (names.text(member).to_lowercase(), member.text().into_owned()),
                (cells.into(), Some(atoms.join(", "))),
            ))
        };
        let rows: BTreeMap<_, _> = members.iter().filter_map(row).collect();
        let headers = std::iter::once(category.name().into()).chain(columns.iter().map(|(role, ..)| role.label()));
        let total = rows.len();
        Ok(table(headers.collect(), rows.into_values(), total, &known.findings))
    })
}
