//! A token as written to its tags and texts.

use super::{Piece, TagPattern, Token, Unit};
use crate::diagnostic::{Finding, Source, Span};
use crate::page::{Kind, Name, Page, entity};

impl Token {
    pub fn parse(written: &str) -> Result<Self, Finding> {
        if written.is_empty() {
            return Err(Finding::error("bad-setting", "a token cannot be empty")
                .advise("give a text or a tag, or leave the key out"));
        }
        let page = Page::new(Source::new("", written));
        let (mut pieces, mut at) = (Vec::new(), 0);
        for tag in page.tags() {
            let source = &written[tag.span().range()];
            let piece = match tag.kind {
                Kind::Skipped if source.starts_with("<!") => Piece::Comment(comment_units(source)),
                // The start of a tag, or a title's content.
                Kind::Skipped => continue,
                kind => {
                    let attributes =
                        page.attributes(tag).map(|attribute| (attribute.name.into(), attribute.text().trim().into()));
                    Piece::Tag(TagPattern {
                        kind,
                        name: tag.name,
                        written_name: page.name_of(tag).into(),
                        attributes: attributes.collect(),
                    })
                }
            };
            pieces.extend(text_piece(written[Span::new(at, tag.span().start()).range()].trim_end(), at > 0));
            pieces.push(piece);
            at = tag.span().end();
        }
        pieces.extend(text_piece(&written[at..], at > 0));
        let first_bytes = Box::new(std::array::from_fn(|byte| can_start(&pieces, byte as u8)));
        let has_markup = written.contains(['<', '>', '=']);
        let is_punctuation = written.chars().all(|c| c.is_whitespace() || ",;:.()[]-|/!".contains(c));
        let lone_tag = match &pieces[..] {
            [Piece::Tag(tag)] if tag.name != Name::Other && tag.attributes.is_empty() => Some((tag.name, tag.kind)),
            _ => None,
        };
        Ok(Self { written: written.into(), pieces, lone_tag, first_bytes, has_markup, is_punctuation })
    }

    /// The element of a token that is just an end tag which HTML lets a page leave out.
    pub(super) fn optional_end_tag(&self) -> Option<Name> {
        match self.pieces[..] {
            [Piece::Tag(TagPattern { kind: Kind::Close, name, .. })] if name.may_lack_end_tag() => Some(name),
            _ => None,
        }
    }
}

/// White space beside a tag is never needed.
fn text_piece(text: &str, follows_tag: bool) -> Option<Piece> {
    let text = if follows_tag { text.trim_start() } else { text };
    (!text.is_empty()).then(|| Piece::Text(units(text)))
}

fn comment_units(comment: &str) -> Vec<Unit> {
    let Some(inner) = comment.strip_prefix("<!--") else { return units(comment) };
    let (inner, end) = inner.strip_suffix("-->").map_or((inner, ""), |inner| (inner, "-->"));
    [units("<!--"), vec![Unit::OptionalSpace], units(inner.trim()), vec![Unit::OptionalSpace], units(end)].concat()
}

fn units(mut text: &str) -> Vec<Unit> {
    let mut units = Vec::new();
    while let Some(first) = text.chars().next() {
        let (character, length) = entity(text).unwrap_or((first, first.len_utf8()));
        text = &text[length..];
        units.push(match character {
            '<' | '>' if first == '&' => Unit::Escaped(character),
            '<' | '>' => Unit::Bracket(character as u8),
            '=' => {
                let quote = text.chars().next().filter(|next| matches!(next, '"' | '\''));
                text = &text[usize::from(quote.is_some())..];
                Unit::Equals { quote }
            }
            _ if character.is_whitespace() => Unit::Space,
            _ => Unit::Letter(lower(character)),
        });
    }
    units.dedup_by(|a, b| *a == Unit::Space && *b == Unit::Space);
    units
}

pub(super) fn lower(character: char) -> char {
    match character {
        'ς' => 'σ',
        _ if character.is_ascii() => character.to_ascii_lowercase(),
        _ => character.to_lowercase().next().unwrap_or(character),
    }
}

fn can_start(pieces: &[Piece], byte: u8) -> bool {
    let Some(Piece::Text(units)) = pieces.first() else { return false };
    let starts_character = byte >= 0xC0;
    byte == b'&'
        || match units[0] {
            Unit::Letter(letter) if letter.is_ascii() => byte.to_ascii_lowercase() == letter as u8,
            Unit::Letter(_) => starts_character,
            Unit::Bracket(bracket) => byte == bracket,
            Unit::Escaped(_) => false,
            Unit::Space | Unit::OptionalSpace => byte.is_ascii_whitespace() || starts_character,
            Unit::Equals { .. } => byte == b'=',
        }
}
