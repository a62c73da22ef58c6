//! Which files of a folder, an archive or a site a wrapper is given. A site's `sitemap.xml` and `manifest.json` are
//! no pages for a wrapper of its HTML, and its HTML is none for a wrapper of its JSON.

use super::Wrapper;
use crate::input::{Access, Input, Named};
use crate::open::{self, Format, Kind, Listing, PageOptions, Wanted};
use crate::value::Base;

const DATA: Wanted = Wanted(&[Kind::Json, Kind::Workbook, Kind::Feed, Kind::Markup]);
/// What the path of a feed has in the place of an extension.
const FEED_WORDS: [&str; 2] = ["feed", "feeds"];

impl Wrapper {
    /// The kinds among which it and the wrappers that it follows choose.
    pub fn wanted(&self) -> Wanted {
        let may_ask = |it: &Wrapper| it.plan.reads_json_pages() || it.plan.reads_sheets() || !it.links.urls.is_empty();
        if self.family().any(may_ask) { Wanted::PAGES_AND_DATA } else { Wanted::PAGES }
    }

    /// The files that some names give it. `options` say what URL a file has.
    pub fn list_pages(&self, access: &Access, named: &[Named], options: &PageOptions<'_>) -> Listing {
        let wanted = self.wanted();
        let is_chosen = |file: &Input| {
            wanted.0 == Wanted::PAGES.0 || self.asks_for(file, options.url_of(file).as_ref().map_or("", Base::as_str))
        };
        open::list_chosen(access, named, wanted, &is_chosen)
    }

    /// The files of its own `pages`.
    pub fn own_pages(&self, access: &Access) -> Listing {
        self.list_pages(access, &Named::paths(&self.pages), &self.page_options())
    }

    /// Whether it is given a file that the user did not name.
    pub fn asks_for(&self, input: &Input, url: &str) -> bool {
        let (reads_json, reads_sheets) = (self.plan.reads_json_pages(), self.plan.reads_sheets());
        let fits_urls = || self.links.urls.is_empty() || self.is_for(url);
        match Format::page_kind(input) {
            Some(Kind::Json) if reads_json => fits_urls(),
            Some(Kind::Workbook) if reads_sheets => fits_urls(),
            Some(Kind::Json | Kind::Workbook | Kind::Feed | Kind::Markup) => self.names_data_at(url),
            Some(Kind::Html | Kind::Sheet) if reads_json || reads_sheets || self.names_only_data() => {
                self.names_data_at(url)
            }
            _ => true,
        }
    }

    /// Whether it has `urls`, and each ends as the name of a feed, of JSON or of a workbook does.
    fn names_only_data(&self) -> bool {
        let is_data = |pattern: &glob::Pattern| DATA.has(Format::of_url(pattern.as_str()));
        !self.links.urls.is_empty() && self.links.urls.iter().all(is_data)
    }

    fn names_data_at(&self, url: &str) -> bool {
        self.links.urls.iter().any(|pattern| pattern.matches(url) && names_data(pattern.as_str()))
    }

    /// Whether a long file of JSON Lines may be given to it in portions.
    pub fn takes_portions(&self) -> bool {
        self.plan.reads_line_by_line() && !self.has_links() && self.project.is_none()
    }
}

/// Whether a pattern is one whole URL, or has a kind of data as a segment, an extension or a value in its query.
fn names_data(pattern: &str) -> bool {
    let pattern = pattern.to_ascii_lowercase();
    let after_host = pattern.split_once("://").map(|(_, rest)| rest.trim_start_matches(|c| !matches!(c, '/' | '*')));
    let is_kind = |part: &str| {
        let word = part.rsplit('.').next().unwrap_or(part).trim_matches('*');
        FEED_WORDS.contains(&word) || DATA.has(Format::with_extension(word))
    };
    !pattern.contains('*') || after_host.unwrap_or(&pattern).split(['/', '?', '&', '=']).any(is_kind)
}
