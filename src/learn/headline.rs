//! Whether the examples stand in their pages' titles, as the one record of a page does.

use super::doubt::Doubt;
use super::kinds::Kind;
use super::letters::squeeze;
use super::study::{Known, Study};
use crate::diagnostic::Span;
use crate::page::Name;

/// A shorter value may be in a title by chance.
const SHORTEST_TITLE: usize = 6;
/// The same where the title need not tell pages apart.
const SHORTEST_HEADLINE: usize = 4;

/// Whether each example has a value in its page's title or main heading, as the one record of a page has.
pub fn has_headline(study: &Study<'_>) -> bool {
    let headlined = |known: &Known<'_>| {
        let tree = study.page(known.page).tree();
        let is_headline =
            |span: Span| tree.around(span.start()).any(|id| matches!(tree[id].name, Name::Title | Name::H1));
        // The title of a list may well give its date.
        let names = (0..study.fields.len()).filter(|&field| known.text(field).and_then(Kind::of) != Some(Kind::Date));
        let mut spots = names.flat_map(|field| &known.spots[field]);
        spots.any(|spot| spot.doubt <= Doubt::WORDS && spot.span.len() >= SHORTEST_HEADLINE && is_headline(spot.span))
    };
    study.examples.iter().all(headlined)
}

/// Whether a value of each example is in its page's title or main heading, and in those of few other pages.
pub fn has_own_title(study: &Study<'_>) -> bool {
    let headlines = |page: usize| {
        let html = study.page(page);
        let elements = html.elements_in(html.span()).map(|id| &html.tree()[id]);
        let headlines = elements.filter(|element| matches!(element.name, Name::Title | Name::H1));
        headlines.map(|element| squeeze(&html.source().text()[element.inner.range()])).collect::<Vec<_>>()
    };
    let all: Vec<Vec<String>> = study.all_pages().map(headlines).collect();
    let is_own = |known: &Known<'_>| {
        let values = (0..study.fields.len()).filter_map(|field| known.text(field));
        values.filter(|value| Kind::of(value).is_none_or(|kind| kind == Kind::Names)).map(squeeze).any(|value| {
            let shows = |headlines: &&Vec<String>| headlines.iter().any(|headline| headline.contains(&value));
            value.len() >= SHORTEST_TITLE
                && shows(&&all[known.page])
                && 2 * all.iter().filter(shows).count() <= all.len()
        })
    };
    study.examples.iter().all(is_own)
}
