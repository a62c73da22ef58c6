//! The records alone: as CSV or JSON Lines, explained, or as values for a program.

use std::ops::RangeInclusive;

use super::output::Output;
use super::sink::Callback;
use super::walk::{Visit, VisitReport, Walk};
use crate::diagnostic::{Error, Finding, Observer};
use crate::emit::{self, RecordStyle, Rows, Sheet};
use crate::open::Opened;
use crate::records::{PageReport, Summary, read_records};
use crate::wrapper::Wrapper;

/// Gives `take` what `read` makes of each page for each of its wrappers, in input order.
pub fn each<T: Send + 'static>(
    walk: &Walk<'_>,
    read: impl Fn(&Wrapper, &Opened, &mut PageReport) -> Result<T, Finding> + Sync,
    mut take: impl FnMut(T) -> Result<(), Error>,
    observer: &mut dyn Observer,
) -> Result<Summary, Error> {
    let work = |visit: &Visit<'_>, bytes, report: &mut VisitReport| visit.read_new(bytes, report, &read);
    walk.run(work, &mut Callback(&mut |results: Vec<T>| results.into_iter().try_for_each(&mut take)), observer)
}

pub fn extract(
    walk: &Walk<'_>,
    style: RecordStyle,
    output: Output<'_>,
    observer: &mut dyn Observer,
) -> Result<Summary, Error> {
    let rows_of = |wrapper: &Wrapper, opened: &Opened, report: &mut PageReport| {
        let mut rows = Rows::default();
        read_records(wrapper, opened, report, |record| {
            if !record.is_rejected() {
                rows.add(style, &wrapper.plan, opened.page.source(), record);
            }
            Ok(())
        })?;
        Ok(rows)
    };
    let inputs = walk.inputs([]);
    output.check(&inputs, walk.rejects)?;
    output.write_pages(&inputs, observer, |out, observer| {
        let mut sheet = Sheet::new(style, walk.wrappers.all().map(|wrapper| &wrapper.plan));
        let summary = each(walk, rows_of, |rows| Ok(sheet.add(rows, out)?), observer)?;
        if summary.pages > 0 {
            sheet.finish(out)?;
        }
        Ok(summary)
    })
}

/// Shows where the fields of each page's records with these numbers came from.
pub fn explain(
    walk: &Walk<'_>,
    numbers: RangeInclusive<usize>,
    output: Output<'_>,
    observer: &mut dyn Observer,
) -> Result<Summary, Error> {
    let explanation = |wrapper: &Wrapper, opened: &Opened, report: &mut PageReport| {
        let source = opened.page.source();
        let mut text = String::new();
        read_records(wrapper, opened, report, |record| {
            if numbers.contains(&record.context.index) {
                emit::explain(source, record, &wrapper.plan.parts[record.part].group.fields, &mut text);
            }
            Ok(())
        })?;
        if text.is_empty() && source.portion().is_none() && report.summary.records + report.summary.rejected > 0 {
            let finding = Finding::warning("usage", format!("this page has no record {}", numbers.start()));
            report.findings.push(finding.in_file(source.name()).advise("`--explain` alone shows every record"));
        }
        Ok(text)
    };
    let inputs = walk.inputs([]);
    output.check(&inputs, walk.rejects)?;
    output.write_pages(&inputs, observer, |out, observer| {
        each(walk, explanation, |text| Ok(out.write_all(text.as_bytes())?), observer)
    })
}
