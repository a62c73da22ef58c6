//! The XML catalogs in which Protégé notes which local file stands for an imported IRI.

use std::path::{Path, PathBuf};

use quick_xml::events::{BytesStart, Event};
use rustc_hash::{FxHashMap, FxHashSet};
use url::Url;

use crate::catalog::shelves::decode;
use crate::input::{Access, Input};

const FILE: &str = "catalog-v001.xml";

/// The entries of all catalogs so far. That of a root ontology also serves the modules in the folders below it.
#[derive(Default)]
pub struct Redirects {
    folders: FxHashSet<PathBuf>,
    /// From `uri` elements: an IRI, and its file.
    whole: FxHashMap<String, PathBuf>,
    /// From `rewriteURI` elements: the start of some IRIs, and what stands for it.
    starts: Vec<(String, PathBuf)>,
}

impl Redirects {
    /// Reads the catalog of a folder, once. A missing or broken one gives no entries, or only its first.
    pub fn read(&mut self, access: &Access, folder: &Path) {
        if !self.folders.insert(folder.into()) {
            return;
        }
        let Ok((source, _)) = decode(access, &Input::file(folder.join(FILE))) else { return };
        let mut reader = quick_xml::Reader::from_str(source.text());
        reader.config_mut().expand_empty_elements = true;
        // For each open element, the folder that its `xml:base` gives.
        let mut bases: Vec<PathBuf> = Vec::new();
        loop {
            match reader.read_event() {
                Ok(Event::Start(tag)) => {
                    let outer = bases.last().map_or(folder, PathBuf::as_path);
                    let base = attribute(&tag, "xml:base").and_then(|base| local(outer, &base)).unwrap_or(outer.into());
                    self.entry(&tag, &base);
                    bases.push(base);
                }
                Ok(Event::End(_)) => drop(bases.pop()),
                Ok(Event::Eof) | Err(_) => return,
                Ok(_) => {}
            }
        }
    }

    fn entry(&mut self, tag: &BytesStart<'_>, base: &Path) {
        let pair = |from: &str, to: &str| Some((attribute(tag, from)?, local(base, &attribute(tag, to)?)?));
        if let Some((iri, file)) = pair("name", "uri") {
            self.whole.entry(iri).or_insert(file);
        }
        self.starts.extend(pair("uriStartString", "rewritePrefix"));
    }

    pub fn file_for(&self, iri: &str) -> Option<PathBuf> {
        self.whole.get(iri).cloned().or_else(|| {
            let fitting = self.starts.iter().filter(|(start, _)| iri.starts_with(start));
            let (start, path) = fitting.max_by_key(|(start, _)| start.len())?;
            let mut file = path.clone().into_os_string();
            file.push(&iri[start.len()..]);
            Some(file.into())
        })
    }
}

fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    Some(tag.try_get_attribute(name).ok()??.unescape_value().ok()?.into_owned())
}

/// The path of a reference that is relative, or is a `file:` URL.
fn local(base: &Path, reference: &str) -> Option<PathBuf> {
    match Url::parse(reference) {
        Ok(url) => url.to_file_path().ok().filter(|_| url.scheme() == "file"),
        Err(_) => Some(base.join(&*percent_encoding::percent_decode_str(reference).decode_utf8_lossy())),
    }
}
