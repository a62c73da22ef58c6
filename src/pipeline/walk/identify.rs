//! The first of the two walks of a project that has `same`. It keeps no claim, and gives the merges by which the second
//! rewrites them.

use std::sync::Arc;

use super::{Visit, VisitReport, Walk};
use crate::diagnostic::{Error, Finding, Observer};
use crate::identity::{Census, Merges, Rule};
use crate::model::{Claims, Ontology};
use crate::pipeline::sink::Callback;
use crate::records::{Summary, claims_of};
use crate::wrapper::Wrapper;

/// The merges of each project in a walk.
#[derive(Default)]
pub struct Identities(Vec<(Arc<[Rule]>, Merges)>);

impl Identities {
    /// Those of a wrapper's project.
    pub fn of(&self, wrapper: &Wrapper) -> Option<&Merges> {
        let rules = rules_of(wrapper)?;
        self.0.iter().find(|(own, _)| Arc::ptr_eq(own, rules)).map(|(_, merges)| merges)
    }

    pub fn all(&self) -> impl Iterator<Item = &Merges> {
        self.0.iter().map(|(_, merges)| merges)
    }
}

fn rules_of(wrapper: &Wrapper) -> Option<&Arc<[Rule]>> {
    wrapper.project.as_ref().map(|member| &member.same).filter(|rules| !rules.is_empty())
}

/// It passes on how far a walk is, and none of its findings.
struct Progress<'a>(&'a mut dyn Observer);

impl Observer for Progress<'_> {
    fn finding(&mut self, _: Finding) {}

    fn progress(&mut self, done: usize, total: usize) {
        self.0.progress(done, total);
    }
}

impl<'a> Walk<'a> {
    pub fn has_identity_rules(&self) -> bool {
        self.wrappers.all().any(|wrapper| rules_of(wrapper).is_some())
    }

    /// Finds the merges that its visits will apply. The faults of the pages are left for the walk that follows.
    pub fn identify(&self, observer: &mut dyn Observer) -> Result<(), Error> {
        if self.has_identity_rules() && self.identities.get().is_none() {
            if let Some(stream) = self.named_inputs().find(|input| input.is_stream()) {
                let finding =
                    Finding::error("usage", "a project with `same` reads its pages twice, and this can be read once");
                return Err(finding.in_file(stream.name()).advise("save it to a file first").into());
            }
            let mut findings = Vec::new();
            let (identities, _) = self.find_identities(&mut Progress(observer), &mut findings)?;
            observer.findings(findings);
            self.identities.get_or_init(|| identities);
        }
        Ok(())
    }

    /// `observer` hears of the pages, and `findings` gets what is to be said of the merges.
    pub fn find_identities(
        &self,
        observer: &mut dyn Observer,
        findings: &mut Vec<Finding>,
    ) -> Result<(Identities, Summary), Error> {
        let mut censuses: Vec<(&Arc<[Rule]>, Census<'_>)> = Vec::new();
        for rules in self.wrappers.all().filter_map(rules_of) {
            if censuses.iter().all(|(known, _)| !Arc::ptr_eq(known, rules)) {
                censuses.push((rules, Census::new(rules, &self.ontologies_under(rules))));
            }
        }
        let work = |visit: &Visit<'_>, bytes, report: &mut VisitReport| {
            let claims = visit.read_each(bytes, report, |reader, bytes, report| {
                Ok((reader.number, claims_of(reader.wrapper, &visit.open(reader, bytes)?, report, |_| {})?))
            });
            Some(visit.new_results(claims))
        };
        let mut count = |all: Vec<(usize, Claims)>| {
            for (number, claims) in all {
                let own = rules_of(self.wrappers.get(number));
                let census = censuses.iter_mut().find(|(rules, _)| own.is_some_and(|own| Arc::ptr_eq(own, rules)));
                census.into_iter().for_each(|(_, census)| census.add(number, &claims));
            }
            Ok(())
        };
        let first = Walk { rejects: None, identities: Arc::default(), ..self.clone() };
        let summary = first.run(work, &mut Callback(&mut count), observer)?;
        let cancellation = &self.settings.access.cancellation;
        let mut identities = Identities::default();
        for (rules, census) in censuses.into_iter().filter(|_| !summary.is_stopped) {
            identities.0.push((Arc::clone(rules), census.resolve(self.settings.jobs, cancellation, findings)));
        }
        Ok((identities, summary))
    }

    /// All that the sources of one project use.
    fn ontologies_under(&self, rules: &Arc<[Rule]>) -> Vec<Arc<Ontology>> {
        let sources = self.wrappers.all().filter(|it| rules_of(it).is_some_and(|own| Arc::ptr_eq(own, rules)));
        Ontology::closure_of(sources.flat_map(|wrapper| wrapper.scope.ontologies()))
    }
}
