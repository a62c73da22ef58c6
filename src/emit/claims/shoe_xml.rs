//! SHOE 1.0 in XML.

use super::shoe::Shoe;
use super::{Piece, Subject};
use crate::diagnostic::Finding;
use crate::model::Claims;

#[derive(Clone)]
pub struct ShoeXml(pub Shoe);

impl ShoeXml {
    pub fn new() -> Result<Self, Finding> {
        Shoe::of_template("shoe-xml", include_str!("../../../templates/shoe.xml.j2")).map(Self)
    }

    pub fn piece(&self, subject: &Subject<'_>, findings: &mut Vec<Finding>) -> Result<Piece, Finding> {
        let mut has_barred = false;
        let piece = self.0.mended_piece(subject, &mut |text| {
            if text.contains(is_barred) {
                *text = text.replace(is_barred, "\u{FFFD}");
                has_barred = true;
            }
        })?;
        if has_barred {
            findings.extend(barred_characters(subject.claims));
        }
        Ok(piece)
    }
}

fn is_barred(c: char) -> bool {
    (c < ' ' && !matches!(c, '\t' | '\n' | '\r')) || matches!(c, '\u{FFFE}' | '\u{FFFF}')
}

fn barred_characters(claims: &Claims) -> impl Iterator<Item = Finding> {
    let all = claims.instances.iter().flat_map(|instance| &instance.claims);
    all.filter(|claim| claim.arguments.iter().any(|term| term.text().contains(is_barred))).map(|claim| {
        Finding::warning("lossy", "XML cannot hold a control character of this value, so U+FFFD stands for it")
            .at(claims.source.at(claim.span))
            .advise("`--format shoe` keeps it")
    })
}
