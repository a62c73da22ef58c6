//! Resolves an ontology's definitions, which may come in any order. What is ill-formed is reported and left out.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::base::{self, KEYWORDS};
use super::clauses::{self, Faults};
use super::names::{Names, Vocabulary};
use crate::diagnostic::{Finding, Source, Span, quoted};
use crate::model::{
    Argument, Category, Constant, Definition, Import, Ontology, Relation, Rename, Scope, Symbol, Type, TypeDefinition,
};
use crate::shoe::{Body, Declaration, Dialect, Draft, Parameter, Use, Word};

pub fn resolve(source: &Arc<Source>, draft: &Draft, imports: Vec<Import>, findings: &mut Vec<Finding>) -> Ontology {
    let start = findings.len();
    findings.extend_from_slice(&draft.findings);
    let ontology = Ontology {
        description: draft.description.clone(),
        declarators: draft.declarators.clone(),
        compatible_with: draft.compatible_with.clone(),
        ..Ontology::new(draft.name.clone(), source.at(draft.span), Scope::new(imports))
    };
    let mut builder = Builder { ontology, dialect: draft.dialect, faults: Faults { source, findings } };
    let accepted = builder.declare(&draft.declarations);
    builder.rename(&accepted);
    accepted.iter().for_each(|declaration| builder.define(declaration));
    builder.complete_relations();
    let names = Names::inside(&builder.ontology, draft.dialect);
    let rules = draft.inferences.iter().filter_map(|inference| clauses::rule(&names, inference, &mut builder.faults));
    let ontology = Ontology { rules: rules.collect(), ..builder.ontology };
    findings[start..].sort_by_key(|finding| finding.origin().map(|origin| origin.span));
    ontology
}

/// What an ontology imports. In version 0.96 a prefix holds for the whole file, so it may be a neighbour's.
pub fn uses(draft: &Draft, neighbours: &[Draft]) -> Vec<Use> {
    let mut uses = draft.uses.clone();
    for declaration in draft.declarations.iter().filter(|_| draft.dialect == Dialect::Old) {
        let words: Vec<&Word> = match &declaration.body {
            Body::Category { parents } => parents.iter().chain([&declaration.name]).collect(),
            Body::Relation { parameters } => parameters.iter().map(|parameter| &parameter.kind).collect(),
            Body::Rename { from } => vec![from],
            _ => Vec::new(),
        };
        for (prefix, _) in words.iter().filter_map(|word| word.text.split_once('.')) {
            if !uses.iter().any(|used| used.prefix == prefix) {
                uses.extend(
                    neighbours.iter().flat_map(|other| &other.uses).find(|used| used.prefix == prefix).cloned(),
                );
            }
        }
    }
    uses
}

struct Builder<'a> {
    ontology: Ontology,
    dialect: Dialect,
    faults: Faults<'a>,
}

impl Builder<'_> {
    fn symbol(&self, declaration: &Declaration) -> Symbol {
        Symbol::new(&self.ontology.name, &declaration.name.text)
    }

    /// Gives each name its kind, and returns the declarations that stand.
    fn declare<'d>(&mut self, declarations: &'d [Declaration]) -> Vec<&'d Declaration> {
        let is_rename = |declaration: &&Declaration| matches!(declaration.body, Body::Rename { .. });
        let renamed: Vec<&str> =
            declarations.iter().filter(is_rename).map(|rename| rename.name.text.as_str()).collect();
        let mut first: FxHashMap<&str, Span> = FxHashMap::default();
        let mut accepted = Vec::new();
        for declaration in declarations {
            let name = &declaration.name;
            let is_known = first.contains_key(&*name.text) || name.text.contains('.') || renamed.contains(&&*name.text);
            if is_known && self.adds_parents(declaration) {
                accepted.push(declaration);
            } else if let Some(&span) = first.get(&*name.text) {
                let finding = Finding::error("duplicate-name", format!("{} is defined twice", quoted(&name.text)))
                    .also(self.faults.source.at(span), "the first")
                    .advise("remove one, or give it another name");
                self.faults.report(finding, name.span);
            } else if self.check_name(declaration) {
                first.insert(&name.text, name.span);
                self.introduce(declaration);
                accepted.push(declaration);
            }
        }
        accepted
    }

    /// Whether it may be about a category that exists already.
    fn adds_parents(&self, declaration: &Declaration) -> bool {
        let has_parents = matches!(&declaration.body, Body::Category { parents } if !parents.is_empty());
        has_parents
            && (self.dialect == Dialect::Old || (self.dialect == Dialect::Short && declaration.name.text.contains('.')))
    }

    /// Whether the name can be used. One that is merely against the rules is reported, and still serves.
    fn check_name(&mut self, declaration: &Declaration) -> bool {
        let name = &declaration.name;
        let old = match &declaration.body {
            Body::Rename { from } => Some(from),
            _ => None,
        };
        let keyword = old.into_iter().chain([name]).find(|word| KEYWORDS.contains(&word.text.as_str()));
        if let Some(word) = keyword.filter(|_| self.dialect == Dialect::Old) {
            let message = format!("`{}` is a keyword of SHOE 0.96, and cannot be defined or renamed", word.text);
            self.faults.report(Finding::error("bad-name", message).advise("choose another name"), word.span);
            self.ontology.refused.push(name.text.clone());
            return false;
        }
        if name.text.is_empty() || !name.text.chars().all(|c| c.is_alphanumeric() || c == '-') {
            let finding = Finding::error("bad-name", format!("{} cannot be a name", quoted(&name.text)));
            self.faults.report(finding.advise("a name has only letters, digits and hyphens"), name.span);
        }
        !name.text.contains('.')
    }

    fn introduce(&mut self, declaration: &Declaration) {
        let symbol = self.symbol(declaration);
        let definition = match declaration.body {
            Body::Category { .. } => Definition::Category(symbol),
            Body::Constant { .. } => Definition::Constant(symbol),
            Body::Type => Definition::Type(symbol.clone(), Type::Other(symbol)),
            // Its arguments come when every type is known.
            Body::Relation { .. } => Definition::Relation(relation(symbol, Vec::new(), declaration)),
            Body::Rename { .. } => return,
            Body::Broken => return self.ontology.refused.push(declaration.name.text.clone()),
        };
        self.ontology.names.insert(declaration.name.text.clone(), definition);
    }

    fn rename(&mut self, declarations: &[&Declaration]) {
        let renames = declarations.iter().filter_map(|declaration| match &declaration.body {
            Body::Rename { from } => Some((declaration.name.text.as_str(), from)),
            _ => None,
        });
        let renames: Vec<(&str, &Word)> = renames.collect();
        let sources: FxHashMap<&str, &Word> = renames.iter().copied().collect();
        for (to, from) in renames {
            // A chain longer than the number of renames is a circle, and ends at a name that is not defined.
            let chain = std::iter::successors(Some(from), |word| sources.get(&*word.text).copied());
            let root = chain.take(sources.len() + 1).last().unwrap_or(from);
            let found = Names::inside(&self.ontology, self.dialect).walk(&root.text, "name").cloned();
            match self.faults.accept(found, from.span) {
                Some(definition) => {
                    self.ontology.renames.push(Rename { from: definition.symbol().clone(), to: to.into() });
                    self.ontology.names.insert(to.into(), definition);
                }
                None => self.ontology.refused.push(to.into()),
            }
        }
    }

    fn define(&mut self, declaration: &Declaration) {
        let (symbol, span) = (self.symbol(declaration), declaration.span);
        let (description, short) = (declaration.description.clone(), declaration.short.clone());
        match &declaration.body {
            Body::Category { parents } => {
                let found = self.categories(std::slice::from_ref(&declaration.name)).pop();
                let parents = self.categories(parents);
                self.ontology.categories.extend(found.map(|symbol| Category {
                    symbol,
                    parents,
                    description,
                    short,
                    span,
                }));
            }
            Body::Constant { categories } => {
                let categories = self.categories(categories);
                self.ontology.constants.push(Constant { symbol, categories, span });
            }
            Body::Relation { parameters } => {
                let arguments = self.arguments(declaration, parameters);
                self.ontology.relations.extend(arguments.map(|arguments| relation(symbol, arguments, declaration)));
            }
            Body::Type => self.ontology.types.push(TypeDefinition { symbol, description }),
            Body::Rename { .. } | Body::Broken => {}
        }
    }

    fn categories(&mut self, words: &[Word]) -> Vec<Symbol> {
        let names = Names::inside(&self.ontology, self.dialect);
        let found = words.iter().filter_map(|word| self.faults.accept(names.category(&word.text), word.span));
        found.collect::<indexmap::IndexSet<_>>().into_iter().collect()
    }

    fn arguments(&mut self, declaration: &Declaration, parameters: &[Parameter]) -> Option<Vec<Argument>> {
        let mut sorted: Vec<&Parameter> = parameters.iter().collect();
        sorted.sort_by_key(|parameter| parameter.position);
        let kinds: Vec<Option<Type>> = sorted.iter().map(|parameter| self.kind(&parameter.kind)).collect();
        let name = quoted(&declaration.name.text);
        let (code, message, span) = match sorted.iter().zip(1..).find(|(parameter, due)| parameter.position != *due) {
            Some((twin, due)) if twin.position < due => {
                ("duplicate-argument", format!("argument {} of {name} is defined twice", twin.position), twin.kind.span)
            }
            Some((_, due)) => {
                ("missing-argument", format!("argument {due} of {name} is not defined"), declaration.span)
            }
            None if sorted.is_empty() => ("missing-argument", format!("{name} has no arguments"), declaration.span),
            None => {
                let typed = sorted.iter().zip(kinds);
                return typed
                    .map(|(parameter, kind)| Some(Argument { kind: kind?, short: parameter.short.clone() }))
                    .collect();
            }
        };
        self.faults.report(Finding::error(code, message).advise("give each position from 1 one type"), span);
        None
    }

    fn kind(&mut self, word: &Word) -> Option<Type> {
        let found = Names::inside(&self.ontology, self.dialect).kind(&word.text);
        if let (Err(_), Some(Definition::Type(_, kind))) = (&found, base::ontology().names.get(&word.text)) {
            let finding = Finding::warning("old-syntax", format!("in SHOE 1.0 the type `{}` has a prefix", word.text));
            self.faults.report(finding.advise(format!("write `.{}`", word.text)), word.span);
            return Some(kind.clone());
        }
        self.faults.accept(found, word.span)
    }

    /// Puts each of its own relations, now with arguments, under all its names.
    fn complete_relations(&mut self) {
        let Ontology { name: own, names, relations, renames, refused, .. } = &mut self.ontology;
        let whole: FxHashMap<_, _> = relations.iter().map(|relation| (&relation.symbol, relation)).collect();
        names.retain(|name, definition| match definition {
            Definition::Relation(relation) if relation.symbol.ontology() == own => {
                let found = whole.get(&relation.symbol).map(|whole| *relation = Arc::clone(whole));
                refused.extend(found.is_none().then(|| name.clone()));
                found.is_some()
            }
            _ => true,
        });
        renames.retain(|rename| names.contains_key(&rename.to));
    }
}

fn relation(symbol: Symbol, arguments: Vec<Argument>, declaration: &Declaration) -> Arc<Relation> {
    let (description, short) = (declaration.description.clone(), declaration.short.clone());
    Arc::new(Relation { symbol, arguments, description, short, span: declaration.span })
}
