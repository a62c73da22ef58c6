//! The wrapper for pages that are given none: it reads their main table or list.
//!
//! The learner chooses what is main. If that is one table, the wrapper takes the table as it stands, under the page's
//! own headers, so that choosing it by its number gives the same.

use std::path::Path;
use std::sync::Arc;

use super::{Engine, Input, Wrapper};
use crate::diagnostic::{Error, Finding, Source, Span};
use crate::extract::table::{Grid, main_table};
use crate::input::{self, Access, Held, Named, Provenance, is_url};
use crate::learn::job::relative;
use crate::learn::{Learnt, Lesson, Row, Sample, learn};
use crate::open::{self, Format, Kind, Opened, PageOptions, Wanted};
use crate::page::Page;
use crate::pipeline::loader::Loader;
use crate::records::Summary;
use crate::shoe::has_top_key;
use crate::yaml::{self, edit::quote};

/// How many of the first pages decide.
const SAMPLE: usize = 20;
/// The bytes of the largest file that is looked into, to tell whether it is a wrapper.
const LARGEST_WRAPPER: u64 = 2 << 20;
/// What findings call the wrapper.
const NAME: &str = "<guessed wrapper>";
const VERSION_LINE: &str = "wrapper: 1\n";

/// A wrapper for the main table or list of some pages, from [`Engine::guess`].
#[derive(Debug)]
pub struct Guess {
    wrapper: Wrapper,
    pages: Vec<Input>,
    /// Its YAML without `pages`.
    text: String,
    /// What it reads, in a few words.
    pub(crate) subject: String,
}

struct Draft {
    text: String,
    subject: String,
    warnings: Vec<Finding>,
}

impl Engine {
    /// Finds the main table or list of some pages, as `shod extract PAGE` does. `table` picks a table by its number from 1.
    ///
    /// ```
    /// let engine = shod::Engine::new();
    /// let guess = engine.guess(&["fixtures/site/faculty.html".into()], None)?;
    /// let (records, _) = engine.extract(guess.wrapper(), guess.pages())?;
    /// assert_eq!(records[0].get("Name"), Some("Ada Quill"));
    /// # Ok::<(), shod::Error>(())
    /// ```
    ///
    /// # Errors
    /// If no page can be read, or none has anything like records.
    pub fn guess(&self, pages: &[Input], table: Option<usize>) -> Result<Guess, Error> {
        if pages.is_empty() {
            return Err(Finding::error("usage", "there is no page to read").advise("give at least one").into());
        }
        let mut pages = pages.to_vec();
        for page in pages.iter_mut().take(SAMPLE) {
            self.hold(page)?;
        }
        let sample = self.sample(&pages);
        let draft = match table {
            // If no page can be opened, the job that follows tells why.
            Some(number) => of_numbered_table(&sample.unwrap_or_default(), number),
            None => draft(&sample?)?,
        };
        let base = self.settings.base.iter().map(|base| ("base", base.as_str()));
        let encoding = self.settings.encoding.map(|charset| ("encoding", charset.name()));
        let settings: String = base.chain(encoding).map(|(key, text)| format!("{key}: {}\n", quote(text))).collect();
        let text = with_keys(&draft.text, &settings);
        let compiled =
            Loader::new(&self.settings, None).compile(Source::new(NAME, &text), Path::new(""), draft.warnings);
        Ok(Guess { wrapper: Wrapper(compiled.map_err(Error::Invalid)?), pages, text, subject: draft.subject })
    }

    /// Reads a pipe or a URL into memory, since it is needed twice.
    fn hold(&self, page: &mut Input) -> Result<(), Finding> {
        let access = &self.settings.access;
        if !page.0.is_stream() && !page.0.path().is_some_and(|path| is_url(&path.to_string_lossy())) {
            return Ok(());
        }
        for input in open::list(access, std::slice::from_ref(&page.0), Wanted::PAGES).into_inputs()? {
            let held = if let Some(url) = input.address() {
                access.fetcher.start_at(url);
                // The job that follows tries again, and tells the fault.
                access.fetcher.get(url).unwrap_or(input.clone())
            } else {
                Held::new(Provenance::Local, access.read(&input)?).named(input.path, input.relative)
            };
            *page = Input(Named::Bytes(held));
        }
        Ok(())
    }

    /// The first pages that can be opened: at least one.
    fn sample(&self, pages: &[Input]) -> Result<Vec<Opened>, Error> {
        let access = &self.settings.access;
        let listing = open::list_pages_else_data(access, &Input::all(pages));
        let mut sample = Vec::new();
        let mut faults = Vec::new();
        let items = listing.entries.iter().take(SAMPLE).flat_map(|listed| open::items(access, listed, Wanted::PAGES));
        for item in items {
            let Some(input) = Summary::default().admit(item, &mut faults) else { continue };
            let wants_table = Format::is_unnamed(&input) || Format::page_kind(&input) == Some(Kind::Json);
            let options = PageOptions { wants_table, ..self.settings.page_options(None) };
            match open::page(access, &input, &options) {
                Ok(opened) => sample.push(opened),
                Err(fault) => faults.push(fault),
            }
            if sample.len() == SAMPLE || access.cancellation.is_cancelled() {
                break;
            }
        }
        if access.cancellation.is_cancelled() {
            return Err(input::Cancellation::finding().into());
        }
        if sample.is_empty() && faults.is_empty() {
            faults.push(
                Finding::error("usage", "there is no page to read").advise("name a page, or an archive of pages"),
            );
        }
        if sample.is_empty() { Err(Error::Invalid(faults)) } else { Ok(sample) }
    }
}

impl Guess {
    /// The wrapper, which only extracts.
    pub fn wrapper(&self) -> &Wrapper {
        &self.wrapper
    }

    /// The same, to keep.
    pub fn into_wrapper(self) -> Wrapper {
        self.wrapper
    }

    /// The pages that it was made for. A pipe or a URL among them has been read, and is not read again.
    pub fn pages(&self) -> &[Input] {
        &self.pages
    }

    /// Its YAML, for a file in this folder. It lists those of its pages that have a file or a URL.
    pub fn to_yaml(&self, folder: impl AsRef<Path>) -> String {
        let name = |page: &Input| match &page.0 {
            Named::Path(path) => (!page.0.is_stream()).then(|| relative(path, folder.as_ref())),
            Named::Bytes(input) => input.own_url(),
        };
        let names: Vec<String> = self.pages.iter().filter_map(name).map(|name| quote(&name)).collect();
        let line = if names.is_empty() { String::new() } else { format!("pages: [{}]\n", names.join(", ")) };
        with_keys(&self.text, &line)
    }
}

/// Whether a command line has no wrapper. A wrapper's file may have any name, and may be a pipe.
pub fn are_all_pages(access: &Access, names: &[&Path]) -> bool {
    let has_yaml = names.iter().any(|name| Wanted::YAML.fits(&input::Input::file(name)));
    let Some(&first) = names.first().filter(|_| !has_yaml) else { return false };
    let file = input::Input::file(first);
    if !first.is_file() {
        return first.is_dir() || !file.is_stream();
    }
    let is_small = first.metadata().is_ok_and(|found| found.len() <= LARGEST_WRAPPER);
    let decoded = is_small.then(|| open::text(access, &file, None).ok()).flatten();
    !decoded.is_some_and(|decoded| is_wrapper(&decoded.source))
}

fn is_wrapper(source: &Arc<Source>) -> bool {
    let text = source.text().trim_start();
    if text.starts_with('<') || !["wrapper", "project", "records", "fields"].iter().any(|key| text.contains(key)) {
        return false;
    }
    let root = yaml::parse(source, &mut Vec::new()).ok();
    let has = |key: &str| root.as_ref().map_or_else(|| has_top_key(text, key), |root| root.get(key).is_some());
    // A file of JSON data often has a key such as `records`.
    let lacks_only_version = !text.starts_with('{') && (has("records") || has("fields"));
    has("wrapper") || (has("project") && has("sources")) || lacks_only_version
}

/// A wrapper's YAML with more lines at its top level.
fn with_keys(wrapper: &str, lines: &str) -> String {
    wrapper.replacen(VERSION_LINE, &format!("{VERSION_LINE}{lines}"), 1)
}

fn draft(sample: &[Opened]) -> Result<Draft, Finding> {
    let first = &sample[0].page;
    let main = || Draft::of_table("auto", None, "the main table".into());
    if first.is_sheet() && first.as_json().is_none() {
        return Ok(main());
    }
    let Some(learnt) = main_records(sample) else {
        // The learner wants several rows that are alike.
        if first.tables(false)?.iter().any(|table| !first.view().is_blank(table.span)) {
            return Ok(main());
        }
        let finding = Finding::error("not-learnt", "there is no table or list here to take for records");
        let help = "`shod learn PAGE --examples FILE` writes a wrapper from two or three records that you name";
        return Err(finding.in_file(first.source().name()).advise(help));
    };
    if let Some(draft) = of_one_table(sample, &learnt) {
        return Ok(draft);
    }
    if cuts_up_headed_table(sample, &learnt) {
        return Ok(main());
    }
    let subject = match learnt.rows.first().filter(|_| learnt.records.is_some()) {
        Some(row) => format!("the records that start at line {}", sample[row.page].page.source().first_line(row.span)),
        None => "each page as one record".into(),
    };
    let warnings = learnt.findings.into_iter().filter(|finding| !finding.is_error()).collect();
    Ok(Draft { text: learnt.wrapper, subject, warnings })
}

fn main_records(sample: &[Opened]) -> Option<Learnt> {
    let pages = sample.iter().map(|opened| Sample { page: &opened.page, url: &opened.url, name: "" });
    learn(&Lesson { pages: pages.collect(), ..Lesson::default() }).ok()
}

/// If this is the table that would be taken with no number, it has the header that it would have then.
fn of_numbered_table(sample: &[Opened], number: usize) -> Draft {
    let learnt_header = || {
        let homes = Home::all(sample, &main_records(sample)?)?;
        homes.iter().find(|home| home.number == number)?.plain_header
    };
    let needs_learner = sample.iter().any(|opened| lacks_declared_header(&opened.page, number));
    Draft::of_table(&number.to_string(), needs_learner.then(learnt_header).flatten(), format!("table {number}"))
}

fn lacks_declared_header(page: &Page, number: usize) -> bool {
    let Ok(tables) = page.tables(false) else { return false };
    let table = number.checked_sub(1).and_then(|index| tables.get(index));
    table.is_some_and(|table| !table.rows.is_empty() && Grid { view: page.view(), table }.declared_header().is_none())
}

/// `None` unless the learnt records are the rows of one table, which one locator finds on every page.
fn of_one_table(sample: &[Opened], learnt: &Learnt) -> Option<Draft> {
    let homes = Home::all(sample, learnt)?;
    let first = homes.first()?;
    let locator = if homes.iter().all(|home| home.is_main) {
        "auto".into()
    } else {
        homes.iter().all(|home| home.number == first.number).then(|| first.number.to_string())?
    };
    Some(Draft::of_table(&locator, first.plain_header, format!("table {}", first.number)))
}

/// Whether the learnt records are only the rows or the cells of a main table that has a header of its own.
fn cuts_up_headed_table(sample: &[Opened], learnt: &Learnt) -> bool {
    let is_of_table = |rows: &[Row]| {
        let page = &sample[rows[0].page].page;
        let tables = page.tables(false).ok()?;
        let grid = main_table(tables.iter().map(|table| Grid { view: page.view(), table }))?;
        let holds_cell = |row: &Row| {
            let mut cells = (0..grid.table.rows.len()).flat_map(|at| grid.table.own_cells(at));
            grid.table.span.covers(row.span) && cells.any(|(_, cell)| row.span.covers(cell.span))
        };
        let is_grid = grid.table.width > 1 && grid.marked_header().is_some();
        Some(is_grid && holds_cell(rows.first()?) && holds_cell(rows.last()?))
    };
    let mut on_pages = learnt.rows.chunk_by(|one, other| one.page == other.page);
    learnt.records.is_some() && on_pages.all(|rows| is_of_table(rows) == Some(true))
}

/// The table that holds a page's records.
struct Home {
    number: usize,
    /// It is the one that `table: auto` takes.
    is_main: bool,
    /// The rows of a header that neither markup nor looks declare, but that the learner has found.
    plain_header: Option<usize>,
}

impl Home {
    /// One for each page that has records; `None` unless they are the rows of one table on each.
    fn all(sample: &[Opened], learnt: &Learnt) -> Option<Vec<Self>> {
        learnt.records.as_ref().filter(|records| records.starts_with("{table:"))?;
        let on_pages = learnt.rows.chunk_by(|one, other| one.page == other.page);
        on_pages.map(|rows| Self::of(&sample[rows[0].page].page, rows)).collect()
    }

    fn of(page: &Page, rows: &[Row]) -> Option<Self> {
        let tables = page.tables(false).ok()?;
        let place_of = |span: Span| {
            let row_in =
                |table: &crate::page::Table| table.rows.iter().position(|row| row.span.start() == span.start());
            tables.iter().enumerate().find_map(|(index, table)| Some((index, row_in(table)?)))
        };
        let (index, first_row) = place_of(rows.first()?.span)?;
        place_of(rows.last()?.span).filter(|(last, _)| *last == index)?;
        let grid = Grid { view: page.view(), table: &tables[index] };
        let main = main_table(tables.iter().map(|table| Grid { view: page.view(), table }));
        let header_end = grid.spanned_rows(grid.first_full_row()).end;
        Some(Self {
            number: index + 1,
            is_main: main.is_some_and(|main| main.table.span == grid.table.span),
            plain_header: (grid.declared_header().is_none() && header_end <= first_row).then_some(header_end),
        })
    }
}

impl Draft {
    fn of_table(locator: &str, header_rows: Option<usize>, subject: String) -> Self {
        let header = header_rows.map(|rows| format!(", header: {rows}")).unwrap_or_default();
        let comment = "# With no `fields`, every column is a field under its header's name.";
        let text = format!("{VERSION_LINE}\n{comment}\nrecords: {{table: {locator}{header}}}\n");
        Self { text, subject, warnings: Vec::new() }
    }
}
