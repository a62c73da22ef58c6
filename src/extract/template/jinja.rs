//! The minijinja environment of a wrapper's templates, and values going in and out of it.

use std::cell::Cell;
use std::sync::LazyLock;

use minijinja::value::ValueKind;
use minijinja::{Environment, Error, UndefinedBehavior, Value};

use super::filters::add_filters;
use super::{Context, Ingredients, Names, Reference, Root, bounds};
use crate::diagnostic::{Span, limits};
use crate::extract::{Datum, Found};
use crate::model::Number;

thread_local! {
    /// Whether the template being rendered has printed an empty text.
    pub static PRINTED_EMPTY: Cell<bool> = const { Cell::new(false) };
}

pub static ENVIRONMENT: LazyLock<Environment<'static>> = LazyLock::new(|| {
    let mut environment = Environment::new();
    environment.set_fuel(Some(limits::VALUE_STEPS));
    environment.set_undefined_behavior(UndefinedBehavior::Chainable);
    add_filters(&mut environment);
    environment.add_filter("_kept", bounds::kept);
    // A field that is absent is an empty text, which minijinja's own `default` would keep.
    environment.add_filter("default", |value: Value, other: Option<Value>, if_false: Option<bool>| {
        let is_empty = value.is_undefined()
            || value.is_none()
            || value.as_str() == Some("")
            || (if_false == Some(true) && !value.is_true());
        if is_empty { other.unwrap_or_else(|| "".into()) } else { value }
    });
    environment.set_formatter(|out, state, value| {
        PRINTED_EMPTY.set(PRINTED_EMPTY.get() || value.as_str() == Some(""));
        minijinja::escape_formatter(out, state, &rounded(value))
    });
    environment
});

/// An environment whose one template is `value`.
pub fn holding(source: String, recursion_limit: usize) -> Result<Box<Environment<'static>>, Error> {
    let mut environment = Box::new(ENVIRONMENT.clone());
    environment.set_recursion_limit(recursion_limit);
    environment.add_template_owned("value", source)?;
    Ok(environment)
}

/// What went wrong, without the place.
pub fn cause(error: &Error) -> String {
    error.detail().map_or_else(|| error.kind().to_string(), String::from)
}

/// What a variable of a template is given.
#[derive(Debug)]
pub enum Input {
    One(Root),
    Several(Vec<(String, Root)>),
    Constant(Value),
    /// From each moment that these hold to the day that its page states.
    StatedDays(Ingredients),
}

impl Input {
    pub fn named(name: &str, names: &Names<'_>) -> Self {
        let members = |shapes: &[super::Shape], root: fn(usize) -> Root, builtins: &[(&str, Root)]| {
            let fields = shapes.iter().enumerate().map(|(index, shape)| (shape.name.clone(), root(index)));
            Input::Several(builtins.iter().map(|&(name, root)| (name.into(), root)).chain(fields).collect())
        };
        match names.fields.iter().position(|field| field.name == name) {
            _ if name == "item" && names.item.is_some() => Input::One(Root::Item),
            Some(index) => Input::One(Root::Field(index)),
            None if name == "page" => members(names.page, Root::Page, &[("url", Root::Url), ("file", Root::File)]),
            None => members(names.fields, Root::Field, &[("index", Root::Index)]),
        }
    }

    pub fn value(&self, context: &Context<'_, '_>) -> Value {
        let value = |root: Root| to_value(&context.get(&Reference { root, below: Vec::new() }).datum);
        match self {
            Input::One(root) => value(*root),
            Input::StatedDays(ingredients) => Value::from_pairs(ingredients.stated_days(context)),
            Input::Constant(constant) => constant.clone(),
            Input::Several(members) => {
                Value::from_pairs(members.iter().map(|(name, root)| (name.as_str(), value(*root))))
            }
        }
    }
}

pub fn to_value(datum: &Datum<'_>) -> Value {
    match datum {
        Datum::Number(number) => number.as_str().parse::<i128>().map_or_else(
            |_| number.as_str().parse::<f64>().unwrap_or(f64::NAN).into(),
            |whole| i64::try_from(whole).map_or(whole.into(), Value::from),
        ),
        Datum::Truth(truth) => (*truth).into(),
        Datum::List(items) => items.iter().map(|item| to_value(&item.datum)).collect(),
        Datum::Record(names, values) => {
            Value::from_pairs(names.iter().map(String::as_str).zip(values.iter().map(|value| to_value(&value.datum))))
        }
        _ => datum.text().as_ref().into(),
    }
}

/// A fraction to the 15 digits that binary arithmetic gets right, so that `0.1 * 3` is 0.3.
fn rounded(value: &Value) -> Value {
    let fraction = (value.is_number() && !value.is_integer()).then(|| f64::try_from(value.clone()).ok()).flatten();
    let rounded = fraction.and_then(|fraction| format!("{fraction:.14e}").parse::<f64>().ok());
    rounded.map_or_else(|| value.clone(), Value::from)
}

/// `None` for what no field can hold, such as a map.
pub fn to_datum(value: &Value, span: Span) -> Option<Datum<'static>> {
    nested_datum(value, span, bounds::DEEPEST)
}

/// A field may wrap the one before it in further lists, so their depth is bounded here too.
fn nested_datum(value: &Value, span: Span, depth_left: usize) -> Option<Datum<'static>> {
    Some(match value.kind() {
        ValueKind::Undefined | ValueKind::None => Datum::Absent,
        ValueKind::Bool => Datum::Truth(value.is_true()),
        ValueKind::Number => Datum::Number(Number::parse(&rounded(value).to_string())?),
        ValueKind::String => Datum::Text(value.as_str()?.trim().to_string().into()),
        ValueKind::Seq | ValueKind::Iterable => {
            let items = value
                .try_iter()
                .ok()?
                .take(limits::VALUE_STEPS as usize + 1)
                .map(|item| Some(Found::new(nested_datum(&item, span, depth_left.checked_sub(1)?)?, span)));
            Datum::List(items.collect::<Option<Vec<_>>>().filter(|items| items.len() <= limits::VALUE_STEPS as usize)?)
        }
        _ => return None,
    })
}
