//! The Annotate view's requests: a page's SHOE 1.0 instances as drafts, checked, and saved into the page.
//!
//! An instance that the user has not changed stays as it is written. A changed one loses its tags, but not the text
//! between them, and is written anew at the end of the body.

mod keys;

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use self::keys::PageKeys;
use super::Studio;
use super::folder::{changed_outside, stamp};
use super::reply::{self, Reply};
use super::shelf::{Shelf, identity};
use super::terms::{Terms, scope_with};
use crate::diagnostic::{Error, Finding, Span};
use crate::emit::annotated::{Original, in_ascii};
use crate::emit::{Format, Subject, Writer, sentences};
use crate::extract::Datum;
use crate::input::Input;
use crate::map;
use crate::model::{Claim, Claims, Instance, Scope, Term, Type};
use crate::open;
use crate::page::{Decoded, Kind, Page};
use crate::value::{Base, Conventions};

const ELEMENTS: [&str; 5] = ["instance", "use-ontology", "category", "relation", "arg"];

#[derive(Clone, PartialEq, Deserialize, Serialize)]
struct Draft {
    key: String,
    /// The ontology whose terms are offered.
    ontology: String,
    claims: Vec<DraftClaim>,
    /// Its place among the page's instances.
    was: Option<usize>,
}

#[derive(Clone, PartialEq, Deserialize, Serialize)]
struct DraftClaim {
    /// An IRI.
    term: String,
    /// `me` is the instance.
    values: Vec<String>,
}

impl DraftClaim {
    fn of(claim: &Claim, instance: &Instance, keys: &PageKeys) -> Self {
        let value = |term: &Term| match term {
            Term::Key(key) if *key == instance.key => "me".into(),
            Term::Key(key) => keys.short(key).into(),
            Term::Constant(symbol) => format!("!{}", instance.scope.spell(symbol)),
            Term::Date(date) => date.to_string(),
            other => other.text().into_owned(),
        };
        Self { term: claim.symbol.iri().into(), values: claim.arguments.iter().map(value).collect() }
    }
}

/// A page with the markup that it has.
struct Marked {
    bytes: Vec<u8>,
    decoded: Decoded,
    page: Page,
    url: Base,
    instances: Vec<Instance>,
    keys: PageKeys,
    findings: Vec<Finding>,
}

impl Marked {
    fn new(shelf: &Shelf, input: &Input, bytes: Vec<u8>) -> Result<Self, Finding> {
        let decoded = open::decode(input, bytes.clone(), None)?;
        let loaded = shelf.catalog()?.load(input, decoded.source.clone());
        let (page, url) = (Page::new(decoded.source.clone()), input.url(None)?);
        let instances = loaded.claims.instances;
        let keys = PageKeys::new(decoded.source.name(), &instances);
        Ok(Self { bytes, decoded, page, url, instances, keys, findings: loaded.findings })
    }

    /// `known` is the stamp that the page had when the user opened it.
    fn open(studio: &Studio, shelf: &Shelf, name: &str, known: Option<&str>) -> Result<Self, Finding> {
        let input = Input::file(name);
        let bytes = studio.folder.read(name)?;
        if known.is_some_and(|known| known != stamp(&bytes)) {
            return Err(changed_outside(name));
        }
        Self::new(shelf, &input, bytes)
    }

    fn original(&self) -> Original<'_> {
        Original { bytes: &self.bytes, decoded: &self.decoded, page: &self.page }
    }

    /// An instance's tags, if it can be written anew without loss: it is of version 1.0, whole, sound and on its own.
    fn tags_of(&self, instance: &Instance) -> Option<Vec<Span>> {
        let (page, start) = (&self.page, instance.span.start());
        let is = |tag, name: &str| page.name_of(tag).eq_ignore_ascii_case(name);
        let depth = |tag: &crate::page::Tag| if tag.kind == Kind::Open { 1 } else { -1 };
        let mut edges = page.tags().iter().filter(|tag| tag.kind != Kind::Skipped && is(tag, "instance")).peekable();
        let outer: isize = std::iter::from_fn(|| edges.next_if(|tag| tag.span().end() <= start)).map(depth).sum();
        let (open, close) = (edges.next()?, edges.next()?);
        let whole = open.span().through(close.span());
        let is_sound = !self
            .findings
            .iter()
            .filter_map(Finding::origin)
            .any(|at| Arc::ptr_eq(&at.source, page.source()) && whole.covers(at.span));
        let is_current = open.span().start() == start && page.attribute(open, "key").is_some();
        let own = page
            .tags_in(whole)
            .filter(|(_, tag)| tag.kind != Kind::Skipped && ELEMENTS.iter().any(|name| is(tag, name)));
        (outer == 0 && close.kind == Kind::Close && is_current && is_sound)
            .then(|| own.map(|(_, tag)| tag.span()).collect())
    }

    fn drafts(&self) -> Vec<Draft> {
        let draft = |(index, instance): (usize, &Instance)| {
            let claim = |claim: &Claim| DraftClaim::of(claim, instance, &self.keys);
            let ontology = identity(self.tags_of(instance).and(instance.scope.ontologies().next())?);
            Some(Draft {
                key: self.keys.short(&instance.key).into(),
                ontology,
                claims: instance.claims.iter().map(claim).collect(),
                was: Some(index),
            })
        };
        self.instances.iter().enumerate().filter_map(draft).collect()
    }

    /// A draft as an instance, without the claims that have faults, and as a form.
    fn check(&self, shelf: &Shelf, draft: &Draft) -> Result<(Instance, Value), Finding> {
        let (ontology, earlier) =
            (shelf.ontology(&draft.ontology)?, draft.was.and_then(|index| self.instances.get(index)));
        let scope = scope_with(&earlier.map_or_else(|| Scope::new(Vec::new()), |it| Arc::clone(&it.scope)), ontology);
        let (terms, key) = (Terms::of_all(scope.ontologies()), self.keys.whole(&draft.key));
        let me: Arc<str> = key.as_deref().unwrap_or("this").into();
        let (mut claims, mut forms, mut categories) = (Vec::new(), Vec::new(), Vec::new());
        for drafted @ DraftClaim { term, values } in &draft.claims {
            let is_known = |claim: &&Claim| claim.symbol.iri() == term && claim.is_category;
            let known = earlier.and_then(|instance| instance.claims.iter().find(is_known)).map(|claim| &claim.symbol);
            let category = terms.category(term).ok().or(known).filter(|_| values.len() == 1);
            let (symbol, kinds) = match category {
                Some(symbol) => (symbol, vec![Type::Category(symbol.clone())]),
                None => terms.relation(term).map(|relation| (&relation.symbol, relation.kinds().cloned().collect()))?,
            };
            categories.extend(category.filter(|_| values[0] == "me"));
            let value = |place: usize| values.get(place).map_or("", String::as_str);
            // A claim that the user has left alone keeps its terms, however they would read as typed text.
            let same = earlier
                .and_then(|old| old.claims.iter().find(|claim| DraftClaim::of(claim, old, &self.keys) == *drafted));
            let argument = |(place, kind): (usize, &Type)| match same.filter(|_| value(place) != "me") {
                Some(claim) => Ok(claim.arguments[place].clone()),
                None => self.term(value(place), kind, &me, &scope),
            };
            let arguments: Vec<_> = kinds.iter().enumerate().map(argument).collect();
            let types: Value =
                kinds.iter().map(|kind| json!({"label": kind.name(), "key": kind.takes_keys()})).collect();
            forms.push(json!({"label": symbol.name(), "types": types, "faults": Value::from_iter(arguments.iter().map(fault))}));
            if let Ok(arguments) = arguments.into_iter().collect() {
                claims.push(Claim {
                    grounds: None,
                    symbol: symbol.clone(),
                    is_category: category.is_some(),
                    arguments,
                    span: Span::default(),
                });
            }
        }
        let relations = terms.roles(categories).into_iter().map(|role| {
            let values: Value =
                (0..role.relation.arguments.len()).map(|place| if place == role.place { "me" } else { "" }).collect();
            json!({"id": role.id(), "label": role.label(), "values": values})
        });
        let form = json!({"fault": fault(&key), "claims": forms, "categories": terms.tree(), "relations": relations.collect::<Value>()});
        let delegates = earlier.map(|instance| instance.delegates.clone()).unwrap_or_default();
        Ok((Instance { key: me, delegates, scope, claims, span: Span::default() }, form))
    }

    fn term(&self, text: &str, kind: &Type, me: &Arc<str>, scope: &Scope) -> Result<Term, Finding> {
        match text.strip_prefix('!') {
            _ if kind.takes_keys() && text == "me" => Ok(Term::Key(Arc::clone(me))),
            Some(name) if kind.takes_keys() => crate::catalog::constant(scope, name)
                .map(Term::Constant)
                .map_err(|fault| fault.unwrap_or(reply::gone("constant"))),
            _ if kind.takes_keys() => Ok(Term::Key(self.keys.whole(text)?.into())),
            _ if text.trim().is_empty() => {
                Err(Finding::error("missing-argument", format!("a {} is needed", kind.name())))
            }
            _ => map::term(&Datum::Text(text.into()), kind, &Conventions::default(), &self.url),
        }
    }
}

fn fault<T>(result: &Result<T, Finding>) -> Value {
    result.as_ref().err().map(Finding::message).into()
}

#[derive(Deserialize)]
pub struct Request {
    page: String,
    stamp: Option<String>,
    #[serde(default)]
    drafts: Vec<Draft>,
}

pub fn read(studio: &Studio, request: Request) -> Reply {
    let marked = Marked::open(studio, &*studio.shelf()?, &request.page, None)?;
    let keys: Vec<&str> = keys::used(&marked.instances).map(|key| marked.keys.short(key)).collect();
    Ok(json!({"drafts": marked.drafts(), "stamp": stamp(&marked.bytes), "keys": keys}))
}

pub fn check(studio: &Studio, request: Request) -> Reply {
    let shelf = studio.shelf()?;
    let marked = Marked::open(studio, &shelf, &request.page, request.stamp.as_deref())?;
    let checked = request.drafts.iter().map(|draft| marked.check(&shelf, draft));
    let (mut instances, forms): (Vec<Instance>, Vec<Value>) = checked.collect::<Result<_, _>>()?;
    let editable: Vec<_> = marked.drafts().iter().filter_map(|draft| draft.was).collect();
    instances.extend(
        marked.instances.iter().enumerate().filter(|(index, _)| !editable.contains(index)).map(|(_, it)| it.clone()),
    );
    let warnings = marked.keys.warnings(studio, &marked.instances, &instances);
    Ok(json!({
        "forms": forms,
        "sentences": sentences(&instances),
        "findings": reply::findings(&marked.findings, &[]),
        "warnings": reply::findings(&warnings, &[]),
    }))
}

pub fn save(studio: &Studio, request: Request) -> Reply {
    let shelf = studio.shelf()?;
    let marked = Marked::open(studio, &shelf, &request.page, request.stamp.as_deref())?;
    if marked.page.is_plain() {
        return Err(Finding::error("usage", "markup can be put only into an HTML file").into());
    }
    let (earlier, mut instances) = (marked.drafts(), Vec::new());
    for draft in request.drafts.iter().filter(|draft| !earlier.contains(draft)) {
        let (instance, form) = marked.check(&shelf, draft)?;
        if instance.claims.len() < draft.claims.len() || !form["fault"].is_null() {
            return Err(Error::from(
                Finding::error("bad-literal", "some values are wrong").advise("mend those that are marked"),
            ));
        }
        instances.push(instance);
    }
    let dropped = earlier.iter().filter(|draft| !request.drafts.contains(draft)).filter_map(|draft| draft.was);
    let tags: Vec<Span> = dropped.filter_map(|index| marked.tags_of(&marked.instances[index])).flatten().collect();
    let claims = Claims { source: marked.decoded.source.clone(), instances };
    let markup = Writer::new(Format::Annotated)?
        .piece(&Subject::new(&claims, marked.url.as_str()), &mut Vec::new())?
        .text()
        .to_owned();
    let bytes = marked.original().revised(&tags, &in_ascii(&markup));
    studio.folder.save(&request.page, Some(&stamp(&marked.bytes)), &bytes)?;
    let saved = Marked::new(&shelf, &Input::file(&request.page), bytes)?;
    Ok(json!({"claims": saved.instances.iter().map(|instance| instance.claims.len()).sum::<usize>()}))
}
