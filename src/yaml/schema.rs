//! The tables of a loader's keys as a JSON Schema, in draft 7, which editors know best.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::keys::{Choices, TRUTHS};
use super::{Form, Key, Section};

const DRAFT: &str = "http://json-schema.org/draft-07/schema#";

/// The schema of a file whose top level is `root`.
pub fn json_schema(title: &str, root: &Section) -> Value {
    let mut definitions = Definitions::default();
    let mut schema = definitions.object(root);
    schema["$schema"] = DRAFT.into();
    schema["title"] = title.into();
    schema["type"] = "object".into();
    schema["definitions"] = json!(definitions.0);
    schema
}

/// The schemas that others refer to, by name.
#[derive(Default)]
struct Definitions(BTreeMap<&'static str, Value>);

impl Definitions {
    fn object(&mut self, section: &Section) -> Value {
        let properties: BTreeMap<&str, Value> = section.keys().map(|key| (key.name, self.property(key))).collect();
        let required: Vec<&str> = section.keys().filter(|key| key.is_required).map(|key| key.name).collect();
        let mut schema = json!({"properties": properties, "additionalProperties": false});
        if required.is_empty() {
            // A key with nothing after it is an empty map.
            schema["type"] = json!(["object", "null"]);
        } else {
            schema["type"] = "object".into();
            schema["required"] = required.into();
        }
        schema
    }

    fn property(&mut self, key: &Key) -> Value {
        let value = self.value(key.form);
        // Draft 7 ignores whatever stands beside `$ref`.
        let mut schema = if value.get("$ref").is_some() { json!({"allOf": [value]}) } else { value };
        schema["description"] = key.description.into();
        schema
    }

    fn value(&mut self, form: Form) -> Value {
        match form {
            // Shod takes every scalar as it is typed, while other readers of YAML give `1.0`, `true` and `null` types.
            Form::Text => self.define("text", |_| json!({"type": ["string", "number", "boolean", "null"]})),
            Form::Flag => self
                .define("flag", |own| json!({"anyOf": [{"type": "boolean"}, {"enum": TRUTHS.words()}, own.param()]})),
            Form::Number(least) => {
                let in_quotes = json!({"type": "string", "pattern": "^[0-9]+$"});
                json!({"anyOf": [{"type": "integer", "minimum": least}, in_quotes, self.param()]})
            }
            Form::Choice(choices) => json!({"anyOf": [{"enum": choices.words()}, self.param()]}),
            Form::Map(section) => self.define(section.name, |own| own.object(section)),
            Form::Named(member) => json!({"type": ["object", "null"], "additionalProperties": self.value(*member)}),
            Form::List(item) => {
                let item = self.value(*item);
                json!({"anyOf": [item, {"type": ["array", "null"], "items": item}]})
            }
            Form::Either(forms) => json!({"anyOf": Vec::from_iter(forms.iter().map(|form| self.value(*form)))}),
            Form::Anything => json!({}),
        }
    }

    /// A param may stand in the place of any word or number.
    fn param(&mut self) -> Value {
        self.define("param", |_| json!({"type": "string", "pattern": r"\{\{"}))
    }

    /// A reference to a definition, which is made the first time.
    fn define(&mut self, name: &'static str, make: impl FnOnce(&mut Self) -> Value) -> Value {
        if !self.0.contains_key(name) {
            // Its place is held first, since a section may lead back to itself.
            self.0.insert(name, Value::Null);
            let schema = make(self);
            self.0.insert(name, schema);
        }
        json!({"$ref": format!("#/definitions/{name}")})
    }
}
