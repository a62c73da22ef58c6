//! What the user names to the files that it means, in a fixed order.

use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::{Input, extension, is_url, unreadable, web};
use crate::diagnostic::{Finding, listing};

/// The files of a folder that are pages. Saved sites leave many without an extension.
pub const PAGE_EXTENSIONS: &[&str] =
    &["html", "htm", "shtml", "xhtml", "php", "asp", "aspx", "jsp", "cfm", "cgi", "csv", "tsv", ""];
/// The files of a folder that may hold markup or an ontology.
pub const MARKUP_EXTENSIONS: &[&str] = &["html", "htm", "shtml", "xhtml", "shoe", "xml", "yaml", "yml"];

/// Expands a file, a folder, a glob, a URL or `-`. A folder gives its files that have one of `extensions`, at any depth.
pub fn expand(named: &Path, extensions: &[&str]) -> Result<Vec<Input>, Finding> {
    let name = named.to_string_lossy();
    if name == "-" {
        return Ok(vec![Input::stdin("stdin.html")]);
    }
    if is_url(&name) {
        return Ok(vec![Input::at(web::parse(&name)?)]);
    }
    let inputs = match named.metadata() {
        Ok(found) if found.is_dir() => files_in(named, extensions, usize::MAX)?,
        Ok(_) => return Ok(vec![Input::file(named)]),
        Err(_) if name.contains(GLOB_SIGNS) => matches(&name)?,
        Err(cause) => return Err(unreadable(&name, &cause)),
    };
    if inputs.is_empty() {
        let help = if named.is_dir() {
            let kinds = listing(extensions.iter().filter(|extension| !extension.is_empty()));
            format!("a folder gives its files that end in {kinds}; name others with a glob")
        } else {
            "check the pattern; `**` reaches into folders".into()
        };
        return Err(Finding::error("unreadable", format!("`{name}` gives no file to read")).in_file(name).advise(help));
    }
    Ok(inputs)
}

const GLOB_SIGNS: [char; 3] = ['*', '?', '['];

/// The files of a folder down to `depth`, by name. Hidden files and folders are left out.
pub fn files_in(folder: &Path, extensions: &[&str], depth: usize) -> Result<Vec<Input>, Finding> {
    let is_hidden =
        |entry: &walkdir::DirEntry| entry.depth() > 0 && entry.file_name().to_string_lossy().starts_with('.');
    let mut inputs = Vec::new();
    for entry in
        WalkDir::new(folder).max_depth(depth).follow_links(true).into_iter().filter_entry(|entry| !is_hidden(entry))
    {
        // What cannot be listed stays an input, so that it is reported and the others go on.
        let path = match entry {
            Ok(entry) if entry.file_type().is_dir() => continue,
            Ok(entry) => entry.into_path(),
            Err(error) if error.loop_ancestor().is_some() => continue,
            Err(error) if error.depth() == 0 => return Err(unreadable(&folder.to_string_lossy(), &error.into())),
            Err(error) => error.path().unwrap_or(folder).to_path_buf(),
        };
        let mut input = Input::below(folder, path);
        let kind = extension(&input.relative);
        if extensions.contains(&kind.split('?').next().unwrap_or_default()) {
            input.path = input.path.map(|path| path.strip_prefix(".").map_or_else(|_| path.clone(), Path::to_path_buf));
            inputs.push(input);
        }
    }
    inputs.sort_by(|a, b| a.path.cmp(&b.path));
    Ok(inputs)
}

fn matches(pattern: &str) -> Result<Vec<Input>, Finding> {
    let options = glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
    let paths = glob::glob_with(pattern, options).map_err(|error| {
        Finding::error("unreadable", format!("`{pattern}` is no file and no glob: {}", error.msg))
            .advise("check the path")
    })?;
    let fixed =
        Path::new(pattern).components().take_while(|part| !part.as_os_str().to_string_lossy().contains(GLOB_SIGNS));
    let folder: PathBuf = fixed.filter(|part| *part != std::path::Component::CurDir).collect();
    let paths = paths.map(|found| found.unwrap_or_else(|error| error.path().to_path_buf()));
    Ok(paths.filter(|path| !path.is_dir()).map(|path| Input::below(&folder, path)).collect())
}
