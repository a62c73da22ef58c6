//! SHOE 1.0 in HTML, and what the other built-in templates share with it.

use std::sync::Arc;

use super::template::context;
use super::{Frame, Piece, Subject};
use crate::diagnostic::{Finding, Source};
use crate::emit::markup::Markup;
use crate::emit::stencil::Stencils;
use crate::input::Spill;
use crate::model::Claims;

/// About what one claim takes in any format.
pub const BYTES_PER_CLAIM: usize = 128;

/// Bytes of a large instance that are set aside at once.
const LONG_TEXT: usize = if cfg!(test) { 1 << 10 } else { 8 << 20 };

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

    pub fn piece(&self, subject: &Subject<'_>) -> Result<Piece, Finding> {
        self.mended_piece(subject, &mut |_| {})
    }

    /// `mend` may change each run of the text.
    pub fn mended_piece(
        &self,
        Subject { claims, .. }: &Subject<'_>,
        mend: &mut dyn FnMut(&mut String),
    ) -> Result<Piece, Finding> {
        let mut text = String::with_capacity(LONG_TEXT.min(BYTES_PER_CLAIM * claims.count()));
        let mut set_aside = Spill::default();
        Stencils::new(&self.markup, None).render(&claims.instances, &mut text, &mut |text| {
            if text.len() > LONG_TEXT {
                mend(text);
                set_aside.push(text.as_bytes());
                text.clear();
            }
        })?;
        mend(&mut text);
        Ok(Piece { set_aside, ..Piece::of_text(text) })
    }

    /// For a caller that needs all the text at once.
    pub fn text(&self, claims: &Claims) -> Result<String, Finding> {
        let mut text = String::with_capacity(BYTES_PER_CLAIM * claims.count());
        Stencils::new(&self.markup, None).render(&claims.instances, &mut text, &mut |_| {})?;
        Ok(text)
    }
}
