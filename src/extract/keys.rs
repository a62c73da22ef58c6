//! What the keys and values that are made from one page's records have in common.

use std::cell::{OnceCell, RefCell};

use rustc_hash::FxHashMap;
use sha2::{Digest, Sha256};

use super::Found;
use super::text_keys::TextKeys;
use crate::diagnostic::{Source, Span};
use crate::model::Ground;
use crate::value::{Base, CellSeams, Spellings};

#[derive(Default)]
pub struct PageKeys {
    pub spellings: RefCell<Spellings>,
    pub texts: RefCell<TextKeys>,
    pub seams: RefCell<CellSeams>,
    mark: OnceCell<String>,
    /// By the number of a look-up, and the place and the text of the value that it gave.
    grounds: RefCell<FxHashMap<(usize, Span, String), Ground>>,
}

impl PageKeys {
    pub(super) fn add_ground(&self, lookup: usize, value: &Found<'_>, ground: Ground) {
        self.grounds.borrow_mut().insert((lookup, value.span, value.datum.text().into()), ground);
    }

    /// Where a look-up found a value; `None` if the value is a `default`.
    pub fn ground(&self, lookup: usize, value: &Found<'_>) -> Option<Ground> {
        self.grounds.borrow().get(&(lookup, value.span, value.datum.text().into())).cloned()
    }

    /// The part of a blank node's label that tells this page from others, even from those with the same URL.
    pub fn mark(&self, url: &Base, source: &Source) -> &str {
        self.mark.get_or_init(|| mark_of(url.as_str(), source))
    }
}

/// Sixteen hexadecimal digits for a name and a file's content, the same on every machine.
pub fn mark_of(name: &str, source: &Source) -> String {
    let content = crc32fast::hash(source.text().as_bytes());
    let digest = Sha256::digest(format!("{content} {} {name}", source.text().len()));
    digest[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}
