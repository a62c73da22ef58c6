//! Records and a compiled mapping to claims. The ontology's argument types say what each text becomes.

mod term;

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

pub use self::term::{language, takes_language, term};
use crate::diagnostic::{Finding, Source, Span, limits, quoted};
use crate::extract::template::{Context, Template};
use crate::extract::{Datum, Found};
use crate::model::{Claim, Instance, Relation, Scope, Symbol, Term, Type};
use crate::{catalog, rdf, value};

/// What each record of one part gives.
#[derive(Debug)]
pub struct Mapping {
    pub scope: Arc<Scope>,
    pub instances: Vec<InstanceRule>,
}

/// How often a rule applies to a record.
#[derive(Debug, Default)]
pub struct Guard {
    pub each: Option<Template>,
    pub when: Option<Template>,
}

#[derive(Debug)]
pub struct InstanceRule {
    pub guard: Guard,
    pub key: Template,
    pub categories: Vec<(Guard, CategoryName)>,
    pub relations: Vec<RelationRule>,
}

#[derive(Debug)]
pub enum CategoryName {
    Fixed(Symbol, Span),
    Chosen(Box<Template>),
}

#[derive(Debug)]
pub struct RelationRule {
    pub guard: Guard,
    pub relation: Arc<Relation>,
    /// One for each of the relation's, with the type that its values are read by.
    pub arguments: Vec<(ArgumentRule, Type)>,
    /// In the wrapper.
    pub span: Span,
    /// Of its texts.
    pub language: Option<Box<Template>>,
}

#[derive(Debug)]
pub enum ArgumentRule {
    /// The instance.
    Me,
    Fixed(Term),
    Value(Box<Template>),
}

impl Mapping {
    /// Adds the instances of one record, or none of them and gives what is wrong.
    pub fn apply(
        &self,
        context: &Context<'_, '_>,
        names: &[String],
        source: &Arc<Source>,
        instances: &mut Vec<Instance>,
    ) -> Result<(), Vec<Finding>> {
        let (mut mapper, known) = (Mapper { scope: &self.scope, names, source, findings: Vec::new() }, instances.len());
        for rule in &self.instances {
            mapper.guarded(&rule.guard, context, |mapper, context| instances.extend(mapper.instance(rule, context)));
        }
        if mapper.findings.is_empty() {
            return Ok(());
        }
        instances.truncate(known);
        Err(mapper.findings)
    }
}

struct Mapper<'m> {
    scope: &'m Arc<Scope>,
    /// The fields' names, for messages.
    names: &'m [String],
    source: &'m Arc<Source>,
    findings: Vec<Finding>,
}

impl Mapper<'_> {
    fn accept<T>(&mut self, result: Result<T, Finding>, context: &Context<'_, '_>, span: Span) -> Option<T> {
        let place = |finding: Finding| {
            let holds = |value: &Found<'_>| value.span == span || value.items().iter().any(|item| item.span == span);
            let label = match context.fields.iter().zip(self.names).find(|(value, _)| holds(value)) {
                Some((_, name)) => format!("field `{name}` of record {}", context.index),
                None => format!("record {}", context.index),
            };
            finding.at(self.source.at(span)).labelled(label)
        };
        result.map_err(place).map_err(|finding| self.findings.push(finding)).ok()
    }

    fn guarded<'p>(
        &mut self,
        guard: &Guard,
        context: &Context<'_, 'p>,
        mut apply: impl FnMut(&mut Self, &Context<'_, 'p>),
    ) {
        let mut attempt = |mapper: &mut Self, context: &Context<'_, 'p>| {
            if guard
                .when
                .as_ref()
                .is_none_or(|when| mapper.accept(when.holds(context), context, context.span) == Some(true))
            {
                apply(mapper, context);
            }
        };
        let Some(each) = &guard.each else { return attempt(self, context) };
        let Some(list) = self.accept(each.evaluate(context), context, context.span) else { return };
        for item in list.items() {
            attempt(self, &Context { item: Some(item), ..*context });
        }
    }

    fn instance(&mut self, rule: &InstanceRule, context: &Context<'_, '_>) -> Option<Instance> {
        let found = self.accept(rule.key.evaluate_key(context), context, context.span)?;
        let text = found.datum.text();
        let key = match found.datum {
            _ if text.is_empty() => {
                Err(Finding::error("empty-key", "this record's key is empty, because a field in it is")
                    .advise("pass such records over with `when` or `where`, or give the field a `default`"))
            }
            Datum::List(_) => Err(Finding::error("bad-key", "this record's key is a list")
                .advise("add `each` to the instance, and write `item`")),
            _ => context.url.key(&text),
        };
        let key: Arc<str> = self.accept(key, context, found.span)?.as_ref().into();
        let (me, span) = (Term::Key(Arc::clone(&key)), context.item.map_or(context.span, |item| item.span));
        let mut claims = Vec::with_capacity(rule.categories.len() + rule.relations.len());
        for (guard, name) in &rule.categories {
            self.guarded(guard, context, |mapper, context| match name {
                CategoryName::Fixed(symbol, _) => claims.push(Claim::category(symbol.clone(), me.clone(), span)),
                CategoryName::Chosen(template) => mapper.chosen_categories(template, context, &me, &mut claims),
            });
        }
        for relation in &rule.relations {
            self.guarded(&relation.guard, context, |mapper, context| {
                mapper.relation(relation, context, &me, &mut claims)
            });
        }
        Some(Instance { key, delegates: Vec::new(), scope: Arc::clone(self.scope), claims, span })
    }

    fn chosen_categories(
        &mut self,
        template: &Template,
        context: &Context<'_, '_>,
        me: &Term,
        claims: &mut Vec<Claim>,
    ) {
        let Some(names) = self.accept(template.evaluate_key(context), context, context.span) else { return };
        for name in names.items() {
            let text = name.datum.text();
            let unknown = || {
                Finding::error("unknown-name", format!("{} is no category", quoted(&text)))
                    .advise("give the field a `map`")
            };
            let symbol = catalog::category(self.scope, &text).map_err(|finding| finding.unwrap_or_else(unknown));
            claims.extend(
                self.accept(symbol, context, name.span).map(|symbol| Claim::category(symbol, me.clone(), name.span)),
            );
        }
    }

    /// Makes a claim for each choice of an item from every argument; an empty argument leaves none.
    fn relation(&mut self, rule: &RelationRule, context: &Context<'_, '_>, me: &Term, claims: &mut Vec<Claim>) {
        let first = claims.len();
        match &rule.arguments[..] {
            [(ArgumentRule::Me, _), (ArgumentRule::Value(template), kind)] => {
                let value = self.value(template, kind, context);
                for item in value.items().iter().filter(|item| !item.datum.is_empty()) {
                    let term = self.term(item, kind, template, context);
                    if let Some(term) = self.accept(term, context, item.span) {
                        let span = if is_from_record(&value, context) { item.span } else { context.span };
                        claims.push(Claim::relation(
                            rule.relation.symbol.clone(),
                            SmallVec::from_buf([me.clone(), term]),
                            span,
                        ));
                    }
                }
            }
            _ => self.product(rule, context, me, claims),
        }
        if let Some(template) = rule.language.as_ref().filter(|_| claims.len() > first) {
            self.tag(template, rule, context, &mut claims[first..]);
        }
    }

    fn value<'r, 'p>(&mut self, template: &Template, kind: &Type, context: &Context<'r, 'p>) -> Cow<'r, Found<'p>> {
        let value = if kind.takes_keys() { template.evaluate_key(context) } else { template.evaluate(context) };
        // `Room {{ room }}` says nothing without a room.
        self.accept(value, context, context.span).filter(|_| !template.prints_nothing(context)).unwrap_or_default()
    }

    /// The general case, of which a value for the instance is by far the most common.
    fn product(&mut self, rule: &RelationRule, context: &Context<'_, '_>, me: &Term, claims: &mut Vec<Claim>) {
        let first = claims.len();
        claims.push(Claim::relation(rule.relation.symbol.clone(), SmallVec::new(), context.span));
        let mut is_placed = false;
        for (argument, kind) in &rule.arguments {
            let template = match argument {
                ArgumentRule::Value(template) => template,
                ArgumentRule::Me | ArgumentRule::Fixed(_) => {
                    let term = if let ArgumentRule::Fixed(term) = argument { term } else { me };
                    claims[first..].iter_mut().for_each(|claim| claim.arguments.push(term.clone()));
                    continue;
                }
            };
            let value = self.value(template, kind, context);
            let mut terms: SmallVec<[(Term, Span); 1]> = SmallVec::new();
            for item in value.items().iter().filter(|item| !item.datum.is_empty()) {
                let term = self.term(item, kind, template, context);
                terms.extend(self.accept(term, context, item.span).map(|term| (term, item.span)));
            }
            if (claims.len() - first).saturating_mul(terms.len()) > limits::CLAIMS_PER_RELATION {
                let finding = limits::exceeded(format!(
                    "the lists of this record give one relation over {} claims",
                    limits::CLAIMS_PER_RELATION
                ));
                self.accept::<()>(
                    Err(finding.advise("pair the lists' items as nested records, with `each`")),
                    context,
                    context.span,
                );
                terms.clear();
            }
            // A claim's place is that of its first value from the record.
            let takes_place = !is_placed && is_from_record(&value, context);
            is_placed |= takes_place;
            multiply(claims, first, terms, takes_place);
        }
    }

    fn term(
        &self,
        item: &Found<'_>,
        kind: &Type,
        template: &Template,
        context: &Context<'_, '_>,
    ) -> Result<Term, Finding> {
        let term = term(&item.datum, kind, &template.conventions, context.url)?;
        if let (Datum::Text(text), false) = (&item.datum, kind.takes_keys())
            && let basic @ (Type::Number | Type::Date) = kind.basic()
        {
            value::check_unfused(text, &self.source.text()[item.span.range()], basic == Type::Number)?;
        }
        Ok(term)
    }

    /// An empty language leaves the texts plain.
    fn tag(&mut self, template: &Template, rule: &RelationRule, context: &Context<'_, '_>, claims: &mut [Claim]) {
        let found =
            self.accept(template.evaluate(context), context, context.span).filter(|found| !found.datum.is_empty());
        let Some(tag) = found.and_then(|found| self.accept(language(&found.datum.text()), context, found.span)) else {
            return;
        };
        for (term, (_, kind)) in claims.iter_mut().flat_map(|claim| claim.arguments.iter_mut().zip(&rule.arguments)) {
            if let (Term::Text(text), true) = (&*term, takes_language(kind)) {
                *term = rdf::tagged(text, &tag);
            }
        }
    }
}

fn is_from_record(value: &Found<'_>, context: &Context<'_, '_>) -> bool {
    context.span.covers(value.span) && value.span != context.span
}

/// Replaces each claim from `first` on by one for every term.
fn multiply(claims: &mut Vec<Claim>, first: usize, mut terms: SmallVec<[(Term, Span); 1]>, takes_place: bool) {
    let extend = |claim: &mut Claim, (term, span): (Term, Span)| {
        claim.arguments.push(term);
        claim.span = if takes_place { span } else { claim.span };
    };
    if let ([claim], 1) = (&mut claims[first..], terms.len()) {
        return extend(claim, terms.swap_remove(0));
    }
    for partial in claims.split_off(first) {
        for term in &terms {
            let mut claim = partial.clone();
            extend(&mut claim, term.clone());
            claims.push(claim);
        }
    }
}

/// Makes one instance of those that share a key and a scope, with each claim once, at its first place.
pub fn merge(instances: &mut Vec<Instance>) {
    let mut places = FxHashMap::with_capacity_and_hasher(instances.len(), FxBuildHasher);
    let firsts = instances
        .iter()
        .enumerate()
        .map(|(index, instance)| *places.entry((&*instance.key, Arc::as_ptr(&instance.scope))).or_insert(index));
    let firsts: Vec<usize> = firsts.collect();
    if places.len() == instances.len() {
        return;
    }
    for (index, &first) in firsts.iter().enumerate().filter(|(index, first)| index != *first) {
        let claims = std::mem::take(&mut instances[index].claims);
        instances[first].claims.extend(claims);
    }
    let mut are_first = firsts.iter().enumerate().map(|(index, first)| index == *first);
    instances.retain(|_| are_first.next() == Some(true));
    for instance in instances {
        let mut seen = FxHashSet::default();
        instance.claims.retain(|claim| seen.insert((claim.symbol.clone(), claim.arguments.clone())));
    }
}
