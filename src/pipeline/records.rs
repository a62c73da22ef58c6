//! What `run` and `extract` share: a page's records, with their findings and their links.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::Summary;
use super::trail::Link;
pub use super::walk::{Walk, pages_for};
use crate::diagnostic::Finding;
use crate::emit::RejectFormat;
use crate::extract::{Candidate, Found};
use crate::open::Opened;
use crate::value::Base;
use crate::wrapper::Wrapper;

/// All that one page gave, but for its product.
#[derive(Default)]
pub struct Account {
    pub summary: Summary,
    pub findings: Vec<Finding>,
    /// Set if rejected records are kept.
    pub reject_format: Option<RejectFormat>,
    pub rejects: Vec<u8>,
    pub counts_fills: bool,
    /// Those of `follow`, then that of `next`.
    pub links: Vec<Link>,
    /// A hash of the records of a page that may have a next one, by which a loop is known under any address.
    pub content: Option<u64>,
    /// The product counts even if the page gave only errors.
    pub keeps_product: bool,
}

impl Account {
    pub fn errors(&self) -> usize {
        self.findings.iter().filter(|finding| finding.is_error()).count()
    }

    /// Whether the page gave an error and no record.
    pub fn is_barren(&self) -> bool {
        self.summary.records == 0 && self.findings.iter().any(Finding::is_error)
    }

    /// Gives every record to `take`, which may find more faults in one that is not yet rejected.
    ///
    /// An error means that the page is refused, and that nothing taken from it counts.
    pub fn read<'p>(
        &mut self,
        wrapper: &'p Wrapper,
        opened: &'p Opened,
        mut take: impl FnMut(&Candidate<'_, 'p>) -> Result<(), Vec<Finding>>,
    ) -> Result<(), Finding> {
        let (page, mut own, mut faults, mut summary) = (&opened.page, Vec::new(), Vec::new(), Summary::default());
        self.findings.extend(opened.findings());
        let (mut leads, mut fills) = (Leads::default(), Fills::default());
        let mut visit = |mut record: Candidate<'_, 'p>| {
            leads.add_record(wrapper, opened, &mut record);
            let more = take(&record).err().unwrap_or_default();
            record.findings.extend(more);
            if record.is_rejected() {
                summary.rejected += 1;
                if let Some(format) = self.reject_format {
                    format.write(page.source(), &record, &record.findings, &mut self.rejects);
                }
            } else {
                summary.records += 1;
                if self.counts_fills {
                    fills.add(&record);
                }
            }
            faults.append(&mut record.findings);
        };
        let passed =
            wrapper.plan.read(page, &opened.url, &mut own, &mut visit).inspect_err(|_| self.rejects.clear())?;
        // A site may give a link to the next page for ever, but it runs out of records.
        if let Some(next) = wrapper.links.next.as_ref().filter(|_| leads.content.is_some() || passed.filtered > 0) {
            own.extend(leads.add(&next.read_from(page, &opened.url), None, opened).err());
        }
        fills.give(wrapper, &mut summary);
        summary.tallies.extend((!passed.fills.is_empty()).then(|| (wrapper.source.name().into(), passed.clone())));
        self.links.append(&mut leads.links);
        self.content = leads.content.map(|content| content.finish());
        self.summary += Summary { passed, ..summary };
        self.findings.extend(own.into_iter().chain(faults));
        Ok(())
    }
}

/// What a page's records say about the pages after it.
#[derive(Default)]
struct Leads {
    base: Option<Base>,
    links: Vec<Link>,
    /// Of the values of the records so far, if there are any and the wrapper has `next`.
    content: Option<FxHasher>,
}

impl Leads {
    fn add_record(&mut self, wrapper: &Wrapper, opened: &Opened, record: &mut Candidate<'_, '_>) {
        if wrapper.links.next.is_some() {
            let content = self.content.get_or_insert_default();
            record.values.iter().for_each(|value| value.datum.text().hash(content));
        }
        let follows = if record.is_rejected() { &[][..] } else { &wrapper.links.follow[record.part] };
        for follow in follows.iter().filter(|follow| follow.target.is_some()) {
            let found = follow.link.evaluate(&record.context);
            let added = found.and_then(|found| self.add(&found, follow.target, opened));
            record.findings.extend(added.err().map(|finding| finding.at(opened.page.source().at(record.context.span))));
        }
    }

    fn add(&mut self, found: &Found<'_>, wrapper: Option<usize>, opened: &Opened) -> Result<(), Finding> {
        let base = self.base.get_or_insert_with(|| opened.link_base());
        for item in found.items() {
            let (url, origin) = (base.link(&item.datum.text())?, Some(opened.page.source().at(item.span)));
            self.links.push(Link { url, wrapper, origin });
        }
        Ok(())
    }
}

/// For each run of records with the same fields: their part and names, how many fill each field, and how many there are.
#[derive(Default)]
struct Fills(Vec<(usize, Vec<String>, Vec<usize>, usize)>);

impl Fills {
    fn add(&mut self, record: &Candidate<'_, '_>) {
        if self.0.last().is_none_or(|(part, names, ..)| (*part, &names[..]) != (record.part, record.names)) {
            self.0.push((record.part, record.names.into(), vec![0; record.names.len()], 0));
        }
        let Some((_, _, filled, records)) = self.0.last_mut() else { return };
        filled.iter_mut().zip(record.values).for_each(|(count, value)| *count += usize::from(!value.datum.is_empty()));
        *records += 1;
    }

    fn give(self, wrapper: &Wrapper, summary: &mut Summary) {
        for (part, names, filled, records) in self.0 {
            let (file, parts) = (wrapper.source.name(), &wrapper.plan.parts);
            let name = parts[part].name.clone().or((parts.len() > 1).then(|| format!("part {}", part + 1)));
            let owner = name.map_or_else(|| file.into(), |name| format!("{file}, {name}"));
            names
                .into_iter()
                .zip(filled)
                .for_each(|(name, filled)| summary.add_fill((owner.clone(), name), (filled, records)));
        }
    }
}
