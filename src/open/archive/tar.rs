//! tar. Its blocks are walked here, since the crate's own reader ends at the first bad header.

use std::io::{self, BufRead, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tar::{EntryType, Header, PaxExtensions};

use super::{Archive, Buffer, Entries, Entry, damage, early_end, inner_format};
use crate::diagnostic::limits;

const BLOCK: usize = 512;
/// The most bytes that a long name, or a list of extensions, may have.
const NAME_BYTES: u64 = 1 << 20;

struct Files {
    archive: Archive,
    source: Buffer,
    /// The name that an extension gave for the next file.
    name: Option<String>,
    /// A sound file was the last thing read, so another must follow, or the blocks of zeros that end an archive.
    is_open: bool,
    inner: Option<Inner>,
}

/// A web archive in the tar archive, which has the source while it is read.
struct Inner {
    name: String,
    entries: Entries,
    source: Lent,
    padding: u64,
}

#[derive(Clone)]
struct Lent(Arc<Mutex<io::Take<Buffer>>>);

impl Lent {
    fn get(&self) -> MutexGuard<'_, io::Take<Buffer>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Read for Lent {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.get().read(out)
    }
}

pub fn is_start(bytes: &[u8]) -> bool {
    header(bytes).is_some()
}

pub fn read(archive: Archive, source: Buffer) -> io::Result<Entries> {
    Ok(Box::new(Files { archive, source, name: None, is_open: false, inner: None }))
}

/// The header that some bytes start with, if its checksum holds.
fn header(bytes: &[u8]) -> Option<Header> {
    let header = Header::from_byte_slice(bytes.get(..BLOCK)?);
    let mut summed = header.clone();
    summed.set_cksum();
    (header.cksum().ok()? == summed.cksum().ok()?).then_some(summed)
}

impl Files {
    fn advance(&mut self) -> io::Result<Option<Header>> {
        if std::mem::take(&mut self.is_open) && self.source.fill_buf()?.is_empty() {
            return Err(early_end("the archive breaks off before it"));
        }
        let mut is_lost = false;
        while !self.source.fill_buf()?.is_empty() {
            match header(self.source.peek(BLOCK)) {
                Some(_) if is_lost => break,
                Some(header) => return self.source.pass(BLOCK as u64, false).map(|_| Some(header)),
                None => is_lost |= self.source.pass(BLOCK as u64, true)?.iter().any(|&byte| byte != 0),
            }
        }
        if is_lost { Err(damage("its header is damaged")) } else { Ok(None) }
    }

    fn file(&mut self, header: &Header, name: &str) -> io::Result<Entry> {
        let size = header.entry_size().map_err(|_| damage("its header gives no size"))?;
        let kind = header.entry_type();
        let padding = size.wrapping_neg() % BLOCK as u64;
        if let Some(format) = inner_format(name).filter(|_| kind.is_file()) {
            let source =
                Lent(Arc::new(Mutex::new(std::mem::replace(&mut self.source, Buffer::new(io::empty())).take(size))));
            let entries = self.archive.inner(name, format, Buffer::new(source.clone()));
            self.inner = Some(Inner { name: name.into(), entries, source, padding });
            return Ok(Entry::Nothing);
        }
        let is_page = kind.is_file() && self.archive.may_want_member(name);
        let is_name = matches!(kind, EntryType::GNULongName | EntryType::XHeader) && size <= NAME_BYTES;
        let fits = size <= limits::PAGE_BYTES as u64;
        let body = self.source.pass(size, is_name || (is_page && fits))?;
        self.source.pass(padding, false)?;
        self.is_open = true;
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim_end_matches('\0').to_owned();
        match kind {
            EntryType::GNULongName => self.name = Some(text(&body)),
            EntryType::XHeader => {
                let path = PaxExtensions::new(&body).flatten().find(|extension| extension.key() == Ok("path"));
                self.name = path.map(|path| text(path.value_bytes()));
            }
            _ if is_page => return Ok(self.archive.member(name, fits.then_some(body))),
            _ if kind.is_file() || kind.is_hard_link() || kind.is_symlink() => return Ok(Entry::Skipped),
            _ => {}
        }
        Ok(Entry::Nothing)
    }
}

impl Iterator for Files {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        if let Some(entry) = self.inner.as_mut().and_then(|inner| inner.entries.next()) {
            return Some(entry);
        }
        if let Some(Inner { name, source, padding, .. }) = self.inner.take() {
            let mut rest = source.get();
            std::mem::swap(&mut self.source, rest.get_mut());
            if let Err(fault) = self.source.pass(rest.limit().saturating_add(padding), false) {
                return Some(self.archive.damaged(&format!("`{name}`"), &fault));
            }
            self.is_open = true;
        }
        let name = self.name.take();
        Some(match self.advance().transpose()? {
            Ok(header) => {
                let name = name.unwrap_or_else(|| String::from_utf8_lossy(&header.path_bytes()).into());
                self.file(&header, &name).unwrap_or_else(|fault| self.archive.damaged(&format!("`{name}`"), &fault))
            }
            Err(fault) => self.archive.damaged("a file", &fault),
        })
    }
}
