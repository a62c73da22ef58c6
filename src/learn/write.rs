//! A draft to a tidy wrapper.

use super::draft::Draft;
use super::study::Study;
use super::{Learnt, LearntField};
use crate::diagnostic::Finding;
use crate::yaml::edit::quote;

pub fn finish(study: &Study<'_>, mut draft: Draft) -> Result<Learnt, Vec<Finding>> {
    draft.untangle(study)?;
    let (rows, findings) = draft.run(study)?;
    let records = (!draft.layout.is_page()).then(|| draft.layout.rule.to_string());
    let mut wrapper =
        format!("wrapper: 1\n{}fields:\n", records.as_ref().map_or(String::new(), |at| format!("records: {at}\n")));
    wrapper.extend(draft.fields.iter().map(|(name, rule)| format!("  {}: {rule}\n", quote(name))));
    let fields = draft.fields.iter().map(|(name, rule)| LearntField { name: name.clone(), locator: rule.to_string() });
    Ok(Learnt { records, fields: fields.collect(), wrapper, rows, least_sure: None, findings })
}
