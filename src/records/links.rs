//! What a page's records say about the pages after it.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use crate::diagnostic::{Finding, Origin};
use crate::extract::{Candidate, Found};
use crate::open::Opened;
use crate::value::Base;
use crate::wrapper::Wrapper;

/// A link that a wrapper found.
pub struct Link {
    pub url: String,
    /// The place in the wrapper's family of the one that is to read it; `None` for `next`.
    pub wrapper: Option<usize>,
    pub origin: Option<Origin>,
}

/// Where one wrapper goes on from one page.
#[derive(Default)]
pub struct Trail {
    /// Those of `follow`, then that of `next`.
    pub links: Vec<Link>,
    /// A hash of the records of a page that may have a next one, by which a loop is known under any address.
    pub content: Option<u64>,
}

pub(super) struct LinkFinder<'a> {
    wrapper: &'a Wrapper,
    opened: &'a Opened,
    /// Looked for at the first link.
    base: Option<Base>,
    links: Vec<Link>,
    /// Of the values of the records so far, if there are any and the wrapper has `next`.
    content: Option<FxHasher>,
}

impl<'a> LinkFinder<'a> {
    pub fn new(wrapper: &'a Wrapper, opened: &'a Opened) -> Self {
        Self { wrapper, opened, base: None, links: Vec::new(), content: None }
    }

    /// A link that cannot be read rejects its record.
    pub fn add_record(&mut self, record: &mut Candidate<'_, '_>) {
        let links = &self.wrapper.links;
        if links.next.is_some() {
            let content = self.content.get_or_insert_default();
            record.values.iter().for_each(|value| value.datum.text().hash(content));
        }
        if record.is_rejected() {
            return;
        }
        for follow in links.follow[record.part].iter().filter(|follow| follow.target.is_some()) {
            let added = follow.link.evaluate(&record.context).and_then(|found| self.add(&found, follow.target));
            if let Err(finding) = added {
                record.findings.push(finding.at(self.opened.page.source().at(record.context.span)));
            }
        }
    }

    /// `has_filtered` says that `where` passed over some records.
    pub fn finish(mut self, has_filtered: bool, findings: &mut Vec<Finding>) -> Trail {
        // A site may give a link to the next page for ever, but it runs out of records.
        let has_records = self.content.is_some() || has_filtered;
        if let Some(next) = self.wrapper.links.next.as_ref().filter(|_| has_records) {
            let found = next.read_from(&self.opened.page, &self.opened.url);
            findings.extend(self.add(&found, None).err());
        }
        Trail { links: self.links, content: self.content.map(|content| content.finish()) }
    }

    fn add(&mut self, found: &Found<'_>, wrapper: Option<usize>) -> Result<(), Finding> {
        let base = self.base.get_or_insert_with(|| self.opened.link_base());
        for item in found.items() {
            let origin = Some(self.opened.page.source().at(item.span));
            let url = base
                .within(&self.opened.page.xml_bases(item.span.start()))
                .link_in(&item.datum.text(), || self.opened.page.encoding())?;
            let url = self.opened.archived_copy(url);
            self.links.push(Link { url, wrapper, origin });
        }
        Ok(())
    }
}
