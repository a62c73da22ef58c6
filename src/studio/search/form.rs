//! The members of a category, narrowed by what the user fills in for its relations.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Names, Question, spare_keys, table, whole_value};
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

/// A role, with the facts in which a category's members have it.
struct Facet<'a> {
    role: Role<'a>,
    /// Otherwise all its facts are inferred.
    is_claimed: bool,
    facts: FxHashSet<Vec<Term>>,
}

/// The numbers of the facets that are ticked before the user chooses. The first column has the names, and a relation that
/// only repeats another, as its equivalent or its parent, adds nothing.
fn shown_at_first(facets: &[Facet<'_>]) -> Vec<usize> {
    let is_name = |facet: &Facet<'_>| is_naming(&facet.role.relation.symbol);
    let mut shown: Vec<usize> = Vec::new();
    for (number, facet) in facets.iter().enumerate().filter(|(_, it)| !it.facts.is_empty() && !is_name(it)) {
        let mut others = facets.iter().filter(|it| is_name(it)).chain(shown.iter().map(|&other| &facets[other]));
        let is_repeat = others.any(|it| it.role.place == facet.role.place && facet.facts.is_subset(&it.facts));
        if shown.len() < SHOWN && (facet.is_claimed || !is_repeat) {
            shown.push(number);
        }
    }
    shown
}

/// Of roles that share a name, those that are not of the category's namespace show their IRIs.
fn labels(roles: &[Role<'_>], category: &Symbol) -> Vec<String> {
    let mut namesakes: FxHashMap<String, usize> = FxHashMap::default();
    roles.iter().for_each(|role| *namesakes.entry(role.label()).or_default() += 1);
    let namespace = |symbol: &Symbol| symbol.iri().strip_suffix(symbol.name()).map(String::from);
    let label = |role: &Role<'_>| match &role.relation.symbol {
        symbol if namesakes[&role.label()] == 1 || namespace(symbol) == namespace(category) => role.label(),
        symbol => format!("{} ({})", role.label(), symbol.iri()),
    };
    roles.iter().map(label).collect()
}

pub fn facets(studio: &Studio, request: Request) -> Reply {
    studio.knowing(|known| {
        let (terms, mut inquiry) = (Terms::of(known.shelf.ontology(&request.ontology)?), known.inquiry()?);
        let category = terms.category(&request.category)?;
        let members = members(&mut inquiry.reasoner, category)?;
        let claimed: FxHashSet<Symbol> = known.claims.predicates()?.into_iter().map(|(it, _)| it.symbol).collect();
        let mut facets = Vec::new();
        for role in terms.roles([category]) {
            let mut holders = by_instance(&mut inquiry.reasoner, role)?;
            let facts = members.iter().filter_map(|member| holders.remove(member)).flatten();
            let is_claimed = claimed.contains(&role.relation.symbol);
            facets.push(Facet { role, is_claimed, facts: facts.collect() });
        }
        facets.sort_by_key(|facet| (facet.facts.is_empty(), !facet.is_claimed));
        let shown = shown_at_first(&facets);
        let labels = labels(&facets.iter().map(|facet| facet.role).collect::<Vec<_>>(), category);
        let facet = |(number, &Facet { role, .. }): (usize, &Facet<'_>)| {
            let hint = match role.other().map(|kind| kind.basic()) {
                Some(Type::Number) => "3, or > 3",
                Some(Type::Date) => "< 1994-11-06",
                Some(Type::Truth) => "yes or no",
                _ => "contains",
            };
            json!({"id": role.id(), "label": labels[number], "hint": hint, "used": shown.contains(&number)})
        };
        Ok(json!({"facets": facets.iter().enumerate().map(facet).collect::<Value>()}))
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

    /// `shown` is the text that the term has in the table.
    fn holds(&self, term: &Term, shown: &str) -> bool {
        match self {
            Test::Any => true,
            Test::Contains(part) if part.contains(['/', '#']) => term.text().to_lowercase().contains(part),
            Test::Contains(part) => shown.to_lowercase().contains(part),
            Test::Compares(operator, bound) => operator.holds(term, bound),
        }
    }
}

/// A relation that is shown, and that may narrow the list.
struct Column<'a> {
    role: Role<'a>,
    test: Test,
    facts: FxHashMap<Term, Vec<Vec<Term>>>,
    /// Its values are wanted as addresses, even where something with a name is known by one.
    has_addresses: bool,
}

impl Column<'_> {
    fn facts_of(&self, member: &Term) -> &[Vec<Term>] {
        self.facts.get(member).map_or(&[], Vec::as_slice)
    }

    /// The arguments of a fact but for the member's.
    fn others<'f>(&self, fact: &'f [Term]) -> impl Iterator<Item = &'f Term> {
        fact[..self.role.place].iter().chain(&fact[self.role.place + 1..])
    }

    fn fits(&self, fact: &[Term], names: &Names) -> bool {
        let shown = |term: &Term| if self.has_addresses { term.text().into_owned() } else { names.text(term) };
        self.others(fact).any(|term| self.test.holds(term, &shown(term)))
    }

    /// A value that is claimed in several languages or datatypes, or as a key and as a text, shows once.
    fn cell(&self, member: &Term, names: &Names) -> Value {
        let mut values = IndexMap::new();
        for fact in self.facts_of(member) {
            let spelling: Vec<String> = self.others(fact).map(|term| super::whole_text(&term.value())).collect();
            values.entry(spelling).or_insert(fact);
        }
        let value = |term| if self.has_addresses { whole_value(term) } else { names.value(term) };
        values.into_values().flat_map(|fact| self.others(fact)).map(value).collect()
    }
}

pub fn search(studio: &Studio, request: Request) -> Reply {
    studio.knowing(|known| {
        let (terms, mut inquiry) = (Terms::of(known.shelf.ontology(&request.ontology)?), known.inquiry()?);
        let category = terms.category(&request.category)?;
        let spare = spare_keys(&mut inquiry.reasoner, &known)?;
        let mut members = members(&mut inquiry.reasoner, category)?;
        members.retain(|member| !spare.contains(member));
        let mut columns = Vec::new();
        for Filter { id, value } in &request.filters {
            let role = terms.role(id)?;
            let has_addresses = terms.leads_to_address(role);
            let mut facts = by_instance(&mut inquiry.reasoner, role)?;
            for of_one in facts.values_mut().filter(|_| !has_addresses) {
                of_one.retain(|fact| !fact.iter().any(|term| spare.contains(term)));
            }
            columns.push(Column { role, test: Test::new(value, role)?, facts, has_addresses });
        }
        let related = columns.iter().flat_map(|column| members.iter().flat_map(|member| column.facts_of(member)));
        let names = Names::of(members.iter().chain(related.flatten()), &known)?;
        let notation = Notation(&|symbol| inquiry.glossary.spell(symbol));
        let row = |member: &Term| {
            let mut cells = vec![json!([names.value(member)])];
            let mut question = Question::default();
            question.add_fact(category, std::slice::from_ref(member), notation);
            for column in &columns {
                let mut fitting = column.facts_of(member).iter().filter(|fact| column.fits(fact, &names)).peekable();
                if fitting.peek().is_none() && !matches!(column.test, Test::Any) {
                    return None;
                }
                fitting.take(SHOWN).for_each(|fact| question.add_fact(&column.role.relation.symbol, fact, notation));
                cells.push(column.cell(member, &names));
            }
            let order = (names.text(member).to_lowercase(), member.text().into_owned());
            Some((order, (cells.into(), Some(question))))
        };
        let rows: BTreeMap<_, _> = members.iter().filter_map(row).collect();
        let roles: Vec<Role<'_>> = columns.iter().map(|column| column.role).collect();
        let headers = std::iter::once(category.name().into()).chain(labels(&roles, category));
        let total = rows.len();
        Ok(table(headers.collect(), rows.into_values(), total, &known.findings))
    })
}
