//! Proposes a mapping to an ontology: a category, a key, and the relations whose names and types fit the fields.
//!
//! What is in doubt is written as a comment, ready to be switched on.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Row;
use super::draft::Draft;
use super::likeness::words;
use super::rule::variable;
use super::study::Study;
use super::types::date_order;
use super::write::values;
use crate::diagnostic::Span;
use crate::model::{Category, Import, Ontology, OntologyName, Relation, Scope, Symbol, Type};
use crate::page::Name;
use crate::value::{self, Conventions, slug};
use crate::yaml::edit::quote;

/// Words that say nothing about what a name means.
const FILLERS: &[&str] = &["has", "is", "of", "the", "a", "an", "s"];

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
}

/// How well a name fits another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Match {
    None,
    /// They share a word.
    Loose,
    /// One has all the words of the other: `email` and `emailAddress`.
    Part,
    Whole,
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
    let (field, term) = (stems(field), stems(term));
    match field.iter().filter(|word| term.contains(word)).count() {
        _ if !field.is_empty() && field.concat() == term.concat() => Match::Whole,
        0 if field.concat().len() > 3 && term.first() == Some(&field.concat()) => Match::Part,
        0 => Match::None,
        shared if shared == field.len() => Match::Part,
        _ => Match::Loose,
    }
}

pub fn propose(study: &Study<'_>, draft: &mut Draft, rows: &[Row], ontology: &Arc<Ontology>) -> Proposal {
    let (prefix, closure) = (prefix(&ontology.name), ontology.closure());
    let own = || closure.iter().filter(|ontology| ontology.name != OntologyName::base());
    let terms = Terms {
        scope: Scope::new(vec![Import { prefix: prefix.clone(), url: None, ontology: Some(Arc::clone(ontology)) }]),
        categories: own().flat_map(|ontology| &ontology.categories).collect(),
        relations: closure
            .iter()
            .flat_map(|at| &at.relations)
            .map(AsRef::as_ref)
            .filter(|at| at.arguments.len() == 2)
            .collect(),
    };
    let named: Vec<Vec<(Match, &Relation)>> = draft.fields.iter().map(|(name, _)| terms.named_like(name)).collect();
    let categories = terms.categories_for(&headings(study, draft, rows), &named);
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
        .filter(|(field, at)| Some(*field) != key_field || at.iter().any(|found| found.0 > Match::Loose))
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
        (!is_link(field) || rows[0].text(field).starts_with("mailto:"), !is_name)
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

    /// The relations whose name or label is like a field's name, the closest first.
    fn named_like(&self, field: &str) -> Vec<(Match, &Relation)> {
        let closeness = |relation: &Relation| {
            let labels = relation.short.iter().map(|label| compare(field, label));
            labels.fold(compare(field, relation.symbol.name()), Match::max)
        };
        let mut found: Vec<_> = self.relations.iter().map(|relation| (closeness(relation), *relation)).collect();
        found.retain(|(closeness, _)| *closeness > Match::None);
        found.sort_by_key(|(closeness, _)| std::cmp::Reverse(*closeness));
        found
    }

    fn is_a(&self, category: &Symbol, wanted: &Symbol) -> bool {
        let (mut waiting, mut seen) = (vec![category], FxHashSet::default());
        while let Some(next) = waiting.pop() {
            let definitions = self.categories.iter().filter(|category| category.symbol == *next);
            waiting.extend(definitions.flat_map(|category| &category.parents).filter(|parent| seen.insert(*parent)));
        }
        category == wanted || seen.contains(wanted)
    }

    /// The category that a relation says its first argument is of, unless that is one which holds everything.
    fn domain<'r>(&self, relation: &'r Relation) -> Option<&'r Symbol> {
        let Type::Category(symbol) = &relation.arguments[0].kind else { return None };
        self.categories.iter().any(|category| category.symbol == *symbol).then_some(symbol)
    }

    fn applies(&self, relation: &Relation, category: &Symbol) -> bool {
        self.domain(relation).is_none_or(|domain| self.is_a(category, domain))
    }

    /// The likeliest categories: those that a heading names, else those that the fields' relations are about.
    fn categories_for(&self, headings: &[String], named: &[Vec<(Match, &Relation)>]) -> Vec<Symbol> {
        let sure = || named.iter().map(|found| found.iter().filter(|(closeness, _)| *closeness >= Match::Part));
        let support = |symbol: &Symbol| {
            let is_about =
                |(_, relation): &(Match, &Relation)| self.domain(relation).is_some_and(|at| self.is_a(symbol, at));
            sure().filter(|found| found.clone().any(is_about)).count()
        };
        let most = self.categories.iter().map(|category| support(&category.symbol)).max().unwrap_or(0);
        let mut found: Vec<&Symbol> = Vec::new();
        for heading in headings.iter().map(|heading| stems(heading)) {
            let length = |category: &Category| {
                let names = category.short.iter().map(String::as_str).chain([category.symbol.name()]).map(stems);
                let held =
                    names.filter(|name| !name.is_empty() && heading.windows(name.len()).any(|words| words == name));
                held.map(|name| name.len()).max().filter(|_| most < 2 || support(&category.symbol) > 0)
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
            let domains = sure().flatten().filter_map(|(_, relation)| self.domain(relation));
            found = domains.filter(|domain| support(domain) == most).collect();
        }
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
        let objection = |(closeness, relation): &(Match, &Relation)| match self.domain(relation) {
            Some(domain) if category.is_some_and(|category| !self.applies(relation, category)) => {
                Some(format!("it is about a {}", domain.name()))
            }
            _ if *closeness == Match::Loose => Some("the names share only a word".into()),
            _ if taken.contains(&relation.symbol) => Some("another field has it".into()),
            _ => misfit(&relation.arguments[1].kind, values, is_link),
        };
        let fitting: Vec<_> = candidates.iter().filter(|candidate| objection(candidate).is_none()).collect();
        let line = |relation: &Relation| {
            let needs_key = relation.arguments[1].kind.takes_keys() && !is_link;
            let value = variable(name);
            let template = if needs_key { format!("#{{{{ {value} | slug }}}}") } else { format!("{{{{ {value} }}}}") };
            format!("{}: {}", self.spell(&relation.symbol), quote(&template))
        };
        // Of two with the very name, the nearer ontology's is meant.
        let is_rival = |other: &&(Match, &Relation), best: &(Match, &Relation)| {
            other.0 == best.0 && other.1.symbol.name() != best.1.symbol.name()
        };
        match fitting
            .first()
            .filter(|best| best.0 == candidates[0].0 && !fitting.iter().any(|other| is_rival(other, best)))
        {
            Some((_, relation)) => {
                let lines = vec![line(relation)];
                if let (Type::Date, Some(Some((order, _)))) = (&relation.arguments[1].kind, date_order(values)) {
                    *rule = rule.with("dates", order, 0.0);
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
