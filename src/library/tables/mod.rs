//! The tables of pages as grids, with no wrapper.

mod options;
mod typed;

pub use self::options::TableOptions;
use super::{Engine, Input, Report};
use crate::diagnostic::{Error, Finding, Source};
use crate::extract::table::Whole;
use crate::input;
use crate::open::{self, Item, PageOptions, Wanted};
use crate::pipeline::parallel::in_order;
use crate::records::{Summary, Value};

/// A table of a page, from [`Engine::tables`]. A cell that spans stands in every slot that it covers.
#[derive(Clone, Debug)]
pub struct Table {
    file: String,
    number: usize,
    line: usize,
    titles: Vec<String>,
    has_header: bool,
    lines: Vec<usize>,
    columns: Vec<Column>,
    findings: Vec<Finding>,
}

/// A column of a [`Table`].
#[derive(Clone, Debug)]
pub struct Column {
    name: String,
    /// The texts of all its cells, one after another.
    text: String,
    /// Where each cell's text starts, and where the last one ends.
    bounds: Vec<usize>,
    values: Option<Vec<Value>>,
}

impl Engine {
    /// Every table of some pages that shows any text. The report has the findings about pages, and each table its own.
    ///
    /// Blank rows are left out, as is a header that comes again. One that comes again with its columns in another order
    /// starts a new table.
    ///
    /// ```
    /// use shod::{Engine, Input, TableOptions};
    ///
    /// let page = Input::text("staff.html", "<TABLE><TR><TH>Name<TH>Room<TR><TD>Ada Quill<TD>041</TABLE>");
    /// let (tables, _) = Engine::new().tables(&[page], &TableOptions::default())?;
    /// assert_eq!(Vec::from_iter(tables[0].columns()[1].texts()), ["041"]);
    /// # Ok::<(), shod::Error>(())
    /// ```
    ///
    /// # Errors
    /// If an option is wrong.
    pub fn tables(&self, pages: &[Input], options: &TableOptions) -> Result<(Vec<Table>, Report), Error> {
        if !options.faults.is_empty() {
            return Err(Error::Invalid(options.faults.clone()));
        }
        let access = &self.settings.access;
        let listing = open::list_pages_else_data(access, &Input::all(pages));
        listing.inputs().filter_map(input::Input::address).for_each(|url| access.fetcher.start_at(url));
        // A thread costs more than one small page.
        let jobs = if let [Ok(only)] = &listing.entries[..]
            && !Wanted::ARCHIVES.fits(only)
        {
            1
        } else {
            self.settings.jobs
        };
        let items = listing.entries.iter().flat_map(|listed| open::items(access, listed, Wanted::PAGES));
        let items = items.take_while(|_| !access.cancellation.is_cancelled());
        let mut tables = Vec::new();
        let report = self.reported(|findings| {
            let mut summary = Summary { skipped: listing.passed_over, ..Summary::default() };
            let take = |page: PageTables| {
                summary += page.summary;
                findings.extend(page.findings);
                tables.extend(page.tables);
                Ok::<(), Error>(())
            };
            in_order(items, jobs, |item| self.tables_of_item(item, options), take)?;
            summary.note_stop(&access.cancellation, findings);
            Ok(summary)
        })?;
        Ok((tables, report))
    }

    fn tables_of_item(&self, item: Item, options: &TableOptions) -> PageTables {
        let mut page = PageTables::default();
        let item = match item {
            Item::File(input) => self.settings.access.fetch(input).map_or_else(Item::Unreadable, Item::File),
            other => other,
        };
        let Some(input) = page.summary.admit(item, &mut page.findings) else { return page };
        match self.tables_of_page(&input, options, &mut page.findings) {
            Ok(tables) => page.tables = tables,
            Err(faults) => {
                page.summary.unreadable = faults.iter().any(Finding::is_unreadable).into();
                page.findings.extend(faults);
            }
        }
        page.summary.pages = 1 - page.summary.unreadable;
        page.summary.records = page.tables.iter().map(|table| table.lines.len()).sum();
        page
    }

    fn tables_of_page(
        &self,
        input: &input::Input,
        options: &TableOptions,
        findings: &mut Vec<Finding>,
    ) -> Result<Vec<Table>, Vec<Finding>> {
        let opening = PageOptions { wants_table: true, ..self.settings.page_options(None) };
        let opened = open::page(&self.settings.access, input, &opening).map_err(|refusal| vec![refusal])?;
        findings.extend(opened.findings());
        let wholes = options.rules.read(&opened.page, &opened.url).map_err(|refusal| vec![refusal])?;
        let mut tables: Vec<Table> = wholes.iter().map(|whole| Table::new(whole, opened.page.source())).collect();
        typed::add_values(&self.settings, options, &opened, &wholes, &mut tables)?;
        Ok(tables)
    }
}

#[derive(Default)]
struct PageTables {
    tables: Vec<Table>,
    findings: Vec<Finding>,
    summary: Summary,
}

impl Table {
    fn new(whole: &Whole<'_>, source: &Source) -> Self {
        Self {
            file: source.name_at(whole.span.start()).into(),
            number: whole.number,
            line: source.line(whole.span.start()),
            titles: whole.titles.clone(),
            has_header: whole.has_header,
            lines: whole.rows.iter().map(|row| source.first_line(row.span)).collect(),
            columns: whole.names.iter().zip(&whole.columns).map(|(name, texts)| Column::new(name, texts)).collect(),
            findings: whole.findings.clone(),
        }
    }

    /// The page's file or URL.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// Its number on the page from 1, as `shod inspect` and a wrapper's `table` count.
    pub fn number(&self) -> usize {
        self.number
    }

    /// The line on which it starts, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Its caption, and the texts of the cells above its header.
    pub fn titles(&self) -> &[String] {
        &self.titles
    }

    /// Whether a header names its columns. If not, their names are their numbers from 1.
    pub fn has_header(&self) -> bool {
        self.has_header
    }

    /// The line on which each row below the header starts.
    pub fn lines(&self) -> &[usize] {
        &self.lines
    }

    /// From left to right. Each has a cell for each row.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// What is doubtful in it, and the cells that do not fit their column's type.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }
}

impl Column {
    fn new(name: &str, texts: &[impl AsRef<str>]) -> Self {
        let mut text = String::with_capacity(texts.iter().map(|cell| cell.as_ref().len()).sum());
        let mut bounds = Vec::with_capacity(texts.len() + 1);
        bounds.push(0);
        for cell in texts {
            text.push_str(cell.as_ref());
            bounds.push(text.len());
        }
        Self { name: name.into(), text, bounds, values: None }
    }

    /// The texts of its header from the top down. A name that a table repeats is numbered from its second use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What each of its cells shows.
    pub fn texts(&self) -> impl ExactSizeIterator<Item = &str> {
        self.bounds.windows(2).map(|bounds| &self.text[bounds[0]..bounds[1]])
    }

    /// Its values, if it has a type. One is absent where the cell is empty, does not fit, or heads a section.
    pub fn values(&self) -> Option<&[Value]> {
        self.values.as_deref()
    }
}
