//! What the user names to the inputs that it means, in a fixed order.

use std::io::Read;
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;
use walkdir::WalkDir;

use super::archive::OPENING;
use super::{Format, Kind, Wanted};
use crate::diagnostic::{Finding, codes};
use crate::input::{Access, GZIP, Input, Named, is_url, tidy, unreadable, web};

const GLOB_SIGNS: [char; 3] = ['*', '?', '['];

/// What cannot be listed keeps its place, so that it is reported in order and stops nothing.
pub type Listed = Result<Input, Finding>;

#[derive(Default)]
pub struct Listing {
    pub entries: Vec<Listed>,
    /// Files of the named folders that are not wanted.
    pub passed_over: usize,
}

impl Listing {
    pub fn inputs(&self) -> impl Iterator<Item = &Input> + Clone {
        self.entries.iter().flatten()
    }

    /// For a job that needs them all.
    pub fn into_inputs(self) -> Result<Vec<Input>, Finding> {
        self.entries.into_iter().collect()
    }
}

/// Expands files, folders, globs, URLs and `-`. A folder gives its wanted files, at any depth.
pub fn list(access: &Access, named: &[Named], wanted: Wanted) -> Listing {
    list_chosen(access, named, wanted, &|_| true)
}

/// For a job without a wrapper: the pages, or if there are none, the feeds, JSON and workbooks.
pub fn list_pages_else_data(access: &Access, named: &[Named]) -> Listing {
    let has_files = |listing: &Listing| listing.inputs().next().is_some();
    let pages = list(access, named, Wanted::PAGES);
    if has_files(&pages) {
        return pages;
    }
    Some(list(access, named, Wanted::PAGES_AND_DATA)).filter(has_files).unwrap_or(pages)
}

/// As [`list`], with only those files of a folder that are also chosen.
pub fn list_chosen(access: &Access, named: &[Named], wanted: Wanted, is_chosen: &dyn Fn(&Input) -> bool) -> Listing {
    let mut all = Listing::default();
    for name in named {
        let listing = match name {
            Named::Path(path) => expand(access, path, wanted, is_chosen),
            Named::Bytes(input) => Ok(only(input.clone())),
        };
        match listing {
            Ok(listing) => {
                all.entries.extend(listing.entries);
                all.passed_over += listing.passed_over;
            }
            Err(finding) => all.entries.push(Err(finding)),
        }
    }
    if named.len() > 1 {
        tell_apart(&mut all.entries);
    }
    all
}

fn only(input: Input) -> Listing {
    Listing { entries: vec![Ok(input)], passed_over: 0 }
}

fn expand(
    access: &Access,
    path: &Path,
    wanted: Wanted,
    is_chosen: &dyn Fn(&Input) -> bool,
) -> Result<Listing, Finding> {
    let name = path.to_string_lossy();
    if name == "-" {
        return Ok(only(Input::stdin("stdin.html")));
    }
    if is_url(&name) {
        return Ok(only(Input::at(web::parse(&name)?)));
    }
    let (listing, help) = match path.metadata() {
        Ok(found) if found.is_dir() => {
            let usual =
                format!("a folder gives its files that end in {}; name others with a glob", wanted.extensions());
            let help = if wanted.has_data() {
                "a folder gives only the kind of file that the wrapper asks for; name others with a glob".into()
            } else if wanted.0 == Wanted::PAGES.0 {
                format!(
                    "{usual}\na wrapper asks for JSON with `json`, workbooks with `sheet`, and feeds with `urls: ['*.rss']`"
                )
            } else {
                usual
            };
            let mut listing = files_in(access, path, wanted, usize::MAX)?;
            let others = listing.entries.extract_if(.., |listed| listed.as_ref().is_ok_and(|file| !is_chosen(file)));
            listing.passed_over += others.count();
            (listing, help)
        }
        Ok(_) => return Ok(only(Input::file(path))),
        Err(_) if name.contains(GLOB_SIGNS) => {
            (matches(access, &name)?, "check the pattern; `**` reaches into folders".into())
        }
        Err(cause) => {
            // Whether a file is there is no one's business beyond the fence.
            access.fence.admit(path)?;
            return Err(unreadable(&name, &cause));
        }
    };
    if listing.entries.is_empty() {
        let finding = Finding::error(codes::UNREADABLE, format!("`{name}` gives no file to read"));
        return Err(finding.in_file(name).advise(help));
    }
    Ok(listing)
}

/// The files of a folder down to `depth`, by name. Hidden files and folders are left out.
pub fn files_in(access: &Access, folder: &Path, wanted: Wanted, depth: usize) -> Result<Listing, Finding> {
    access.fence.admit_folder(folder)?;
    let is_shown =
        |entry: &walkdir::DirEntry| entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.');
    let mut inputs = Vec::new();
    let mut passed_over = 0;
    for entry in WalkDir::new(folder).max_depth(depth).follow_links(true).into_iter().filter_entry(is_shown) {
        // What cannot be listed stays an input, so that it is reported and the others go on.
        let path = match entry {
            Ok(entry) if entry.file_type().is_dir() => continue,
            Ok(entry) => entry.into_path(),
            Err(error) if error.loop_ancestor().is_some() => continue,
            Err(error) if error.depth() == 0 => return Err(unreadable(&folder.to_string_lossy(), &error.into())),
            Err(error) => error.path().unwrap_or(folder).to_path_buf(),
        };
        let mut input = Input::below(folder, path);
        if is_wanted(access, &input, wanted) {
            input.path = input.path.map(|path| path.strip_prefix(".").map_or_else(|_| path.clone(), Path::to_path_buf));
            inputs.push(input);
        } else {
            passed_over += 1;
        }
    }
    inputs.sort_by(|a, b| a.path.cmp(&b.path));
    Ok(Listing { entries: inputs.into_iter().map(Ok).collect(), passed_over })
}

/// A page that was saved under its URL ends in anything, such as `.edu_people_`, so its first bytes decide.
fn is_wanted(access: &Access, file: &Input, wanted: Wanted) -> bool {
    match Format::of(file) {
        Some(format) if format.kind == Kind::Warc => wanted.takes_all_pages(),
        // Many programs export HTML under the name of a workbook.
        Some(format) if format.kind == Kind::Workbook && wanted.takes_all_pages() => {
            wanted.has_data() || looks_like_page(access, file)
        }
        // Spark names the parts of any text so.
        Some(format)
            if format.kind == Kind::Text
                && wanted.takes_all_pages()
                && Wanted::RDF.0.iter().all(|kind| wanted.0.contains(kind)) =>
        {
            let name = file.relative.file_name().unwrap_or_default().to_string_lossy();
            name.starts_with("part-") && super::statements::starts(file, &opening(access, file))
        }
        // A database or a program often has no extension either.
        Some(format) if Format::is_unnamed(file) && !file.is_stream() => {
            wanted.has(Some(format)) && super::foreign::kind_of(&opening(access, file)).is_none()
        }
        Some(format) => wanted.has(Some(format)),
        None if !wanted.takes_all_pages() => false,
        // Only a folder that could not be listed comes here.
        None if file.path.as_ref().is_some_and(|path| path.is_dir()) => true,
        None => looks_like_page(access, file),
    }
}

/// Whether a file's first bytes are those of a page.
pub fn looks_like_page(access: &Access, file: &Input) -> bool {
    !file.is_stream() && Format::sniffs_page(&opening(access, file))
}

/// Empty if the file cannot be read.
fn opening(access: &Access, file: &Input) -> Vec<u8> {
    let mut bytes = Vec::new();
    if let Ok(stream) = access.stream(file) {
        let _ = stream.take(OPENING as u64).read_to_end(&mut bytes);
    }
    if !bytes.starts_with(GZIP) {
        return bytes;
    }
    let mut plain = Vec::new();
    let _ = flate2::read::GzDecoder::new(&bytes[..]).take(OPENING as u64).read_to_end(&mut plain);
    plain
}

fn matches(access: &Access, pattern: &str) -> Result<Listing, Finding> {
    let is_fixed = |part: &Component<'_>| !part.as_os_str().to_string_lossy().contains(GLOB_SIGNS);
    let fixed = Path::new(pattern).components().take_while(is_fixed);
    let folder: PathBuf = fixed.filter(|part| *part != Component::CurDir).collect();
    access.fence.admit_folder(&folder)?;
    let options = glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
    let paths = glob::glob_with(pattern, options).map_err(|error| {
        Finding::error(codes::UNREADABLE, format!("`{pattern}` is no file and no glob: {}", error.msg))
            .advise("check the path")
    })?;
    let paths = paths.map(|found| found.unwrap_or_else(|error| error.path().to_path_buf()));
    let entries = paths.filter(|path| !path.is_dir()).map(|path| Ok(Input::below(&folder, path))).collect();
    Ok(Listing { entries, passed_over: 0 })
}

/// Files of one name in different folders would share a URL, and so their keys. If there are any, all files go by
/// their paths below the folder that holds them all, as if that had been named.
fn tell_apart(listed: &mut [Listed]) {
    let whole = |input: &Input| {
        let path = input.path.as_ref().filter(|_| input.address().is_none())?;
        Some(tidy(&std::path::absolute(path).ok()?))
    };
    let mut by_name: FxHashMap<&Path, &Input> = FxHashMap::default();
    let mut inputs = listed.iter().flatten();
    if !inputs.any(|input| by_name.insert(&input.relative, input).is_some_and(|other| whole(other) != whole(input))) {
        return;
    }
    let shared =
        |one: PathBuf, other: PathBuf| one.iter().zip(&other).take_while(|(a, b)| a == b).map(|(a, _)| a).collect();
    let folder = listed.iter().flatten().filter_map(whole).reduce(shared).unwrap_or_default();
    for input in listed.iter_mut().flatten() {
        if let Some(path) = whole(input) {
            input.relative = Input::below(&folder, path).relative;
        }
    }
}
