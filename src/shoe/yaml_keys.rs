//! The keys of an ontology in YAML.

use crate::yaml::{Form, Key, Section};

pub static ONTOLOGY: Section = Section { name: "ontology", groups: &[HEADING, DEFINITIONS] };

static HEADING: &[Key] = &[
    Key::required("ontology", Form::Text, "The ontology's id."),
    Key::required("version", Form::Text, "Its version. Pages name an ontology by its id and version."),
    Key::optional("description", Form::Text, "What the ontology is about."),
    Key::optional("declarators", Form::Text, "The keys of those who declare it."),
    Key::optional("compatible-with", Form::TEXTS, "The earlier versions whose claims it takes in."),
];

static DEFINITIONS: &[Key] = &[
    Key::optional(
        "use",
        Form::Named(&Form::Either(&[Form::Text, Form::Map(&USE)])),
        "For each prefix, the id and version of another ontology: `general-ont 1.0`.",
    ),
    Key::optional(
        "renames",
        Form::Named(&Form::Either(&[Form::Text, Form::Map(&RENAME)])),
        "For each new name, the old one.",
    ),
    Key::optional(
        "types",
        Form::Named(&Form::Either(&[Form::Text, Form::Map(&TYPE)])),
        "For each type of unchecked text, its description.",
    ),
    Key::optional(
        "categories",
        Form::Named(&Form::Either(&[Form::TEXTS, Form::Map(&CATEGORY)])),
        "For each category, its parents. A prefixed name gives another ontology's category more parents.",
    ),
    Key::optional(
        "relations",
        Form::Named(&Form::Either(&[ARGUMENTS, Form::Map(&RELATION)])),
        "For each relation, the types of its arguments: `[Person, STRING]`.",
    ),
    Key::optional(
        "constants",
        Form::Named(&Form::Either(&[Form::TEXTS, Form::Map(&CONSTANT)])),
        "For each constant, its categories.",
    ),
    Key::optional("rules", Form::List(&Form::Map(&RULE)), "Rules by which claims follow from others."),
];

pub static USE: Section = Section {
    name: "use",
    groups: &[&[
        Key::required("id", Form::Text, "The id of the ontology to use."),
        Key::required("version", Form::Text, "Its version."),
        Key::optional("url", Form::Text, "Where `--fetch` gets it."),
    ]],
};

pub static RENAME: Section =
    Section { name: "rename", groups: &[&[Key::required("from", Form::Text, "The old name, such as `cs.Person`.")]] };

pub static TYPE: Section = Section {
    name: "type",
    groups: &[&[Key::optional("description", Form::Text, "What a text of this type looks like.")]],
};

pub static CATEGORY: Section =
    Section { name: "category", groups: &[&[Key::optional("isa", Form::TEXTS, "The category's parents.")], WORDING] };

pub static RELATION: Section = Section {
    name: "relation",
    groups: &[&[Key::required("args", ARGUMENTS, "The types of the relation's arguments, in order.")], WORDING],
};

pub static CONSTANT: Section = Section {
    name: "constant",
    groups: &[&[Key::optional("category", Form::TEXTS, "The categories that the constant belongs to.")]],
};

static WORDING: &[Key] = &[
    Key::optional("description", Form::Text, "What it means, in a sentence."),
    Key::optional("short", Form::Text, "A few words that stand for it in forms and sentences."),
];

static ARGUMENTS: Form = Form::List(&Form::Either(&[Form::Text, Form::Map(&ARGUMENT)]));

pub static ARGUMENT: Section = Section {
    name: "argument",
    groups: &[&[
        Key::required("type", Form::Text, "A category, a defined type, or `STRING`, `NUMBER`, `DATE` or `TRUTH`."),
        Key::optional("short", Form::Text, "A word or two for the argument, such as `days`."),
    ]],
};

pub static RULE: Section = Section {
    name: "rule",
    groups: &[&[
        Key::required("if", Form::TEXTS, "Atoms and comparisons, as in a query: `lent(?copy, ?days), ?days > 28`."),
        Key::required("then", Form::TEXTS, "The atoms that follow: `Overdue(?copy)`."),
        Key::optional("description", Form::Text, "The rule in words, which proofs show."),
    ]],
};
