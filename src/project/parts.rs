//! A folder or a shell's `*` brings a project with its sources, and a wrapper with the files that it includes. Each of
//! those must be read only once, and only as the part that it is.

use std::path::PathBuf;

use rustc_hash::FxHashSet;

use super::is_project;
use crate::input::{Access, Input, Named, Provenance, real_path};
use crate::open::{self, Listing, Wanted};
use crate::shoe::has_top_key;
use crate::yaml::{self, Node};

/// Leaves out the files that are parts of others in the listing.
pub fn drop_parts(access: &Access, listing: &mut Listing) {
    let is_yaml =
        |file: &&Input| Wanted::YAML.fits(file) && file.provenance() == Provenance::Local && !file.is_stream();
    if listing.entries.len() < 2 {
        return;
    }
    let parts: FxHashSet<PathBuf> =
        listing.inputs().filter(is_yaml).flat_map(|file| parts_of(access, file).unwrap_or_default()).collect();
    let is_part = |file: &Input| file.path.as_deref().is_some_and(|path| parts.contains(&real_path(path)));
    // Files that include one another in a circle must stay, for that to be told.
    if !parts.is_empty() && !listing.inputs().filter(is_yaml).all(is_part) {
        listing.entries.retain(|listed| !listed.as_ref().is_ok_and(is_part));
    }
}

/// The real paths of a project's sources, or of the files that a wrapper includes and that are no wrappers themselves.
fn parts_of(access: &Access, file: &Input) -> Option<Vec<PathBuf>> {
    let source = open::text(access, file, None).ok()?.source;
    let is_project = is_project(&source);
    let key = Some(if is_project { "sources" } else { "include" }).filter(|key| source.text().contains(key))?;
    let root = yaml::parse(&source, &mut Vec::new()).ok()?;
    let names = root.get(key)?.items().iter().filter_map(|node: &Node| node.get("wrapper").unwrap_or(node).scalar());
    let named: Vec<Named> = names.map(|name| Named::Path(file.folder().join(name))).collect();
    let is_wrapper =
        |part: &Input| open::text(access, part, None).is_ok_and(|it| has_top_key(it.source.text(), "wrapper"));
    let listing = open::list(access, &named, Wanted::EVERYTHING);
    let parts = listing.inputs().filter(|part| is_project || !is_wrapper(part)).filter_map(|part| part.path.as_deref());
    let own = file.path.as_deref().map(real_path);
    Some(parts.map(real_path).filter(|part| Some(part) != own.as_ref()).collect())
}
