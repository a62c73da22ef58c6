//! The keys of `ontologies` and `instances`.

use crate::yaml::{Form, Key, Section};

pub static ONTOLOGIES: Form = Form::Named(&Form::Either(&[Form::Text, Form::Map(&ONTOLOGY)]));

pub static ONTOLOGY: Section = Section {
    name: "ontology",
    groups: &[&[
        Key::optional("file", Form::Text, "The ontology's file."),
        Key::optional(
            "url",
            Form::Text,
            "The URL that the markup cites. Without `file`, `--fetch` gets it from there.",
        ),
        Key::optional(
            "namespace",
            Form::Text,
            "The start of a SHOE ontology's IRIs in RDF: `http://example.edu/terms#`.",
        ),
    ]],
};

pub static INSTANCE: Section = Section { name: "instance", groups: &[INSTANCE_KEYS, GUARD_KEYS] };
pub static RELATION: Section = Section { name: "relation", groups: &[RELATION_KEYS, GUARD_KEYS] };
pub static CATEGORY: Section = Section {
    name: "category",
    groups: &[
        &[Key::required("name", Form::Text, "The category, such as `cs.Faculty`, or a template that gives it.")],
        GUARD_KEYS,
    ],
};

static INSTANCE_KEYS: &[Key] = &[
    Key::optional(
        "key",
        Form::Text,
        "A template for the instance's key, which is resolved against the page's URL. Without it, the instance is a blank node.",
    ),
    Key::optional("unique", Form::Flag, "A second record with this key is an error."),
    Key::optional(
        "categories",
        Form::List(&Form::Either(&[Form::Text, Form::Map(&CATEGORY)])),
        "The categories that it belongs to, each fixed or chosen by a template.",
    ),
    Key::optional(
        "relations",
        Form::Named(&Form::List(&Form::Either(&[Form::Text, Form::Map(&RELATION)]))),
        "For each relation, such as `cs.name`, its value or a list of values. The instance is its first argument.",
    ),
    Key::optional("lang", Form::Text, "The language tag of its texts in RDF. It may be a template."),
];

static RELATION_KEYS: &[Key] = &[
    Key::optional(
        "args",
        Form::TEXTS,
        "All the arguments, in order. `me` is the instance, and `'!cs.Red'` a constant.",
    ),
    Key::optional("value", Form::Text, "A template for argument 2. Argument 1 is the instance."),
    Key::optional("instance", Form::Map(&INSTANCE), "Argument 2 is an instance that is described here."),
    Key::optional("ordered", Form::Flag, "The values make one `rdf:List`."),
    Key::optional("lang", Form::Text, "The language tag of the value in RDF. It may be a template."),
    Key::optional("as", Form::Text, "What the value is written as: `key`, `text`, or a datatype such as `xsd:gYear`."),
];

static GUARD_KEYS: &[Key] = &[
    Key::optional(
        "each",
        Form::Text,
        "A field that is a list. This applies once for each of its items, known as `item`.",
    ),
    Key::optional("when", Form::Text, "A condition on the fields. This applies only if it holds."),
];
