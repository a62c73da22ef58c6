//! A legacy page as the studio's frame shows it.
//!
//! The frame's sandbox and policy stop scripts and loads. The page is also written anew from its tags, with only the
//! elements and attributes that lay out text, since a policy does not stop all that reaches the network (`dns-prefetch`).
//! Before each run of text stands a comment with its place in the source, in which an offset is one in the text.

use std::fmt::Write;

use super::reply::Offsets;
use crate::diagnostic::Span;
use crate::emit::escape;
use crate::page::{Kind, Name, Page, Tag, entity};

const ELEMENTS: &str = "a abbr address article aside b big blockquote body br caption center cite code col colgroup dd del \
    dfn dir div dl dt em fieldset figcaption figure font footer h1 h2 h3 h4 h5 h6 header hr i img ins kbd label legend li \
    main mark menu nav nobr ol p pre q s samp section small span strike strong sub sup table tbody td tfoot th thead time \
    tr tt u ul var wbr";
const ATTRIBUTES: &str = "align alt bgcolor border cellpadding cellspacing class clear color colspan dir face height hidden \
    id lang noshade nowrap rowspan size span start style text title type valign width";

fn is_listed(list: &str, name: &str) -> bool {
    list.split(' ').any(|listed| listed.eq_ignore_ascii_case(name))
}

struct Rewriter<'a> {
    page: &'a Page,
    offsets: Offsets<'a>,
    out: String,
}

pub fn render(page: &Page) -> String {
    let start = match page {
        _ if page.is_sheet() => "<table border=1 cellpadding=3 style=border-collapse:collapse>",
        _ if page.is_plain() => "<pre>",
        _ => "",
    };
    let mut rewriter = Rewriter { page, offsets: Offsets::new(page.source().text()), out: start.into() };
    match page.tables(true).ok().filter(|_| page.is_sheet()) {
        Some(tables) => {
            for (table, row) in tables.iter().flat_map(|table| (0..table.rows.len()).map(move |row| (table, row))) {
                rewriter.out.push_str("<tr>");
                for (_, cell) in table.cells(row) {
                    rewriter.out.push_str("<td>");
                    rewriter.text(cell.span, false);
                }
            }
        }
        None => rewriter.markup(),
    }
    rewriter.out
}

impl Rewriter<'_> {
    fn markup(&mut self) {
        let (mut at, mut has_entities) = (0, !self.page.is_plain());
        for tag in self.page.tags() {
            self.text(Span::new(at, tag.span().start()), has_entities);
            self.tag(tag);
            (at, has_entities) = (tag.span().end(), !tag.opens(Name::Xmp) && !tag.opens(Name::Plaintext));
        }
        self.text(Span::new(at, self.page.span().end()), has_entities);
    }

    fn tag(&mut self, tag: &Tag) {
        let name = if tag.name.is_preformatted() { "pre" } else { self.page.name_of(tag) };
        let name = if tag.name.is_block() && !is_listed(ELEMENTS, name) && !matches!(tag.name, Name::Html | Name::Head)
        {
            "div"
        } else {
            name
        };
        match tag.kind {
            Kind::Skipped if tag.name == Name::Style => {
                // Without `<`, nothing in a style sheet can end it.
                let sheet = self.page.source().text()[tag.span().range()].replace("<!--", "").replace('<', "");
                let _ = write!(self.out, "<style>{sheet}</style>");
            }
            Kind::Skipped => {}
            _ if !is_listed(ELEMENTS, name) => {}
            Kind::Close => _ = write!(self.out, "</{name}>"),
            Kind::Open => {
                let _ = write!(self.out, "<{name}");
                for attribute in self.page.attributes(tag) {
                    if is_listed(ATTRIBUTES, attribute.name) {
                        let _ = write!(self.out, " {}=\"", attribute.name);
                        escape(&attribute.text(), &mut self.out);
                        self.out.push('"');
                    } else if tag.name == Name::A && attribute.name.eq_ignore_ascii_case("href") {
                        let [start, end] = self.offsets.units(attribute.span);
                        let _ = write!(self.out, " data-href=\"{start},{end}\"");
                    }
                }
                self.out.push('>');
            }
        }
    }

    /// An entity is longer in the source than in the text, so it is a run of its own.
    fn text(&mut self, span: Span, has_entities: bool) {
        let (source, mut start) = (&self.page.source().text()[..span.end()], span.start());
        for at in memchr::memchr_iter(b'&', source[span.range()].as_bytes()).map(|at| span.start() + at) {
            if let Some((character, length)) = entity(&source[at..]).filter(|_| has_entities && at >= start) {
                self.run(Span::new(start, at), &source[start..at]);
                self.run(Span::new(at, at + length), character.encode_utf8(&mut [0; 4]));
                start = at + length;
            }
        }
        self.run(Span::new(start, span.end()), &source[start..]);
    }

    fn run(&mut self, span: Span, text: &str) {
        if !text.is_empty() {
            let [start, end] = self.offsets.units(span);
            let _ = write!(self.out, "<!--{start},{end}-->");
            // A browser would make one character of CR LF, and none of NUL.
            escape(&text.replace("\r\n", " \n").replace('\r', "\n").replace('\0', " "), &mut self.out);
        }
    }
}
