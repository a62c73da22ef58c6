//! The `fields` and `page` sections.

use std::sync::Arc;

use regex::Regex;

use super::Compiler;
use super::conventions::CONVENTION_KEYS;
use super::locator::{PLACE_NAMES, STEP_KEYS, Stage, Steps, column_slot, pattern, searches_source};
use super::lookup::LOOKUP;
use super::records::{Dropped, TABLE_KEYS};
use super::values::{KINDS, Mapped};
use crate::diagnostic::limits;
use crate::extract::table::{ColumnKey, HeaderRule, Layout};
use crate::extract::template::{Ingredients, Kind, Shape, Template};
use crate::extract::{Field, Group, Locator, Reads, RecordLocator, Step, Token, Tokens};
use crate::yaml::{Entry, Form, Key, Keys, Node, Section};

/// Levels of nested `fields`. They are compiled and read by recursion.
const NESTED_FIELDS: usize = 32;
const FILLS: [(&str, ()); 1] = [("down", ())];

pub static FIELDS: Form = Form::Named(&Form::Map(&FIELD));
static FIELD: Section = Section { name: "field", groups: &[&STEP_KEYS, OPTION_KEYS, CONVENTION_KEYS, TABLE_KEYS] };

static OPTION_KEYS: &[Key] = &[
    Key::optional("optional", Form::Flag, "The record stands if the field is not found."),
    Key::optional(
        "default",
        Form::Text,
        "A template for a field that is not found, is `missing`, or is not in its `map`.",
    ),
    Key::optional("many", Form::Flag, "Every match, as a list."),
    Key::optional(
        "split",
        Form::TEXTS,
        "Cuts the text into a list at a separator, or at any of several. A tag cuts the source.",
    ),
    Key::optional("lines", Form::Flag, "Cuts the text into a list of its displayed lines."),
    Key::optional("drop", Form::TEXTS, "CSS selectors for parts to leave out, such as footnote marks."),
    Key::optional("missing", Form::TEXTS, "Texts that mean no value: `[n/a, TBA]`."),
    Key::optional("type", Form::Choice(&KINDS), "What the text is read as. The default is `text`."),
    Key::optional(
        "map",
        Form::Either(&[Form::Text, Form::Named(&Form::Text)]),
        "For each text of the page its value, or a CSV file of two such columns. Other text is an error unless there is a `default`.",
    ),
    Key::optional("value", Form::Text, "A template over earlier fields and `page`, in place of a locator."),
    Key::optional("fields", FIELDS, "Nested records: one for each item, or for each row if the field has `table`."),
    Key::optional("fill", Form::Choice(&FILLS), "With `down`, a blank takes the value above it."),
    Key::optional("required", Form::Flag, "An empty value rejects the record."),
    Key::optional(
        "lookup",
        Form::Map(&LOOKUP),
        "Replaces the text by the value that a table, a wrapper or RDF has for it.",
    ),
];

/// Records whose fields are being compiled.
#[derive(Default)]
pub struct Fields {
    pub records: RecordLocator,
    pub drop: Option<Dropped>,
    pub fields: Vec<Field>,
    /// One for each field, then one for each column that only a template names.
    pub shapes: Vec<Shape>,
    /// For each field, the values that its `map` gives.
    pub mapped: Vec<Mapped>,
    /// These are the page's own fields, which later ones read as `page.name`.
    pub is_page: bool,
    /// The fields that these are nested in.
    pub depth: usize,
}

impl Fields {
    fn add(&mut self, field: Field, mapped: Mapped) {
        self.shapes.push(field.shape.clone());
        self.fields.push(field);
        self.mapped.push(mapped);
    }

    /// A field with no options.
    fn plain(&self, shape: Shape, steps: Steps, missing: &[String]) -> Field {
        let locator = Locator { steps, ..Locator::default() };
        Field { shape, locator, drop: self.records.drop.clone(), missing: missing.into(), ..Field::default() }
    }

    fn group_named(&self, name: &str) -> Option<(Step, String)> {
        let number = self.records.pattern.as_ref()?.capture_names().position(|group| group == Some(name))?;
        Some((Step::Group(number), format!("(?<{name}>…)")))
    }

    pub fn into_group(mut self, missing: &[String]) -> Group {
        for shape in self.shapes.split_off(self.fields.len()) {
            let Some(table) = &mut self.records.table else { break };
            let key = match shape.name.parse() {
                Ok(number @ 1..) if table.header == HeaderRule::Rows(0) => ColumnKey::Number(number),
                _ => ColumnKey::Name(vec![shape.name.clone()]),
            };
            let step = (Step::Column(column_slot(table, key, false)), format!("column: {}", shape.name));
            self.fields.push(self.plain(shape, vec![step], missing));
        }
        let names = self.fields.iter().map(|field| field.shape.name.clone()).collect();
        Group { records: self.records, fields: self.fields, names }
    }
}

impl Compiler<'_> {
    pub(super) fn page_fields(&mut self, node: Option<&Node>) -> Fields {
        let mut fields = Fields { is_page: true, ..Fields::default() };
        for entry in node.map(|node| self.yaml.entries(node, "`page`")).unwrap_or_default() {
            let earlier = fields.shapes.clone();
            self.field(entry, &mut fields, &earlier);
        }
        fields
    }

    pub(super) fn record_fields(&mut self, node: Option<&Node>, fields: &mut Fields, page: &[Shape]) {
        let entries = node.map(|node| self.yaml.entries(node, "`fields`")).unwrap_or_default();
        let groups = fields.records.pattern.iter().flat_map(Regex::capture_names).flatten();
        let unlisted: Vec<String> =
            groups.filter(|name| entries.iter().all(|entry| entry.key != *name)).map(String::from).collect();
        for name in unlisted {
            let steps = fields.group_named(&name).into_iter().collect();
            let field = fields.plain(Shape::text(&name, &self.conventions), steps, &self.missing);
            fields.add(Field { is_optional: true, ..field }, Vec::new());
        }
        for entry in entries {
            self.field(entry, fields, page);
        }
        match &mut fields.records.table {
            _ if !fields.fields.is_empty() => {}
            Some(table) if table.layout != Layout::Cross => table.takes_all = true,
            table => {
                let headings = [("row", Step::RowHeading), ("column", Step::ColumnHeading)];
                let headings = headings.into_iter().filter(|_| table.is_some());
                let named: Vec<_> = headings.map(|(name, step)| (name, vec![(step, "heading".into())])).collect();
                for (name, steps) in named.into_iter().chain([("text", Steps::new())]) {
                    let field = fields.plain(Shape::text(name, &self.conventions), steps, &self.missing);
                    fields.add(field, Vec::new());
                }
            }
        }
    }

    fn field(&mut self, entry: &Entry, owner: &mut Fields, page: &[Shape]) {
        let keys = self.yaml.keys(&entry.node, &format!("the field `{}`", entry.key), &FIELD);
        self.check_combination(entry, keys, owner);
        let mut shape = self.shape(&entry.key, keys);
        let is_optional = self.yaml.flag(keys, "optional");
        let (mut locator, split) = self.field_locator(entry, keys, owner, is_optional || keys.has("default"));
        locator.reads = match shape.kind {
            Kind::Html => Reads::Source,
            Kind::Url => Reads::Link,
            _ if keys.has("fields") => Reads::Traced,
            _ => Reads::Shown,
        };
        let drop = self.dropped(keys, owner.drop.as_ref());
        let nested = self.nested(keys, drop.clone(), page, owner.depth + 1);
        shape.fields = nested.iter().flat_map(|group| &group.fields).map(|field| field.shape.clone()).collect();
        shape.is_list =
            locator.many || split.is_some() || keys.has("table") || locator.steps.iter().any(|(step, _)| step.is_cut());
        let value = keys.get("value").and_then(|node| self.template(node, owner, page, None));
        shape.is_list |= value.as_ref().and_then(|value| value.shape.as_ref()).is_some_and(|read| read.is_list);
        let lookup = keys.get("lookup").and_then(|node| self.lookup(node)).map(Box::new);
        shape.lookup = lookup.as_ref().map(|lookup| lookup.number);
        // A nested field's references would mean other fields outside its record.
        if let Some(value) = value.as_ref().filter(|_| owner.depth == 0) {
            shape.looked_up.clone_from(&value.lookups);
        }
        let default = keys.get("default").and_then(|node| self.default(node, &shape, owner, page));
        let (map, mapped) = keys.get("map").map(|node| self.value_table(node)).unzip();
        // Before a look-up, what `map` gives is not yet the value.
        let mut mapped = mapped.filter(|_| !keys.has("lookup"));
        if let Some((node, text)) = keys.get("default").zip(default.as_ref().and_then(Template::constant)) {
            mapped.get_or_insert_default().push((text.into(), self.yaml.at(node.span)));
        }
        let mapped = mapped.unwrap_or_default();
        self.check_constants(&mapped, &shape);
        let is_always_mapped = map.is_some() && default.as_ref().is_none_or(|it| it.constant().is_some());
        shape.ingredients = match (&map, &value) {
            _ if shape.kind != Kind::Text || keys.has("lookup") => None,
            (Some(map), _) if is_always_mapped => {
                let texts = map.values().chain(default.iter().filter_map(Template::constant));
                Some(Ingredients::of_constants(texts).into())
            }
            // The field's own keys say how its text is to be read.
            (None, Some(value)) if keys.any_of(CONVENTION_KEYS).is_none() && !keys.has("fill") => {
                Some(value.ingredients.clone().into())
            }
            _ => None,
        };
        let (drop, missing) = (drop.map(|(_, selector)| selector), self.missing(keys));
        let is_required = self.yaml.flag(keys, "required");
        if let (true, true, Some(entry)) = (is_required, is_optional, keys.entry("required")) {
            self.yaml.refuse(entry.key_span, "a field cannot be both `required` and `optional`", "keep one of them");
        }
        let fills_down = keys.entry("fill").is_some_and(|entry| self.fills_down(entry, owner));
        let field = Field {
            shape,
            locator,
            value,
            drop,
            split,
            missing,
            map,
            lookup,
            default,
            is_optional,
            is_required,
            fills_down,
            nested,
        };
        owner.add(field, mapped);
    }

    fn fills_down(&mut self, entry: &Entry, owner: &Fields) -> bool {
        if owner.is_page {
            self.yaml.refuse(entry.key_span, "a page field has no record above it", "leave `fill` out");
        }
        self.yaml.choice(&entry.node, &FILLS).is_some()
    }

    /// In its own `default`, a field's name is the text that was found.
    fn default(&mut self, node: &Node, field: &Shape, owner: &mut Fields, page: &[Shape]) -> Option<Template> {
        owner.shapes.push(Shape::text(&field.name, &field.conventions));
        let page = if owner.is_page { &owner.shapes.clone() } else { page };
        let template = self.template(node, owner, page, None);
        owner.shapes.pop();
        template
    }

    fn check_combination(&mut self, entry: &Entry, keys: Keys<'_>, owner: &Fields) {
        let on_source = [PLACE_NAMES, &["attr", "lines", "fields", "drop", "table"]].concat();
        self.refuse_together(
            keys,
            "value",
            &on_source,
            "a computed field has no source to search; narrow its text with `regex`",
        );
        self.refuse_together(
            keys,
            "fields",
            &["type", "map", "lookup", "default", "missing"],
            "move it to one of the nested fields",
        );
        let is_sideways = owner.records.table.as_ref().is_some_and(|table| table.layout == Layout::Sideways);
        if is_sideways && keys.any(&["column", "value", "preceding", "first"]).is_none() {
            let help = "such a record is no one piece of the source; name its row with `column`";
            self.yaml.refuse(entry.key_span, "a field of a sideways table needs `column`", help);
        }
        if keys.has("table") {
            self.yaml.required(keys, "fields", &entry.node, "{name: {column: 1}}");
        }
    }

    fn field_locator(
        &mut self,
        entry: &Entry,
        keys: Keys<'_>,
        owner: &mut Fields,
        is_optional: bool,
    ) -> (Locator, Option<Regex>) {
        let has_own_place = keys.any(&["preceding", "value"]).is_some();
        let mut steps: Steps = owner.group_named(&entry.key).filter(|_| !has_own_place).into_iter().collect();
        let row = &mut owner.records.table.as_mut().map(|table| (table, is_optional));
        steps.extend(self.steps(keys, &[Stage::Place], row));
        let Separators { at_markup, at_texts, in_text } = self.separators(keys);
        let later = self.steps(keys, &[Stage::Filter, Stage::Text, Stage::Choice], row);
        // Lines and tags cut the place that is found, and `first` may be what finds it.
        if keys.get("first").is_some_and(searches_source) || keys.has("json") {
            steps.extend(later.into_iter().chain(at_markup));
        } else {
            steps.extend(at_markup.into_iter().chain(later));
        }
        steps.extend(at_texts);
        (Locator { steps, many: self.yaml.flag(keys, "many"), ..Locator::default() }, in_text)
    }

    fn separators(&mut self, keys: Keys<'_>) -> Separators {
        let (mut separators, mut texts) = (Separators::default(), Vec::new());
        separators.at_markup.extend(self.yaml.flag(keys, "lines").then(|| (Step::CutLines, "lines".into())));
        let Some(node) = keys.get("split") else { return separators };
        let has_source = !keys.has("value");
        for item in node.items() {
            let Some(text) = self.yaml.text(item) else { continue };
            let is_tag = text.trim().starts_with('<') && text.trim().ends_with('>');
            if text.is_empty() {
                self.yaml.refuse(item.span, "a separator cannot be empty", "give the text between items: `split: ';'`");
            } else if has_source && ["\n", "\\n"].contains(&text) {
                separators.at_markup.push((Step::CutLines, "split".into()));
            } else if has_source && (is_tag || keys.has("fields")) {
                let end = self.yaml.accept(Token::parse(text), item.span);
                let cuts = if is_tag { &mut separators.at_markup } else { &mut separators.at_texts };
                cuts.push((Step::Cut(Tokens { start: None, end }), "split".into()));
            } else {
                texts.push(text);
            }
        }
        separators.in_text = if texts.is_empty() { None } else { self.yaml.accept(pattern(&any_of(texts)), node.span) };
        separators
    }

    fn nested(&mut self, keys: Keys<'_>, drop: Option<Dropped>, page: &[Shape], depth: usize) -> Option<Group> {
        if let Some(entry) = keys.entry("fields").filter(|_| depth > NESTED_FIELDS) {
            let finding = limits::exceeded(format!("`fields` nest over {NESTED_FIELDS} levels deep here"));
            self.yaml.report(finding.advise("read the inner records in a part of their own"), entry.key_span);
            return None;
        }
        let table = self.table(keys);
        let selector = drop.as_ref().map(|(_, selector)| Arc::clone(selector));
        let records = RecordLocator { table, drop: selector, ..RecordLocator::default() };
        let mut fields = Fields { records, drop, depth, ..Fields::default() };
        self.record_fields(Some(keys.get("fields")?), &mut fields, page);
        Some(fields.into_group(&self.missing))
    }
}

/// Where a field is cut into items.
#[derive(Default)]
struct Separators {
    /// Tags and line ends, which are gone from a text, and so are cut in the source before `regex`.
    at_markup: Steps,
    /// Texts that are cut in the source after `regex`, because nested fields need it.
    at_texts: Steps,
    in_text: Option<Regex>,
}

/// A regular expression for the longest of these texts that fits, with any white space for a space.
fn any_of(mut texts: Vec<&str>) -> String {
    texts.sort_by_key(|text| std::cmp::Reverse(text.len()));
    let spaced = |text: &str| text.split(char::is_whitespace).map(regex::escape).collect::<Vec<_>>().join(r"\s*\s");
    texts.into_iter().map(spaced).collect::<Vec<_>>().join("|")
}
