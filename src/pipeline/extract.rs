//! The records alone, as CSV or JSON Lines, or explained.

use std::ops::RangeInclusive;

use super::output::Output;
use super::records::{Account, Walk};
use super::{Observer, Summary};
use crate::diagnostic::{Error, Finding};
use crate::emit::{self, RecordStyle, Rows, Sheet};
use crate::input::Input;
use crate::wrapper::Wrapper;

pub fn extract(
    walk: &Walk<'_>,
    style: RecordStyle,
    output: Output<'_>,
    observer: &mut dyn Observer,
) -> Result<Summary, Error> {
    let work = |wrapper: &Wrapper, input: &Input, account: &mut Account| {
        let (opened, mut rows) = (
            crate::open::page(&walk.settings.access, input, &walk.settings.page_options(Some(wrapper)))?,
            Rows::default(),
        );
        account.read(wrapper, &opened, |record| {
            if !record.is_rejected() {
                rows.add(style, &wrapper.plan, opened.page.source(), record);
            }
            Ok(())
        })?;
        Ok(rows)
    };
    output.check(&walk.inputs([]), walk.rejects)?;
    output.write(|out| {
        let mut sheet = Sheet::new(style, walk.wrapper.family().map(|wrapper| &wrapper.plan));
        let summary = walk.each(observer, work, |rows| Ok(sheet.add(rows, out)?))?;
        let is_kept = summary.has_product();
        (summary.pages > 0).then(|| sheet.finish(out)).transpose()?;
        Ok((summary, is_kept))
    })
}

/// Shows where the fields of each page's records with these numbers came from.
pub fn explain(
    walk: &Walk<'_>,
    numbers: RangeInclusive<usize>,
    output: Output<'_>,
    observer: &mut dyn Observer,
) -> Result<Summary, Error> {
    let work = |wrapper: &Wrapper, input: &Input, account: &mut Account| {
        let (opened, mut text) = (
            crate::open::page(&walk.settings.access, input, &walk.settings.page_options(Some(wrapper)))?,
            String::new(),
        );
        account.read(wrapper, &opened, |record| {
            if numbers.contains(&record.context.index) {
                let fields = &wrapper.plan.parts[record.part].group.fields;
                emit::explain(opened.page.source(), record, fields, &mut text);
            }
            Ok(())
        })?;
        if text.is_empty() && account.summary.records + account.summary.rejected > 0 {
            let finding = Finding::warning("usage", format!("this page has no record {}", numbers.start()));
            account.findings.push(finding.in_file(input.name()).advise("`--explain` alone shows every record"));
        }
        Ok(text)
    };
    output.check(&walk.inputs([]), walk.rejects)?;
    output.write(|out| Ok((walk.each(observer, work, |text| Ok(out.write_all(text.as_bytes())?))?, true)))
}
