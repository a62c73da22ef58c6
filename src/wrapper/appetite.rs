//! Which files of a folder, an archive or a site a wrapper is given. A site's `sitemap.xml` and `manifest.json` are
//! no pages for a wrapper of its HTML, and its HTML is none for a wrapper of its JSON.

use super::Wrapper;
use crate::input::Input;
use crate::open::{Format, Kind, Wanted};

/// A pattern that ends in `*` fits a whole site, so it asks for more than HTML only if it has one of these words.
const WORDS_FOR_DATA: [&str; 7] = ["xml", "rss", "atom", "feed", "json", ".xls", ".ods"];

impl Wrapper {
    /// The kinds among which it and the wrappers that it follows choose.
    pub fn wanted(&self) -> Wanted {
        let may_ask = |it: &Wrapper| it.plan.reads_json_pages() || it.plan.reads_sheets() || !it.links.urls.is_empty();
        if self.family().any(may_ask) { Wanted::PAGES_AND_DATA } else { Wanted::PAGES }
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
        let data = Wanted(&[Kind::Json, Kind::Workbook, Kind::Feed, Kind::Markup]);
        let is_data = |pattern: &glob::Pattern| data.has(Format::of_url(pattern.as_str()));
        !self.links.urls.is_empty() && self.links.urls.iter().all(is_data)
    }

    fn names_data_at(&self, url: &str) -> bool {
        let is_narrow = |pattern: &str| {
            !pattern.ends_with('*') || WORDS_FOR_DATA.iter().any(|word| pattern.to_lowercase().contains(word))
        };
        self.links.urls.iter().any(|pattern| pattern.matches(url) && is_narrow(pattern.as_str()))
    }

    /// Whether a long file of JSON Lines may be given to it in portions.
    pub fn takes_portions(&self) -> bool {
        // A record's number depends on all the lines before it. Other files of the wrapper may ask for it too.
        let may_count = self.source.text().contains("index") || self.source.text().contains("include");
        self.plan.reads_line_by_line() && !self.has_links() && !may_count && self.project.is_none()
    }
}
