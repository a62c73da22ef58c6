//! The first of the two walks of a project that has `same`. It keeps no claim, and gives the merges by which the second
//! rewrites them.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Visit, VisitReport, Walk};
use crate::diagnostic::{Error, Finding, Observer, count};
use crate::identity::{Census, Merges, Rule};
use crate::kb;
use crate::model::{Claims, Ontology};
use crate::pipeline::sink::Callback;
use crate::records::{PageClaims, Summary, claims_in_parts};
use crate::store::{self, Memo};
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

    /// Finds the merges that its visits will apply. The faults of the pages are left for the walk that follows. `kb` is
    /// the knowledge base that the claims will join.
    pub fn identify(&self, kb: Option<&Path>, observer: &mut dyn Observer) -> Result<(), Error> {
        if self.has_identity_rules() && self.identities.get().is_none() {
            if let Some(stream) = self.named_inputs().find(|input| input.is_stream()) {
                let finding =
                    Finding::error("usage", "a project with `same` reads its pages twice, and this can be read once");
                return Err(finding.in_file(stream.name()).advise("save it to a file first").into());
            }
            let mut findings = Vec::new();
            let (identities, _) = self.find_identities(kb, &mut Progress(observer), &mut findings)?;
            observer.findings(findings);
            self.identities.get_or_init(|| identities);
        }
        Ok(())
    }

    /// `observer` hears of the pages, and `findings` gets what is to be said of the merges.
    pub fn find_identities(
        &self,
        kb: Option<&Path>,
        observer: &mut dyn Observer,
        findings: &mut Vec<Finding>,
    ) -> Result<(Identities, Summary), Error> {
        let mut censuses: Vec<(&Arc<[Rule]>, Census<'_>)> = Vec::new();
        for rules in self.wrappers.all().filter_map(rules_of) {
            if censuses.iter().all(|(known, _)| !Arc::ptr_eq(known, rules)) {
                censuses.push((rules, Census::new(rules, &self.ontologies_under(rules))));
            }
        }
        let mut add = |number: usize, claims: &Claims| {
            let own = rules_of(self.wrappers.get(number));
            let census = censuses.iter_mut().find(|(rules, _)| own.is_some_and(|own| Arc::ptr_eq(own, rules)));
            census.into_iter().for_each(|(_, census)| census.add(number, claims));
        };
        let mut urls = FxHashSet::default();
        let mut take = |readings: Vec<Reading>| {
            for Reading { wrapper, url, claims } in readings {
                claims.show(|claims| add(wrapper, claims))?;
                urls.insert(url);
            }
            Ok(())
        };
        let first = Walk { rejects: None, identities: Arc::default(), ..self.clone() };
        let summary = first.run(readings, &mut Callback(&mut take), observer)?;
        let mut identities = Identities::default();
        if summary.is_stopped {
            return Ok((identities, summary));
        }
        if let Some(kb) = kb.filter(|kb| kb.exists()) {
            let left_out = self.stored_pages(kb, &urls, add)?;
            findings.extend(left_out_warning(&left_out, kb));
        }
        for (rules, census) in censuses {
            let merges = census.resolve(self.settings.jobs, &self.settings.access.cancellation, findings);
            identities.0.push((Arc::clone(rules), merges));
        }
        Ok((identities, summary))
    }

    /// Gives `take` the claims of each page that one of the wrappers has stored and has not `read` now, with that
    /// wrapper's number. Those claims stay in the graph, so without them the others would lose their merges. Gives
    /// the URLs of those pages.
    fn stored_pages(
        &self,
        kb: &Path,
        read: &FxHashSet<String>,
        mut take: impl FnMut(usize, &Claims),
    ) -> Result<Vec<String>, Finding> {
        self.settings.access.fence.admit(kb)?;
        let names: Vec<String> = self.wrappers.all().map(store::name_of).collect();
        let reader = kb::Reader::open(kb)?;
        let mut pages = Vec::new();
        reader.base().sources(|page| {
            if !read.contains(&page.url) {
                let memo = Memo::<()>::parse(&page.memo);
                pages.extend(
                    names.iter().position(|name| memo.wrappers.contains(name)).map(|number| (number, page.url)),
                );
            }
            Ok::<(), Finding>(())
        })?;
        pages.iter().try_for_each(|(number, url)| reader.page(url, |claims| take(*number, &claims)))?;
        Ok(pages.into_iter().map(|(_, url)| url).collect())
    }

    /// All that the sources of one project use.
    fn ontologies_under(&self, rules: &Arc<[Rule]>) -> Vec<Arc<Ontology>> {
        let sources = self.wrappers.all().filter(|it| rules_of(it).is_some_and(|own| Arc::ptr_eq(own, rules)));
        Ontology::closure_of(sources.flat_map(|wrapper| wrapper.scope.ontologies()))
    }
}

fn left_out_warning(urls: &[String], kb: &Path) -> Option<Finding> {
    let first = urls.first()?;
    let message = format!(
        "the claims and merges of {} that this run did not read stay as they were",
        count(urls.len(), "stored page")
    );
    Some(
        Finding::warning("kept", message)
            .in_file(kb.display().to_string())
            .advise(format!("one is <{first}>; if it has left the project, drop it with `shod kb forget`")),
    )
}

/// What one wrapper gave for a page.
struct Reading {
    wrapper: usize,
    url: String,
    claims: PageClaims,
}

fn readings(visit: &Visit<'_>, bytes: Vec<u8>, report: &mut VisitReport) -> Option<Vec<Reading>> {
    let all = visit.read_each(bytes, report, |reader, bytes, report| {
        let opened = visit.open(reader, bytes)?;
        let claims = claims_in_parts(reader.wrapper, &opened, report)?;
        Ok(Reading { wrapper: reader.number, url: opened.url.as_str().into(), claims })
    });
    Some(visit.new_results(all))
}
