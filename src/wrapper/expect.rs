//! The `expect` section, which guards against drift.

use super::Compiler;
use super::locator::pattern;
use crate::diagnostic::quoted;
use crate::extract::{Expect, FieldExpect, Group};
use crate::yaml::{Form, Key, Node, Section};

pub static EXPECT: Section = Section {
    name: "expect",
    groups: &[&[
        Key::optional(
            "records",
            Form::Either(&[Form::Number(0), Form::Map(&COUNT)]),
            "How many records each page gives: a number, or `{min, max}`.",
        ),
        Key::optional("fields", Form::Named(&Form::Map(&FIELD)), "For each field's name, what its values are like."),
    ]],
};

static COUNT: Section = Section {
    name: "expected-count",
    groups: &[&[
        Key::optional("min", Form::Number(0), "The fewest records of a page. The default is 1."),
        Key::optional("max", Form::Number(0), "The most records of a page."),
    ]],
};

static FIELD: Section = Section {
    name: "expected-field",
    groups: &[&[
        Key::optional("filled", Form::Text, "The least share of the records that have a value: `75%`."),
        Key::optional("shape", Form::Text, "A regular expression that each value matches as a whole."),
        Key::optional("longest", Form::Number(1), "The most characters of a value."),
    ]],
};

impl Compiler<'_> {
    pub(super) fn expect(&mut self, node: Option<&Node>, group: &Group) -> Expect {
        let mut expect = Expect::default();
        let Some(keys) = node.map(|node| self.yaml.keys(node, "`expect`", &EXPECT)) else {
            return expect;
        };
        keys.get("records").inspect(|records| self.expected_count(records, &mut expect));
        if let Some(fields) = keys.get("fields") {
            let names: Vec<&str> = group.names.iter().map(String::as_str).collect();
            let listed = self.yaml.keys_among(fields, "`expect.fields`", &names);
            let described = names.iter().enumerate().filter_map(|(field, name)| Some((field, listed.entry(name)?)));
            expect.fields = described.map(|(field, at)| self.expected_field(field, &at.key, &at.node)).collect();
        }
        expect
    }

    fn expected_count(&mut self, records: &Node, expect: &mut Expect) {
        if records.is_number() {
            let exact = self.yaml.number(records, 0).unwrap_or(1);
            (expect.least, expect.most) = (exact, exact);
            return;
        }
        let keys = self.yaml.keys(records, "`expect.records`", &COUNT);
        expect.least = keys.get("min").and_then(|node| self.yaml.number(node, 0)).unwrap_or(expect.least);
        expect.most = keys.get("max").and_then(|node| self.yaml.number(node, expect.least)).unwrap_or(expect.most);
    }

    fn expected_field(&mut self, field: usize, name: &str, node: &Node) -> FieldExpect {
        let keys = self.yaml.keys(node, &format!("what is expected of `{name}`"), &FIELD);
        let whole = |text: &str| pattern(text).and_then(|_| Ok((text.into(), pattern(&format!("^(?:{text})$"))?)));
        FieldExpect {
            field,
            name: name.into(),
            filled: keys.get("filled").and_then(|node| self.percentage(node)).unwrap_or(0),
            shape: self.parsed(keys, "shape", whole),
            longest: keys.get("longest").and_then(|node| self.yaml.number(node, 1)).unwrap_or(usize::MAX),
            origin: self.yaml.at(node.span),
        }
    }

    fn percentage(&mut self, node: &Node) -> Option<usize> {
        let text = self.yaml.text(node)?;
        let share = text.strip_suffix('%').and_then(|number| number.trim().parse().ok()).filter(|&share| share <= 100);
        if share.is_none() {
            self.yaml.refuse(node.span, format!("{} is not a share", quoted(text)), "give one from `0%` to `100%`");
        }
        share
    }
}
