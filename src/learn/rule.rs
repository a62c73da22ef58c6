//! A locator as the keys that a wrapper would spell, with the price of relying on it.

use std::fmt;
use std::sync::LazyLock;

use crate::wrapper::LOCATOR_KEYS;
use crate::yaml::edit::quote;

/// The keys of `records` that stand before the locator keys.
const LEADING: &[&str] = &["sheet", "within", "table", "header"];
/// The keys that stand after them.
const TRAILING: &[&str] = &[
    "split", "many", "drop", "where", "missing", "fill", "type", "locale", "units", "negative", "dates", "partial",
    "optional", "value", "filled", "shape", "longest",
];

/// The keys in the order in which they apply, which is how people write them.
static ORDER: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let [on_source, on_text] = LOCATOR_KEYS;
    // `lines` cuts the places that were found, and `having` then chooses among the pieces.
    let (finding, choosing) = on_source.split_at(on_source.iter().take_while(|key| **key != "having").count());
    [LEADING, finding, &["lines"], choosing, &["begins"], on_text, TRAILING].concat()
});

#[derive(Clone, Debug, Default)]
pub struct Rule {
    /// Each with its value as YAML.
    keys: Vec<(&'static str, String)>,
    /// Names and labels are cheap, and positions dear: about 0 for a header's name and 2 for an `nth-of-type`.
    pub cost: f32,
}

impl Rule {
    pub fn of(key: &'static str, text: &str, cost: f32) -> Self {
        Self::default().with(key, text, cost)
    }

    pub fn with(&self, key: &'static str, text: &str, cost: f32) -> Self {
        self.with_yaml(key, quote(text), cost)
    }

    /// For a value that is a number, a truth or another locator.
    pub fn with_yaml(&self, key: &'static str, yaml: impl ToString, cost: f32) -> Self {
        let mut keys = self.without(key).keys;
        keys.push((key, yaml.to_string()));
        keys.sort_by_key(|(key, _)| ORDER.iter().position(|known| known == key));
        Self { keys, cost: self.cost + cost }
    }

    /// With the keys of another too.
    pub fn merged(&self, other: &Self) -> Self {
        other.keys.iter().fold(self.clone(), |rule, (key, yaml)| rule.with_yaml(key, yaml, 0.0))
    }

    pub fn priced(&self, cost: f32) -> Self {
        Self { keys: self.keys.clone(), cost: self.cost + cost }
    }

    pub fn without(&self, key: &str) -> Self {
        Self { keys: self.keys.iter().filter(|(own, _)| *own != key).cloned().collect(), cost: self.cost }
    }

    pub fn keys(&self) -> &[(&'static str, String)] {
        &self.keys
    }

    pub fn yaml(&self, key: &str) -> Option<&str> {
        self.keys.iter().find(|(own, _)| *own == key).map(|(_, yaml)| yaml.as_str())
    }

    /// The text of a value that was given as one.
    pub fn text(&self, key: &str) -> Option<String> {
        let yaml = self.yaml(key)?;
        let inner = yaml.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
        Some(inner.map_or(yaml.into(), |inner| inner.replace("''", "'")))
    }

    pub fn has(&self, key: &str) -> bool {
        self.yaml(key).is_some()
    }

    pub fn has_any(&self, keys: &[&str]) -> bool {
        keys.iter().any(|key| self.has(key))
    }

    /// Its keys and values, without the braces.
    pub fn listed(&self) -> String {
        self.keys.iter().map(|(key, yaml)| format!("{key}: {yaml}")).collect::<Vec<_>>().join(", ")
    }

    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    /// Whether, as a field, it starts its search where the field before it stopped.
    pub fn reads_in_turn(&self) -> bool {
        let has_tokens = |yaml: &str| yaml.contains("{start: ") || yaml.contains("{end: ");
        self.keys
            .first()
            .is_some_and(|(key, yaml)| ["start", "end"].contains(key) || (*key == "first" && has_tokens(yaml)))
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{{{}}}", self.listed())
    }
}

/// Each rule once, the cheapest first.
pub fn cheapest_first(mut rules: Vec<Rule>) -> Vec<Rule> {
    rules.sort_by(|a, b| a.keys.cmp(&b.keys).then(a.cost.total_cmp(&b.cost)));
    rules.dedup_by(|a, b| a.keys == b.keys);
    let length = |rule: &Rule| rule.keys.iter().map(|(_, yaml)| yaml.len()).sum::<usize>();
    rules.sort_by(|a, b| a.cost.total_cmp(&b.cost).then(length(a).cmp(&length(b))));
    rules
}

/// A field's name as a condition or a template reads it.
pub fn variable(name: &str) -> String {
    const TAKEN: &[&str] = &[
        "page", "record", "item", "and", "or", "not", "in", "is", "if", "else", "true", "false", "none", "True",
        "False", "None", "loop", "self",
    ];
    let is_word = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    let is_plain = is_word && name.starts_with(|c: char| !c.is_ascii_digit()) && !TAKEN.contains(&name);
    if is_plain { name.into() } else { format!("record[{}]", serde_json::Value::from(name)) }
}
