//! The CSV file of examples: its header names the fields, and a column `page` names each record's file.

use super::Value;
use crate::diagnostic::{Finding, Origin, Span, quoted};
use crate::input::{Access, Input};
use crate::open;
use crate::page::{Cell, Page};

/// A row of the file.
pub struct Given {
    pub page: Option<(String, Origin)>,
    pub values: Vec<Value>,
}

fn fault(message: impl Into<String>, help: &str) -> Finding {
    Finding::error("bad-examples", message).advise(help)
}

pub fn read(access: &Access, input: &Input, warnings: &mut Vec<Finding>) -> Result<Vec<Given>, Finding> {
    let decoded = open::text(access, input, None)?;
    let sheet = Page::sheet(decoded.source, None);
    warnings.extend(decoded.findings.into_iter().chain(sheet.findings().iter().cloned()));
    let table = sheet.tables(true)?.pop().unwrap_or_default();
    let text = |cell: &Cell| (lines_of(&sheet, cell.span), sheet.source().at(cell.span));
    let rows = (0..table.rows.len()).map(|row| table.cells(row).map(|(_, cell)| text(cell)).collect::<Vec<_>>());
    let mut rows = rows.filter(|cells| cells.iter().any(|(text, _)| !text.is_empty()));
    let header = rows.next().unwrap_or_default();
    let names: Vec<&str> = header.iter().map(|(name, _)| name.as_str()).collect();
    if let Some(second) = (0..names.len()).find(|&at| !names[at].is_empty() && names[..at].contains(&names[at])) {
        let message = format!("two columns are named {}", quoted(names[second]));
        return Err(fault(message, "give each field a name of its own").at(header[second].1.clone()));
    }
    let given = rows.map(|cells| record(&names, cells)).collect::<Result<Vec<_>, _>>()?;
    if given.iter().flat_map(|given| &given.values).all(|value| value.text.is_empty()) {
        let help = "name the fields in the first row, and give a record in each row below; or leave out `--examples`";
        return Err(fault("this file gives no example", help).in_file(input.name()));
    }
    Ok(given)
}

/// A cell's text with its line ends, which part the items of a list.
fn lines_of(sheet: &Page, cell: Span) -> String {
    let mut start = cell.start();
    let mut lines = Vec::new();
    for line in sheet.source().text()[cell.range()].split_inclusive('\n') {
        lines.push(sheet.text(Span::new(start, start + line.len())));
        start += line.len();
    }
    lines.retain(|line| !line.is_empty());
    lines.join("\n")
}

fn record(names: &[&str], cells: Vec<(String, Origin)>) -> Result<Given, Finding> {
    let mut given = Given { page: None, values: Vec::new() };
    for (column, (text, origin)) in cells.into_iter().enumerate() {
        match names.get(column).copied().unwrap_or_default() {
            "" if text.is_empty() => {}
            "" => {
                let help = "name it in the first row; put a value that holds a comma in double quotes";
                return Err(fault(format!("{} is in a column that has no name", quoted(&text)), help).at(origin));
            }
            name if name.eq_ignore_ascii_case("page") => given.page = (!text.is_empty()).then_some((text, origin)),
            // As `shod extract --source` writes them.
            "line" if column == 1 && names[0] == "page" && text.parse::<usize>().is_ok() => {}
            name => given.values.push(Value { field: name.into(), text, span: None, origin: Some(origin) }),
        }
    }
    Ok(given)
}
