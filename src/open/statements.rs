//! A file of N-Triples or N-Quads as runs of whole lines, so that its size costs no memory.
//!
//! It is read twice. The first reading finds the names that it uses, and whether any line needs another that is far away.

use std::io::{self, BufRead, Read};
use std::iter::from_fn;
use std::sync::Arc;

use memchr::memchr;
use rustc_hash::FxHashSet;

use super::archive::{Buffer, decompressed};
use super::{Item, Items, Language};
use crate::diagnostic::{Portion, Source, limits};
use crate::input::{Access, Held, Input, Provenance, unreadable};
use crate::model::axiom::XSD;
use crate::rdf::{self, ARGUMENT, Syntax};

const PORTION_BYTES: usize = if cfg!(test) { 512 } else { 1 << 20 };

/// Bytes that show the syntax of a file.
const OPENING: usize = 64 << 10;

/// Blanks before a subject that are looked past at the end of a portion. With more, the file is read whole.
const INDENT: usize = 64;

const TYPE: &[u8] = b"<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";

/// What the first reading finds.
pub struct Survey {
    /// After decompression.
    pub bytes: usize,
    /// Whether its portions give the claims that the whole gives: it is data alone, in UTF-8, and the triples of a
    /// claim that takes several stand together.
    pub is_separable: bool,
    /// The first statement of each class and property, as one more portion. It uses the ontologies that the whole does.
    pub specimens: Input,
}

/// Whether some bytes are the start of a file of N-Triples or N-Quads.
pub(super) fn starts(input: &Input, opening: &[u8]) -> bool {
    let lines = &opening[..memchr::memrchr(b'\n', opening).unwrap_or(opening.len())];
    let language = Language::of(&Source::new(input.name(), String::from_utf8_lossy(lines)));
    matches!(language, Language::Rdf(Syntax::NTriples | Syntax::NQuads))
}

/// `None` for any other file, and for one that cannot be read to its end, or cannot be read twice.
pub fn survey(access: &Access, input: &Input) -> Option<Survey> {
    if input.held().is_some() || input.provenance() != Provenance::Local || input.is_stream() {
        return None;
    }
    let (mut source, _) = decompressed(Buffer::new(access.stream(input).ok()?));
    if !starts(input, source.peek(OPENING)) {
        return None;
    }
    let mut surveyor = Surveyor::default();
    let mut run = Vec::new();
    let mut bytes = 0;
    let mut has_more = true;
    while has_more && !access.cancellation.is_cancelled() {
        run.clear();
        has_more = fill(&mut source, &mut run).ok()?;
        bytes += run.len();
        surveyor.add(&run);
    }
    let text = Source::new(input.name(), String::from_utf8_lossy(&surveyor.specimens));
    let is_separable = !surveyor.is_tangled && is_data(&text);
    let specimens = portion_of(input, surveyor.specimens, Portion::new(0, false));
    Some(Survey { bytes, is_separable, specimens })
}

fn is_data(specimens: &Arc<Source>) -> bool {
    let document = rdf::read(specimens, Syntax::NQuads, "file:///");
    !document.is_ontology() && document.header.span.is_none()
}

#[derive(Default)]
struct Surveyor {
    properties: FxHashSet<Box<[u8]>>,
    classes: FxHashSet<Box<[u8]>>,
    specimens: Vec<u8>,
    /// Whether some line can be understood only with the whole file.
    is_tangled: bool,
}

impl Surveyor {
    fn add(&mut self, mut run: &[u8]) {
        let has_lone_return = memchr::memchr_iter(b'\r', run).any(|at| run.get(at + 1) != Some(&b'\n'));
        self.is_tangled |= has_lone_return || str::from_utf8(run).is_err();
        while !run.is_empty() {
            let (lines, rest) = run.split_at(statement_length(run));
            self.add_statement(lines);
            run = rest;
        }
    }

    /// One line, or all those in a row that have one blank subject.
    fn add_statement(&mut self, lines: &[u8]) {
        let is_blank = blank_subject(lines).is_some();
        let mut is_new = false;
        let mut has_class = false;
        let mut has_arguments = false;
        let mut rest = lines;
        while let Some(line) = rest.split_off(..line_length(rest)).filter(|line| !line.is_empty()) {
            let Some((property, after)) = property_of(line) else { continue };
            let class = iri_at(after).filter(|_| property == TYPE);
            let (known, name) = class.map_or((&mut self.properties, property), |class| (&mut self.classes, class));
            is_new |= !known.contains(name) && rdf::is_statement(line) && known.insert(name.into());
            if is_blank {
                has_class |= class.is_some();
                has_arguments |= memchr::memmem::find(property, ARGUMENT.as_bytes()).is_some();
                // DAML+OIL writes a typed literal as a node, which the triples that point at it need.
                self.is_tangled |=
                    class.is_some_and(|class| class[1..].starts_with(XSD.trim_end_matches('#').as_bytes()));
            }
        }
        self.is_tangled |= has_arguments && !has_class;
        if is_new {
            self.specimens.extend_from_slice(lines);
            self.specimens.push(b'\n');
        }
    }
}

/// With its line end.
fn line_length(text: &[u8]) -> usize {
    memchr(b'\n', text).map_or(text.len(), |end| end + 1)
}

fn statement_length(text: &[u8]) -> usize {
    let mut length = line_length(text);
    let subject = blank_subject(text);
    while subject.is_some() && blank_subject(&text[length..]) == subject {
        length += line_length(&text[length..]);
    }
    length
}

fn blank_subject(line: &[u8]) -> Option<&[u8]> {
    let indent = line.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    line[indent..].strip_prefix(b"_:")?.split(|&byte| byte == b'<' || byte.is_ascii_whitespace()).next()
}

/// The IRI at the start of a text, in its brackets.
fn iri_at(text: &[u8]) -> Option<&[u8]> {
    let text = Some(text.trim_ascii_start()).filter(|text| text.starts_with(b"<"))?;
    Some(&text[..=memchr(b'>', text)?])
}

/// With all that follows it.
fn property_of(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let (_, line) = line.trim_ascii_start().split_first().filter(|(first, _)| **first != b'#')?;
    let rest = &line[memchr(b'<', line)?..];
    Some(rest.split_at(iri_at(rest)?.len()))
}

/// Reads a portion, which does not part the lines of one blank subject. Says whether more follows.
fn fill(source: &mut Buffer, bytes: &mut Vec<u8>) -> io::Result<bool> {
    source.by_ref().take(PORTION_BYTES as u64).read_to_end(bytes)?;
    loop {
        let start = memchr::memrchr(b'\n', bytes).map_or(0, |end| end + 1);
        source.by_ref().take(limits::PAGE_BYTES as u64).read_until(b'\n', bytes)?;
        if bytes.len() > limits::PAGE_BYTES {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let subject = blank_subject(&bytes[start..]);
        if subject.is_none_or(|label| blank_subject(source.peek(INDENT + label.len() + "_: ".len())) != subject) {
            return Ok(!source.fill_buf()?.is_empty());
        }
    }
}

fn portion_of(file: &Input, bytes: Vec<u8>, portion: Portion) -> Input {
    Held { portion: Some(portion), ..Held::new(Provenance::Local, bytes) }
        .named(file.path.clone(), file.relative.clone())
}

/// The portions of a file. If it cannot be read to its end, none of them is the last.
pub fn portions(access: &Access, file: &Input, survey: &Survey) -> Items {
    let parts_nodes = !survey.is_separable;
    let access = access.clone();
    let file = file.clone();
    let mut source = None;
    let mut lines_before = 0;
    let mut is_ended = false;
    Box::new(from_fn(move || {
        if std::mem::replace(&mut is_ended, true) {
            return None;
        }
        // It is opened only at its turn, so that a folder of such files holds one open.
        let source = match &mut source {
            Some(open) => open,
            none => match access.stream(&file) {
                Ok(stream) => none.insert(decompressed(Buffer::new(stream)).0),
                Err(finding) => return Some(Item::Unreadable(finding)),
            },
        };
        let mut bytes = Vec::with_capacity(PORTION_BYTES + PORTION_BYTES / 8);
        match fill(source, &mut bytes) {
            Ok(has_more) => is_ended = !has_more,
            Err(cause) => return Some(Item::Unreadable(unreadable(&file.name(), &cause))),
        }
        let portion = Portion { parts_nodes, ..Portion::new(lines_before, is_ended) };
        lines_before += memchr::memchr_iter(b'\n', &bytes).count();
        Some(Item::File(portion_of(&file, bytes, portion)))
    }))
}
