//! An ontology for people: its taxonomy as a tree, its relations with their types, and its rules in words.

use std::io::{self, Write};
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};

use super::speller::Speller;
use crate::diagnostic::count;
use crate::emit::tree;
use crate::model::{Category, Definition, Ontology, Relation, Symbol, Type};
use crate::shoe::Notation;

pub struct Outline {
    /// The id and the version.
    pub title: String,
    /// Its description, metadata and sizes, each with a label.
    pub about: Vec<(String, String)>,
    /// A walk of the taxonomy from its roots.
    pub taxonomy: Vec<Branch>,
    /// Each relation's name and the names of its types.
    pub signatures: Vec<(String, Vec<String>)>,
    /// Relations, rules and the rest, each list under its heading.
    pub sections: Vec<(&'static str, Vec<Item>)>,
}

pub struct Branch {
    pub depth: usize,
    pub item: Item,
    /// Whether this ontology defines it. If not, it is a renamed category or an ancestor.
    pub is_own: bool,
    /// It stands higher up too, under another parent, and its children are there.
    pub is_repeat: bool,
}

pub struct Item {
    pub text: String,
    pub description: Option<String>,
}

impl Item {
    fn new(text: String, description: Option<&String>) -> Self {
        Self { text, description: description.map(|words| words.split_whitespace().collect::<Vec<_>>().join(" ")) }
    }

    /// With the start of its description.
    fn line(&self) -> String {
        let Some(words) = &self.description else { return self.text.clone() };
        let cut = words.char_indices().nth(100).map(|(cut, _)| format!("{}…", &words[..cut]));
        format!("{}  # {}", self.text, cut.as_ref().unwrap_or(words))
    }
}

impl Outline {
    pub fn new(ontology: &Arc<Ontology>) -> Self {
        let speller = &Speller::new(ontology);
        let taxonomy = taxonomy(speller, &ontology.closure());
        let signature = |relation: &Arc<Relation>| (speller.name(&relation.symbol), types(speller, relation));
        let (signatures, sections) = (ontology.relations.iter().map(signature).collect(), sections(speller));
        Self { title: ontology.name.to_string(), about: about(ontology, &taxonomy), taxonomy, signatures, sections }
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", tree::one_line(&self.title))?;
        self.about
            .iter()
            .try_for_each(|(label, text)| writeln!(out, "  {}", tree::one_line(&format!("{label}: {text}"))))?;
        let branch = |branch: &Branch| match branch.is_repeat {
            true => (branch.depth, format!("{} (as above)", branch.item.text)),
            false => (branch.depth, branch.item.line()),
        };
        let lists =
            self.sections.iter().map(|(title, items)| (*title, items.iter().map(|item| (0, item.line())).collect()));
        let categories: Vec<_> = self.taxonomy.iter().map(branch).collect();
        for (title, lines) in
            [("Categories", categories)].into_iter().chain(lists).filter(|(_, lines)| !lines.is_empty())
        {
            writeln!(out, "\n{title}")?;
            tree::draw(&lines, "  ", out)?;
        }
        Ok(())
    }

    pub fn to_json(&self) -> Value {
        let about: Value = self.about.iter().map(|(label, text)| json!({"label": label, "text": text})).collect();
        let branch = |Branch { depth, item, is_own, is_repeat }: &Branch| json!({"depth": depth, "name": item.text, "description": item.description, "own": is_own, "repeat": is_repeat});
        let categories: Value = self.taxonomy.iter().map(branch).collect();
        let mut whole = json!({"ontology": self.title, "about": about, "categories": categories});
        for (title, items) in &self.sections {
            whole[title.to_lowercase()] =
                items.iter().map(|it| json!({"text": it.text, "description": it.description})).collect();
        }
        whole
    }
}

fn shown(speller: &Speller<'_>, symbol: &Symbol) -> String {
    speller.name(symbol).trim_start_matches('.').into()
}

fn types(speller: &Speller<'_>, relation: &Relation) -> Vec<String> {
    let name = |kind: &Type| match kind {
        Type::Category(symbol) => shown(speller, symbol),
        other => other.name().into(),
    };
    relation.kinds().map(name).collect()
}

fn about(ontology: &Ontology, taxonomy: &[Branch]) -> Vec<(String, String)> {
    let mut about: Vec<(String, String)> = Vec::new();
    let mut say =
        |label: &str, text: &str| about.push((label.into(), text.split_whitespace().collect::<Vec<_>>().join(" ")));
    if let Some(rdf) = &ontology.rdf {
        rdf.header.metadata.iter().for_each(|(symbol, value)| say(symbol.name(), &value.text()));
    } else {
        ontology.description.iter().for_each(|text| say("description", text));
        ontology.declarators.iter().for_each(|text| say("declarators", text));
    }
    if !ontology.compatible_with.is_empty() {
        say("backward compatible with", &ontology.compatible_with.join(", "));
    }
    for import in ontology.scope.imports() {
        import.ontology.iter().for_each(|used| say("uses", &format!("{} as {}", used.name, import.prefix)));
    }
    let own = || taxonomy.iter().filter(|branch| branch.is_own);
    let sizes = [
        (own().filter(|branch| !branch.is_repeat).count(), "category"),
        (ontology.relations.len(), "relation"),
        (ontology.constants.len(), "constant"),
        (ontology.rules.len(), "rule"),
        (ontology.axioms.len(), "axiom"),
    ];
    let mut sizes: Vec<String> =
        sizes.iter().filter(|(size, _)| *size > 0).map(|&(size, noun)| count(size, noun)).collect();
    sizes.push(format!("depth {}", own().map(|branch| branch.depth + 1).max().unwrap_or(0)));
    say("size", &sizes.join(", "));
    about
}

/// The ontology's categories and their ancestors. Those on a circle of parents come last.
fn taxonomy(speller: &Speller<'_>, closure: &[Arc<Ontology>]) -> Vec<Branch> {
    let mut defined: FxHashMap<&Symbol, Vec<&Category>> = FxHashMap::default();
    for category in closure.iter().flat_map(|ontology| &ontology.categories) {
        defined.entry(&category.symbol).or_default().push(category);
    }
    let renames = speller.ontology.renames.iter();
    let renamed = renames.filter(|it| matches!(speller.ontology.names.get(&it.to), Some(Definition::Category(_))));
    let own = speller.ontology.categories.iter().map(|category| &category.symbol);
    let mut children: IndexMap<&Symbol, IndexSet<&Symbol>> =
        own.chain(renamed.map(|it| &it.from)).map(|it| (it, IndexSet::new())).collect();
    let (mut next, mut roots) = (0, Vec::new());
    while let Some((&symbol, _)) = children.get_index(next) {
        let parents: Vec<&Symbol> = defined.get(symbol).into_iter().flatten().flat_map(|it| &it.parents).collect();
        roots.extend(parents.is_empty().then_some(symbol));
        parents.into_iter().for_each(|parent| _ = children.entry(parent).or_default().insert(symbol));
        next += 1;
    }
    let (mut branches, mut seen) = (Vec::new(), FxHashSet::default());
    for root in roots.into_iter().chain(children.keys().copied()) {
        let mut waiting = Vec::from_iter((!seen.contains(root)).then_some((0, root)));
        while let Some((depth, symbol)) = waiting.pop() {
            let is_repeat = !seen.insert(symbol);
            waiting.extend(children[symbol].iter().rev().filter(|_| !is_repeat).map(|&child| (depth + 1, child)));
            let description = defined.get(symbol).into_iter().flatten().find_map(|it| it.description.as_ref());
            branches.push(Branch {
                depth,
                item: Item::new(shown(speller, symbol), description),
                is_own: speller.is_own(symbol),
                is_repeat,
            });
        }
    }
    branches
}

fn sections(speller: &Speller<'_>) -> Vec<(&'static str, Vec<Item>)> {
    let (ontology, name) = (speller.ontology, |symbol: &Symbol| shown(speller, symbol));
    let relations = ontology.relations.iter().map(|relation| {
        let arguments = types(speller, relation)
            .into_iter()
            .zip(&relation.arguments)
            .map(|(kind, argument)| argument.short.as_ref().map_or(kind.clone(), |short| format!("{short}: {kind}")));
        let text = format!("{}({})", name(&relation.symbol), arguments.collect::<Vec<_>>().join(", "));
        Item::new(text, relation.description.as_ref())
    });
    let constants = ontology.constants.iter().map(|constant| {
        let categories: Vec<String> = constant.categories.iter().map(name).collect();
        Item::new(
            format!("!{}: {}", name(&constant.symbol), categories.join(", ")).trim_end_matches([':', ' ']).into(),
            None,
        )
    });
    let rules = ontology.rules.iter().map(|rule| {
        let [conditions, conclusions] = Notation(&name).rule(&rule.body, &rule.comparisons, &rule.head);
        Item::new(format!("if {conditions} then {conclusions}"), rule.description.as_ref())
    });
    let renames =
        ontology.renames.iter().map(|it| Item::new(format!("{} = {}", it.to, speller.original(&it.from)), None));
    vec![
        ("Relations", relations.collect()),
        ("Types", ontology.types.iter().map(|it| Item::new(name(&it.symbol), it.description.as_ref())).collect()),
        ("Constants", constants.collect()),
        ("Renames", renames.collect()),
        ("Rules", rules.collect()),
        ("Axioms", speller.axioms().map(|axiom| Item::new(axiom.to_string(), None)).collect()),
    ]
}
