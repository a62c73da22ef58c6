//! A wrapper's values and conditions. Most are text with fields in it, and never reach minijinja.

pub mod bounds;
mod compile;
mod filters;
mod ingredients;
mod jinja;
mod names;
mod syntax;

use std::borrow::Cow;

pub use filters::add_filters;
pub use ingredients::Ingredients;
pub use jinja::{cause, to_value};
use minijinja::{Environment, ErrorKind, Expression, Value};
pub use names::{Kind, Names, Reference, Root, Shape};

use super::{Datum, Found, PageKeys};
use crate::diagnostic::{Finding, Origin, Span, limits};
use crate::model::Number;
use crate::value::{Base, Conventions};

/// A template whose names are known to be good.
#[derive(Debug)]
pub struct Template {
    form: Form,
    inputs: Vec<(String, jinja::Input)>,
    reads: Vec<Reference>,
    /// The values whose own text it always prints.
    printed: Vec<Reference>,
    /// The values that it asks to be less or more than something.
    ordered: Vec<Reference>,
    /// The values that it depends on and that come from a look-up, each with that look-up's number.
    pub lookups: Vec<(usize, Reference)>,
    /// Set if it is exactly one field.
    pub shape: Option<Shape>,
    /// How the first field that it reads writes numbers and dates.
    pub conventions: Conventions,
    pub ingredients: Ingredients,
    origin: Origin,
}

#[derive(Debug)]
enum Form {
    Parts(Vec<Part>),
    Expression(Expression<'static, 'static>),
    Full(Box<Environment<'static>>),
    /// The key of an instance that has none: the start of its labels, which the mapping completes.
    Blank(String),
}

#[derive(Debug)]
enum Part {
    Text(String),
    Value(Reference),
    Respelt(Reference, fn(&str) -> String),
}

/// What templates read while one record is in hand.
#[derive(Clone, Copy)]
pub struct Context<'r, 'p> {
    pub fields: &'r [Found<'p>],
    /// The field being read, which its own `default` may name.
    pub own: Option<&'r Found<'p>>,
    pub item: Option<&'r Found<'p>>,
    pub page: &'r [Found<'p>],
    pub url: &'p Base,
    /// The page's path or URL.
    pub file: &'p str,
    pub keys: &'r PageKeys,
    /// From 1.
    pub index: usize,
    /// The record's.
    pub span: Span,
}

impl<'r, 'p> Context<'r, 'p> {
    fn get(&self, reference: &Reference) -> Cow<'r, Found<'p>> {
        let made = |datum| Cow::Owned(Found::new(datum, self.span));
        let root = match reference.root {
            Root::Field(index) => self.fields.get(index).or(self.own),
            Root::Page(index) => self.page.get(index),
            Root::Item => self.item,
            Root::Url => return made(Datum::Text(self.url.as_str().into())),
            Root::File => return made(Datum::Text(file_name(self.file).into())),
            Root::Index => return made(Number::parse(&self.index.to_string()).map_or(Datum::Absent, Datum::Number)),
        };
        let step = |found: &'r Found<'p>, &index: &usize| {
            if let Datum::Record(_, values) = &found.datum { values.get(index) } else { None }
        };
        root.and_then(|root| reference.below.iter().try_fold(root, step))
            .map_or_else(|| made(Datum::Absent), Cow::Borrowed)
    }
}

impl Template {
    fn new(form: Form, conventions: Conventions, origin: Origin) -> Self {
        Self {
            form,
            inputs: vec![],
            reads: vec![],
            printed: vec![],
            ordered: vec![],
            lookups: vec![],
            shape: None,
            conventions,
            ingredients: Ingredients::default(),
            origin,
        }
    }

    /// Stands for the key of a blank node, whose labels start so.
    pub fn blank(label: String, origin: Origin) -> Self {
        Self::new(Form::Blank(label), Conventions::default(), origin)
    }

    /// The start of the labels, if it stands for a blank node.
    pub fn blank_label(&self) -> Option<&str> {
        if let Form::Blank(label) = &self.form { Some(label) } else { None }
    }

    /// Its text, if it reads nothing.
    pub fn constant(&self) -> Option<&str> {
        match &self.form {
            Form::Parts(parts) => match &parts[..] {
                [] => Some(""),
                [Part::Text(text)] => Some(text),
                _ => None,
            },
            _ => None,
        }
    }

    /// As the wrapper spells it; for a blank node, a text that no other has.
    pub fn written(&self) -> &str {
        self.blank_label().unwrap_or(&self.origin.source.text()[self.origin.span.range()])
    }

    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    /// The values of [`Template::lookups`] in a record.
    pub fn looked_up<'r, 'p>(&self, context: &Context<'r, 'p>) -> impl Iterator<Item = (usize, Cow<'r, Found<'p>>)> {
        self.lookups.iter().map(|(lookup, reference)| (*lookup, context.get(reference)))
    }

    /// The values that it reads, in the order written.
    pub fn reads(&self) -> &[Reference] {
        &self.reads
    }

    /// Whether it gives one field's value, as the page or the field's `type` spelt it.
    pub fn is_plain_field(&self) -> bool {
        let is_one_value = matches!(&self.form, Form::Parts(parts) if matches!(parts[..], [Part::Value(_)]));
        is_one_value && self.shape.as_ref().is_some_and(|shape| shape.ingredients.is_none())
    }

    /// The value, if the template is just one field of the record, which no look-up gave.
    #[inline]
    pub fn lone_field<'r, 'p>(&self, context: &Context<'r, 'p>) -> Option<&'r Found<'p>> {
        let Form::Parts(parts) = &self.form else { return None };
        let [Part::Value(Reference { root: Root::Field(index), below, .. })] = &parts[..] else { return None };
        context.fields.get(*index).filter(|_| below.is_empty() && self.lookups.is_empty())
    }

    pub fn orders_field(&self, index: usize) -> bool {
        self.ordered.iter().any(|reference| reference.root == Root::Field(index))
    }

    /// Whether it prints fields, and all of them are empty.
    pub fn prints_nothing(&self, context: &Context<'_, '_>) -> bool {
        !self.printed.is_empty() && self.printed.iter().all(|reference| context.get(reference).datum.is_empty())
    }

    /// Its value. One that is exactly a field is that field's, with its type and its span.
    pub fn evaluate<'r, 'p>(&self, context: &Context<'r, 'p>) -> Result<Cow<'r, Found<'p>>, Finding> {
        let span = || self.reads.first().map_or(context.span, |reference| context.get(reference).span);
        let text = match &self.form {
            Form::Parts(parts) => match &parts[..] {
                [Part::Value(reference)] => return Ok(context.get(reference)),
                parts => joined(parts, context),
            },
            Form::Expression(expression) => {
                let value = expression.eval(self.inputs(context)).map_err(|error| self.fault(&error))?;
                let datum = jinja::to_datum(&value, span())
                    .ok_or_else(|| self.failure(format!("it gives a {} that no field can hold", value.kind())))?;
                return Ok(Cow::Owned(Found::new(datum, span())));
            }
            Form::Blank(label) => label.clone(),
            Form::Full(environment) => {
                let rendered =
                    environment.get_template("value").and_then(|template| template.render(self.inputs(context)));
                rendered.map_err(|error| self.fault(&error))?
            }
        };
        let text = if text.trim().len() == text.len() { text } else { text.trim().into() };
        Ok(Cow::Owned(Found::new(Datum::Text(text.into()), span())))
    }

    /// Its value as a key, which is absent if it prints an empty field: no bare `/people/` is minted.
    pub fn evaluate_key<'r, 'p>(&self, context: &Context<'r, 'p>) -> Result<Cow<'r, Found<'p>>, Finding> {
        jinja::PRINTED_EMPTY.set(false);
        let value = self.evaluate(context)?;
        let candidates = if jinja::PRINTED_EMPTY.get() { &self.reads } else { &self.printed };
        let empty = candidates.iter().map(|reference| context.get(reference)).find(|found| found.datum.is_empty());
        // A name of signs alone has an empty slug.
        let is_bare = |part: &Part| {
            matches!(part, Part::Respelt(reference, change) if {
                let found = context.get(reference);
                let text = found.datum.text();
                !text.contains(|c: char| c.is_ascii_alphanumeric()) && change(&text).is_empty()
            })
        };
        Ok(match (empty, &self.form) {
            (Some(empty), _) => Cow::Owned(Found::new(Datum::Absent, empty.span)),
            (None, Form::Parts(parts)) if parts.iter().any(is_bare) => {
                Cow::Owned(Found::new(Datum::Absent, value.span))
            }
            _ => value,
        })
    }

    pub fn holds(&self, context: &Context<'_, '_>) -> Result<bool, Finding> {
        match &self.form {
            Form::Expression(expression) => {
                expression.eval(self.inputs(context)).map(|value| value.is_true()).map_err(|error| self.fault(&error))
            }
            _ => Ok(!self.evaluate(context)?.datum.is_empty()),
        }
    }

    fn inputs(&self, context: &Context<'_, '_>) -> Value {
        Value::from_pairs(self.inputs.iter().map(|(name, input)| (name.as_str(), input.value(context))))
    }

    fn fault(&self, error: &minijinja::Error) -> Finding {
        if error.kind() == ErrorKind::OutOfFuel {
            let finding =
                limits::exceeded(format!("a template takes more than {} steps on this record", limits::VALUE_STEPS));
            return finding
                .also(self.origin.clone(), "this template")
                .advise("make it simpler; `each` goes through a long list");
        }
        let mut causes = std::iter::successors(Some(error as &dyn std::error::Error), |error| error.source());
        if causes.any(|error| error.to_string().contains("limit exceeded")) {
            return limits::exceeded("a template nests its calls or its values too deeply on this record")
                .also(self.origin.clone(), "this template")
                .advise("make it simpler; `each` goes through a long list");
        }
        if let Some(refusal) = std::error::Error::source(error).and_then(|cause| cause.downcast_ref::<Finding>()) {
            return refusal.clone().also(self.origin.clone(), "read by this template");
        }
        self.failure(cause(error))
    }

    fn failure(&self, cause: String) -> Finding {
        let finding = Finding::error("bad-template", format!("a template fails on this record: {cause}"));
        finding
            .also(self.origin.clone(), "this template")
            .advise("arithmetic needs `type: number`, and an empty field needs `default` or `when`")
    }
}

/// Without its folders, and without the ending of its compression.
fn file_name(path: &str) -> &str {
    let name = path.rsplit(std::path::is_separator).next().unwrap_or(path);
    name.strip_suffix(".gz").unwrap_or(name)
}

fn joined(parts: &[Part], context: &Context<'_, '_>) -> String {
    let mut text = String::with_capacity(64);
    for part in parts {
        match part {
            Part::Text(literal) => text.push_str(literal),
            Part::Value(reference) => text.push_str(&context.get(reference).datum.text()),
            Part::Respelt(reference, change) => text.push_str(&change(&context.get(reference).datum.text())),
        }
    }
    text
}
