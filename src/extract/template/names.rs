//! What a template may name, known before any page is read.

use std::sync::Arc;

use super::Ingredients;
use crate::diagnostic::{Finding, quoted, suggestion};
use crate::value::Conventions;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Text,
    Url,
    Number,
    Date,
    Duration,
    Truth,
    Html,
}

/// What a field will hold.
#[derive(Clone, Debug, Default)]
pub struct Shape {
    pub name: String,
    pub kind: Kind,
    pub is_list: bool,
    /// Those of a nested record.
    pub fields: Vec<Shape>,
    pub conventions: Conventions,
    /// Set for a text that a `value` or a `map` makes.
    pub ingredients: Option<Arc<Ingredients>>,
    /// The number of its own look-up.
    pub lookup: Option<usize>,
    /// For a computed field, the look-ups of the fields that it is made of.
    pub looked_up: Vec<(usize, Reference)>,
}

impl Shape {
    pub fn text(name: &str, conventions: &Conventions) -> Self {
        Self { name: name.into(), conventions: conventions.clone(), ..Self::default() }
    }

    /// Those by which its text in a template is read. A typed value prints in its plain form, however the page wrote it.
    pub fn printed_conventions(&self) -> Conventions {
        match self.kind {
            Kind::Number | Kind::Date | Kind::Duration => self.conventions.of_printed_values(),
            _ => self.conventions.clone(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Root {
    Field(usize),
    Page(usize),
    Url,
    File,
    Index,
    Item,
}

/// A value that a template reads: a root, and the fields of nested records below it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reference {
    pub root: Root,
    pub below: Vec<usize>,
}

pub struct Names<'a> {
    pub fields: &'a mut Vec<Shape>,
    pub page: &'a [Shape],
    /// What `each` binds.
    pub item: Option<Shape>,
    /// The records are a table's rows and no fields are given, so a new name is a column.
    pub takes_columns: bool,
    /// Those of the wrapper as a whole.
    pub conventions: &'a Conventions,
}

impl Names<'_> {
    /// What a dotted path means. `None` for `page` or `record` as a whole.
    pub fn resolve(&mut self, path: &[&str]) -> Result<Option<(Reference, Shape)>, Finding> {
        let builtin = |kind| Shape { kind, ..Shape::text(&path.join("."), self.conventions) };
        let is_field = self.has_field(path[0]);
        let (root, shape, rest) = match (path, &self.item) {
            (["item", rest @ ..], Some(item)) => (Root::Item, item.clone(), rest),
            (["page" | "record"], _) if !is_field => return Ok(None),
            (["page", name, rest @ ..], _) if !is_field => match self.page.iter().position(|field| field.name == *name)
            {
                Some(index) => (Root::Page(index), self.page[index].clone(), rest),
                None if *name == "url" => (Root::Url, builtin(Kind::Url), rest),
                None if *name == "file" => (Root::File, builtin(Kind::Text), rest),
                None => {
                    return Err(unknown(
                        name,
                        "page fields",
                        self.page.iter().map(|field| field.name.as_str()).chain(["url", "file"]),
                    ));
                }
            },
            (["record", "index", rest @ ..], _) if !is_field => (Root::Index, builtin(Kind::Number), rest),
            (["record", name, rest @ ..], _) if !is_field => {
                self.field(name).map(|(root, shape)| (root, shape, rest))?
            }
            (path, _) => self.field(path[0]).map(|(root, shape)| (root, shape, &path[1..]))?,
        };
        let (mut reference, mut shape) = (Reference { root, below: Vec::new() }, shape);
        for name in rest {
            let index = shape.fields.iter().position(|field| field.name == *name).filter(|_| !shape.is_list);
            reference.below.push(index.ok_or_else(|| no_part(&shape, name))?);
            shape = shape.fields.swap_remove(reference.below[reference.below.len() - 1]);
        }
        Ok(Some((reference, shape)))
    }

    pub fn has_field(&self, name: &str) -> bool {
        self.fields.iter().any(|field| field.name == name)
    }

    fn field(&mut self, name: &str) -> Result<(Root, Shape), Finding> {
        if self.takes_columns && !self.has_field(name) {
            self.fields.push(Shape::text(name, self.conventions));
        }
        let index = self.fields.iter().position(|field| field.name == name).ok_or_else(|| {
            let finding = unknown(name, "fields known here", self.fields.iter().map(|field| field.name.as_str()));
            match self.fields.iter().find(|field| field.name.split(['-', ' ']).next() == Some(name)) {
                _ if self.page.iter().any(|field| field.name == name) => {
                    finding.advise(format!("did you mean `page.{name}`?"))
                }
                _ if name == "params" => finding.advise("list the params under `params`, each with its usual value"),
                _ if name == "item" => finding.advise("`item` is known only beside `each`"),
                Some(field) => {
                    finding.advise(format!("write `record[\"{}\"]` for a name with a space or a hyphen", field.name))
                }
                None => finding,
            }
        })?;
        Ok((Root::Field(index), self.fields[index].clone()))
    }
}

fn unknown<'a>(name: &str, kind: &str, known: impl Iterator<Item = &'a str>) -> Finding {
    Finding::error("unknown-field", format!("there is no field {}", quoted(name))).advise(suggestion(name, kind, known))
}

fn no_part(shape: &Shape, name: &str) -> Finding {
    let help = match shape {
        Shape { is_list: true, .. } if !shape.fields.is_empty() => {
            format!("it is a list: add `each: {}` and write `item.{name}`", shape.name)
        }
        _ if shape.fields.is_empty() => {
            format!("to change a value, use a filter: `{} | lower`, `{0} | split(',')`", shape.name)
        }
        _ => suggestion(name, "fields in it", shape.fields.iter().map(|field| &field.name)),
    };
    Finding::error("unknown-field", format!("{} has no field {}", quoted(&shape.name), quoted(name))).advise(help)
}
