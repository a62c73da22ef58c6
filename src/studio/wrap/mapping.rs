//! The mapping as a form: what the wrapper's first instance says of each field, what else would fit, and the edits.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};

use super::fitting::Fitting;
use super::preview::Trial;
use super::remedies::{self, Remedy};
use super::{Draft, pointing, rejections};
use crate::diagnostic::{Error, Finding, quoted};
use crate::emit::is_naming;
use crate::extract::Datum;
use crate::extract::template::{Root, Template};
use crate::map::{ArgumentRule, CategoryName, InstanceRule, RelationRule};
use crate::model::{Ontology, Symbol};
use crate::studio::Studio;
use crate::studio::folder::as_seen_from;
use crate::studio::reply::{Reply, gone};
use crate::studio::shelf::identity;
use crate::studio::terms::{Role, Terms, scope_with};
use crate::value::{Base, is_absolute};
use crate::wrapper::Wrapper;
use crate::yaml::blocks::{set_block, set_in};
use crate::yaml::edit::Step::{self, Index, Key};
use crate::yaml::edit::{self, quote};

/// Values of a field that show which types it fits.
const SAMPLES: usize = 50;
const INSTANCE: [Step<'_>; 2] = [Key("instances"), Index(0)];

/// A field as a template reads it.
fn variable(field: &str) -> String {
    let is_word = field.chars().all(|c| c.is_alphanumeric() || c == '_') && field.starts_with(char::is_alphabetic);
    if is_word { field.into() } else { format!("record[{field:?}]") }
}

/// A draft, read for its mapping.
struct Mapped<'a> {
    wrapper: &'a Wrapper,
    trial: &'a Trial<'a>,
    ontology: Arc<Ontology>,
    terms: Terms,
}

impl<'a> Mapped<'a> {
    /// `None` if there is no ontology, or if the wrapper has parts, which the form does not show.
    fn new(studio: &Studio, draft: &Draft, wrapper: &'a Wrapper, trial: &'a Trial<'a>) -> Result<Option<Self>, Error> {
        let shelf = studio.shelf()?;
        let picked = draft.ontology.as_ref().and_then(|id| shelf.ontology(id).ok());
        let ontology = picked.or(wrapper.scope.ontologies().next()).or(shelf.ontologies.first());
        let ontology = ontology.filter(|_| !crate::shoe::has_top_key(&draft.text, "parts"));
        Ok(ontology.map(|ontology| Self { wrapper, trial, terms: Terms::of(ontology), ontology: Arc::clone(ontology) }))
    }

    fn instance(&self) -> Option<&InstanceRule> {
        self.wrapper.mappings.first()?.instances.first()
    }

    fn categories(&self) -> impl Iterator<Item = &Symbol> {
        self.instance().into_iter().flat_map(|rule| &rule.categories).filter_map(|(_, name)| match name {
            CategoryName::Fixed(symbol, _) => Some(symbol),
            CategoryName::Chosen(_) => None,
        })
    }

    fn field_of(&self, template: &Template) -> Option<&str> {
        let Root::Field(index) = template.reads().first()?.root else { return None };
        self.wrapper.plan.parts[0].group.names.get(index).map(String::as_str)
    }

    /// The binary relation between the instance and a field.
    fn rule_for(&self, field: &str) -> Option<(&RelationRule, Role<'_>)> {
        self.instance()?.relations.iter().find_map(|rule| {
            let (place, template) = match &rule.arguments[..] {
                [(ArgumentRule::Me, _), (ArgumentRule::Value(template), _)] => (0, template),
                [(ArgumentRule::Value(template), _), (ArgumentRule::Me, _)] => (1, template),
                _ => return None,
            };
            let read = rule.guard.each.as_ref().unwrap_or(template);
            (self.field_of(read) == Some(field)).then_some((rule, Role { relation: &rule.relation, place }))
        })
    }

    fn samples(&self, field: &str) -> Vec<&Datum<'_>> {
        let values = self.trial.columns.get_index_of(field).into_iter().flat_map(|column| self.trial.column(column));
        values.flat_map(|value| value.items()).map(|item| &item.datum).take(SAMPLES).collect()
    }

    fn holds_links(&self, field: &str) -> bool {
        let samples = self.samples(field);
        !samples.is_empty() && samples.iter().all(|datum| is_absolute(&datum.text()) && !datum.text().contains(' '))
    }

    /// How these roles, and the one that a field has, fit its values as the wrapper reads them.
    fn fitting<'t>(&'t self, roles: &[Role<'t>], field: &str) -> Result<Fitting<'t>, Finding> {
        let mut shapes = self.wrapper.plan.parts[0].group.fields.iter().map(|field| &field.shape);
        let conventions = shapes.find(|shape| shape.name == field).map(|shape| shape.conventions.clone());
        let roles = roles.iter().copied().chain(self.rule_for(field).map(|(_, role)| role));
        Fitting::new(roles, &self.samples(field), &conventions.unwrap_or_default())
    }

    fn is_list(&self, field: &str) -> bool {
        self.wrapper.plan.parts[0].group.fields.iter().any(|it| it.shape.name == field && it.shape.is_list)
    }

    /// A template for a field's value, or for the key of what it names.
    fn template(&self, field: &str, is_key: bool) -> String {
        let (value, is_list) = (variable(field), self.is_list(field));
        quote(&match (is_key && !self.holds_links(field), is_list) {
            (false, _) => format!("{{{{ {value} }}}}"),
            (true, false) => format!("#{{{{ {value} | slug }}}}"),
            (true, true) => format!("{{{{ {value} | slug }}}}"),
        })
    }

    /// A field that tells the records apart, best a link.
    fn likeliest_key(&self) -> String {
        let is_telling = |(column, _): &(usize, &String)| {
            let singles =
                self.trial.column(*column).filter(|value| matches!(value.datum, Datum::Text(_) | Datum::Number(_)));
            singles.map(|value| value.datum.text()).collect::<rustc_hash::FxHashSet<_>>().len()
                == self.trial.records.len()
        };
        let telling = self.trial.columns.iter().enumerate().filter(is_telling);
        let best = telling.min_by_key(|(_, name)| !self.holds_links(name));
        best.map_or(quote("#record-{{ record.index }}"), |(_, name)| self.template(name, true))
    }

    /// The draft's text with the ontology among its own, and how it then spells a symbol.
    fn spelling(&self, draft: &Draft, text: String, symbol: &Symbol) -> Result<(String, String), Finding> {
        let scope = scope_with(&self.wrapper.scope, &self.ontology);
        let file = quote(&as_seen_from(&draft.path, self.ontology.origin.source.name()));
        let text = match scope.imports().get(self.wrapper.scope.imports().len()) {
            Some(added) => set_in(&text, &[Key("ontologies")], &added.prefix, &file)?,
            None => text,
        };
        Ok((text, scope.spell(symbol).to_string()))
    }

    fn set_category(&self, draft: &Draft, iri: &str) -> Result<String, Finding> {
        let (text, name) = self.spelling(draft, draft.text.clone(), self.terms.category(iri)?)?;
        match self.instance() {
            Some(_) => edit::set(&text, &[&INSTANCE[..], &[Key("categories"), Index(0)]].concat(), &quote(&name)),
            None => {
                let lines = format!("  - key: {}\n    categories: [{}]", self.likeliest_key(), quote(&name));
                set_block(&text, &[Key("instances")], &lines)
            }
        }
    }

    /// The text without the relation that reads a field.
    fn unrelate(&self, draft: &Draft, field: &str) -> Result<String, Finding> {
        let Some((rule, _)) = self.rule_for(field) else { return Ok(draft.text.clone()) };
        let root = crate::yaml::parse(&self.wrapper.source, &mut Vec::new())?;
        let relations = root.get("instances").and_then(|all| all.items().first()?.get("relations"));
        let Some(crate::yaml::Value::Map(entries)) = relations.map(|node| &node.value) else {
            return Err(gone("relation"));
        };
        let place = entries
            .iter()
            .find_map(|entry| Some((entry, entry.node.items().iter().position(|at| at.span == rule.span)?)));
        let (entry, index) = place.ok_or_else(|| gone("relation"))?;
        let path = [&INSTANCE[..], &[Key("relations"), Key(&entry.key), Index(index)]].concat();
        let text = edit::remove(&draft.text, &path[..path.len() - usize::from(entry.node.items().len() == 1)])?;
        match self.naming_instance(field) {
            Some(number) => edit::remove(&text, &[Key("instances"), Index(number)]),
            None => Ok(text),
        }
    }

    /// The number of the instance that does nothing but give the things of a field their names.
    fn naming_instance(&self, field: &str) -> Option<usize> {
        let only_names = |rule: &InstanceRule| {
            let guard = rule.guard.each.as_ref().or(rule.guard.when.as_ref());
            guard.is_some_and(|guard| self.field_of(guard) == Some(field))
                && rule.categories.is_empty()
                && matches!(&rule.relations[..], [only] if is_naming(&only.relation.symbol))
        };
        self.wrapper.mappings.first()?.instances.iter().rposition(only_names).filter(|&number| number > 0)
    }

    /// A key keeps only a slug of a field's text, so a further instance gives the thing that text as its name.
    fn name_things(&self, draft: &Draft, text: String, field: &str, role: Role<'_>) -> Result<String, Finding> {
        let (text, relation) = match self.terms.naming_for(role) {
            Some(naming) => self.spelling(draft, text, &naming.symbol)?,
            None => (text, "rdfs.label".into()),
        };
        let (guard, key, name) = match self.is_list(field) {
            true => ("each", quote("{{ item | slug }}"), quote("{{ item }}")),
            false => ("when", self.template(field, true), self.template(field, false)),
        };
        let instance =
            format!("{{{guard}: {}, key: {key}, relations: {{{relation}: {name}}}}}", quote(&variable(field)));
        edit::append(&text, &[Key("instances")], &instance)
    }

    /// An empty `id` leaves the field without a relation.
    fn relate(&self, draft: &Draft, field: &str, id: &str) -> Result<String, Finding> {
        let text = self.unrelate(draft, field)?;
        if id.is_empty() {
            return Ok(text);
        }
        let role = self.terms.role(id)?;
        let is_key = role.other().is_some_and(|kind| kind.takes_keys());
        let value = self.template(field, is_key);
        let value = if role.place == 0 { value } else { format!("{{args: [{value}, me]}}") };
        let (text, name) = self.spelling(draft, text, &role.relation.symbol)?;
        let path = [&INSTANCE[..], &[Key("relations"), Key(&name)]].concat();
        let others = self.instance().into_iter().flat_map(|rule| &rule.relations);
        let own = self.rule_for(field).map(|(rule, _)| rule.span);
        let text =
            match others.filter(|rule| Some(rule.span) != own).any(|rule| rule.relation.symbol == role.relation.symbol)
            {
                true => edit::append(&text, &path, &value),
                false => set_in(&text, &path[..path.len() - 1], &name, &value),
            }?;
        if is_key && !self.holds_links(field) { self.name_things(draft, text, field, role) } else { Ok(text) }
    }
}

pub fn form(studio: &Studio, draft: &Draft, wrapper: &Wrapper, trial: &Trial<'_>) -> Reply {
    let mapped = Mapped::new(studio, draft, wrapper, trial)?;
    let roles = mapped.iter().flat_map(|mapped| mapped.terms.roles(mapped.categories())).collect::<Vec<_>>();
    let field = |(column, name): (usize, &String)| {
        let relation = mapped.as_ref().and_then(|mapped| mapped.rule_for(name)).map(|(_, role)| role.id());
        let fitting = mapped.as_ref().map(|mapped| mapped.fitting(&roles, name)).transpose()?;
        Ok(json!({
            "name": name,
            "sample": trial.column(column).next().map(|value| value.datum.text()).unwrap_or_default(),
            "filled": trial.column(column).count(),
            "relation": relation,
            "choices": fitting.map(|fitting| fitting.choices(relation.as_deref())).unwrap_or_default(),
            "refused": remedies::refusal(trial, name),
        }))
    };
    let fields: Value = trial.columns.iter().enumerate().map(field).collect::<Result<_, Finding>>()?;
    let Some(mapped) = &mapped else { return Ok(json!({"fields": fields})) };
    Ok(json!({
        "ontology": identity(&mapped.ontology),
        "categories": mapped.terms.tree(),
        "category": mapped.categories().next().map(Symbol::iri),
        "base": wrapper.page_options().base.map(Base::as_str),
        "local": trial.claims.instances.iter().any(|instance| instance.key.starts_with("file:")),
        "mapped": mapped.instance().is_some(),
        "key": mapped.instance().and_then(|rule| mapped.field_of(&rule.key)),
        "fields": fields,
    }))
}

#[derive(Deserialize)]
pub struct TermsRequest {
    #[serde(flatten)]
    draft: Draft,
    field: Option<String>,
}

/// The relations for a field, or with none the categories, each with its description.
pub fn terms(studio: &Studio, TermsRequest { draft, field }: TermsRequest) -> Reply {
    let wrapper = draft.wrapper(studio)?;
    let opened = draft.open(studio, &wrapper)?;
    let trial = Trial::new(&wrapper, &opened);
    let mapped = Mapped::new(studio, &draft, &wrapper, &trial)?.ok_or_else(|| gone("ontology"))?;
    let terms = match field {
        Some(field) => mapped.fitting(&mapped.terms.roles(mapped.categories()), &field)?.terms(),
        None => mapped.terms.described_categories(),
    };
    Ok(json!({"terms": terms}))
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Change {
    Category(String),
    Key(String),
    /// The URL of the page's folder; empty for none.
    Base(String),
    Relation {
        field: String,
        id: String,
    },
    /// Keys that read a field's refused values.
    Remedy {
        field: String,
        keys: Remedy,
    },
    /// A field, with its relation.
    Remove(String),
    /// Source that the user selected, for the `start` or `end` at a path of keys.
    Token {
        place: Vec<String>,
        token: String,
    },
}

#[derive(Deserialize)]
pub struct Request {
    #[serde(flatten)]
    draft: Draft,
    change: Change,
}

/// `example.edu:8080/people` is a URL too, whose scheme is the host's name, but nobody means that.
fn published_under(url: &str) -> Result<Base, Finding> {
    let base = Base::parse(url)?;
    if base.as_str().split_once(':').is_some_and(|(_, rest)| rest.starts_with('/')) {
        return Ok(base);
    }
    Err(Finding::error("bad-url", format!("{} is no address of a folder", quoted(url.trim())))
        .advise("write it in full, such as http://example.edu/people/"))
}

pub fn change(studio: &Studio, Request { draft, change }: Request) -> Reply {
    if let Change::Token { place, token } = &change {
        return pointing::set_token(studio, &draft, place, token);
    }
    let wrapper = draft.wrapper(studio)?;
    let opened = draft.open(studio, &wrapper)?;
    let trial = Trial::new(&wrapper, &opened);
    let text = match (&change, Mapped::new(studio, &draft, &wrapper, &trial)?) {
        (Change::Remove(field), mapped) => {
            let text = mapped.map_or(Ok(draft.text.clone()), |mapped| mapped.unrelate(&draft, field))?;
            return pointing::remove(studio, &draft, text, field);
        }
        (Change::Base(url), _) if url.trim().is_empty() => edit::remove(&draft.text, &[Key("base")]),
        (Change::Base(url), _) => edit::set(&draft.text, &[Key("base")], &quote(published_under(url)?.as_str())),
        (Change::Remedy { field, keys }, _) => Ok(remedies::apply(studio, &draft, field, keys)?),
        (Change::Category(iri), Some(mapped)) => mapped.set_category(&draft, iri),
        (Change::Key(field), Some(mapped)) => {
            edit::set(&draft.text, &[&INSTANCE[..], &[Key("key")]].concat(), &mapped.template(field, true))
        }
        (Change::Relation { field, id }, Some(mapped)) => mapped.relate(&draft, field, id),
        _ => Err(gone("ontology")),
    };
    let field = match &change {
        Change::Base(_) => return Ok(json!({"text": text?})),
        Change::Relation { field, .. } | Change::Remedy { field, .. } => Some(field.as_str()),
        _ => None,
    };
    rejections::propose(studio, &draft, &wrapper, text?, field)
}
