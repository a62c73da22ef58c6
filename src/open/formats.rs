//! The table of input formats. A new one is a file with its reader, and a row here.

use std::io;
use std::path::Path;
use std::sync::Arc;

use super::archive::{Archive, Buffer, Entries, arc, jsonl, mhtml, tar, warc, zip};
use super::page::{self, PageOptions};
use crate::diagnostic::{Finding, Source, listing};
use crate::input::{Head, Input, Provenance, extension, extension_in, uncompressed};
use crate::page::Page;
use crate::rdf::Syntax;

pub struct Format {
    pub kind: Kind,
    /// In lower case.
    extensions: &'static [&'static str],
    media_types: &'static [&'static str],
    /// Whether a file's first bytes show the format, for a file whose name does not.
    sniffer: Option<fn(&[u8]) -> bool>,
    pub(super) reader: Reader,
}

/// What formats have in common, which decides the jobs that take them from a folder or an archive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Html,
    /// What a program on a server gives, which is most often HTML.
    ServerPage,
    Sheet,
    Text,
    Workbook,
    /// With JSON Lines.
    Json,
    /// RSS and Atom.
    Feed,
    /// XML, and other SHOE that is no page.
    Markup,
    /// A wrapper or an ontology.
    Yaml,
    JsonLd,
    Rdf,
    /// Pages with their addresses. These archives alone a folder gives, since crawlers and browsers write many into one.
    Warc,
    Archive,
    /// Images, office documents, programs and the like.
    Binary,
    /// What may look like a page and is none: a template, a script, a backup.
    Leftover,
}

pub(super) type PageReader = fn(Arc<Source>, &PageOptions<'_>) -> Result<Page, Finding>;

#[derive(Clone, Copy)]
pub(super) enum Reader {
    Page(PageReader),
    Markup,
    Yaml,
    Rdf(Syntax),
    Archive(fn(Archive, Buffer) -> io::Result<Entries>),
    None,
}

const fn format(kind: Kind, extensions: &'static [&'static str], reader: Reader) -> Format {
    Format { kind, extensions, media_types: &[], sniffer: None, reader }
}

/// Sniffers are asked in this order.
static FORMATS: &[Format] = &[
    format(Kind::Html, &["html", "htm", "shtml", "xhtml"], Reader::Page(page::html))
        .served(&["text/html", "application/xhtml+xml", "text/x-server-parsed-html"])
        .sniffed(page::starts_as_html),
    // Saved sites leave many pages without an extension.
    format(Kind::ServerPage, &["php", "asp", "aspx", "jsp", "cfm", "cgi", ""], Reader::Page(page::by_content)),
    format(Kind::Sheet, &["csv"], Reader::Page(page::csv)).served(&["text/csv"]),
    format(Kind::Sheet, &["tsv"], Reader::Page(page::tsv)).served(&["text/tab-separated-values"]),
    format(Kind::Text, &["tab"], Reader::Page(page::tsv)),
    format(Kind::Text, &["txt"], Reader::Page(page::plain_text)),
    // Their bytes show a real one. Many a file with such a name is HTML or separated values.
    format(Kind::Workbook, &["xlsx", "xlsm", "xlsb", "xls", "ods"], Reader::Page(page::csv)).served(&[
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        "application/vnd.ms-excel",
        "application/vnd.ms-excel.sheet.macroenabled.12",
        "application/vnd.oasis.opendocument.spreadsheet",
    ]),
    format(Kind::Json, &["json", "geojson"], Reader::Page(page::json)).served(&[
        "text/json",
        "application/feed+json",
        "application/geo+json",
        "application/hal+json",
        "application/vnd.api+json",
    ]),
    format(Kind::Json, &["jsonl", "ndjson"], Reader::Page(page::json_lines))
        .served(&["application/x-ndjson", "application/jsonl"]),
    format(Kind::Feed, &["rss", "atom"], Reader::Page(page::xml))
        .served(&["application/rss+xml", "application/atom+xml"]),
    format(Kind::Markup, &["shoe"], Reader::None),
    format(Kind::Markup, &["xml"], Reader::Markup).served(&["application/xml", "text/xml"]),
    format(Kind::Yaml, &["yaml", "yml"], Reader::Yaml),
    format(Kind::JsonLd, &["jsonld"], Reader::Rdf(Syntax::JsonLd)).served(&["application/ld+json"]),
    format(Kind::Rdf, &["ttl", "n3", "trig"], Reader::Rdf(Syntax::Turtle)).served(&[
        "text/turtle",
        "application/trig",
        "text/n3",
    ]),
    format(Kind::Rdf, &["nt"], Reader::Rdf(Syntax::NTriples)).served(&["application/n-triples"]),
    format(Kind::Rdf, &["nq"], Reader::Rdf(Syntax::NQuads)).served(&["application/n-quads"]),
    format(Kind::Rdf, &["rdf", "rdfs", "owl", "daml", "xsd"], Reader::Rdf(Syntax::RdfXml))
        .served(&["application/rdf+xml", "application/owl+xml"]),
    format(Kind::Warc, &["warc"], Reader::Archive(warc::read)).sniffed(warc::is_start),
    format(Kind::Warc, &["arc"], Reader::Archive(arc::read)).sniffed(arc::is_start),
    format(Kind::Warc, &["mhtml", "mht"], Reader::Archive(mhtml::read)).sniffed(mhtml::is_start),
    format(Kind::Archive, &["zip", "wacz"], Reader::Archive(zip::read)).sniffed(zip::is_start),
    format(Kind::Archive, &["tar", "tgz", "tzst"], Reader::Archive(tar::read)).sniffed(tar::is_start),
    format(Kind::Archive, &[], Reader::Archive(jsonl::read)).sniffed(jsonl::is_start),
    format(Kind::Binary, BINARY_EXTENSIONS, Reader::None),
    format(Kind::Leftover, LEFTOVER_EXTENSIONS, Reader::None),
];

const BINARY_EXTENSIONS: &[&str] = &[
    "7z", "au", "avi", "bmp", "bz2", "class", "css", "dmg", "doc", "docx", "dvi", "eps", "exe", "gif", "ico", "iso",
    "jar", "jpeg", "jpg", "js", "mov", "mp3", "mp4", "mpeg", "mpg", "pdf", "png", "ppt", "pptx", "ps", "rar", "svg",
    "tif", "tiff", "wav", "webm", "webp", "woff", "woff2", "xbm", "xz", "z",
];

const LEFTOVER_EXTENSIONS: &[&str] = &[
    "bak", "backup", "erb", "hbs", "inc", "j2", "jinja", "jinja2", "kb", "kb-shm", "kb-wal", "md", "old", "orig",
    "part", "previous", "save", "swp", "tmp", "tmpl", "tpl", "vue", "xsl", "xslt",
];

/// Media types that servers give when they do not know.
const VAGUE_MEDIA_TYPES: &[&str] =
    &["text/plain", "application/octet-stream", "application/json", "application/gzip", "application/x-gzip"];

/// That of an answer whose media type no row has.
static FOREIGN: Format = format(Kind::Binary, &[], Reader::None);

fn is_json(head: &Head) -> bool {
    head.media.as_deref() == Some("application/json")
}

impl Format {
    const fn served(self, media_types: &'static [&'static str]) -> Self {
        Self { media_types, ..self }
    }

    const fn sniffed(self, sniffer: fn(&[u8]) -> bool) -> Self {
        Self { sniffer: Some(sniffer), ..self }
    }

    pub fn with_extension(extension: &str) -> Option<&'static Format> {
        // Editors mark their backups so.
        let extension = if extension.ends_with('~') { "bak" } else { extension };
        FORMATS.iter().find(|format| format.extensions.contains(&extension))
    }

    /// By a file's name, which may end in `.gz` or `.zst`, or in the query of the URL that it was saved from.
    pub fn of_name(path: &Path) -> Option<&'static Format> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        // Office programs keep such a file beside one that is open.
        if name.starts_with("~$") {
            return Self::with_extension("tmp");
        }
        let name = uncompressed(&name);
        let before_query = name.split_once('?').map(|(before, _)| extension(Path::new(before)));
        let known = before_query.filter(|it| !it.is_empty()).and_then(|it| Self::with_extension(&it));
        known.or_else(|| Self::with_extension(&extension(Path::new(name))))
    }

    pub fn of_url(url: &str) -> Option<&'static Format> {
        Self::with_extension(&extension_in(url))
    }

    /// `None` if the server does not say.
    pub fn of_media_type(head: &Head) -> Option<&'static Format> {
        let media = head.media.as_deref().filter(|media| !VAGUE_MEDIA_TYPES.contains(media))?;
        Some(FORMATS.iter().find(|format| format.media_types.contains(&media)).unwrap_or(&FOREIGN))
    }

    /// By an answer's media type, else by its URL.
    pub fn of_answer(head: &Head, url: &str) -> Option<&'static Format> {
        let json = || Self::with_extension("json").filter(|_| is_json(head));
        Self::of_media_type(head).or_else(|| Self::of_url(url)).or_else(json)
    }

    /// The kind of page that an input is for a wrapper. To other jobs an answer in JSON may be JSON-LD.
    pub fn page_kind(input: &Input) -> Option<Kind> {
        let kind = Self::of(input).map(|format| format.kind);
        let is_json = input.held().is_some_and(|held| is_json(&held.head));
        if is_json && kind == Some(Kind::ServerPage) { Some(Kind::Json) } else { kind }
    }

    /// By all that is known of an input before it is read.
    pub fn of(input: &Input) -> Option<&'static Format> {
        let answer = input.held().filter(|held| held.provenance != Provenance::Local);
        match (answer.and_then(|held| Some((&held.head, held.url.as_ref()?))), input.address()) {
            (Some((head, url)), _) => Self::of_answer(head, url),
            (None, Some(url)) => Self::of_url(url.as_str()),
            (None, None) => Self::of_name(&input.relative),
        }
    }

    /// Such a file is records or an archive, which only its content tells.
    pub fn is_json_lines(input: &Input) -> bool {
        Self::of(input).is_some_and(|format| format.extensions.contains(&"jsonl"))
    }

    pub(super) fn is_shown_by(&self, opening: &[u8]) -> bool {
        self.sniffer.is_some_and(|sniffer| sniffer(opening))
    }

    pub(super) fn archives() -> impl Iterator<Item = &'static Format> {
        FORMATS.iter().filter(|format| Wanted::ARCHIVES.has(Some(format)))
    }

    /// Whether a file's first bytes show a page.
    pub(super) fn sniffs_page(opening: &[u8]) -> bool {
        FORMATS.iter().any(|format| Wanted::PAGES.has(Some(format)) && format.is_shown_by(opening))
    }

    /// Whether neither an extension nor a server tells its format, as with a pipe, or a page saved from `/people/`.
    pub fn is_unnamed(input: &Input) -> bool {
        let has_media_type = input.held().is_some_and(|held| Self::of_media_type(&held.head).is_some());
        let has_extension = match input.provenance() {
            Provenance::Local => input.path.is_some() && input.relative.extension().is_some(),
            _ => !extension_in(&input.name()).is_empty(),
        };
        !has_media_type && !has_extension
    }
}

/// The kinds of file that a job takes from a folder, an archive or a site.
#[derive(Clone, Copy, Debug)]
pub struct Wanted(pub &'static [Kind]);

impl Wanted {
    /// What a wrapper reads. Every command takes these for pages.
    pub const PAGES: Self = Self(&[Kind::Html, Kind::ServerPage, Kind::Sheet]);
    /// With the pages that only a wrapper which asks for them is given.
    pub const PAGES_AND_DATA: Self =
        Self(&[Kind::Html, Kind::ServerPage, Kind::Sheet, Kind::Workbook, Kind::Json, Kind::Feed, Kind::Markup]);
    /// Pages, and all that holds claims, an ontology or a wrapper.
    pub const EVERYTHING: Self =
        Self(&[Kind::Html, Kind::ServerPage, Kind::Sheet, Kind::Markup, Kind::Yaml, Kind::JsonLd, Kind::Rdf]);
    pub const ONTOLOGIES: Self = Self(&[Kind::Html, Kind::Markup, Kind::Yaml, Kind::JsonLd, Kind::Rdf]);
    pub const SHOE: Self = Self(&[Kind::Html, Kind::Markup, Kind::Yaml]);
    pub const RDF: Self = Self(&[Kind::JsonLd, Kind::Rdf]);
    pub const YAML: Self = Self(&[Kind::Yaml]);
    pub const ARCHIVES: Self = Self(&[Kind::Warc, Kind::Archive]);

    pub fn has(self, format: Option<&Format>) -> bool {
        format.is_some_and(|format| self.0.contains(&format.kind))
    }

    /// Whether it has the format that an input's name or server gives.
    pub fn fits(self, input: &Input) -> bool {
        self.has(Format::of(input))
    }

    /// Whether it also takes the files whose content alone shows a page, and a folder's web archives.
    pub(super) fn takes_all_pages(self) -> bool {
        self.0.contains(&Kind::ServerPage)
    }

    /// Whether its job chooses among what it is given.
    pub(super) fn has_data(self) -> bool {
        self.0.contains(&Kind::Feed)
    }

    /// For a message.
    pub(super) fn extensions(self) -> String {
        let formats = FORMATS.iter().filter(|format| self.has(Some(format)));
        listing(formats.flat_map(|format| format.extensions).filter(|extension| !extension.is_empty()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_extension_or_media_type_has_two_rows() {
        let mut names: Vec<_> = FORMATS.iter().flat_map(|it| it.extensions.iter().chain(it.media_types)).collect();
        names.sort();
        assert_eq!(names.windows(2).find(|pair| pair[0] == pair[1]), None);
    }

    #[test]
    fn a_query_or_gz_hides_no_extension() {
        let kind = |name: &str| Format::of_name(Path::new(name)).map(|format| format.kind);
        assert_eq!(kind("a/list.PHP?page=1.5"), Some(Kind::ServerPage));
        assert_eq!(kind("logo.gif?v=a.html"), Some(Kind::Binary));
        assert_eq!(kind("what?.csv.gz"), Some(Kind::Sheet));
        assert_eq!(kind("staff.html~"), Some(Kind::Leftover));
        assert_eq!(kind("www.example.edu_people_"), None);
    }
}
