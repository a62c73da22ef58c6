//! The names that a query may use. It declares no prefixes, so it borrows those of what is loaded.

use std::collections::BTreeMap;
use std::sync::Arc;

use indexmap::IndexSet;

use super::clauses::{self, Faults};
use super::names::{Lookup, Names, Vocabulary, fits, plural};
use super::{base, equality};
use crate::diagnostic::{Finding, Source, listing, nearest, quoted, suggestion};
use crate::model::{Atom, Definition, Ontology, Rule, Scope, Symbol, schema_org};
use crate::shoe::{self, Dialect, Form, Inference};

pub struct Glossary {
    /// The ontologies in view.
    ontologies: Vec<Arc<Ontology>>,
    /// What each prefix has been bound to, in view or not.
    prefixes: BTreeMap<String, Vec<Arc<Ontology>>>,
}

type Entry<'a> = (&'a Ontology, &'a Definition);

impl Glossary {
    /// The ontology that is built in, and so always loaded.
    pub fn base() -> Arc<Ontology> {
        Arc::clone(base::ontology())
    }

    /// An ontology's id outranks a prefix of the claimants, which outranks a prefix of the ontologies.
    pub fn new(ontologies: &[Arc<Ontology>], scopes: &[Arc<Scope>]) -> Self {
        let bound = |scope: &Arc<Scope>| -> Vec<(String, Arc<Ontology>)> {
            scope.imports().iter().filter_map(|used| Some((used.prefix.clone(), used.ontology.clone()?))).collect()
        };
        let ids = ontologies.iter().flat_map(|ontology| {
            [ontology.name.id.to_string(), versioned(ontology)].map(|id| (id, Arc::clone(ontology)))
        });
        let ranks: [Vec<_>; 3] = [
            ontologies.iter().flat_map(|ontology| bound(&ontology.scope)).collect(),
            scopes.iter().flat_map(bound).collect(),
            ids.collect(),
        ];
        let mut prefixes = BTreeMap::new();
        for rank in ranks {
            let mut bindings: BTreeMap<String, Vec<Arc<Ontology>>> = BTreeMap::new();
            for (prefix, ontology) in rank {
                let all = bindings.entry(prefix).or_default();
                all.extend(all.iter().all(|other| other.name != ontology.name).then_some(ontology));
            }
            prefixes.extend(bindings);
        }
        prefixes.insert(String::new(), vec![Self::base()]);
        Self { ontologies: ontologies.to_vec(), prefixes }
    }

    /// A query, as a rule without a head; and the variables that it shows, in order of first use.
    pub fn query(&self, source: &Arc<Source>) -> Result<(Rule, Vec<Arc<str>>), Vec<Finding>> {
        let body =
            shoe::clauses(source.text(), &|span| span).map_err(|(fault, span)| vec![fault.at(source.at(span))])?;
        let variables = body.iter().flat_map(|clause| &clause.values).filter(|value| value.form == Form::Variable);
        let names = variables.map(|value| value.word.text.as_str()).filter(|name| !name.starts_with('_'));
        let shown = names.collect::<IndexSet<_>>().into_iter().map(Arc::from).collect();
        let (inference, mut findings) = (Inference { body, span: source.span(), ..Inference::default() }, Vec::new());
        let rule = clauses::conjunction(self, &inference, &mut Faults { source, findings: &mut findings });
        let mut rule = rule.ok_or(findings)?;
        equality::by_value(&mut rule, |atom, position| self.takes_rdf_literals(atom, position));
        Ok((rule, shown))
    }

    fn takes_rdf_literals(&self, atom: &Atom, position: usize) -> bool {
        let is_open = |(_, definition): (_, &Definition)| match definition {
            Definition::Relation(relation) if relation.symbol == atom.symbol => {
                relation.kinds().nth(position).is_some_and(|kind| !kind.takes_keys())
            }
            _ => false,
        };
        !atom.is_category && !atom.symbol.is_of_shoe() && self.definitions().any(is_open)
    }

    /// The shortest name by which a query finds a symbol.
    pub fn spell(&self, symbol: &Symbol) -> String {
        let (name, ontology) = (symbol.name(), symbol.ontology());
        match self.entries(name, "name")[..] {
            [] => name.into(),
            [(_, only)] if only.symbol() == symbol => name.into(),
            _ if !symbol.iri().starts_with(&ontology.urn()) => format!("<{}>", symbol.iri()),
            _ if self.prefixes.get(&*ontology.id).is_some_and(|all| all.len() == 1 && all[0].name == *ontology) => {
                format!("{}.{name}", ontology.id)
            }
            _ => format!("{}@{}.{name}", ontology.id, ontology.version),
        }
    }

    /// The different things that the ontologies call `name`. An earlier version yields, and so does the base.
    fn entries(&self, name: &str, wanted: &str) -> Vec<Entry<'_>> {
        let defining = self.ontologies.iter().filter_map(|ontology| {
            Some((&**ontology, ontology.names.own_use(name, |definition| fits(definition, wanted))?))
        });
        settle(defining.collect())
    }

    fn bare(&self, name: &str, wanted: &str) -> Lookup<&Definition> {
        match self.entries(name, wanted) {
            found if found.is_empty() => Err(Some(self.unknown(name, wanted))),
            found => self.only(name, &found),
        }
    }

    fn prefixed(&self, prefix: &str, rest: &str, wanted: &str) -> Lookup<&Definition> {
        let bound = &self.prefixes[prefix];
        let twin = schema_org::other_scheme(&bound[0].name.id);
        if bound.iter().any(|other| other.name.id != bound[0].name.id && Some(&*other.name.id) != twin.as_deref()) {
            let message = format!("the prefix {} stands for several ontologies", quoted(prefix));
            let help = format!("use an id as the prefix: {}", listing(bound.iter().map(|other| &other.name.id)));
            return Err(Some(Finding::error("ambiguous-name", message).advise(help)));
        }
        let is_meant = |ontology: &&Arc<Ontology>| {
            bound.iter().any(|one| one.name == ontology.name || (!prefix.contains('@') && ontology.revises(&one.name)))
        };
        let walks = self.ontologies.iter().filter(is_meant).map(|ontology| {
            Names::inside(ontology, Dialect::Current).walk(rest, wanted).map(|definition| (&**ontology, definition))
        });
        let found = settle(walks.clone().flatten().collect());
        match walks.filter_map(Result::err).next() {
            _ if !found.is_empty() => self.only(rest, &found),
            Some(Some(fault)) => {
                let help = fault.help().unwrap_or_default();
                let help = help.replace("mean `", &format!("mean `{prefix}.")).replace(&format!("`{prefix}.."), "`.");
                Err(Some(fault.advise(help)))
            }
            Some(None) => Err(Some(self.unknown(rest, wanted))),
            None => {
                let message = format!("`{}` is outside this perspective", bound[0].name);
                Err(Some(Finding::error("unknown-prefix", message).advise("choose a perspective that uses it")))
            }
        }
    }

    fn only<'a>(&self, name: &str, found: &[Entry<'a>]) -> Lookup<&'a Definition> {
        if let [(_, definition)] = found {
            return Ok(definition);
        }
        let choices = found.iter().map(|(_, definition)| self.spell(definition.symbol()));
        let finding = Finding::error("ambiguous-name", format!("several ontologies define {}", quoted(name)));
        Err(Some(finding.advise(format!("write one of {}", listing(choices)))))
    }

    fn definitions(&self) -> impl Iterator<Item = (&String, &Definition)> {
        self.ontologies.iter().flat_map(|ontology| ontology.names.own())
    }

    fn unknown(&self, name: &str, wanted: &str) -> Finding {
        let known = self.definitions().filter(|(_, definition)| fits(definition, wanted)).map(|(name, _)| name);
        let known: Vec<&String> = known.collect::<IndexSet<_>>().into_iter().collect();
        if let Some((prefix, rest)) = name.split_once(['.', ':']).filter(|_| !name.starts_with('<')) {
            let prefixes = self.prefixes.keys().filter(|prefix| !prefix.is_empty() && !prefix.contains('@'));
            let help = match known.iter().any(|known| *known == rest) && nearest(prefix, prefixes.clone()).is_none() {
                true => format!("did you mean `{rest}`? The prefixes are {}", listing(prefixes)),
                false => suggestion(prefix, "prefixes", prefixes),
            };
            return Finding::error("unknown-prefix", format!("nothing loaded has the prefix {}", quoted(prefix)))
                .advise(help);
        }
        let help = match self.ontologies.len() {
            0 | 1 => {
                "no ontology is loaded: name the files to ask after the query, and mend any that has errors".into()
            }
            _ => suggestion(name, plural(wanted), known),
        };
        Finding::error("unknown-name", format!("no ontology in view has the {wanted} {}", quoted(name))).advise(help)
    }
}

fn versioned(ontology: &Ontology) -> String {
    format!("{}@{}", ontology.name.id, ontology.name.version)
}

fn settle(all: Vec<Entry<'_>>) -> Vec<Entry<'_>> {
    let yields = |this: &Ontology| {
        let is_base = this.name == base::ontology().name;
        all.iter().any(|(other, _)| other.name != this.name && (is_base || other.revises(&this.name)))
    };
    let mut kept: Vec<Entry<'_>> = Vec::new();
    // Versions that each claim to revise the other leave the choice open.
    let is_circle = all.iter().all(|(ontology, _)| yields(ontology));
    for &(ontology, definition) in all.iter().filter(|(ontology, _)| is_circle || !yields(ontology)) {
        if kept.iter().all(|(_, other)| other.symbol() != definition.symbol()) {
            kept.push((ontology, definition));
        }
    }
    kept
}

impl Vocabulary for Glossary {
    fn find(&self, name: &str, wanted: &str) -> Lookup<&Definition> {
        if let Some(iri) = name.strip_prefix('<').and_then(|name| name.strip_suffix('>')) {
            let is_named =
                |definition: &&Definition| schema_org::identity(definition.symbol().iri()) == schema_org::identity(iri);
            let uses = self.definitions().map(|(_, definition)| definition).filter(is_named);
            return uses
                .min_by_key(|definition| !fits(definition, wanted))
                .ok_or_else(|| Some(self.unknown(name, wanted)));
        }
        let mut cuts = name.rmatch_indices(['.', ':']).map(|(at, _)| (&name[..at], &name[at + 1..]));
        match cuts.find(|(prefix, _)| self.prefixes.contains_key(*prefix)) {
            Some((prefix, rest)) => self.prefixed(prefix, rest, wanted),
            None => self.bare(name, wanted),
        }
    }
}
