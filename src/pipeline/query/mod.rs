//! Answers a query over files, or over any source of claims.

mod order;
pub mod sparql;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use indexmap::IndexMap;

use self::order::SourceOrder;
use super::load::Sources;
use super::ontology;
use crate::catalog::Glossary;
use crate::check::classes::Completion;
use crate::diagnostic::Observer;
use crate::diagnostic::{Error, Finding, Source, quoted};
use crate::emit::answers::Report;
use crate::model::{ClaimSource, Ontology, Term};
use crate::reason::{Answers, Canonical, Fact, Inference, Query, Reasoner, Settings, Shape, Theory, owl};
use crate::records::Summary;

/// Whose claims count, and what follows from them.
#[derive(Clone, Debug, Default)]
pub struct View {
    pub inference: Inference,
    /// Adds what class reasoning proves within this time.
    pub complete: Option<Duration>,
    /// The file of the ontology to see the claims through.
    pub perspective: Option<PathBuf>,
    pub settings: Settings,
    /// With an order of the sources, keys that are the same give way to the earliest.
    pub canonical: Option<SourceOrder>,
    /// The keys that the queries name.
    pub named_keys: Vec<Term>,
}

/// Claims under a view. It answers any number of queries, and keeps what it has worked out for the next.
pub struct Inquiry<'s> {
    pub reasoner: Reasoner<'s>,
    pub theory: Theory,
    pub glossary: Glossary,
    completion: Option<Completion>,
    /// Under canonical keys, the claims as they were made. Only its proofs can show why two keys are one.
    unmerged: Option<Reasoner<'s>>,
}

/// What a view makes of a source.
struct Laws {
    theory: Theory,
    completion: Option<Completion>,
    /// Under canonical keys, the theory that found them.
    merging: Option<Theory>,
}

impl View {
    /// The ontology of the perspective. What it uses is looked for among the ontologies that are loaded or that the
    /// claimants use, whose faults have been told already, and then wherever `sources` look.
    pub fn perspective(
        &self,
        source: &dyn ClaimSource,
        loaded: &[Arc<Ontology>],
        sources: &Sources,
        observer: &mut dyn Observer,
    ) -> Result<Option<Arc<Ontology>>, Error> {
        let Some(path) = &self.perspective else { return Ok(None) };
        let all = loaded.iter().chain(source.scopes().iter().flat_map(|scope| scope.ontologies()));
        let by_file = Ontology::closure_of(all).into_iter().map(|used| (used.origin.source.name().to_owned(), used));
        let told: IndexMap<String, Arc<Ontology>> = by_file.collect();
        let catalog = sources.settings.catalog()?;
        catalog.recall(told.values().map(Arc::as_ref));
        let (ontology, mut findings) = ontology::read_in(&catalog, path)?;
        findings.retain(|finding| finding.file().is_none_or(|file| !told.contains_key(file)));
        ontology::sound((ontology, findings), observer).map(Some)
    }

    /// The sources, with the perspective's file as one more place for ontologies.
    pub fn widen(&self, sources: &Sources) -> Sources {
        Sources { settings: sources.settings.searching(self.perspective.clone()), ..sources.clone() }
    }

    /// The same, with canonical keys if the sources' settings ask for them.
    pub fn over(&self, sources: &Sources) -> Self {
        Self { canonical: sources.settings.is_canonical.then(|| SourceOrder::of(sources)), ..self.clone() }
    }

    /// `loaded` are the ontologies at hand besides those that the claimants use.
    pub fn open<'s>(
        &self,
        source: &'s dyn ClaimSource,
        loaded: &[Arc<Ontology>],
        perspective: Option<&Arc<Ontology>>,
        observer: &mut dyn Observer,
    ) -> Result<Inquiry<'s>, Error> {
        let Laws { theory, completion, merging } = self.laws(source, loaded, perspective, observer)?;
        let unmerged = merging.map(|theory| Reasoner::new(source, &theory, &self.settings)).transpose()?;
        let glossary = Glossary::new(theory.ontologies(), source.scopes());
        Ok(Inquiry {
            reasoner: Reasoner::new(source, &theory, &self.settings)?,
            theory,
            glossary,
            completion,
            unmerged,
        })
    }

    /// The laws that hold for a source under this view.
    pub fn theory(
        &self,
        source: &dyn ClaimSource,
        loaded: &[Arc<Ontology>],
        perspective: Option<&Arc<Ontology>>,
        observer: &mut dyn Observer,
    ) -> Result<Theory, Error> {
        Ok(self.laws(source, loaded, perspective, observer)?.theory)
    }

    fn laws(
        &self,
        source: &dyn ClaimSource,
        loaded: &[Arc<Ontology>],
        perspective: Option<&Arc<Ontology>>,
        observer: &mut dyn Observer,
    ) -> Result<Laws, Error> {
        let used =
            source.scopes().iter().flat_map(|scope| scope.imports()).filter_map(|import| import.ontology.clone());
        let loaded: Vec<Arc<Ontology>> = loaded.iter().cloned().chain(used).chain([Glossary::base()]).collect();
        let mut theory = Theory::new(&loaded, perspective, self.inference);
        let (mut warnings, mut completion) = (owl::extend(&mut theory, source, perspective.is_some())?, None);
        let mut merging = None;
        if let Some(order) = &self.canonical {
            let full = merging.insert(Canonical::theory(source, &loaded, perspective)?);
            theory.canonical = Canonical::find(source, full, &self.settings, &|file| order.is_late(file))?;
            // Under one key, nothing would show any more that the claims were about things that differ.
            let keys = &theory.canonical;
            observer.findings(owl::contradictions_of_merges(&loaded, source, perspective, &self.settings, keys)?);
        } else {
            theory.canonical = Canonical::of_aliases(source, &self.named_keys)?;
        }
        if let Some(time_limit) = self.complete {
            let (completed, findings) = Completion::extend(&mut theory, source, &self.settings, time_limit)?;
            (completion, warnings) = (Some(completed), findings);
        }
        warnings
            .into_iter()
            .filter(|_| self.inference == Inference::Full)
            .for_each(|warning| observer.finding(warning));
        for key in &self.settings.claimants {
            if source.delegates(key)?.is_none() {
                let finding = Finding::warning("unknown-claimant", format!("no instance has the key {}", quoted(key)));
                observer.finding(finding.advise("give the key exactly as its INSTANCE has it"));
            }
        }
        Ok(Laws { theory, completion, merging })
    }
}

impl Inquiry<'_> {
    pub fn ask(&mut self, query: &str, shape: &Shape) -> Result<Answers, Error> {
        self.ask_with(query, &[], shape)
    }

    /// The same, with values for some of the query's variables.
    pub fn ask_with(&mut self, query: &str, values: &[(String, Term)], shape: &Shape) -> Result<Answers, Error> {
        let mut query = Query::parse(&Source::new("query", query), &self.glossary).map_err(Error::Invalid)?;
        values.iter().for_each(|(variable, value)| query.fix(variable, value));
        self.reasoner.merge_numbers();
        let mut answers = query.answer(&mut self.reasoner, &self.theory, &self.glossary, shape)?;
        if let (Some(unmerged), Some(proofs)) = (&mut self.unmerged, &mut answers.proofs) {
            unmerged.merge_numbers();
            for proof in proofs.iter_mut().flatten() {
                let Fact { predicate, arguments } = &proof.steps[0].fact;
                let ids: Vec<_> = arguments.iter().map(|term| unmerged.intern(term)).collect();
                if let Some(fuller) = unmerged.prove(predicate, &ids)? {
                    *proof = fuller;
                }
            }
        }
        if let (Some(completion), Some(proofs)) = (&self.completion, &mut answers.proofs) {
            completion.justify(proofs.iter_mut().flatten());
        }
        Ok(answers)
    }
}

/// Asks one query of some files, and gives `take` the answers.
pub fn query(
    query: &str,
    sources: &Sources,
    view: &View,
    shape: &Shape,
    observer: &mut dyn Observer,
    take: impl FnOnce(Report<'_>) -> Result<(), Error>,
) -> Result<Summary, Error> {
    let (memory, knowledge) = view.widen(sources).claims(shape.explain || view.complete.is_some(), observer)?;
    // Answers without a file that was asked for would look whole.
    if knowledge.summary.is_whole() {
        let perspective = view.perspective(&memory, &knowledge.ontologies, sources, observer)?;
        let view = View { named_keys: keys_in(query), ..view.over(sources) };
        let mut inquiry = view.open(&memory, &knowledge.ontologies, perspective.as_ref(), observer)?;
        take(Report { answers: &inquiry.ask(query, shape)?, glossary: &inquiry.glossary })?;
    }
    Ok(knowledge.summary)
}

/// All that may be a key in a query whose keys are written whole.
pub fn keys_in(query: &str) -> Vec<Term> {
    let parts = query.split(['<', '>', '"']).filter(|part| part.contains(':') && !part.contains(char::is_whitespace));
    parts.map(|key| Term::Key(key.into())).collect()
}
