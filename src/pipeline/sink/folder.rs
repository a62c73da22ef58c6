//! A file for each page, at the page's own path below a folder, with the format's extension.

use std::hash::BuildHasher;
use std::path::{Path, PathBuf};

use rustc_hash::{FxBuildHasher, FxHashMap};
use unicode_normalization::UnicodeNormalization;

use super::Sink;
use crate::diagnostic::{Error, Finding, Observer};
use crate::emit::Inputs;
use crate::input::{Fence, Input, Provenance, digest, extension, real_path};
use crate::open::{Format, Wanted};
use crate::pipeline::strict::{Withheld, write_file};
use crate::pipeline::walk::{Visit, Walk};
use crate::store::Stamp;

pub struct FolderSink<'a> {
    folder: &'a Path,
    /// Empty if each page keeps its own.
    extension: &'a str,
    inputs: &'a Inputs<'a>,
    fence: Fence,
    /// The hash of each path that is given out, with that of its page's name.
    owners: FxHashMap<u64, u64>,
    /// By their files, for the pages of a project that would have one path.
    longer_paths: FxHashMap<PathBuf, PathBuf>,
    last_path: PathBuf,
    withheld: Option<&'a mut Withheld>,
}

impl<'a> FolderSink<'a> {
    /// What is wrong with the files that the user named is found before any is written.
    pub fn new(
        folder: &'a Path,
        extension: &'a str,
        walk: &Walk<'_>,
        inputs: &'a Inputs<'a>,
        withheld: Option<&'a mut Withheld>,
    ) -> Result<Self, Error> {
        let fence = walk.settings.access.fence.clone();
        fence.admit_folder(folder)?;
        let mut sink = Self {
            folder,
            extension,
            inputs,
            fence,
            owners: FxHashMap::default(),
            longer_paths: FxHashMap::default(),
            last_path: PathBuf::new(),
            withheld,
        };
        let mut owners = FxHashMap::default();
        let is_file = |input: &&Input| {
            input.provenance() == Provenance::Local && !Wanted::ARCHIVES.fits(input) && !Format::is_json_lines(input)
        };
        if walk.wrappers.all().any(|wrapper| wrapper.project.is_some()) {
            sink.longer_paths = sink.tell_apart(walk.named_inputs().filter(is_file));
        }
        for input in walk.named_inputs().filter(is_file) {
            let target = folder.join(sink.usual_path(input));
            inputs.spare(&target)?;
            if let Some(other) = owners.insert(target.clone(), input).filter(|other| other.path != input.path) {
                let both = format!("`{}` and `{}`", other.name(), input.name());
                let message = format!("{both} would both be written to `{}`", target.display());
                return Err(Finding::error("overwrite", message)
                    .advise("rename one, or run them into different folders")
                    .into());
            }
        }
        if sink.withheld.is_none() {
            std::fs::create_dir_all(folder).map_err(|cause| Error::Write { path: Some(folder.into()), cause })?;
        }
        Ok(sink)
    }

    /// Pages that would have one path go by their paths below the folder that holds them all.
    fn tell_apart<'i>(&self, pages: impl Iterator<Item = &'i Input>) -> FxHashMap<PathBuf, PathBuf> {
        let mut by_target: FxHashMap<PathBuf, Vec<(&PathBuf, PathBuf)>> = FxHashMap::default();
        for (page, file) in pages.filter_map(|page| Some((page, page.path.as_ref()?))) {
            by_target.entry(self.usual_path(page)).or_default().push((file, real_path(file)));
        }
        let mut longer = FxHashMap::default();
        for files in by_target.values().filter(|files| files.iter().any(|(_, real)| *real != files[0].1)) {
            let common = files[0].1.ancestors().find(|folder| files.iter().all(|(_, real)| real.starts_with(folder)));
            let below = |real: &Path| common.and_then(|common| real.strip_prefix(common).ok()).map(PathBuf::from);
            longer.extend(files.iter().filter_map(|(file, real)| Some(((*file).clone(), below(real)?))));
        }
        longer
    }

    fn usual_path(&self, input: &Input) -> PathBuf {
        let longer = input.path.as_ref().and_then(|file| self.longer_paths.get(file));
        let mut path = longer.unwrap_or(&input.relative).clone();
        let is_from_url =
            input.held().is_some_and(|held| held.url.is_some()) && input.provenance() != Provenance::Local;
        let has_query = path.file_name().is_some_and(|name| name.as_encoded_bytes().contains(&b'?'));
        // What follows the dot in a URL may be its query. And `/a` must leave room for `/a/b`.
        if is_from_url {
            let ending = if self.extension.is_empty() { "html" } else { self.extension };
            if extension(&path) != ending {
                path.add_extension(ending);
            }
        } else if (Format::of(input).is_none() || has_query) && !self.extension.is_empty() {
            // What follows the dot in `www.example.edu_people` or `p.php?id=1` tells the page from others.
            path.add_extension(self.extension);
        } else if !self.extension.is_empty() {
            path.set_extension(self.extension);
        }
        path
    }

    /// A page whose usual path another page has taken gets a mark in its name.
    fn reserve_path(&mut self, input: &Input) -> PathBuf {
        let path = self.usual_path(input);
        let name = input.name();
        let owner = FxBuildHasher.hash_one(&name);
        // The file systems of Windows and macOS ignore letter case, and the latter also how accents are encoded.
        let folded: String = path.to_string_lossy().to_uppercase().to_lowercase().nfc().collect();
        if *self.owners.entry(FxBuildHasher.hash_one(folded)).or_insert(owner) == owner {
            return path;
        }
        path.with_extension(format!("{}.{}", &digest([name.as_bytes()])[..8], extension(&path)))
    }
}

impl Sink for FolderSink<'_> {
    type Product = Vec<u8>;

    fn accept(&mut self, visit: &Visit<'_>, bytes: Vec<u8>, _: &mut dyn Observer) -> Result<(), Error> {
        self.last_path = self.reserve_path(visit.input());
        let target = self.folder.join(&self.last_path);
        self.fence.admit(&target)?;
        self.inputs.spare(&target)?;
        write_file(self.withheld.as_deref_mut(), &target, &bytes)
    }

    fn leave(&mut self, page: &Input) {
        self.reserve_path(page);
    }

    fn displaced_file(&mut self, page: &Input, bytes: &Vec<u8>) -> Option<PathBuf> {
        let target = self.folder.join(self.reserve_path(page));
        self.fence.admit(&target).ok()?;
        (std::fs::read(&target).ok()? != *bytes).then_some(target)
    }

    fn last_file(&self) -> Option<Stamp> {
        Stamp::of(self.folder, &self.last_path).filter(|_| self.withheld.is_none())
    }
}
