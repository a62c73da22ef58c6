//! The keys of a page's instances: `#ada` as the user types it, and as the page holds it.

use std::path::Path;
use std::sync::Arc;

use indexmap::IndexSet;

use crate::diagnostic::{Finding, listing, quoted};
use crate::input::escape_name;
use crate::model::{ClaimSource, Instance, Term};
use crate::studio::Studio;

pub struct PageKeys {
    file: String,
    /// The page's path in the folder, as a reference from the page itself: `../people/grads.html`.
    ///
    /// RDF resolves a key against its page, so the path alone would name its folder twice. A query compares keys as
    /// they are written, so the file's name alone would make one thing of the `#me` of every `index.html`.
    reference: String,
    /// The keys that the page already has as a bare `#name`. Other claims may use them so.
    bare: IndexSet<Arc<str>>,
}

/// The keys that some instances have, or name in their claims.
pub fn used(instances: &[Instance]) -> impl Iterator<Item = &Arc<str>> {
    let arguments = instances.iter().flat_map(|instance| &instance.claims).flat_map(|claim| &claim.arguments);
    let named = arguments.filter_map(|term| if let Term::Key(key) = term { Some(key) } else { None });
    instances.iter().map(|instance| &instance.key).chain(named).collect::<IndexSet<_>>().into_iter()
}

impl PageKeys {
    pub fn new(file: &str, instances: &[Instance]) -> Self {
        let parts: Vec<String> = Path::new(file).iter().map(|part| escape_name(&part.to_string_lossy())).collect();
        let reference = "../".repeat(parts.len().saturating_sub(1)) + &parts.join("/");
        Self {
            file: file.into(),
            reference,
            bare: used(instances).filter(|key| key.starts_with('#')).cloned().collect(),
        }
    }

    /// The key for what the user has typed.
    pub fn whole(&self, typed: &str) -> Result<String, Finding> {
        match typed.trim() {
            "" => Err(Finding::error("empty-key", "a key is needed").advise("give a URL, or `#name`")),
            part if part.starts_with('#') && !self.bare.contains(part) => Ok(format!("{}{part}", self.reference)),
            key => Ok(key.into()),
        }
    }

    /// What the user would type for a key.
    pub fn short<'k>(&self, key: &'k str) -> &'k str {
        let part = key.strip_prefix(&self.reference);
        part.filter(|part| part.starts_with('#') && !self.bare.contains(*part)).unwrap_or(key)
    }

    /// What an edit does that the user may not mean: it gives two instances one key, or takes away a key that is in use.
    pub fn warnings(&self, studio: &Studio, before: &[Instance], after: &[Instance]) -> Vec<Finding> {
        let holders = |instances: &[Instance], key: &str| instances.iter().filter(|it| &*it.key == key).count();
        let mut warnings = Vec::new();
        for key in before.iter().chain(after).map(|instance| &instance.key).collect::<IndexSet<_>>() {
            let name = quoted(self.short(key));
            if holders(after, key) > holders(before, key).max(1) {
                let finding = Finding::warning("duplicate-key", format!("several instances have the key {name}"));
                warnings.push(finding.advise("they will be one thing; if they are not, give each a key of its own"));
            } else if holders(after, key) == 0 {
                let mut files: IndexSet<String> =
                    used(after).any(|it| it == key).then(|| self.file.clone()).into_iter().collect();
                // A folder whose claims cannot be read is no reason to stop the editing of one page.
                let others = studio.knowing(|known| Ok(files_naming(key, known.claims)?)).unwrap_or_default();
                files.extend(others.into_iter().filter(|file| *file != self.file));
                let message = format!("this page no longer has {name}, which is still named in {}", listing(&files));
                let finding = Finding::warning("lost-key", message).advise("change those claims too, or keep the key");
                warnings.extend((!files.is_empty()).then_some(finding));
            }
        }
        warnings
    }
}

/// The files whose claims have a key as an argument.
fn files_naming(key: &Arc<str>, claims: &dyn ClaimSource) -> Result<Vec<String>, Finding> {
    let term = Term::Key(Arc::clone(key));
    let mut found = Vec::new();
    for (predicate, _) in claims.predicates()? {
        for place in 0..predicate.arity {
            claims.each(&predicate, Some((place, &term)), &mut |claim| found.push(claim.id))?;
        }
    }
    found.into_iter().map(|id| Ok(claims.cite(id)?.origin.source.name().into())).collect()
}
