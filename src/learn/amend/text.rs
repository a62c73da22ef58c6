//! A wrapper's YAML as locators. An edit changes single keys, so comments and options stay.

use crate::diagnostic::Finding;
use crate::learn::rule::Rule;
use crate::learn::verify::entries;
use crate::wrapper::{LOCATOR_KEYS, RECORDS};
use crate::yaml::blocks::{parse, set_in};
use crate::yaml::edit::Step::{self, Index, Key};
use crate::yaml::edit::{self, quote};
use crate::yaml::{Node, Value};

/// The keys of `records` that bound or filter them, and do not cut the page into records.
pub const BOUNDING_KEYS: [&str; 5] = ["sheet", "within", "where", "drop", "hidden"];

#[derive(Clone, Debug)]
pub struct Text {
    pub yaml: String,
    /// The one that is changed, if it has `parts`.
    pub part: Option<usize>,
}

/// A value on one line.
fn flow(node: &Node) -> String {
    match &node.value {
        Value::Scalar { text, is_number } if *is_number || ["true", "false"].contains(&text.as_str()) => text.clone(),
        Value::Scalar { text, .. } => quote(text),
        Value::Blank => "{}".into(),
        Value::List(items) => format!("[{}]", items.iter().map(flow).collect::<Vec<_>>().join(", ")),
        Value::Map(entries) => {
            let members = entries.iter().map(|entry| format!("{}: {}", quote(&entry.key), flow(&entry.node)));
            format!("{{{}}}", members.collect::<Vec<_>>().join(", "))
        }
    }
}

impl Text {
    pub fn path<'k>(&self, keys: &[&'k str]) -> Vec<Step<'k>> {
        let part = self.part.into_iter().flat_map(|part| [Key("parts"), Index(part)]);
        part.chain(keys.iter().map(|key| Key(key))).collect()
    }

    pub fn get(&self, keys: &[&str]) -> Option<Node> {
        let root = parse(&self.yaml).ok()?;
        let part = self.part.map_or(Some(&root), |part| root.get("parts")?.items().get(part))?;
        keys.iter().try_fold(part, |node, key| node.get(key)).cloned()
    }

    pub fn fields(&self) -> Vec<String> {
        self.get(&["fields"]).iter().flat_map(entries).map(|entry| entry.key.clone()).collect()
    }

    /// The fields that are found on the page, and not computed.
    pub fn located_fields(&self) -> Vec<String> {
        self.fields().into_iter().filter(|field| self.check_located(field).is_ok()).collect()
    }

    pub fn check_located(&self, field: &str) -> Result<(), Finding> {
        if self.get(&["fields", field, "value"]).is_none() {
            return Ok(());
        }
        Err(Finding::error("not-learnt", format!("`{field}` is computed by its `value`, and has no place on the page"))
            .advise("correct the field that it is computed from, or choose another name"))
    }

    /// Whether it has no field yet, and does not say what a record is.
    pub fn cuts_nothing(&self) -> bool {
        self.fields().is_empty() && self.records().keys().iter().all(|(key, _)| BOUNDING_KEYS.contains(key))
    }

    fn rule(&self, keys: &[&str], wanted: &[&'static str]) -> Rule {
        let Some(node) = self.get(keys) else { return Rule::default() };
        let given = wanted.iter().filter_map(|key| Some((*key, node.get(key)?)));
        given.fold(Rule::default(), |rule, (key, value)| rule.with_yaml(key, flow(value), 0.0))
    }

    pub fn records(&self) -> Rule {
        self.rule(&["records"], &RECORDS.keys().map(|key| key.name).collect::<Vec<_>>())
    }

    /// The keys that say where a field is, without its options.
    pub fn locator(&self, field: &str) -> Rule {
        self.rule(&["fields", field], &LOCATOR_KEYS.concat())
    }

    pub fn set(&self, keys: &[&str], value: &str) -> Option<Self> {
        Some(Self { yaml: edit::set(&self.yaml, &self.path(keys), value).ok()?, part: self.part })
    }

    pub fn without(&self, keys: &[&str]) -> Option<Self> {
        Some(Self { yaml: edit::remove(&self.yaml, &self.path(keys)).ok()?, part: self.part })
    }

    /// Gives the map at some keys the members of `new` in place of those of `old`.
    fn exchange(&self, keys: &[&str], old: &Rule, new: &Rule) -> Option<Self> {
        let mut text = self.clone();
        for (key, value) in new.keys().iter().filter(|(key, value)| old.yaml(key) != Some(value)) {
            text = text.set(&[keys, &[*key]].concat(), value)?;
        }
        for (key, _) in old.keys().iter().filter(|(key, _)| !new.has(key)) {
            text = text.without(&[keys, &[*key]].concat())?;
        }
        Some(text)
    }

    pub fn with_records(&self, rule: &Rule) -> Option<Self> {
        if rule.is_empty() { self.without(&["records"]) } else { self.exchange(&["records"], &self.records(), rule) }
    }

    /// Adds a field, or gives it another locator. A link gets `type: url`.
    pub fn with_locator(&self, field: &str, rule: &Rule) -> Option<Self> {
        let is_link = |rule: &Rule| rule.text("attr").is_some_and(|name| name == "href") && !rule.has("regex");
        let typed = |rule: &Rule| if is_link(rule) { rule.with("type", "url", 0.0) } else { rule.clone() };
        let Some(node) = self.get(&["fields", field]) else {
            let yaml = set_in(&self.yaml, &self.path(&["fields"]), field, &typed(rule).to_string()).ok()?;
            return Some(Self { yaml, part: self.part });
        };
        let old = self.locator(field);
        let was_url = is_link(&old) && node.get("type").and_then(Node::scalar) == Some("url");
        let new = if node.get("type").is_none() || was_url { typed(rule) } else { rule.clone() };
        let says_what_if_missing = ["default", "required"].iter().any(|key| node.get(key).is_some());
        let new = if says_what_if_missing { new.without("optional") } else { new };
        self.exchange(&["fields", field], &if was_url { typed(&old) } else { old }, &new)
    }

    pub fn is_optional(&self, field: &str) -> bool {
        self.get(&["fields", field, "optional"]).is_some_and(|node| node.scalar() == Some("true"))
    }

    pub fn with_optional(&self, field: &str) -> Option<Self> {
        self.with_locator(field, &optional(&self.locator(field)))
    }

    /// With a further condition that each record must meet.
    pub fn with_condition(&self, condition: &str) -> Option<Self> {
        let bracketed = |text: &str| if text.contains(" or ") { format!("({text})") } else { text.into() };
        let whole = match self.condition() {
            Some(old) => format!("{} and {}", bracketed(&old), bracketed(condition)),
            None => condition.into(),
        };
        self.set(&["records", "where"], &quote(&whole))
    }

    pub fn condition(&self) -> Option<String> {
        self.get(&["records", "where"])?.scalar().map(String::from)
    }
}

pub fn optional(rule: &Rule) -> Rule {
    rule.with_yaml("optional", true, 0.0)
}
