//! One page, with every wrapper that reads it.

use super::Identities;
use crate::diagnostic::Finding;
use crate::emit::RejectFormat;
use crate::emit::annotated::{Original, has_wrapped_values};
use crate::extract::Candidate;
use crate::input::Input;
use crate::map::UniqueKeys;
use crate::model::Claims;
use crate::open::{Opened, refuse_foreign};
use crate::pipeline::settings::Settings;
use crate::records::{PageClaims, PageReport, Summary, Trail, claims_in_parts, claims_of};
use crate::wrapper::Wrapper;

pub struct Visit<'a> {
    /// At least one, in the order of their numbers.
    pub readers: Vec<Reader<'a>>,
    pub settings: &'a Settings,
    pub(super) reject_format: Option<RejectFormat>,
    pub(super) identities: Option<&'a Identities>,
}

/// A wrapper that reads a page.
pub struct Reader<'a> {
    /// In the walk's set.
    pub number: usize,
    pub wrapper: &'a Wrapper,
    /// The page as this wrapper came to it, which decides its URL.
    pub input: Input,
    /// Another visit counts and tells what it gives. It reads here only so that a sink which keeps one result for each
    /// page gets the whole of it.
    pub is_repeat: bool,
}

/// All that a visit gave, but for its product.
#[derive(Default)]
pub struct VisitReport {
    pub summary: Summary,
    pub findings: Vec<Finding>,
    pub rejects: Vec<u8>,
    /// For each reader that has any.
    pub unique_keys: Vec<UniqueKeys>,
    /// One for each reader.
    pub trails: Vec<Trail>,
    /// Those of the repeating readers too.
    pub errors: usize,
}

impl<'a> Visit<'a> {
    pub fn input(&self) -> &Input {
        &self.readers[0].input
    }

    pub fn has_repeats(&self) -> bool {
        self.readers.iter().any(|reader| reader.is_repeat)
    }

    /// The page's bytes.
    pub fn read(&self) -> Result<Vec<u8>, Finding> {
        let bytes = self.settings.access.read(self.input())?;
        refuse_foreign(self.input(), &bytes).map(|()| bytes)
    }

    /// Without the elements that `--format rdfa` has put around its values, which would mislead the wrapper.
    pub fn open(&self, reader: &Reader<'_>, bytes: Vec<u8>) -> Result<Opened, Finding> {
        if !has_wrapped_values(&bytes) {
            return self.open_as_it_is(reader, bytes);
        }
        let opened = self.open_as_it_is(reader, bytes.clone())?;
        let stripped = Original { bytes: &bytes, decoded: &opened.decoded, page: &opened.page }.stripped();
        stripped.map_or(Ok(opened), |bytes| self.open_as_it_is(reader, bytes))
    }

    pub fn open_as_it_is(&self, reader: &Reader<'_>, bytes: Vec<u8>) -> Result<Opened, Finding> {
        Opened::new(&reader.input, bytes, &self.settings.page_options(Some(reader.wrapper)))
    }

    /// A reader's claims, under the canonical keys of its project. `see` is shown each record that is not rejected.
    pub fn claims<'p>(
        &self,
        reader: &Reader<'p>,
        opened: &'p Opened,
        report: &mut PageReport,
        see: impl FnMut(&Candidate<'_, 'p>),
    ) -> Result<Claims, Finding> {
        let mut claims = claims_of(reader.wrapper, opened, report, see)?;
        if let Some(merges) = self.identities.and_then(|identities| identities.of(reader.wrapper)) {
            report.summary.claims -= claims.count();
            report.summary.claims += merges.apply(&mut claims);
        }
        Ok(claims)
    }

    /// The same, for a job that can take a large page's claims in parts.
    pub fn claims_in_parts(
        &self,
        reader: &Reader<'_>,
        opened: &Opened,
        report: &mut PageReport,
    ) -> Result<PageClaims, Finding> {
        let mut claims = claims_in_parts(reader.wrapper, opened, report)?;
        if let Some(merges) = self.identities.and_then(|identities| identities.of(reader.wrapper)) {
            report.summary.claims -= claims.count();
            report.summary.claims += match &mut claims {
                PageClaims::Held(claims) => merges.apply(claims),
                PageClaims::SetAside { spool, .. } => {
                    let (gathered, count) = merges.apply_to_spool(spool)?;
                    claims = PageClaims::new(opened.page.source(), gathered);
                    count
                }
            };
        }
        Ok(claims)
    }

    /// Digests of what merges do to the page's claims.
    pub fn merge_marks(&self) -> Vec<&str> {
        let name = self.input().name();
        self.identities.into_iter().flat_map(Identities::all).filter_map(|merges| merges.mark(&name)).collect()
    }

    /// Lets each reader read the page's bytes. Its result is `None` if it gave an error and no record.
    pub fn read_each<T>(
        &self,
        mut bytes: Vec<u8>,
        report: &mut VisitReport,
        mut read: impl FnMut(&Reader<'a>, Vec<u8>, &mut PageReport) -> Result<T, Finding>,
    ) -> Vec<Option<T>> {
        let mut results = Vec::with_capacity(self.readers.len());
        for (index, reader) in self.readers.iter().enumerate() {
            let mut own = PageReport {
                reject_format: self.reject_format,
                counts_fills: self.settings.counts_fills,
                omits_page_faults: self.readers[..index].iter().any(|earlier| !earlier.is_repeat),
                ..PageReport::default()
            };
            let is_last = index + 1 == self.readers.len();
            let result = read(reader, if is_last { std::mem::take(&mut bytes) } else { bytes.clone() }, &mut own);
            let result = result.map_err(|refusal| own.findings.push(refusal)).ok();
            results.push(result.filter(|_| !own.has_failed()));
            report.errors += own.errors();
            report.trails.push(own.trail);
            if !reader.is_repeat {
                report.summary += own.summary;
                report.findings.append(&mut own.findings);
                report.rejects.append(&mut own.rejects);
                report.unique_keys.extend(Some(own.unique_keys).filter(|keys| keys.count() > 0));
            }
        }
        report.summary.failed = results.iter().all(Option::is_none).into();
        results
    }

    /// Of one result for each reader, those that no other visit gives.
    pub fn new_results<T>(&self, results: impl IntoIterator<Item = Option<T>>) -> Vec<T> {
        let new = self.readers.iter().zip(results).filter(|(reader, _)| !reader.is_repeat);
        new.filter_map(|(_, result)| result).collect()
    }

    /// What `read` makes of the opened page for each reader that is no repeat; `None` if they all fail.
    pub fn read_new<T>(
        &self,
        bytes: Vec<u8>,
        report: &mut VisitReport,
        mut read: impl FnMut(&Wrapper, &Opened, &mut PageReport) -> Result<T, Finding>,
    ) -> Option<Vec<T>> {
        let results =
            self.read_each(bytes, report, |reader, bytes, own| read(reader.wrapper, &self.open(reader, bytes)?, own));
        Some(self.new_results(results)).filter(|results| !results.is_empty())
    }
}
