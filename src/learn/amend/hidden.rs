//! Values in elements that the page hides until a script shows them.

use std::sync::LazyLock;

use regex::Regex;

use super::Pick;
use super::trial::Job;
use crate::diagnostic::Source;
use crate::learn::Sample;
use crate::learn::rule::Rule;
use crate::page::Page;

static HIDING: LazyLock<Regex> = LazyLock::new(|| Regex::new("(?i-u)hidden|none").expect("it is valid"));

/// For each page that hides a pick, a copy that shows it and has the same offsets. The learner reads only what is shown.
pub fn shown_copies(pages: &[Sample<'_>], picks: &[Pick]) -> Vec<Option<Page>> {
    let copy = |(number, Sample { page, .. }): (usize, &Sample<'_>)| {
        let mut hidden =
            picks.iter().filter(|pick| pick.page == number && page.hides_at(pick.span.start(), 0)).peekable();
        hidden.peek()?;
        let mut text = page.source().text().to_string();
        let holders = hidden.flat_map(|pick| page.tree().covering(pick.span.start()));
        for tag in
            holders.filter_map(|id| page.tree()[id].tag()).map(|tag| &page.tags()[tag]).filter(|tag| tag.is_hidden)
        {
            let source = &page.source().text()[tag.span().range()];
            let shown = HIDING.replace_all(source, |word: &regex::Captures<'_>| "x".repeat(word[0].len()));
            text.replace_range(tag.span().range(), &shown);
        }
        Some(Page::new(Source::new(page.source().name(), text)))
    };
    pages.iter().enumerate().map(copy).collect()
}

/// Records that keep what the page hides, if the user has pointed into that.
pub fn keeping(job: &Job<'_>, records: &Rule) -> Rule {
    let is_hidden = |pick: &Pick| pick.is_value() && job.amender.pages[pick.page].page.hides_at(pick.span.start(), 0);
    let is_needed = !records.is_empty() && job.picks.iter().any(is_hidden);
    if is_needed { records.with_yaml("hidden", true, 0.0) } else { records.clone() }
}
