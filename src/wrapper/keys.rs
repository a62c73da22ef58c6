//! The keys of a wrapper's top level and of its parts. Those of each other section stand beside its compiler.

use super::{compose, conventions, examples, expect, field, links, mapping, records};
use crate::yaml::{Form, Key, Section};

pub static WRAPPER: Section = Section {
    name: "wrapper",
    groups: &[TOP_KEYS, PART_KEYS, conventions::CONVENTION_KEYS, links::KEYS, compose::KEYS],
};

pub static PART: Section = Section {
    name: "part",
    groups: &[
        PART_KEYS,
        &[Key::optional("name", Form::Text, "The part's name, which `shod extract` prints in the column `part`.")],
    ],
};

static TOP_KEYS: &[Key] = &[
    // A file that is only included has none.
    Key::optional("wrapper", Form::Number(1), "The format version: 1. Every wrapper starts with it."),
    Key::optional("ontologies", mapping::ONTOLOGIES, "For each prefix, the file of its ontology."),
    Key::optional("pages", Form::TEXTS, "Files, folders, globs or URLs, read when the command names none."),
    Key::optional(
        "base",
        Form::Text,
        "The URL that a local page's name is resolved against. A template that reads `page.file` gives a page's whole URL.",
    ),
    Key::optional("page", field::FIELDS, "Fields that are read once a page. Templates know them as `page.NAME`."),
    Key::optional(
        "parts",
        Form::List(&Form::Map(&PART)),
        "Several kinds of record from one page, each with its own `records`, `fields` and `instances`.",
    ),
    Key::optional("encoding", Form::Text, "The pages' charset, such as `windows-1252`. By default it is detected."),
    Key::optional(
        "separator",
        Form::Text,
        "The separator of CSV pages: one character, or `tab`. By default it is detected.",
    ),
    Key::optional("missing", Form::TEXTS, "Texts that mean no value in any field: `[n/a, TBA]`."),
    Key::optional(
        "addresses",
        Form::Choice(&conventions::ADDRESSES),
        "With `iri`, one address is one key, whether a page spells it with letters or with escapes.",
    ),
    Key::optional(
        "examples",
        Form::List(&Form::Map(&examples::EXAMPLE)),
        "Records that a page is known to give, for `shod test` and `shod learn --repair`.",
    ),
    Key::optional("shapes", Form::TEXTS, "Files of SHACL shapes that the claims must meet."),
];

static PART_KEYS: &[Key] = &[
    Key::optional("records", Form::Map(&records::RECORDS), "Where the records are. Without it, a page is one record."),
    Key::optional("fields", field::FIELDS, "For each field's name, where it is in a record and how it is read."),
    Key::optional(
        "instances",
        Form::List(&Form::Map(&mapping::INSTANCE)),
        "What each record means: the things that it describes, in the words of an ontology.",
    ),
    Key::optional("expect", Form::Map(&expect::EXPECT), "What each page must give. A page that differs is an error."),
    Key::optional(
        "follow",
        Form::List(&Form::Map(&links::FOLLOW)),
        "Other wrappers, which read the pages that the records link to.",
    ),
];
