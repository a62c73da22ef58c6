//! The sheet of a workbook in which records are looked for.

use crate::diagnostic::{Finding, Span, listing, nearest, quoted};
use crate::extract::Reading;
use crate::extract::locator::Hit;

#[derive(Debug)]
pub enum SheetChoice {
    /// In any letter case, as in a spreadsheet.
    Name(String),
    /// From 1.
    Number(usize),
}

impl SheetChoice {
    /// A file that is no workbook is its own one sheet, so that one wrapper reads a workbook and its CSV file.
    pub(super) fn region<'p>(&self, reading: &Reading<'p>, whole: Hit<'p>) -> Option<Hit<'p>> {
        let source = reading.page.source();
        let sheets = source.sheets();
        let names = || sheets.iter().map(|sheet| sheet.name.as_str());
        let (found, wanted) = match self {
            _ if sheets.is_empty() => return Some(whole),
            Self::Number(number) => (sheets.get(number - 1), number.to_string()),
            Self::Name(name) => {
                let folded = |name: &str| name.trim().to_lowercase();
                (sheets.iter().find(|sheet| folded(&sheet.name) == folded(name)), name.clone())
            }
        };
        if found.is_none() {
            let help = match nearest(&wanted, names()) {
                Some(near) if near == wanted => format!("a name of digits needs quotes: `sheet: '{near}'`"),
                Some(near) => format!("did you mean `{near}`?"),
                None => "name one of these, or give its number".into(),
            };
            let message = format!("there is no sheet {}: the sheets are {}", quoted(&wanted), listing(names()));
            reading.report(Finding::error("no-region", message).at(source.at(Span::default())).advise(help));
        }
        found.map(|sheet| Hit::of(sheet.span))
    }
}
