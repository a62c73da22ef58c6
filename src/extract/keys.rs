//! What the keys and values that are made from one page's records have in common.

use std::cell::{OnceCell, RefCell};

use sha2::{Digest, Sha256};

use crate::diagnostic::Source;
use crate::value::{Base, CellSeams, Spellings};

#[derive(Default)]
pub struct PageKeys {
    pub spellings: RefCell<Spellings>,
    pub seams: RefCell<CellSeams>,
    mark: OnceCell<String>,
}

impl PageKeys {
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
