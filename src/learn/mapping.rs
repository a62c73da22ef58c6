//! Proposes a mapping to an ontology: a category, a key, and the relations whose names and types fit the fields.
//!
//! What is in doubt is written as a comment, ready to be switched on.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::Draft;
use super::likeness::words;
use super::rule::{Rule, variable};
use super::study::Study;
use super::types::{self, date_order};
use super::write::values;
use super::{Row, meanings};
use crate::diagnostic::Span;
use crate::model::axiom::{Class, Statement};
use crate::model::{Category, Import, Ontology, OntologyName, Relation, Scope, Symbol, Type};
use crate::page::Name;
use crate::value::{self, Conventions, slug};
use crate::yaml::edit::quote;

/// Words that say nothing about what a name means.
const FILLERS: &[&str] = &["has", "is", "of", "the", "a", "an", "s"];

/// The most steps from a relation to a wider one that are followed for its domain.
const DEEPEST_RELATION: usize = 8;

pub struct Proposal {
    pub prefix: String,
    /// The `instances` section.
    pub instances: String,
}

/// The terms of an ontology and of those that it uses.
struct Terms<'o> {
    scope: Arc<Scope>,
    categories: Vec<&'o Category>,
    relations: Vec<&'o Relation>,
    /// For a relation and an argument, the categories that schema.org expects there.
    expected: FxHashMap<(&'o Symbol, usize), Vec<&'o Symbol>>,
    parents: FxHashMap<&'o Symbol, Vec<&'o Symbol>>,
    /// The relations that each relation is a special case of. It has their domains too.
    wider: FxHashMap<&'o Symbol, Vec<&'o Symbol>>,
}

/// How well a name fits another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Match {
    None,
    /// They share a word.
    Loose,
    /// One has all the words of the other: `email` and `emailAddress`.
    Part,
    /// They name one thing; the rank is higher for the likelier word.
    Synonym(std::cmp::Reverse<usize>),
    /// But for a filler or a plural.
    Whole,
    Exact,
}

fn stems(name: &str) -> Vec<String> {
    let singular = |word: String| match word.strip_suffix("ies") {
        Some(stem) => format!("{stem}y"),
        None if word.ends_with("ss") => word,
        None => word.strip_suffix('s').unwrap_or(&word).into(),
    };
    words(name).into_iter().filter(|word| !FILLERS.contains(&word.as_str())).map(singular).collect()
}

fn compare(field: &str, term: &str) -> Match {
    if words(field) == words(term) && !field.is_empty() {
        return Match::Exact;
    }
    let (field, term) = (stems(field), stems(term));
    match field.iter().filter(|word| term.contains(word)).count() {
        _ if !field.is_empty() && field.concat() == term.concat() => Match::Whole,
        0 if field.concat().len() > 3 && term.first() == Some(&field.concat()) => Match::Part,
        0 => Match::None,
        shared if shared == field.len() => Match::Part,
        _ => Match::Loose,
    }
}

fn synonyms(name: &str) -> Vec<&'static str> {
    meanings::synonyms(name, |one, other| stems(one).concat() == stems(other).concat())
}

pub fn propose(study: &Study<'_>, draft: &mut Draft, rows: &[Row], ontology: &Arc<Ontology>) -> Proposal {
    let (prefix, closure) = (prefix(&ontology.name), ontology.closure());
    let own = || closure.iter().filter(|ontology| ontology.name != OntologyName::base());
    let mut terms = Terms {
        expected: FxHashMap::default(),
        parents: FxHashMap::default(),
        wider: FxHashMap::default(),
        scope: Scope::new(vec![Import { prefix: prefix.clone(), url: None, ontology: Some(Arc::clone(ontology)) }]),
        categories: own().flat_map(|ontology| &ontology.categories).collect(),
        relations: closure
            .iter()
            .flat_map(|at| &at.relations)
            .map(AsRef::as_ref)
            .filter(|at| at.arguments.len() == 2)
            .collect(),
    };
    for category in &terms.categories {
        terms.parents.entry(&category.symbol).or_default().extend(&category.parents);
    }
    for axiom in closure.iter().flat_map(|ontology| &ontology.axioms) {
        match &axiom.statement {
            Statement::DomainIncludes(of, Class::Named(class)) => {
                terms.expected.entry((&of.symbol, 0)).or_default().push(class)
            }
            Statement::RangeIncludes(of, Class::Named(class)) => {
                terms.expected.entry((&of.symbol, 1)).or_default().push(class)
            }
            Statement::SubProperty(own, wider) if !own.is_inverse && !wider.is_inverse => {
                terms.wider.entry(&own.symbol).or_default().push(&wider.symbol)
            }
            _ => {}
        }
    }
    let columns: Vec<(&str, Vec<&str>)> =
        draft.fields.iter().enumerate().map(|(field, (name, _))| (name.as_str(), values(rows, field))).collect();
    let named: Vec<Vec<(Match, &Relation)>> =
        columns.iter().map(|(name, values)| terms.named_like(name, values)).collect();
    let mut headings = headings(study, draft, rows);
    headings.extend(meanings::of_records(&columns).map(String::from));
    let categories = terms.categories_for(&headings, &named);
    let (key, key_field) = key(draft, rows);
    let mut lines = vec!["instances:".to_string(), format!("  - key: {}", quote(&key))];
    let spelt: Vec<String> = categories.iter().map(|symbol| terms.spell(symbol)).collect();
    lines.push(match &spelt[..] {
        [one] => format!("    categories: [{one}]"),
        [] => format!("    # categories: [{prefix}.…]  # nothing on the page names one"),
        [first, others @ ..] => format!("    # categories: [{first}]  # or {}?", others.join(", ")),
    });
    let (category, mut taken, mut relations) =
        (categories.first().filter(|_| spelt.len() == 1), Vec::new(), Vec::new());
    for (field, candidates) in named
        .iter()
        .enumerate()
        .filter(|(field, at)| Some(*field) != key_field || at.iter().any(|found| found.0 > Match::Part))
    {
        relations.extend(terms.relation_lines(draft, (field, &values(rows, field)), candidates, category, &mut taken));
    }
    lines.push(if taken.is_empty() { "    # relations:".into() } else { "    relations:".into() });
    lines.extend(relations.into_iter().map(|line| format!("      {line}")));
    Proposal { prefix, instances: lines.join("\n") + "\n" }
}

fn prefix(name: &OntologyName) -> String {
    let last =
        name.id.trim_end_matches(['/', '#']).rsplit(['/', ':']).find(|part| part.starts_with(char::is_alphabetic));
    let word = last.and_then(|part| words(part).into_iter().next());
    word.filter(|word| word.len() <= 8 && word.chars().all(|c| c.is_ascii_alphabetic())).unwrap_or("o".into())
}

/// The texts that may say what the records are, the most telling first.
fn headings(study: &Study<'_>, draft: &Draft, rows: &[Row]) -> Vec<String> {
    let Some(first) = rows.first() else { return Vec::new() };
    let (page, tree) = (study.page(first.page), study.page(first.page).tree());
    let above = page
        .elements_in(Span::new(0, first.span.start()))
        .filter(|&id| tree[id].name.is_heading() || matches!(tree[id].name, Name::Caption | Name::Title));
    let mut texts: Vec<String> = above.map(|id| page.text(tree[id].inner).into()).collect();
    texts.reverse();
    texts.truncate(3);
    let file = std::path::Path::new(page.source().name()).file_stem().map(|stem| stem.to_string_lossy().into());
    texts.extend(file.into_iter().chain(draft.fields.first().map(|(name, _)| name.clone())));
    texts
}

/// A template for the key, and the field that is used up by it: a link that tells the records apart, else a text.
fn key(draft: &Draft, rows: &[Row]) -> (String, Option<usize>) {
    if draft.layout.is_page() {
        return ("{{ page.url }}".into(), None);
    }
    let is_link = |field: usize| draft.fields[field].1.text("attr").is_some_and(|name| name == "href");
    let tells_apart = |&field: &usize| {
        let key = |row: &Row| match row.text(field) {
            link if is_link(field) => (0, if link.starts_with("javascript:") { String::new() } else { link.into() }),
            text => (row.page, slug(text)),
        };
        let keys: FxHashSet<_> = rows.iter().map(key).filter(|(_, key)| (1..200).contains(&key.len())).collect();
        keys.len() == rows.len()
    };
    let rank = |&field: &usize| {
        let is_name =
            stems(&draft.fields[field].0).iter().any(|word| ["id", "name", "code", "number"].contains(&word.as_str()));
        (!is_link(field) || rows.first().is_some_and(|row| row.text(field).starts_with("mailto:")), !is_name)
    };
    match (0..draft.fields.len()).filter(tells_apart).min_by_key(rank) {
        Some(field) if is_link(field) => (format!("{{{{ {} }}}}", variable(&draft.fields[field].0)), Some(field)),
        Some(field) => (format!("#{{{{ {} | slug }}}}", variable(&draft.fields[field].0)), None),
        None => ("#record-{{ record.index }}".into(), None),
    }
}

impl Terms<'_> {
    fn spell(&self, symbol: &Symbol) -> String {
        quote(&self.scope.spell(symbol))
    }

    /// The relations whose name or label is like a field's name or means what its values are, the closest first.
    fn named_like(&self, field: &str, values: &[&str]) -> Vec<(Match, &Relation)> {
        let mut synonyms = synonyms(field);
        if synonyms.is_empty() {
            synonyms = meanings::of_values(values).map(self::synonyms).unwrap_or_default();
        }
        let closeness = |relation: &Relation| {
            let names = || relation.short.iter().map(String::as_str).chain([relation.symbol.name()]);
            let rank = synonyms.iter().position(|word| names().any(|name| compare(word, name) >= Match::Whole));
            let named = names().map(|name| compare(field, name));
            named.chain(rank.map(|rank| Match::Synonym(std::cmp::Reverse(rank)))).fold(Match::None, Match::max)
        };
        let mut found: Vec<_> = self.relations.iter().map(|relation| (closeness(relation), *relation)).collect();
        found.retain(|(closeness, _)| *closeness > Match::None);
        found.sort_by_key(|(closeness, _)| std::cmp::Reverse(*closeness));
        found
    }

    fn is_a(&self, category: &Symbol, wanted: &Symbol) -> bool {
        let (mut waiting, mut seen) = (vec![category], FxHashSet::default());
        while let Some(next) = waiting.pop() {
            waiting.extend(self.parents.get(next).into_iter().flatten().copied().filter(|parent| seen.insert(*parent)));
        }
        category == wanted || seen.contains(wanted)
    }

    /// The categories of which a relation's first argument may be, unless that is one which holds everything.
    fn domains<'r>(&'r self, relation: &'r Relation) -> Vec<&'r Symbol> {
        let mut relation = relation;
        for _ in 0..DEEPEST_RELATION {
            let mut domains = self.expected.get(&(&relation.symbol, 0)).cloned().unwrap_or_default();
            if let Type::Category(symbol) = &relation.arguments[0].kind {
                domains.extend(self.parents.contains_key(symbol).then_some(symbol));
            }
            let wider = self.wider.get(&relation.symbol).into_iter().flatten();
            let wider = wider.filter_map(|symbol| self.relations.iter().find(|other| other.symbol == **symbol)).next();
            match wider.filter(|_| domains.is_empty()) {
                Some(wider) => relation = wider,
                None => return domains,
            }
        }
        Vec::new()
    }

    fn is_about(&self, relation: &Relation, category: &Symbol) -> bool {
        self.domains(relation).iter().any(|domain| self.is_a(category, domain))
    }

    /// The likeliest categories: those that a heading names, else those that the fields' relations are about.
    fn categories_for(&self, headings: &[String], named: &[Vec<(Match, &Relation)>]) -> Vec<Symbol> {
        let sure = || named.iter().map(|found| found.iter().filter(|(closeness, _)| *closeness >= Match::Part));
        let support = |symbol: &Symbol| {
            let is_about = |(_, relation): &(Match, &Relation)| self.is_about(relation, symbol);
            sure().filter(|found| found.clone().any(is_about)).count()
        };
        let domains: Vec<&Symbol> = sure().flatten().flat_map(|(_, relation)| self.domains(relation)).collect();
        let most =
            domains.iter().collect::<FxHashSet<_>>().into_iter().map(|domain| support(domain)).max().unwrap_or(0);
        let mut found: Vec<&Symbol> = Vec::new();
        let other_words = headings.iter().flat_map(|heading| stems(heading)).flat_map(|word| synonyms(&word));
        // A heading's own word comes first, unless the fields fit another category far better.
        for heading in headings.iter().map(String::as_str).chain(other_words).map(stems) {
            let length = |category: &Category| {
                let names = category.short.iter().map(String::as_str).chain([category.symbol.name()]).map(stems);
                let held =
                    names.filter(|name| !name.is_empty() && heading.windows(name.len()).any(|words| words == name));
                held.map(|name| name.len()).max().filter(|_| most < 2 || 2 * support(&category.symbol) >= most)
            };
            let longest = self.categories.iter().filter_map(|category| length(category)).max();
            found = self
                .categories
                .iter()
                .filter(|at| longest.is_some() && length(at) == longest)
                .map(|at| &at.symbol)
                .collect();
            if !found.is_empty() {
                break;
            }
        }
        if found.is_empty() {
            found = domains.into_iter().filter(|domain| support(domain) == most).collect();
        }
        // Of namesakes, the one that the fields are about is meant.
        let best = found.iter().map(|symbol| support(symbol)).max();
        found.retain(|symbol| Some(support(symbol)) == best);
        let mut seen = FxHashSet::default();
        found.into_iter().filter(|symbol| seen.insert(*symbol)).take(5).cloned().collect()
    }

    /// One line for a relation that clearly fits a field; else a comment for each that might.
    fn relation_lines(
        &self,
        draft: &mut Draft,
        (field, values): (usize, &[&str]),
        candidates: &[(Match, &Relation)],
        category: Option<&Symbol>,
        taken: &mut Vec<Symbol>,
    ) -> Vec<String> {
        let (name, rule) = &mut draft.fields[field];
        let is_link = rule.has("attr") || values.iter().all(|text| value::is_absolute(text) && !text.contains(' '));
        let is_address = meanings::of_values(values) == Some("email");
        let is_foreign = |relation: &Relation| {
            !self.domains(relation).is_empty() && category.is_some_and(|category| !self.is_about(relation, category))
        };
        // schema.org takes a text wherever it expects a thing.
        let takes_text = |relation: &Relation| self.expected.contains_key(&(&relation.symbol, 1));
        let needs_key = |relation: &Relation| relation.arguments[1].kind.takes_keys() && !is_link;
        let keys_for = |relation: &Relation| {
            let wanted = match relation.arguments[1].kind.basic() {
                Type::Date => "date",
                Type::Number => "number",
                _ => return None,
            };
            types::of_type(wanted, values, relation.arguments[1].kind == Type::Date)
        };
        let objection = |(closeness, relation): &(Match, &Relation)| match self.domains(relation).first() {
            Some(domain) if is_foreign(relation) => Some(format!("it is about a {}", domain.name())),
            _ if *closeness == Match::Loose => Some("the names share only a word".into()),
            _ if taken.contains(&relation.symbol) => Some("another field has it".into()),
            _ if keys_for(relation).is_some() || (needs_key(relation) && is_address) => None,
            _ if takes_text(relation) && *closeness > Match::Part && relation.arguments[1].kind == Type::Any => None,
            _ => misfit(&relation.arguments[1].kind.basic(), values, is_link),
        };
        let fitting: Vec<_> = candidates.iter().filter(|candidate| objection(candidate).is_none()).collect();
        let line = |relation: &Relation| {
            let value = variable(name);
            let template = match needs_key(relation) {
                true if is_address => format!("mailto:{{{{ {value} }}}}"),
                true => format!("#{{{{ {value} | slug }}}}"),
                false => format!("{{{{ {value} }}}}"),
            };
            format!("{}: {}", self.spell(&relation.symbol), quote(&template))
        };
        // Of two with the very name, the nearer ontology's is meant.
        let is_rival = |other: &&(Match, &Relation), best: &(Match, &Relation)| {
            other.0 == best.0 && other.1.symbol.name() != best.1.symbol.name()
        };
        let closest = candidates.iter().find(|(_, relation)| !is_foreign(relation)).map(|(closeness, _)| *closeness);
        match fitting
            .first()
            .filter(|best| Some(best.0) == closest && !fitting.iter().any(|other| is_rival(other, best)))
        {
            Some((_, relation)) => {
                let lines = vec![line(relation)];
                let conventions = keys_for(relation).map(|keys| keys.without("type"));
                // A year has passed for a number so far.
                let plain = if conventions.as_ref().is_some_and(|keys| keys.has("partial")) {
                    rule.without("type")
                } else {
                    rule.clone()
                };
                *rule = plain.merged(&conventions.unwrap_or_else(Rule::default));
                if is_link && rule.has("attr") && relation.arguments[1].kind == Type::Any && !is_address {
                    *rule = rule.with("type", "url", 0.0);
                }
                taken.push(relation.symbol.clone());
                lines
            }
            None if candidates.is_empty() => vec![format!("# no relation is named like {}", quote(name))],
            None => {
                let doubt = |at: &(Match, &Relation)| objection(at).unwrap_or("another relation fits as well".into());
                candidates.iter().take(3).map(|at| format!("# {}  # {}", line(at.1), doubt(at))).collect()
            }
        }
    }
}

/// Why a field's values do not fit an argument's type.
fn misfit(kind: &Type, values: &[&str], is_link: bool) -> Option<String> {
    let conventions = Conventions::default();
    let odd = |fits: &dyn Fn(&str) -> bool, what: &str| {
        values.iter().find(|text| !fits(text)).map(|text| format!("{} is {what}", crate::diagnostic::quoted(text)))
    };
    match kind {
        _ if kind.takes_keys() && !is_link => {
            Some(format!("it takes the key of a {}, and this is a text", kind.name()))
        }
        Type::Number => odd(&|text| value::number(text, &conventions).is_ok(), "no number"),
        Type::Date if date_order(values).is_none() => {
            odd(&|text| value::date(text, &conventions).is_ok(), "no clear date")
        }
        Type::Truth => odd(&|text| value::truth(text).is_ok(), "neither yes nor no"),
        _ => None,
    }
}
