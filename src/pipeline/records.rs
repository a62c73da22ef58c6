//! What `run` and `extract` share: a page's records with their findings, and the walk over all pages.

use std::path::Path;

use super::pages::{Listed, Opened, Settings};
use super::parallel::in_order;
use super::{Observer, Summary};
use crate::diagnostic::{Error, Finding};
use crate::emit::{Inputs, OutputFile, RejectFormat};
use crate::extract::Candidate;
use crate::input::Input;
use crate::wrapper::Wrapper;

/// All that one page gave, but for its product.
#[derive(Default)]
pub struct Account {
    pub summary: Summary,
    pub findings: Vec<Finding>,
    /// Set if rejected records are kept.
    pub reject_format: Option<RejectFormat>,
    pub rejects: Vec<u8>,
}

impl Account {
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
        self.findings.extend(opened.decoded.findings.iter().chain(page.findings()).cloned());
        let mut visit = |mut record: Candidate<'_, 'p>| {
            let more = take(&record).err().unwrap_or_default();
            record.findings.extend(more);
            if record.is_rejected() {
                summary.rejected += 1;
                if let Some(format) = self.reject_format {
                    format.write(page.source(), &record, &record.findings, &mut self.rejects);
                }
            } else {
                summary.records += 1;
            }
            faults.append(&mut record.findings);
        };
        let passed =
            wrapper.plan.read(page, &opened.url, &mut own, &mut visit).inspect_err(|_| self.rejects.clear())?;
        self.summary += Summary { passed, ..summary };
        self.findings.extend(own.into_iter().chain(faults));
        Ok(())
    }
}

/// The pages of a job, and where its rejected records go.
pub struct Walk<'a> {
    pub wrapper: &'a Wrapper,
    pub pages: Vec<Listed>,
    pub settings: &'a Settings,
    pub rejects: Option<&'a Path>,
}

impl Walk<'_> {
    /// The files that must not be overwritten. `others` are those that only the caller knows.
    pub fn inputs<'s>(&'s self, others: impl IntoIterator<Item = &'s Path>) -> Inputs<'s> {
        let pages = self.pages.iter().flatten().filter_map(|input| input.path.as_deref());
        let own = self.wrapper.files.iter().map(AsRef::as_ref).chain([Path::new(self.wrapper.source.name())]);
        Inputs::new(pages.chain(own).chain(others))
    }

    /// Does `work` on each page, on many threads, and gives its products to `take` in input order.
    pub fn each<R: Send>(
        &self,
        observer: &mut dyn Observer,
        work: impl Fn(&Input, &mut Account) -> Result<R, Finding> + Sync,
        mut take: impl FnMut(R) -> Result<(), Error>,
    ) -> Result<Summary, Error> {
        let reject_format = self.rejects.map(RejectFormat::of);
        let mut rejects = self.rejects.map(OutputFile::create).transpose()?;
        rejects.as_mut().zip(reject_format).map(|(file, format)| file.put(format.header())).transpose()?;
        let attempt = |listed: &Listed| {
            let mut account = Account { reject_format, ..Account::default() };
            let product = listed.as_ref().map_err(Finding::clone).and_then(|input| work(input, &mut account));
            let is_unreadable = product.as_ref().is_err_and(|finding| finding.code() == "unreadable");
            (account.summary.pages, account.summary.unreadable) = ((!is_unreadable).into(), is_unreadable.into());
            let product = product.map_err(|finding| account.findings.push(finding)).ok();
            let is_barren = account.summary.records == 0 && account.findings.iter().any(Finding::is_error);
            account.summary.failed = (!is_unreadable && (is_barren || product.is_none())).into();
            (product.filter(|_| !is_barren), account)
        };
        let mut summary = Summary::default();
        in_order(self.pages.iter(), self.settings.jobs, attempt, |(product, account): (Option<R>, Account)| {
            summary += account.summary;
            account.findings.into_iter().for_each(|finding| observer.finding(finding));
            observer.progress(summary.pages + summary.unreadable, self.pages.len());
            rejects.as_mut().map(|file| file.put(&account.rejects)).transpose()?;
            product.map_or(Ok(()), &mut take)
        })?;
        rejects.map(OutputFile::finish).transpose()?;
        Ok(summary)
    }
}
