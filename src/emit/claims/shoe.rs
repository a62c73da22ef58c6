//! SHOE 1.0 in HTML, and what the other built-in templates share with it.

use std::sync::Arc;

use super::template::context;
use super::{Frame, Piece, Subject};
use crate::diagnostic::{Finding, Source};
use crate::emit::markup::Markup;
use crate::emit::stencil;

/// About what one claim takes in any format.
pub const BYTES_PER_CLAIM: usize = 128;

#[derive(Clone)]
pub struct Shoe {
    pub markup: Arc<Markup>,
    frame: Frame,
}

impl Shoe {
    pub fn new() -> Result<Self, Finding> {
        Self::of_template("shoe", include_str!("../../../templates/shoe.html.j2"))
    }

    pub fn of_template(name: &str, template: &str) -> Result<Self, Finding> {
        let markup = Markup::new(Source::new(name, template))?;
        let [header, footer] = markup.frame(context(&[], "", &[], &[]))?;
        Ok(Self { markup: Arc::new(markup), frame: Frame { header, footer } })
    }

    pub(super) fn frame(&self) -> Frame {
        self.frame.clone()
    }

    pub fn piece(&self, Subject { claims, .. }: &Subject<'_>) -> Result<Piece, Finding> {
        let mut text = String::with_capacity(BYTES_PER_CLAIM * claims.count());
        stencil::render(&self.markup, &claims.instances, &mut text)?;
        Ok(Piece::of_text(text))
    }
}
