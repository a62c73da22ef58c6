//! All that one page gives: the claims of its markup and of the wrappers that are for it, and its links.

use std::sync::Arc;

use indexmap::IndexMap;
use url::Url;

use super::frontier::{Promise, Stop};
use super::links::{Leads, permissions};
use super::notes::Notes;
use super::visit::{CrawlWrapper, Visitor};
use crate::diagnostic::{Finding, Observer, listing};
use crate::input::Input;
use crate::kb::Packed;
use crate::model::Claims;
use crate::open::{self, Opened, Signs};
use crate::records::PageReport;
use crate::records::claims_of;
use crate::store::{self, Memo, Policy, Reading, Standing, StoredPage, Verdict};

pub struct Harvest {
    pub input: Input,
    pub packed: Packed,
    pub memo: Memo<Notes>,
    pub report: PageReport,
    /// The names of the wrappers that gave an error and no record.
    pub failed: Vec<String>,
    pub earlier: Option<StoredPage<Notes>>,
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
    uses.map(|(name, (url, it))| (name.id.to_string(), name.version.to_string(), url.clone(), store::digest_of(it)))
        .collect()
}

impl Visitor<'_> {
    pub fn harvest(&self, stop: &Stop, url: &Url, input: Input, digest: String) -> Harvest {
        let mut earlier = self.store.page::<Notes>(url.as_str());
        if let Some(Memo { idle, own: Some(notes), .. }) = earlier.as_mut().map(|stored| &mut stored.memo) {
            idle.append(&mut notes.idle);
        }
        let brought = self.brought(stop, earlier.as_ref().and_then(|stored| stored.memo.own.as_ref()));
        let mut wrappers = self.wrappers_for(&brought, url);
        let recipes = wrappers.iter().map(|it| it.recipe.clone()).collect();
        wrappers.retain(|it| {
            brought.iter().any(|file| file == it.wrapper.source.name()) || it.wrapper.asks_for(&input, url.as_str())
        });
        let notes = Notes {
            validators: input.held().map(|held| held.head.validators.clone()).unwrap_or_default(),
            recipes,
            brought,
            heeds_robots: self.crawl.heeds_robots,
            ..Notes::default()
        };
        let memo = Memo { wrappers: wrappers.iter().map(|it| it.name.clone()).collect(), ..Memo::new(digest) };
        let packed = Packed::new(url.as_str(), url.as_str());
        let harvest = Harvest { input, packed, memo, report: PageReport::default(), failed: Vec::new(), earlier };
        let mut reader = PageReader { visitor: self, harvest, notes, leads: Leads::default() };
        if let Err(refusal) = reader.read(&wrappers) {
            reader.harvest.report.findings.push(refusal);
        }
        reader.finish()
    }
}

/// A harvest that is being made.
struct PageReader<'a> {
    visitor: &'a Visitor<'a>,
    harvest: Harvest,
    notes: Notes,
    leads: Leads,
}

impl PageReader<'_> {
    fn read(&mut self, wrappers: &[&CrawlWrapper<'_>]) -> Result<(), Finding> {
        let crawl = self.visitor.crawl;
        let input = &self.harvest.input;
        let open_for = |wrapper| open::page(&crawl.settings.access, input, &crawl.settings.page_options(wrapper));
        let mut opened: Vec<Opened> = wrappers.iter().map(|it| open_for(Some(it.wrapper))).collect::<Result<_, _>>()?;
        if opened.is_empty() {
            opened.push(open_for(None)?);
        }
        let head = input.held().map(|held| &held.head).filter(|_| crawl.heeds_robots);
        let (may_keep, may_follow) = head.map_or((true, true), |head| permissions(&opened[0].page, head));
        if may_keep {
            wrappers.iter().zip(&opened).for_each(|(wrapper, opened)| self.wrap(wrapper, opened));
            let text = opened[0].page.source().text();
            if Signs(text.as_bytes()).of_markup() || self.visitor.catalog.may_hold_rdf(text) {
                self.read_markup(&opened[0]);
            }
        }
        let summary = &mut self.harvest.report.summary;
        summary.barred = (!may_keep).into();
        let promise = if summary.claims > 0 { Promise::Near } else { Promise::Link };
        self.leads.add_links(&opened[0], promise, crawl.heeds_robots);
        self.leads.add_listed(&opened[0]);
        if let Some(held) = self.harvest.input.held() {
            self.leads.add_refresh(&opened[0], &held.head, promise);
        }
        if !may_follow {
            self.leads = Leads::default();
        }
        Ok(())
    }

    fn wrap(&mut self, reader: &CrawlWrapper<'_>, opened: &Opened) {
        let Harvest { packed, memo, report, failed, .. } = &mut self.harvest;
        let counts_fills = self.visitor.crawl.settings.counts_fills;
        let mut own = PageReport { counts_fills, omits_page_faults: report.omits_page_faults, ..PageReport::default() };
        match claims_of(reader.wrapper, opened, &mut own, |_| {}) {
            Ok(claims) => packed.add(&claims),
            Err(refusal) => own.findings.push(refusal),
        }
        failed.extend(own.has_failed().then(|| reader.name.clone()));
        memo.idle.extend((own.summary.claims == 0).then(|| reader.name.clone()));
        report.summary += own.summary;
        report.findings.extend(own.findings);
        report.omits_page_faults = true;
        for link in own.trail.links {
            let next = link.wrapper.map_or(reader, |place| &self.visitor.wrappers[reader.family + place]);
            self.leads.add(link.url, Promise::Wrapped, Some(&next.recipe));
        }
    }

    fn read_markup(&mut self, opened: &Opened) {
        let Harvest { input, packed, report, .. } = &mut self.harvest;
        let loaded = self.visitor.catalog.load(input, Arc::clone(opened.page.source()));
        self.notes.is_unsettled = loaded.findings.iter().any(|it| it.code() == "unknown-ontology" && it.is_error());
        self.notes.uses = uses(&loaded.claims);
        self.notes.defines = !loaded.ontologies.is_empty();
        if !report.omits_page_faults {
            report.findings.extend_from_slice(&opened.decoded.findings);
        }
        report.findings.extend(loaded.findings);
        report.summary.claims += loaded.claims.count();
        report.summary.ontologies += loaded.ontologies.len();
        self.leads.add_keys(&loaded.claims);
        packed.add(&loaded.claims);
        packed.defined = loaded.ontologies;
    }

    fn finish(self) -> Harvest {
        let Self { mut harvest, notes, leads, .. } = self;
        let errors = harvest.report.errors();
        let summary = &mut harvest.report.summary;
        summary.pages = 1;
        summary.failed = (summary.claims == 0 && errors > 0).into();
        harvest.memo.errors = errors;
        harvest.memo.own = Some(Notes { leads: leads.into_vec(), ..notes });
        harvest
    }
}

impl Harvest {
    /// Whether it uses an ontology that a later page may define.
    pub fn is_unsettled(&self) -> bool {
        self.memo.own.as_ref().is_some_and(|notes| notes.is_unsettled)
    }

    /// Whether the policy lets it take the place of what is stored. `observer` hears why not, or what is lost.
    pub fn may_replace(&self, policy: &mut Policy, observer: &mut dyn Observer) -> bool {
        // A page that had no claim loses nothing, and its memo must say that this round has been here.
        let standing = self.earlier.as_ref().map(|stored| Standing::of(stored, false)).filter(|it| it.claims() > 0);
        let is_barred = self.report.summary.barred > 0;
        if let Some(standing) = &standing
            && self.memo.wrappers.is_empty()
            && !standing.givers.is_empty()
            && !is_barred
        {
            let why =
                format!("they came from {}, and no `--wrapper` of this crawl is for it", listing(&standing.givers));
            observer.finding(store::kept(&self.packed.url, standing.claims(), &why));
            return false;
        }
        let reading = Reading {
            input: &self.input,
            page: &self.packed,
            has_result: is_barred || self.report.summary.failed == 0,
            wrappers: &self.memo.wrappers,
            failed: &self.failed,
            // A crawl comes to a page again only with one more wrapper.
            is_extension: true,
        };
        policy.judge(&reading, standing.as_ref(), observer) == Verdict::Store
    }
}
