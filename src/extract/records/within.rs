//! The regions of a page in which records are looked for.

use crate::diagnostic::{Finding, Span, quoted};
use crate::extract::locator::Hit;
use crate::extract::token::{Between, Cursor};
use crate::extract::{Reading, Token, Tokens};
use crate::page::Selector;

#[derive(Debug)]
pub struct Within {
    pub css: Option<Selector>,
    pub tokens: Option<Tokens>,
}

impl Within {
    /// If there is none, the page has a finding that says which part is absent.
    pub(super) fn regions<'p>(&self, reading: &Reading<'p>, whole: Hit<'p>) -> Vec<Hit<'p>> {
        let regions = match &self.css {
            Some(selector) => elements(reading, selector, whole.span),
            None => vec![whole],
        };
        match &self.tokens {
            Some(tokens) if !regions.is_empty() => between(reading, tokens, &regions),
            _ => regions,
        }
    }
}

fn elements<'p>(reading: &Reading<'p>, selector: &Selector, span: Span) -> Vec<Hit<'p>> {
    let (page, mut matcher) = (reading.page, reading.matcher.borrow_mut());
    let matching = page.elements_in(span).filter(|&id| matcher.matches(selector, id, None));
    let mut regions: Vec<Hit<'p>> = matching.map(|id| reading.hit(page.tree()[id].inner, Some(id))).collect();
    // A region inside another would give its records twice.
    regions.dedup_by(|inner, outer| outer.span.covers(inner.span));
    if regions.is_empty() {
        report_absent(reading, "the element of `within` is not on this page".into(), Span::default());
    }
    regions
}

fn between<'p>(reading: &Reading<'p>, tokens: &Tokens, regions: &[Hit<'p>]) -> Vec<Hit<'p>> {
    let first = |region: &Hit<'p>| tokens.first(reading.page, region.span, Cursor::new(region.span));
    let (whole, unended): (Vec<Between>, Vec<Between>) =
        regions.iter().filter_map(first).partition(|found| found.has_end || tokens.end.is_none());
    if whole.is_empty() {
        let spelt = |token: &Option<Token>| quoted(token.as_ref().map_or("", Token::as_str));
        let start = unended.first().and_then(|found| found.start).map(|start| start.span);
        let message = match start {
            Some(_) => format!("the `end` token {} of `within` does not come after this", spelt(&tokens.end)),
            None if unended.is_empty() => {
                format!("the `start` token {} of `within` is not on this page", spelt(&tokens.start))
            }
            None => format!("the `end` token {} of `within` is not on this page", spelt(&tokens.end)),
        };
        report_absent(reading, message, start.unwrap_or_default());
    }
    whole.into_iter().map(Hit::between).collect()
}

fn report_absent(reading: &Reading<'_>, message: String, span: Span) {
    let finding = Finding::error("no-region", message).at(reading.page.source().at(span));
    reading.report(finding.advise("check it against the page's source; the site may have changed"));
}
