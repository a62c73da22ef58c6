//! An ontology in the YAML form.

use super::speller::Speller;
use crate::diagnostic::Finding;
use crate::model::{Argument, Import, Ontology, Rule, Symbol};
use crate::shoe::Notation;

/// What it cannot say goes to `findings`.
pub fn yaml(ontology: &Ontology, findings: &mut Vec<Finding>) -> String {
    let speller = &Speller::new(ontology);
    findings.extend(speller.lost_axioms());
    // Here a built-in name needs its dot only where the ontology has that name too.
    let name = |symbol: &Symbol| match speller.name(symbol) {
        dotted if dotted.starts_with('.') && !ontology.names.contains_key(&dotted[1..]) => dotted[1..].to_string(),
        name => name,
    };
    let names = |symbols: &[Symbol]| one_or_list(symbols.iter().map(|symbol| scalar(&name(symbol))).collect());
    let argument = |Argument { kind, short }: &Argument| match (scalar(&name(&speller.kind(kind))), short) {
        (kind, Some(short)) => format!("{{type: {kind}, short: {}}}", scalar(short)),
        (kind, None) => kind,
    };
    let mut text = heading(ontology);
    let mut section = |title: &str, entries: Vec<(String, String)>| {
        text.extend((!entries.is_empty()).then(|| format!("\n{title}:\n")));
        let line = |(key, value): (String, String)| format!("  {}: {value}", scalar(&key)).replace(": \n", ":\n");
        text.extend(entries.into_iter().map(|entry| line(entry).trim_end().to_string() + "\n"));
    };
    section("use", ontology.scope.imports().iter().filter_map(import).collect());
    section(
        "renames",
        ontology.renames.iter().map(|it| (it.to.clone(), scalar(&speller.original(&it.from)))).collect(),
    );
    let types = ontology.types.iter().filter(|kind| speller.is_own(&kind.symbol));
    section(
        "types",
        types.map(|it| (name(&it.symbol), it.description.as_deref().map(scalar).unwrap_or_default())).collect(),
    );
    let categories = speller.categories().into_iter().map(|category| {
        (
            speller.original(&category.symbol),
            worded("isa", names(&category.parents), &category.description, &category.short),
        )
    });
    section("categories", categories.collect());
    let relations = ontology.relations.iter().filter(|relation| speller.is_own(&relation.symbol)).map(|relation| {
        let arguments = list(relation.arguments.iter().map(argument).collect());
        (name(&relation.symbol), worded("args", arguments, &relation.description, &relation.short))
    });
    section("relations", relations.collect());
    section("constants", ontology.constants.iter().map(|it| (name(&it.symbol), names(&it.categories))).collect());
    text.extend((!ontology.rules.is_empty()).then_some("\nrules:\n"));
    text.extend(ontology.rules.iter().map(|it| rule(it, Notation(&name))));
    text
}

fn heading(ontology: &Ontology) -> String {
    let compatible: Vec<String> = ontology.compatible_with.iter().map(|version| scalar(version)).collect();
    let entries = [
        ("ontology", Some(scalar(&ontology.name.id))),
        ("version", Some(scalar(&ontology.name.version))),
        ("description", ontology.description.as_deref().map(scalar)),
        ("declarators", ontology.declarators.as_deref().map(scalar)),
        ("compatible-with", (!compatible.is_empty()).then(|| list(compatible))),
    ];
    entries.into_iter().filter_map(|(key, value)| Some(format!("{key}: {}\n", value?))).collect()
}

fn import(import: &Import) -> Option<(String, String)> {
    let name = &import.ontology.as_ref()?.name;
    let value = match (&import.url, name.version.contains(' ')) {
        (None, false) => scalar(&name.to_string()),
        (url, _) => {
            let url = url.as_deref().map(|url| format!(", url: {}", scalar(url))).unwrap_or_default();
            format!("{{id: {}, version: {}{url}}}", scalar(&name.id), scalar(&name.version))
        }
    };
    Some((import.prefix.clone(), value))
}

/// A definition's main value alone, or a map that has it beside its wording.
fn worded(key: &str, main: String, description: &Option<String>, short: &Option<String>) -> String {
    let wording = [("description", description), ("short", short)];
    let wording: String =
        wording.iter().filter_map(|(key, text)| Some(format!("\n    {key}: {}", scalar(text.as_ref()?)))).collect();
    match (wording.is_empty(), main.is_empty()) {
        (true, _) => main,
        (false, true) => wording,
        (false, false) => format!("\n    {key}: {main}{wording}"),
    }
}

fn rule(rule: &Rule, notation: Notation<'_>) -> String {
    // Outside brackets, the signs of a clause need no quotes.
    let [conditions, conclusions] =
        notation.rule(&rule.body, &rule.comparisons, &rule.head).map(|text| written(&text, "(),?<>=!\"/"));
    let description = rule.description.as_deref().map(|text| format!("    description: {}\n", written(text, "(),'")));
    format!("  - if: {conditions}\n    then: {conclusions}\n{}", description.unwrap_or_default())
}

fn list(items: Vec<String>) -> String {
    format!("[{}]", items.join(", "))
}

fn one_or_list(mut items: Vec<String>) -> String {
    if items.len() > 1 { list(items) } else { items.pop().unwrap_or_default() }
}

fn scalar(text: &str) -> String {
    written(text, "")
}

/// A text as it is, if it has only letters, digits and harmless signs; else between quotes.
fn written(text: &str, signs: &str) -> String {
    let is_plain = text.starts_with(char::is_alphanumeric)
        && !text.ends_with(' ')
        && !text.eq_ignore_ascii_case("null")
        && text.chars().all(|c| c.is_alphanumeric() || " .-_".contains(c) || signs.contains(c));
    if is_plain {
        return text.into();
    }
    let escaped = text.chars().map(|c| match c {
        '"' | '\\' => format!("\\{c}"),
        '\u{2028}' | '\u{2029}' | '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}' => format!("\\u{:04X}", c as u32),
        _ if c.is_control() => format!("\\u{:04X}", c as u32),
        _ => c.into(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}
