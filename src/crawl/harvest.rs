//! All that one page gives: the claims of its markup and of the wrappers that are for it, and its links.

use std::sync::Arc;

use indexmap::IndexMap;
use url::Url;

use super::frontier::{Promise, Stop};
use super::links::{Leads, permissions};
use super::notes::Notes;
use super::visit::{Applicant, Visitor};
use crate::diagnostic::{Finding, listing};
use crate::input::Input;
use crate::kb::Packed;
use crate::model::Claims;
use crate::open::{self, Opened, Signs};
use crate::pipeline::records::Account;
use crate::pipeline::resume::{self, Memo};
use crate::pipeline::run::claims_of;

pub struct Harvest {
    pub packed: Packed,
    pub memo: Memo<Notes>,
    pub account: Account,
    /// The page, if it uses an ontology that a later page may define.
    pub unsettled: Option<Input>,
    /// The stored memo, if what is stored is to stay as it is.
    pub kept: Option<Memo<Notes>>,
}

/// What makes the claims of some markup depend on more than its own bytes.
fn uses(claims: &Claims) -> Vec<(String, String, Option<String>, String)> {
    let mut used = IndexMap::new();
    for import in claims.instances.iter().flat_map(|instance| instance.scope.imports()) {
        let Some(ontology) = import.ontology.as_ref().filter(|it| !Arc::ptr_eq(&it.origin.source, &claims.source))
        else {
            continue;
        };
        if ontology.rdf.as_ref().is_none_or(|rdf| !rdf.is_implied) {
            used.entry(&ontology.name).or_insert((&import.url, ontology));
        }
    }
    let uses = used.into_iter();
    uses.map(|(name, (url, it))| (name.id.to_string(), name.version.to_string(), url.clone(), resume::digest_of(it)))
        .collect()
}

struct Reaper<'a> {
    visitor: &'a Visitor<'a>,
    input: &'a Input,
    packed: Packed,
    notes: Notes,
    leads: Leads,
    account: Account,
    /// The names of the wrappers that gave an error and no record.
    failed: Vec<String>,
}

impl Visitor<'_> {
    pub fn harvest(&self, stop: &Stop, url: &Url, input: Input, digest: String) -> Harvest {
        let earlier = self.ledger.earlier::<Notes>(url.as_str());
        let brought = self.brought(stop, earlier.as_ref().and_then(|(_, memo)| memo.own.as_ref()));
        let applicants = self.wrappers_for(&brought, url);
        let wrappers: Vec<String> = applicants.iter().map(|it| it.name.clone()).collect();
        let notes = Notes {
            validators: input.held().map(|held| held.head.validators.clone()).unwrap_or_default(),
            recipes: applicants.iter().map(|it| it.recipe.clone()).collect(),
            brought,
            heeds_robots: self.crawl.heeds_robots,
            ..Notes::default()
        };
        let (packed, leads, account) = (Packed::new(url.as_str(), url.as_str()), Leads::default(), Account::default());
        let mut reaper = Reaper { visitor: self, input: &input, packed, notes, leads, account, failed: Vec::new() };
        let refusal = reaper.reap(&applicants).err();
        reaper.account.findings.extend(refusal);
        reaper.account.summary.pages = 1;
        reaper.account.summary.failed = (reaper.account.summary.claims == 0 && reaper.account.errors() > 0).into();
        let earlier = earlier.filter(|(stored, _)| stored.claims > 0);
        let objection = earlier.as_ref().and_then(|(_, memo)| reaper.objection(memo, &wrappers));
        let Reaper { packed, mut notes, leads, mut account, .. } = reaper;
        let kept = earlier.and_then(|(stored, memo)| {
            let Some(why) = objection else {
                account.findings.extend(resume::displacement(&stored, &memo.wrappers, &input, &wrappers));
                account.summary.dropped = (stored.claims as usize).saturating_sub(packed.claims);
                return None;
            };
            account.findings.push(resume::kept(url.as_str(), stored.claims as usize, &why));
            account.summary.claims = 0;
            Some(memo)
        });
        notes.leads = leads.into_vec();
        let unsettled = notes.is_unsettled.then_some(input);
        Harvest {
            packed,
            memo: Memo { digest, errors: account.errors(), wrappers, own: Some(notes) },
            account,
            unsettled,
            kept,
        }
    }
}

impl Reaper<'_> {
    /// Why this reading must not replace the claims that were stored with `earlier`, if it must not.
    fn objection(&self, earlier: &Memo<Notes>, wrappers: &[String]) -> Option<String> {
        let is_idle = |name: &String| earlier.own.as_ref().is_some_and(|notes| notes.idle.contains(name));
        let givers: Vec<&String> = earlier.wrappers.iter().filter(|name| !is_idle(name)).collect();
        if self.account.summary.barred > 0 {
            None
        } else if wrappers.is_empty() && !givers.is_empty() {
            Some(format!("they came from {}, and no `--wrapper` of this crawl is for it", listing(givers)))
        } else if self.account.summary.failed > 0 || givers.iter().any(|name| self.failed.contains(name)) {
            Some("it cannot be extracted now".into())
        } else {
            None
        }
    }

    fn reap(&mut self, applicants: &[&Applicant<'_>]) -> Result<(), Finding> {
        let (crawl, input) = (self.visitor.crawl, self.input);
        let open_for = |applicant: &&Applicant<'_>| {
            open::page(&crawl.settings.access, input, &crawl.settings.page_options(Some(applicant.wrapper)))
        };
        let mut opened: Vec<Opened> = applicants.iter().map(open_for).collect::<Result<_, _>>()?;
        if opened.is_empty() {
            opened.push(open::page(&crawl.settings.access, input, &crawl.settings.page_options(None))?);
        }
        let head = input.held().map(|held| &held.head).filter(|_| crawl.heeds_robots);
        let (may_keep, may_follow) = head.map_or((true, true), |head| permissions(&opened[0].page, head));
        if may_keep {
            applicants.iter().zip(&opened).for_each(|(applicant, opened)| self.wrap(applicant, opened));
            if Signs(opened[0].page.source().text().as_bytes()).of_markup() {
                self.read_markup(&opened[0], applicants.is_empty());
            }
        }
        self.account.summary.barred = (!may_keep).into();
        let promise = if self.account.summary.claims > 0 { Promise::Near } else { Promise::Link };
        self.leads.add_links(&opened[0], promise, crawl.heeds_robots);
        if !may_follow {
            self.leads = Leads::default();
        }
        Ok(())
    }

    fn wrap(&mut self, applicant: &Applicant<'_>, opened: &Opened) {
        self.account.counts_fills = self.visitor.crawl.settings.counts_fills;
        let (records, errors, stored) = (self.account.summary.records, self.account.errors(), self.packed.claims);
        match claims_of(applicant.wrapper, opened, &mut self.account, |_| {}) {
            Ok(claims) => self.packed.add(&claims),
            Err(refusal) => self.account.findings.push(refusal),
        }
        let has_failed = self.account.summary.records == records && self.account.errors() > errors;
        self.failed.extend(has_failed.then(|| applicant.name.clone()));
        self.notes.idle.extend((self.packed.claims == stored).then(|| applicant.name.clone()));
        for link in self.account.links.drain(..) {
            let reader = link.wrapper.map_or(applicant, |place| &self.visitor.applicants[applicant.family + place]);
            self.leads.add(link.url, Promise::Wrapped, Some(&reader.recipe));
        }
    }

    /// `is_first` says that no wrapper has told the faults of the page's bytes.
    fn read_markup(&mut self, opened: &Opened, is_first: bool) {
        let loaded = self.visitor.catalog.load(self.input, Arc::clone(opened.page.source()));
        self.notes.is_unsettled = loaded.findings.iter().any(|it| it.code() == "unknown-ontology" && it.is_error());
        (self.notes.uses, self.notes.defines) = (uses(&loaded.claims), !loaded.ontologies.is_empty());
        self.account
            .findings
            .extend(opened.decoded.findings.iter().filter(|_| is_first).cloned().chain(loaded.findings));
        self.account.summary.claims += loaded.claims.count();
        self.account.summary.ontologies += loaded.ontologies.len();
        self.leads.add_keys(&loaded.claims);
        self.packed.add(&loaded.claims);
        self.packed.defined = loaded.ontologies;
    }
}
