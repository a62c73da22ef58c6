//! Applies a mapping to one record.

use std::borrow::Cow;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::grounds::cite;
use super::term::{check_range, has_digits, language, takes_language, term};
use super::{ArgumentRule, CategoryName, Guard, InstanceRule, Mapping, RelationRule, UniqueKeys, list};
use crate::diagnostic::{Finding, Source, Span, limits, quoted};
use crate::extract::template::{Context, Template};
use crate::extract::{Datum, Found};
use crate::model::{Claim, Instance, Term, Type};
use crate::rdf;
use crate::value::{self, Addresses};

pub struct Mapper<'m> {
    pub mapping: &'m Mapping,
    /// The fields' names, for messages.
    pub names: &'m [String],
    pub source: &'m Arc<Source>,
    pub findings: Vec<Finding>,
    /// The instances that the one in hand brings along: nested ones, the cells of its lists, and its foreign categories.
    pub implied: Vec<Instance>,
    /// The blank nodes of this record so far.
    pub blanks: usize,
    pub keys: &'m mut UniqueKeys,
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

    pub fn guarded<'p>(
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

    /// A new label, which differs from those of other wrappers, pages and records, and is the same in every run.
    fn blank(&mut self, start: &str, context: &Context<'_, '_>) -> Arc<str> {
        self.blanks += 1;
        format!("{start}p{}r{}n{}", context.keys.mark(context.url, self.source), context.index, self.blanks).into()
    }

    pub fn key(&mut self, template: &Template, context: &Context<'_, '_>) -> Option<Arc<str>> {
        if let Some(start) = template.blank_label() {
            return Some(self.blank(start, context));
        }
        let found = self.accept(template.evaluate_key(context), context, context.span)?;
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
        let key = template.conventions.addresses.spell(self.accept(key, context, found.span)?);
        note_spelling(&key, template, context);
        if template.is_plain_field() {
            context.keys.texts.borrow_mut().note_instance(&text);
        }
        Some(key.as_ref().into())
    }

    pub fn instance(&mut self, rule: &InstanceRule, context: &Context<'_, '_>) -> Option<Instance> {
        let key = self.key(&rule.key, context)?;
        let (me, span) = (Term::Key(Arc::clone(&key)), context.item.map_or(context.span, |item| item.span));
        if rule.is_unique {
            let taken = self.keys.take(&key, context.index, self.source.at(span));
            self.accept(taken, context, span)?;
        }
        let mut claims = Vec::with_capacity(rule.categories.len() + rule.relations.len());
        for (guard, name) in &rule.categories {
            self.guarded(guard, context, |mapper, context| match name {
                CategoryName::Fixed(symbol, _) => claims.push(Claim::category(symbol.clone(), me.clone(), span)),
                CategoryName::Chosen(template) => mapper.chosen_categories(template, context, &key, &mut claims),
            });
        }
        for relation in &rule.relations {
            if let Some(claim) = plain_text(relation, context, &me) {
                claims.push(claim);
                continue;
            }
            let first = claims.len();
            self.guarded(&relation.guard, context, |mapper, context| match &relation.nested {
                Some(nested) => mapper.nested(relation, nested, context, &me, &mut claims),
                None => mapper.relation(relation, context, &me, &mut claims),
            });
            if let Some(start) = relation.list_label.as_ref().filter(|_| claims.len() > first) {
                let head = self.blank(start, context);
                let items = claims
                    .split_off(first)
                    .into_iter()
                    .filter_map(|mut claim| Some((claim.arguments.pop()?, claim.span)));
                self.implied.extend(list::cells(&head, items.collect()));
                claims.push(Claim::relation(
                    relation.relation.symbol.clone(),
                    smallvec![me.clone(), Term::Key(head)],
                    span,
                ));
            }
        }
        cite(&rule.key, context, &mut claims);
        Some(Instance { key, delegates: Vec::new(), scope: Arc::clone(&self.mapping.scope), claims, span })
    }

    /// A blank node all of whose values are empty is an empty value itself, and drops its claim.
    fn nested(
        &mut self,
        rule: &RelationRule,
        nested: &InstanceRule,
        context: &Context<'_, '_>,
        me: &Term,
        claims: &mut Vec<Claim>,
    ) {
        self.guarded(&nested.guard, context, |mapper, context| {
            let known = mapper.implied.len();
            let Some(instance) = mapper.instance(nested, context) else { return };
            let lacks_values = !nested.relations.is_empty() && instance.claims.iter().all(|claim| claim.is_category);
            if lacks_values && nested.key.blank_label().is_some() {
                return mapper.implied.truncate(known);
            }
            let arguments = smallvec![me.clone(), Term::Key(Arc::clone(&instance.key))];
            let mut claim = Claim::relation(rule.relation.symbol.clone(), arguments, instance.span);
            cite(&nested.key, context, std::slice::from_mut(&mut claim));
            claims.push(claim);
            mapper.implied.insert(known, instance);
        });
    }

    fn chosen_categories(
        &mut self,
        template: &Template,
        context: &Context<'_, '_>,
        key: &Arc<str>,
        claims: &mut Vec<Claim>,
    ) {
        let Some(names) = self.accept(template.evaluate_key(context), context, context.span) else { return };
        for name in names.items() {
            let text = name.datum.text();
            let unknown = || {
                Finding::error("unknown-name", format!("{} is no category", quoted(&text)))
                    .advise("give the field a `map`")
            };
            let category = self.mapping.categories.find(&self.mapping.scope, &text);
            let category = category.map_err(|finding| finding.unwrap_or_else(unknown));
            let Some(category) = self.accept(category, context, name.span) else { continue };
            let mut claim = Claim::category(category.symbol, Term::Key(Arc::clone(key)), name.span);
            cite(template, context, std::slice::from_mut(&mut claim));
            match category.own_scope {
                Some(scope) => {
                    let key = Arc::clone(key);
                    self.implied.push(Instance {
                        key,
                        delegates: Vec::new(),
                        scope,
                        claims: vec![claim],
                        span: name.span,
                    });
                }
                None => claims.push(claim),
            }
        }
    }

    /// Makes a claim for each choice of an item from every argument; an empty argument leaves none.
    fn relation(&mut self, rule: &RelationRule, context: &Context<'_, '_>, me: &Term, claims: &mut Vec<Claim>) {
        let first = claims.len();
        match &rule.arguments[..] {
            [(ArgumentRule::Me, _), (ArgumentRule::Value(template), kind)] => {
                let value = self.value(template, kind, context);
                for item in value.items().iter().filter(|item| !item.datum.is_empty()) {
                    let term = self.term(item, rule, 1, template, context);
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
        for (argument, _) in &rule.arguments {
            if let ArgumentRule::Value(template) = argument {
                cite(template, context, &mut claims[first..]);
            }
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
        for (index, (argument, kind)) in rule.arguments.iter().enumerate() {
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
                let term = self.term(item, rule, index, template, context);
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

    /// An item as the argument at `index`.
    fn term(
        &self,
        item: &Found<'_>,
        rule: &RelationRule,
        index: usize,
        template: &Template,
        context: &Context<'_, '_>,
    ) -> Result<Term, Finding> {
        let (_, kind) = &rule.arguments[index];
        let term = match &item.datum {
            Datum::Text(text) if has_digits(kind) && !template.is_plain_field() => {
                let typed = template.ingredients.typed_value(text, context);
                let (author, own) = template.ingredients.author(text, context);
                let conventions = own.unwrap_or(&template.conventions).for_text(text, author);
                term(typed.as_ref().unwrap_or(&item.datum), kind, &conventions, context.url)?
            }
            datum => term(datum, kind, &template.conventions, context.url)?,
        };
        match (&term, &item.datum) {
            (Term::Key(key), Datum::Text(text)) if template.is_plain_field() => {
                note_spelling(key, template, context);
                context.keys.texts.borrow_mut().note_argument(text, key, || self.source.at(item.span));
            }
            (Term::Key(key), _) => note_spelling(key, template, context),
            (Term::Text(_), _) => {}
            (_, Datum::Text(text)) if has_digits(kind) => {
                let is_number = kind.basic() == Type::Number;
                if is_number {
                    context.keys.seams.borrow().check(text, item.span)?;
                }
                value::check_unfused(text, &self.source.text()[item.span.range()], is_number)?;
            }
            _ => {}
        }
        check_range(&term, kind, &rule.relation, index)?;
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

/// The claim of a rule that gives the instance a field's text as it is. Most rules do, and such a text needs no check.
#[inline(always)]
fn plain_text(rule: &RelationRule, context: &Context<'_, '_>, me: &Term) -> Option<Claim> {
    let RelationRule {
        guard: Guard { each: None, when: None }, language: None, nested: None, list_label: None, ..
    } = rule
    else {
        return None;
    };
    let [(ArgumentRule::Me, _), (ArgumentRule::Value(template), Type::String)] = &rule.arguments[..] else {
        return None;
    };
    let value = template.lone_field(context).filter(|_| matches!(rule.relation.arguments[1].kind, Type::String))?;
    let Datum::Text(text) = &value.datum else { return None };
    let span = if is_from_record(value, context) { value.span } else { context.span };
    let arguments = || SmallVec::from_buf([me.clone(), Term::Text(text.as_ref().into())]);
    (!text.is_empty()).then(|| Claim::relation(rule.relation.symbol.clone(), arguments(), span))
}

#[inline]
fn note_spelling(key: &str, template: &Template, context: &Context<'_, '_>) {
    if template.conventions.addresses == Addresses::AsWritten {
        context.keys.spellings.borrow_mut().note(key);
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
