//! The codes of findings that steer a job. All others only inform.

/// A file or page could not be read at all.
pub const UNREADABLE: &str = "unreadable";
/// The fence keeps a file from being opened.
pub const OUTSIDE_FOLDER: &str = "outside-folder";
/// The job was cancelled.
pub const INTERRUPTED: &str = "interrupted";
/// Two keys are taken to be one, which `--closed` does not do.
pub const MERGED: &str = "merged";
/// A link leads where the job may not go.
pub const OFF_SITE: &str = "off-site";
/// A table lacks a column. Of a file that comes in portions, only the walk can tell.
pub const MISSING_COLUMN: &str = "missing-column";
/// An archive gives nothing to read, which is told only once.
pub const NO_PAGES: &str = "no-pages";
/// A `start` token leads to no JSON. It is told even if other places give records.
pub const NO_JSON: &str = "no-json";
/// A page is on the web, and the job may not fetch.
pub const OFFLINE: &str = "offline";
