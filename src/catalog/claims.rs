//! Resolves instances. A claim that is ill-formed is reported and left out, and the others stand.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::base;
use super::clauses::{Faults, term};
use super::names::{Names, Vocabulary};
use crate::diagnostic::{Finding, Source, Span, quoted};
use crate::model::{Claim, Import, Instance, Ontology, OntologyName, Relation, Scope, Term, Type};
use crate::shoe::{Clause, Dialect, Document, Draft, Predicate, Speaker, Use, Value, Word};

/// Finds an ontology, putting that ontology's own faults in the list.
pub type Find<'a> = &'a dyn Fn(&Use, &mut Vec<Finding>) -> Result<Arc<Ontology>, Finding>;

/// The imports of one instance or ontology, each prefix once.
pub fn imports(
    source: &Arc<Source>,
    uses: &[Use],
    findings: &mut Vec<Finding>,
    mut find: impl FnMut(&Use, &mut Vec<Finding>) -> Option<Arc<Ontology>>,
) -> Vec<Import> {
    let mut imports = Vec::new();
    for (index, used) in uses.iter().enumerate() {
        if let Some(first) = uses[..index].iter().find(|first| first.prefix == used.prefix) {
            findings.push(duplicate_prefix(source, first, used));
            continue;
        }
        if used.prefix.contains(|c: char| c == '.' || c.is_whitespace()) {
            let finding = Finding::error("bad-name", format!("{} cannot be a prefix", quoted(&used.prefix)));
            findings.push(finding.advise("leave out dots and spaces").at(source.at(used.span)));
        }
        imports.push(Import { prefix: used.prefix.clone(), url: used.url.clone(), ontology: find(used, findings) });
    }
    imports
}

fn duplicate_prefix(source: &Arc<Source>, first: &Use, second: &Use) -> Finding {
    Finding::error("duplicate-prefix", format!("the prefix {} is declared twice", quoted(&second.prefix)))
        .at(source.at(second.span))
        .also(source.at(first.span), "the first")
        .advise("declare it once, and give each ontology a prefix of its own")
}

/// In version 0.96 the prefixes of a file's ontologies hold for its claims too, and one prefix means one ontology.
pub fn share_prefixes(source: &Arc<Source>, uses: &mut Vec<Use>, drafts: &[Draft], findings: &mut Vec<Finding>) {
    for draft in drafts.iter().filter(|draft| draft.dialect == Dialect::Old) {
        let earlier = uses.len();
        for used in &draft.uses {
            match uses.iter().position(|other| other.prefix == used.prefix) {
                None => uses.push(used.clone()),
                Some(index) if index < earlier && uses[index].name != used.name => {
                    let mut both = [&uses[index], used];
                    both.sort_by_key(|used| used.span);
                    findings.push(duplicate_prefix(source, both[0], both[1]));
                }
                Some(_) => {}
            }
        }
    }
}

pub fn instances(
    source: &Arc<Source>,
    document: Document,
    find: Find<'_>,
    findings: &mut Vec<Finding>,
) -> Vec<Instance> {
    let mut found: FxHashMap<OntologyName, Option<Arc<Ontology>>> = FxHashMap::default();
    let mut scope_of = |uses: &[Use], outer: &[Import], findings: &mut Vec<Finding>| {
        let mut all = imports(source, uses, findings, |used, findings| {
            let look = || find(used, findings).map_err(|finding| findings.push(finding.at(source.at(used.span)))).ok();
            found.entry(used.name.clone()).or_insert_with(look).clone()
        });
        all.extend(outer.iter().filter(|import| !uses.iter().any(|used| used.prefix == import.prefix)).cloned());
        Scope::new(all)
    };
    let whole = scope_of(&document.uses, &[], findings);
    let mut scopes: Vec<Arc<Scope>> = Vec::with_capacity(document.instances.len());
    let mut instances = Vec::with_capacity(document.instances.len());
    for (index, speaker) in document.instances.iter().enumerate() {
        let outer = speaker.outer.map_or(&whole, |outer| &scopes[outer]);
        let scope = match index.checked_sub(1) {
            _ if speaker.uses.is_empty() => Arc::clone(outer),
            Some(last) if uses_the_same(&document.instances[last], speaker) => Arc::clone(&scopes[last]),
            _ => scope_of(&speaker.uses, outer.imports(), findings),
        };
        let page = speaker.outer.and_then(|outer| document.instances[outer].key.as_ref());
        instances.extend(instance(speaker, page, &scope, Faults { source, findings }));
        scopes.push(scope);
    }
    instances
}

/// Most instances of a page repeat the imports of the one before, and can share its scope.
fn uses_the_same(last: &Speaker, next: &Speaker) -> bool {
    let is_same = |(a, b): (&Use, &Use)| (&a.name, &a.prefix, &a.url) == (&b.name, &b.prefix, &b.url);
    let is_sound = next.uses.iter().enumerate().all(|(at, a)| next.uses[..at].iter().all(|b| a.prefix != b.prefix));
    last.outer == next.outer
        && last.uses.len() == next.uses.len()
        && last.uses.iter().zip(&next.uses).all(is_same)
        && is_sound
}

fn instance(speaker: &Speaker, page: Option<&Word>, scope: &Arc<Scope>, faults: Faults<'_>) -> Option<Instance> {
    let key: Arc<str> = speaker.key.as_ref().map_or("", |key| &key.text).into();
    let names = Names::of(scope, speaker.dialect);
    let claims = Vec::with_capacity(speaker.clauses.len());
    let mut resolver = Resolver { names, dialect: speaker.dialect, me: Term::Key(Arc::clone(&key)), faults, claims };
    for clause in &speaker.clauses {
        match &clause.predicate {
            Predicate::Category(name) => resolver.category(clause, name),
            Predicate::Relation(names) | Predicate::Either(names) => resolver.relations(clause, names),
            Predicate::Comparison(_) => None,
        };
    }
    if speaker.dialect == Dialect::Old {
        resolver.claim_place(speaker, page);
    }
    let delegates = speaker.delegates.iter().map(|delegate| delegate.text.as_str().into()).collect();
    speaker.key.as_ref().map(|_| Instance {
        key,
        delegates,
        scope: Arc::clone(scope),
        claims: resolver.claims,
        span: speaker.span,
    })
}

struct Resolver<'a> {
    names: Names<'a>,
    dialect: Dialect,
    me: Term,
    faults: Faults<'a>,
    claims: Vec<Claim>,
}

impl Resolver<'_> {
    /// What version 0.96 takes as said of a page and of a subinstance.
    fn claim_place(&mut self, speaker: &Speaker, page: Option<&Word>) {
        let category = if speaker.outer.is_some() { "PageSubinstance" } else { "Page" };
        self.claims.push(Claim::category(base::symbol(category), self.me.clone(), speaker.span));
        if let Some(page) = page {
            let arguments = smallvec![self.me.clone(), Term::Key(page.text.as_str().into())];
            self.claims.push(Claim::relation(base::symbol("parentPage"), arguments, speaker.span));
        }
    }

    fn category(&mut self, clause: &Clause, name: &Word) -> Option<()> {
        let symbol = self.faults.accept(self.names.category(&name.text), name.span)?;
        let member = match clause.values.first() {
            Some(value) => self.term(value, &Type::Category(symbol.clone()))?,
            None => self.me.clone(),
        };
        self.claims.push(Claim::category(symbol, member, clause.span));
        Some(())
    }

    /// One clause may name several relations, if they have the same types.
    fn relations(&mut self, clause: &Clause, list: &Word) -> Option<()> {
        let names = self.names;
        let found = list.text.split_whitespace().filter_map(|name| self.faults.accept(names.relation(name), list.span));
        let relations: SmallVec<[&Arc<Relation>; 1]> = found.collect();
        let (first, others) = relations.split_first()?;
        let is_like = |other: &Relation| first.kinds().eq(other.kinds());
        if let Some(other) = others.iter().find(|other| !is_like(other)) {
            let finding = Finding::error("wrong-type", format!("`{first}` and `{other}` take different types"));
            self.faults.report(finding.advise("claim each in a tag of its own"), list.span);
            return None;
        }
        let arguments = self.arguments(clause, first)?;
        let more: Vec<_> =
            others.iter().map(|other| Claim::relation(other.symbol.clone(), arguments.clone(), clause.span)).collect();
        self.claims.push(Claim::relation(first.symbol.clone(), arguments, clause.span));
        self.claims.extend(more);
        Some(())
    }

    fn arguments(&mut self, clause: &Clause, relation: &Relation) -> Option<SmallVec<[Term; 2]>> {
        let arity = relation.arguments.len();
        let slots = self.faults.slots(clause, arity, relation)?;
        let mut arguments = SmallVec::new();
        for (index, (slot, kind)) in slots.into_iter().zip(relation.kinds()).enumerate() {
            match slot {
                Some(value) => arguments.extend(self.term(value, kind)),
                None if arity == 2 && kind.takes_keys() => arguments.push(self.me.clone()),
                None => self.faults.missing_argument(index + 1, relation, clause.span),
            }
        }
        if clause.values.is_empty() && arguments.len() == arity {
            self.warn_of_loop(relation, clause.span);
        }
        (arguments.len() == arity).then_some(arguments)
    }

    fn warn_of_loop(&mut self, relation: &Relation, span: Span) {
        let message = format!("`{relation}` is given no argument, so it relates this instance to itself");
        self.faults
            .report(Finding::warning("missing-argument", message).advise("give one; `me` is the instance"), span);
    }

    fn term(&mut self, value: &Value, kind: &Type) -> Option<Term> {
        let text = value.word.text.trim();
        let found = match (kind, self.dialect) {
            (Type::Category(_) | Type::Instance, Dialect::Current) if text == "me" => Ok(self.me.clone()),
            (Type::Truth, Dialect::Old) if text != "YES" && text != "NO" => {
                let finding = Finding::error("bad-literal", format!("{} is not a TRUTH", quoted(text)));
                Err(Some(finding.advise("write `YES` or `NO`; SHOE 0.96 wants upper case")))
            }
            (Type::Number, Dialect::Old) => {
                crate::value::literal(&without_bare_point(text), kind).or_else(|_| term(&self.names, value, kind))
            }
            _ => term(&self.names, value, kind),
        };
        self.faults.accept(found, value.word.span)
    }
}

/// `2.` and `2.e+3`, which version 0.96 allows, as `2` and `2e+3`.
fn without_bare_point(number: &str) -> String {
    let (mantissa, exponent) = number.split_at(number.find(['e', 'E']).unwrap_or(number.len()));
    format!("{}{exponent}", mantissa.strip_suffix('.').filter(|whole| !whole.contains('.')).unwrap_or(mantissa))
}
