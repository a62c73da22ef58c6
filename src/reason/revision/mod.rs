//! What a revision adds, removes and changes, and whether all that followed from the original still follows.
//!
//! Names are matched as a backward-compatible revision takes them in. A parent, type or rule that is gone breaks
//! nothing if it follows from what is there.

mod entail;
mod triples;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::entail::Prover;
use super::{Inference, Law, LawKind, Theory, theory};
use crate::catalog::Glossary;
use crate::diagnostic::{Finding, Origin, count};
use crate::model::axiom::{Class, Statement};
use crate::model::{Atom, Definition, Ontology, OntologyName, Operand, Symbol, Term, Type};
use crate::shoe::{Notation, spell_in};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ChangeKind {
    Added,
    Changed,
    Removed,
}

#[derive(Clone, Debug)]
pub struct Change {
    pub kind: ChangeKind,
    /// Such as `category`, `parent` or `rule`.
    pub subject: &'static str,
    pub text: String,
    /// Whether something that followed from the original no longer does.
    pub breaks: bool,
    /// In the original for what is removed, else in the revision.
    pub origin: Origin,
}

impl Change {
    /// The subject of a change to an RDF file that is none to its logic.
    pub const TRIPLE: &str = "triple";
}

pub struct Revision {
    pub old: Arc<Ontology>,
    pub new: Arc<Ontology>,
    pub changes: Vec<Change>,
}

impl Revision {
    pub fn compare(old: &Arc<Ontology>, new: &Arc<Ontology>) -> Result<Self, Finding> {
        let mut revision = Self { old: Arc::clone(old), new: Arc::clone(new), changes: Vec::new() };
        let successors = successors(old, new);
        let prover = Prover::new(Theory::new(&[Glossary::base()], Some(new), Inference::Full));
        revision.compare_imports();
        revision.compare_names(&successors);
        revision.compare_laws(&successors, &prover)?;
        revision.compare_axioms();
        revision.changes.extend(triples::further_changes(old, new, &revision.changes));
        revision.changes.sort_by_key(|change| (change.kind, change.origin.span));
        Ok(revision)
    }

    pub fn is_compatible(&self) -> bool {
        !self.changes.iter().any(|change| change.breaks)
    }

    /// Whether the revision says that it is compatible.
    pub fn is_declared(&self) -> bool {
        self.new.revises(&self.old.name)
    }

    /// What is wrong with how the revision presents itself.
    pub fn findings(&self) -> Vec<Finding> {
        let (old, new) = (&self.old.name, &self.new.name);
        let breaking: Vec<&Change> = self.changes.iter().filter(|change| change.breaks).collect();
        let finding = match breaking.first() {
            Some(first) if self.is_declared() => {
                let message =
                    format!("`{new}` says that it is backward compatible with version {}, and is not", old.version);
                Finding::error("false-compatibility", message)
                    .labelled(count(breaking.len(), "breaking change"))
                    .also(first.origin.clone(), format!("{} {}", first.subject, first.text))
                    .advise("put back what is gone, or take that version out of BACKWARD-COMPATIBLE-WITH")
            }
            Some(first) => {
                let finding =
                    Finding::error("incompatible", format!("`{new}` is not backward compatible with `{old}`"));
                let help =
                    "claims made under the original would lose answers; keep what is gone, or keep both versions";
                return vec![finding.at(first.origin.clone()).labelled("the first breaking change").advise(help)];
            }
            _ if old.id != new.id => Finding::warning("not-a-revision", format!("`{new}` has another id than `{old}`"))
                .advise("their names are matched all the same, but only a revision can take in earlier claims"),
            _ if old == new && !self.changes.is_empty() => {
                Finding::warning("not-a-revision", format!("both files are `{new}`, and they differ"))
                    .advise("give the revision a version of its own")
            }
            _ => return Vec::new(),
        };
        vec![finding.at(self.new.origin.clone())]
    }

    fn note(&mut self, kind: ChangeKind, subject: &'static str, text: String, breaks: bool, origin: &Origin) {
        self.changes.push(Change { kind, subject, text, breaks, origin: origin.clone() });
    }

    fn compare_imports(&mut self) {
        let used = |ontology: &Arc<Ontology>| -> Vec<Arc<Ontology>> {
            ontology.closure().into_iter().skip(1).filter(|used| used.name != OntologyName::base()).collect()
        };
        let (before, after, origin) = (used(&self.old), used(&self.new), self.new.origin.clone());
        let only = |these: &[Arc<Ontology>], those: &[Arc<Ontology>]| -> Vec<Arc<Ontology>> {
            these.iter().filter(|this| those.iter().all(|that| that.name != this.name)).cloned().collect()
        };
        let mut added = only(&after, &before);
        for gone in only(&before, &after) {
            match added.iter().position(|other| other.name.id == gone.name.id).map(|at| added.remove(at)) {
                Some(next) => {
                    let text = format!("{} → {}", gone.name, next.name.version);
                    self.note(ChangeKind::Changed, "use of", text, !next.revises(&gone.name), &origin);
                }
                None => self.note(ChangeKind::Removed, "use of", gone.name.to_string(), true, &self.old.origin.clone()),
            }
        }
        added.iter().for_each(|new| self.note(ChangeKind::Added, "use of", new.name.to_string(), false, &origin));
    }

    fn compare_names(&mut self, successors: &Successors) {
        let (old, new) = (Arc::clone(&self.old), Arc::clone(&self.new));
        let (old_places, new_places) = (places(&old), places(&new));
        for (name, before) in &old.names {
            let Some(after) = new.names.get(name) else {
                let origin = old_places.get(before.symbol()).unwrap_or(&old.origin);
                self.note(ChangeKind::Removed, before.kind(), describe(&old, name, before), true, origin);
                continue;
            };
            let fits = successors.of(before.symbol()) == *after.symbol() && successors.fits(before, after);
            let (was, is) = (describe(&old, name, before), describe(&new, name, after));
            let is_moved = (before.symbol().ontology() == &old.name) != (after.symbol().ontology() == &new.name);
            if !fits || is_moved || !successors.is_same(before, after) {
                let kind = if before.kind() == after.kind() { String::new() } else { format!("{} ", after.kind()) };
                let origin = new_places.get(after.symbol()).unwrap_or(&new.origin);
                self.note(ChangeKind::Changed, before.kind(), format!("{was} → {kind}{is}"), !fits, origin);
            }
        }
        for (name, after) in new.names.iter().filter(|(name, _)| !old.names.contains_key(*name)) {
            let origin = new_places.get(after.symbol()).unwrap_or(&new.origin);
            self.note(ChangeKind::Added, after.kind(), describe(&new, name, after), false, origin);
        }
    }

    fn compare_laws(&mut self, successors: &Successors, prover: &Prover) -> Result<(), Finding> {
        let (old, new) = (Arc::clone(&self.old), Arc::clone(&self.new));
        let (before, after) = (theory::laws(&old), theory::laws(&new));
        let moved: Vec<Law> = before.iter().map(|law| successors.law(law)).collect();
        let [old_keys, new_keys] = [&moved, &after].map(|laws| laws.iter().map(key).collect::<FxHashSet<_>>());
        for (law, moved) in before.iter().zip(&moved).filter(|(_, moved)| !new_keys.contains(&key(moved))) {
            let is_lost =
                |atom: &Atom| *atom.symbol.ontology() == old.name && !new.names.contains_key(atom.symbol.name());
            // The removal of a category or relation speaks for its parents and types.
            if law.kind != LawKind::Rule && law.body.iter().any(is_lost) {
                continue;
            }
            let breaks = !prover.follows(moved)?;
            if breaks || law.kind != LawKind::Argument {
                self.note(ChangeKind::Removed, subject(law), wording(&old, law), breaks, &law.origin);
            }
        }
        for law in after.iter().filter(|law| law.kind != LawKind::Argument && !old_keys.contains(&key(law))) {
            self.note(ChangeKind::Added, subject(law), wording(&new, law), false, &law.origin);
        }
        Ok(())
    }

    /// An axiom beyond parents, domains and ranges is compared as it is written.
    fn compare_axioms(&mut self) {
        let (old, new) = (Arc::clone(&self.old), Arc::clone(&self.new));
        for (kind, this, that) in [(ChangeKind::Removed, &old, &new), (ChangeKind::Added, &new, &old)] {
            let kept: FxHashSet<String> = that.axioms.iter().map(|axiom| axiom.statement.to_string()).collect();
            for axiom in &this.axioms {
                let text = axiom.statement.to_string();
                let is_law = matches!(axiom.statement, Statement::SubClass(Class::Named(_), Class::Named(_)));
                if !is_law && !kept.contains(&text) {
                    self.note(kind, "axiom", text, kind == ChangeKind::Removed, &axiom.origin);
                }
            }
        }
    }
}

/// What each symbol of the original, and of what it uses, is to the revision.
struct Successors(FxHashMap<Symbol, Symbol>);

fn successors(old: &Arc<Ontology>, new: &Arc<Ontology>) -> Successors {
    let (used, mut all) = (new.closure(), FxHashMap::default());
    for earlier in old.closure() {
        let is_heir = |later: &&Arc<Ontology>| later.revises(&earlier.name);
        let Some(later) = (earlier.name == old.name).then_some(new).or_else(|| used.iter().find(is_heir)) else {
            continue;
        };
        for (name, before) in earlier.names.iter().filter(|(_, before)| *before.symbol().ontology() == earlier.name) {
            all.extend(later.names.get(name).map(|after| (before.symbol().clone(), after.symbol().clone())));
        }
    }
    Successors(all)
}

impl Successors {
    fn of(&self, symbol: &Symbol) -> Symbol {
        self.0.get(symbol).unwrap_or(symbol).clone()
    }

    fn kind(&self, kind: &Type) -> Type {
        match kind {
            Type::Category(symbol) => Type::Category(self.of(symbol)),
            Type::Other(symbol) => Type::Other(self.of(symbol)),
            other => other.clone(),
        }
    }

    /// Whether every claim that used one can use the other.
    fn fits(&self, before: &Definition, after: &Definition) -> bool {
        let takes =
            |(a, b): (&Type, &Type)| (a.takes_keys() && b.takes_keys()) || *b == Type::Any || self.kind(a) == *b;
        match (before, after) {
            (Definition::Relation(a), Definition::Relation(b)) => {
                a.arguments.len() == b.arguments.len() && a.kinds().zip(b.kinds()).all(takes)
            }
            _ => before.kind() == after.kind(),
        }
    }

    fn is_same(&self, before: &Definition, after: &Definition) -> bool {
        let (Definition::Relation(a), Definition::Relation(b)) = (before, after) else { return true };
        a.kinds().map(|kind| self.kind(kind)).eq(b.kinds().cloned())
    }

    fn law(&self, law: &Law) -> Law {
        let mut law = law.clone();
        law.body.iter_mut().chain(&mut law.head).for_each(|atom| atom.symbol = self.of(&atom.symbol));
        for operand in operands(&mut law) {
            if let Operand::Term(Term::Constant(symbol)) = operand {
                *symbol = self.of(symbol);
            }
        }
        law
    }
}

fn operands(law: &mut Law) -> impl Iterator<Item = &mut Operand> {
    let atoms = law.body.iter_mut().chain(&mut law.head).flat_map(|atom| &mut atom.operands);
    atoms.chain(law.comparisons.iter_mut().flat_map(|comparison| &mut comparison.operands))
}

/// A text that two laws share if they differ only in the names of their variables.
fn key(law: &Law) -> [String; 2] {
    let (mut law, mut names) = (law.clone(), indexmap::IndexSet::new());
    for operand in operands(&mut law) {
        if let Operand::Variable(name) = operand {
            *name = names.insert_full(Arc::clone(name)).0.to_string().into();
        }
    }
    Notation(&|symbol| symbol.iri().into()).rule(&law.body, &law.comparisons, &law.head)
}

fn places(ontology: &Ontology) -> FxHashMap<&Symbol, Origin> {
    let categories = ontology.categories.iter().map(|it| (&it.symbol, it.span));
    let relations = ontology.relations.iter().map(|it| (&it.symbol, it.span));
    let all = categories.chain(relations).chain(ontology.constants.iter().map(|it| (&it.symbol, it.span)));
    all.map(|(symbol, span)| (symbol, ontology.origin.source.at(span))).collect()
}

fn describe(ontology: &Ontology, name: &str, definition: &Definition) -> String {
    let symbol = definition.symbol();
    match definition {
        _ if *symbol.ontology() != ontology.name => format!("{name} = {}", ontology.scope.spell(symbol)),
        _ if symbol.name() != name => format!("{name} = {}", symbol.name()),
        Definition::Relation(relation) => relation.to_string(),
        _ => name.into(),
    }
}

fn subject(law: &Law) -> &'static str {
    if law.kind == LawKind::Constant { "membership" } else { law.kind.name() }
}

fn wording(ontology: &Ontology, law: &Law) -> String {
    let spell = |symbol: &Symbol| spell_in(ontology, symbol);
    let [conditions, conclusions] = Notation(&spell).rule(&law.body, &law.comparisons, &law.head);
    match law.kind {
        LawKind::Parent => format!("{} isa {}", spell(&law.body[0].symbol), spell(&law.head[0].symbol)),
        LawKind::Constant => conclusions,
        _ => format!("if {conditions} then {conclusions}"),
    }
}
