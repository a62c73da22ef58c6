//! The one file that knows serde_yaml, which is archived upstream.
//!
//! serde_yaml gives a scalar as typed (`1.10`, not 1.1) only when asked for a string, and gives a position only
//! with an error. So the text is read twice: once for its shape, and once asking for each scalar as a string and
//! refusing it, to learn its place from the refusal.

use std::cell::Cell;
use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::de::{self, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, Visitor};

use super::{Entry, Node, Value};
use crate::diagnostic::{Finding, Source, Span, limits, quoted};

/// Reads a YAML file. A repeated key is added to `findings`; a fault of syntax ends the reading.
pub fn parse(source: &Arc<Source>, findings: &mut Vec<Finding>) -> Result<Node, Finding> {
    let document = || serde_yaml::Deserializer::from_str(source.text());
    let nodes = Cell::new(0);
    let shape = ShapeReader { nodes: &nodes }.deserialize(document()).map_err(|error| syntax_fault(source, &error))?;
    let reader = NodeReader { shape: &shape, source, near: Span::default(), findings };
    reader.deserialize(document()).map_err(|error| syntax_fault(source, &error))
}

fn syntax_fault(source: &Arc<Source>, error: &serde_yaml::Error) -> Finding {
    let said = error.to_string();
    let offset = error.location().map_or(0, |place| source.offset(place.line(), place.column()));
    let origin = source.at(Span::new(offset, source.text().ceil_char_boundary(offset + 1)));
    if said.contains("limit exceeded") {
        let finding = limits::exceeded("this YAML nests too deeply, or its aliases expand too far");
        return finding.at(origin).advise(format!("keep it under {} nodes and 128 levels", limits::YAML_NODES));
    }
    let cause = said.split(" at line ").next().unwrap_or(&said);
    let cause = [TEMPLATE_AS_MAP, TAGGED].into_iter().find(|own| cause.ends_with(own)).unwrap_or(cause);
    let line = &source.text()[source.line_span(origin.line()).range()];
    let help = if line.trim_start_matches(' ').starts_with('\t') {
        "indent with spaces: YAML allows no tabs there"
    } else if cause.contains("escape") {
        "put a text with backslashes in single quotes: '\\d+'"
    } else if cause.contains("more than one document") {
        "remove the second `---`: a file holds one document"
    } else {
        "check the indentation and brackets; put a text in single quotes if it holds `: `, `,` or `#`, or starts with one of `{[&*!|>%@`"
    };
    Finding::error("yaml", format!("this is not YAML that Shod can read: {cause}")).at(origin).advise(help)
}

const TEMPLATE_AS_MAP: &str = "a template without quotes reads as a map";
const TAGGED: &str = "a text that starts with `!` reads as a tag";

enum Shape {
    Scalar { is_number: bool },
    Null,
    List(Vec<Shape>),
    Map(Vec<Shape>),
}

#[derive(Clone, Copy)]
struct ShapeReader<'a> {
    nodes: &'a Cell<usize>,
}

impl<'de> DeserializeSeed<'de> for ShapeReader<'_> {
    type Value = Shape;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Shape, D::Error> {
        self.nodes.set(self.nodes.get() + 1);
        if self.nodes.get() > limits::YAML_NODES {
            return Err(de::Error::custom("node limit exceeded"));
        }
        deserializer.deserialize_any(self)
    }
}

macro_rules! scalars {
    ($($method:ident($kind:ty) => $is_number:literal),*) => {$(
        fn $method<E>(self, _: $kind) -> Result<Shape, E> {
            Ok(Shape::Scalar { is_number: $is_number })
        }
    )*};
}

impl<'de> Visitor<'de> for ShapeReader<'_> {
    type Value = Shape;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a text, a list or a map")
    }

    scalars!(visit_str(&str) => false, visit_bool(bool) => false, visit_f64(f64) => true);
    scalars!(visit_i64(i64) => true, visit_u64(u64) => true, visit_i128(i128) => true, visit_u128(u128) => true);

    fn visit_unit<E>(self) -> Result<Shape, E> {
        Ok(Shape::Null)
    }

    fn visit_none<E>(self) -> Result<Shape, E> {
        Ok(Shape::Map(Vec::new()))
    }

    fn visit_enum<A: EnumAccess<'de>>(self, _: A) -> Result<Shape, A::Error> {
        Err(de::Error::custom(TAGGED))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Shape, A::Error> {
        std::iter::from_fn(|| list.next_element_seed(self).transpose()).collect::<Result<_, _>>().map(Shape::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Shape, A::Error> {
        let mut values = Vec::new();
        while let Some(key) = map.next_key_seed(self)? {
            if matches!(key, Shape::List(_) | Shape::Map(_)) {
                return Err(de::Error::custom(TEMPLATE_AS_MAP));
            }
            values.push(map.next_value_seed(self)?);
        }
        Ok(Shape::Map(values))
    }
}

/// Takes one scalar, and its place.
struct ScalarReader<'a>(&'a Source);

impl<'de> DeserializeSeed<'de> for ScalarReader<'_> {
    type Value = (String, Span);

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        let mut text = String::new();
        let refusal = deserializer.deserialize_str(Refuser(&mut text)).err().map(|error| error.to_string());
        let place = refusal.as_deref().and_then(|said| {
            let (line, column) = said.rsplit_once(" at line ")?.1.split_once(" column ")?;
            Some(self.0.offset(line.parse().ok()?, column.parse().ok()?))
        });
        let start = place.unwrap_or(0);
        let rest = &self.0.text()[start..];
        let quote = usize::from(rest.starts_with(['\'', '"']));
        let length = if rest[quote..].starts_with(&text) {
            (text.len() + 2 * quote).min(rest.len())
        } else {
            rest.find(['\r', '\n']).unwrap_or(rest.len())
        };
        Ok((text, Span::new(start, start + rest.floor_char_boundary(length))))
    }
}

struct Refuser<'a>(&'a mut String);

impl Visitor<'_> for Refuser<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a scalar")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        self.0.push_str(text);
        Err(E::custom(""))
    }
}

struct NodeReader<'a> {
    shape: &'a Shape,
    source: &'a Arc<Source>,
    /// The place of a node that has no scalar to go by.
    near: Span,
    findings: &'a mut Vec<Finding>,
}

impl NodeReader<'_> {
    fn inner<'a>(&'a mut self, shape: &'a Shape, near: Span) -> NodeReader<'a> {
        NodeReader { shape, source: self.source, near, findings: self.findings }
    }
}

impl<'de> DeserializeSeed<'de> for NodeReader<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        if matches!(self.shape, Shape::List(_) | Shape::Map(_)) {
            return deserializer.deserialize_any(self);
        }
        let (text, span) = ScalarReader(self.source).deserialize(deserializer)?;
        if matches!(self.shape, Shape::Null) && text.is_empty() {
            return Ok(Node { value: Value::Blank, span: self.near });
        }
        let is_number = matches!(self.shape, Shape::Scalar { is_number: true });
        Ok(Node { value: Value::Scalar { text, is_number }, span })
    }
}

impl<'de> Visitor<'de> for NodeReader<'_> {
    type Value = Node;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list or a map")
    }

    fn visit_none<E>(self) -> Result<Node, E> {
        Ok(Node { value: Value::Blank, span: self.near })
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Node, A::Error> {
        let Shape::List(shapes) = self.shape else { return Err(de::Error::custom("not a list")) };
        let (mut items, near) = (Vec::new(), self.near);
        for shape in shapes {
            items.extend(list.next_element_seed(self.inner(shape, near))?);
        }
        Ok(Node { span: items.first().map_or(near, |item: &Node| item.span), value: Value::List(items) })
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Node, A::Error> {
        let Shape::Map(shapes) = self.shape else { return Err(de::Error::custom("not a map")) };
        let (mut entries, mut merged, mut seen) = (Vec::new(), Vec::new(), FxHashMap::default());
        for shape in shapes {
            let Some((key, key_span)) = map.next_key_seed(ScalarReader(self.source))? else { break };
            let node = map.next_value_seed(self.inner(shape, key_span))?;
            if key == "<<" && node.items().iter().all(Node::is_map) {
                merged.extend(node.items().iter().cloned());
            } else if let Some(first) = seen.insert(key.clone(), key_span) {
                let finding = Finding::error("repeated-key", format!("the key {} is given twice", quoted(&key)));
                let finding = finding.at(self.source.at(key_span)).also(self.source.at(first), "first given here");
                self.findings.push(finding.advise("keep one; where several values are allowed, list them in `[…]`"));
            } else {
                entries.push(Entry { key, key_span, node });
            }
        }
        for node in merged {
            if let Value::Map(more) = node.value {
                entries
                    .extend(more.into_iter().filter(|entry| seen.insert(entry.key.clone(), entry.key_span).is_none()));
            }
        }
        Ok(Node { span: entries.first().map_or(self.near, |entry| entry.key_span), value: Value::Map(entries) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Node, Finding> {
        parse(&Source::new("a.yaml", text), &mut Vec::new())
    }

    #[test]
    fn scalars_stay_as_typed_and_know_their_place() {
        let text = "é: 1\nb: [NO, 1.10, '007', null]\n";
        let root = read(text).unwrap();
        let items = root.get("b").unwrap().items();
        assert_eq!(items.iter().filter_map(Node::scalar).collect::<Vec<_>>(), ["NO", "1.10", "007", "null"]);
        assert_eq!(
            items.iter().map(|item| &text[item.span.range()]).collect::<Vec<_>>(),
            ["NO", "1.10", "'007'", "null"]
        );
    }

    #[test]
    fn a_merge_key_yields_to_the_keys_beside_it() {
        let root = read("a: &a {x: 1, y: 2}\nb: {<<: *a, y: 3}").unwrap();
        assert_eq!(["x", "y"].map(|key| root.get("b").unwrap().get(key).unwrap().scalar()), [Some("1"), Some("3")]);
    }

    #[test]
    fn aliases_that_multiply_are_refused() {
        let levels = (1..12).map(|n| format!("a{n}: &a{n} [{}]\n", format!("*a{}, ", n - 1).repeat(9)));
        assert_eq!(read(&format!("a0: &a0 x\n{}", levels.collect::<String>())).unwrap_err().code(), "limit");
    }
}
