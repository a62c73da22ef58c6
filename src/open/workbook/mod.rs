//! xlsx, xls and ods through calamine, to a page whose sheets are tables.

mod container;
mod ods;
mod value;

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Dimensions, Ods, Reader, Sheet, SheetType, SheetVisible, Xls, Xlsb, Xlsx};

use self::container::Content;
pub use self::container::{content, is_start};
use self::value::spell;
use crate::diagnostic::{Finding, Span, codes, count};
use crate::page::{Merge, Page, Workbook};

/// The page, and warnings about its cells.
pub fn read(name: &str, bytes: &[u8]) -> Result<(Page, Vec<Finding>), Finding> {
    let content = container::content(bytes).map_err(|foreign| foreign.refusal(name))?;
    let mut book = Book::default();
    // calamine trusts some of the offsets in a file.
    let read = catch_unwind(AssertUnwindSafe(|| book.read(content, bytes)));
    read.unwrap_or_else(|_| Err(damaged("its parts do not fit together"))).map_err(|finding| finding.in_file(name))?;
    let page = book.cells.into_page(name.into());
    let warning = book.first_uncomputed.map(|span| {
        let message = format!("no result is saved for {}, so such a cell is empty", count(book.uncomputed, "formula"));
        Finding::warning("no-result", message)
            .at(page.source().at(span))
            .advise("open the workbook in a spreadsheet program, and save it")
    });
    Ok((page, warning.into_iter().collect()))
}

fn damaged(cause: impl std::fmt::Display) -> Finding {
    let cause = cause.to_string();
    let help =
        if cause.contains("assword") { "save a copy without its password" } else { "it is damaged; get it again" };
    Finding::error(codes::UNREADABLE, format!("this workbook cannot be read: {cause}")).advise(help)
}

fn merges(areas: Vec<Dimensions>) -> Vec<Merge> {
    let merge = |Dimensions { start, end }| Merge {
        rows: start.0 as usize..=end.0 as usize,
        columns: start.1 as usize..=end.1 as usize,
    };
    areas.into_iter().map(merge).collect()
}

/// Charts and macros have sheets too, which hold no cells.
fn worksheets(all: &[Sheet]) -> Vec<(String, bool)> {
    let sheets = all.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    sheets.map(|sheet| (sheet.name.clone(), sheet.visible != SheetVisible::Visible)).collect()
}

#[derive(Default)]
struct Book {
    cells: Workbook,
    /// Formulas whose results the file lacks.
    uncomputed: usize,
    first_uncomputed: Option<Span>,
}

impl Book {
    fn read(&mut self, content: Content, bytes: &[u8]) -> Result<(), Finding> {
        let has_merges = content != Content::Xls && container::survey(bytes)?;
        let file = Cursor::new(bytes);
        match content {
            Content::Xlsx => self.xlsx(Xlsx::new(file).map_err(damaged)?, has_merges),
            Content::Xlsb => self.sheets(Xlsb::new(file).map_err(damaged)?, |_, _| Vec::new()),
            Content::Xls => self.sheets(Xls::new(file).map_err(damaged)?, |xls, sheet| {
                merges(xls.merge_cells_by_sheet_name(sheet).unwrap_or_default())
            }),
            Content::Ods => {
                let mut all = ods::merges(bytes)?;
                self.sheets(Ods::new(file).map_err(damaged)?, |_, sheet| all.remove(sheet).unwrap_or_default())
            }
        }
    }

    fn add(&mut self, (row, column): (usize, usize), text: &str, is_typed: bool) -> Result<Span, Finding> {
        self.cells.add_cell(row, column, text, is_typed)?.ok_or_else(|| damaged("its cells are out of order"))
    }

    /// Its cells are streamed, so that one far off costs no memory for those between.
    fn xlsx(&mut self, mut file: Xlsx<Cursor<&[u8]>>, has_merges: bool) -> Result<(), Finding> {
        let mut text = String::new();
        for (name, is_hidden) in worksheets(file.sheets_metadata()) {
            let mut cells = file.worksheet_cells_reader(&name).map_err(damaged)?;
            while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
                let place = (cell.pos.0 as usize, cell.pos.1 as usize);
                if cell.value != calamine::DataRef::Empty {
                    let is_typed = spell(&cell.value, &mut text);
                    self.add(place, &text, is_typed)?;
                } else if cell.formula.is_some() {
                    let span = self.add(place, "", false)?;
                    self.first_uncomputed.get_or_insert(span);
                    self.uncomputed += 1;
                }
            }
            drop(cells);
            let areas = if has_merges { file.merge_cells_by_sheet_name(&name).map_err(damaged)? } else { Vec::new() };
            self.cells.end_sheet(&name, is_hidden, merges(areas))?;
        }
        Ok(())
    }

    fn sheets<'b, R: Reader<Cursor<&'b [u8]>, Error: std::fmt::Display>>(
        &mut self,
        mut file: R,
        mut merges_of: impl FnMut(&R, &str) -> Vec<Merge>,
    ) -> Result<(), Finding> {
        let mut text = String::new();
        for (name, is_hidden) in worksheets(file.sheets_metadata()) {
            let range = file.worksheet_range(&name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, data) in range.used_cells() {
                let is_typed = spell(&value::borrowed(data), &mut text);
                self.add((top as usize + row, left as usize + column), &text, is_typed)?;
            }
            self.cells.end_sheet(&name, is_hidden, merges_of(&file, &name))?;
        }
        Ok(())
    }
}
