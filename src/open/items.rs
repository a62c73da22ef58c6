//! What the user named, as a stream: each archive gives way to what it holds.
//!
//! The content tells an archive's kind, since a pipe has no name.

use std::iter::{Peekable, from_fn, once};
use std::sync::{Arc, Mutex, PoisonError};

use super::archive::{Archive, Buffer, Entries, Entry, OPENING, decompressed};
use super::formats::Reader;
use super::revisits::{Recent, Revisit, Waiting};
use super::{Format, Kind, Listed, Wanted, portions};
use crate::diagnostic::{Finding, codes};
use crate::input::{Access, Held, Input, Provenance, read_limited, unreadable};

pub enum Item {
    /// It may still have to be fetched.
    File(Input),
    /// Something in an archive that is not wanted.
    PassedOver,
    /// A fault of an archive, after which reading goes on.
    Fault(Finding),
    /// A file that cannot be read. The job is then not whole, and neither is it after an archive that breaks off.
    Unreadable(Finding),
    BrokenOff(Finding),
}

pub type Items = Box<dyn Iterator<Item = Item> + Send>;

pub enum Unpacked {
    /// The input is no archive. If it can be read only once, it is now in memory.
    File(Input),
    Archive(Items),
}

/// What a job takes from a file.
#[derive(Clone, Copy)]
pub struct Unpacking {
    pub wanted: Wanted,
    /// A long file of JSON Lines may come as several items.
    pub takes_portions: bool,
}

impl From<Wanted> for Unpacking {
    fn from(wanted: Wanted) -> Self {
        Self { wanted, takes_portions: false }
    }
}

/// Where an archive leaves its revisits.
type Revisits = Arc<Mutex<Vec<Revisit>>>;

pub fn items(access: &Access, listed: &Listed, wanted: Wanted) -> Items {
    Box::new(all_items(access.clone(), once((listed.clone(), wanted.into(), ()))).map(|(item, ())| item))
}

/// The items of several files, each with its file's `T`. Revisits come last, since any file may hold their content.
pub fn all_items<T: Copy + Send>(
    access: Access,
    mut files: impl Iterator<Item = (Listed, Unpacking, T)> + Send,
) -> impl Iterator<Item = (Item, T)> + Send {
    let revisits = Revisits::default();
    let mut current: Option<(Items, T)> = None;
    let mut archives = Vec::new();
    let mut waiting = Some(Waiting::new());
    let mut last = None;
    from_fn(move || {
        while let Some(known) = &mut waiting {
            if let Some((items, owner)) = &mut current {
                if let Some(item) = items.next() {
                    return Some((item, *owner));
                }
                let mut left = revisits.lock().unwrap_or_else(PoisonError::into_inner);
                left.drain(..).for_each(|revisit| known.add(revisit, *owner));
            }
            current = None;
            let Some((listed, unpacking, owner)) = files.next() else {
                last = waiting.take().map(|all| revisited(access.clone(), std::mem::take(&mut archives), all));
                break;
            };
            let unpacked = listed.and_then(|input| Ok((open(&access, &input, unpacking, &revisits)?, input)));
            match unpacked {
                Ok((Unpacked::File(file), _)) => return Some((Item::File(file), owner)),
                Ok((Unpacked::Archive(items), input)) => {
                    archives.extend((!input.is_stream()).then_some((input, unpacking.wanted)));
                    current = Some((items, owner));
                }
                Err(finding) => return Some((Item::Unreadable(finding), owner)),
            }
        }
        last.as_mut()?.next()
    })
}

/// Reads archives again for the contents that revisits refer to. Their faults have been told.
fn revisited<T: Send>(
    access: Access,
    archives: Vec<(Input, Wanted)>,
    mut waiting: Waiting<T>,
) -> impl Iterator<Item = (Item, T)> + Send {
    waiting.close();
    let cancellation = access.cancellation.clone();
    let opened = archives.into_iter().filter_map(move |(archive, wanted)| {
        match open(&access, &archive, wanted.into(), &Revisits::default()) {
            Ok(Unpacked::Archive(items)) => Some(items),
            _ => None,
        }
    });
    let mut originals = opened.flatten().take_while(move |_| !cancellation.is_cancelled()).fuse();
    let mut original = None;
    from_fn(move || {
        while !waiting.is_empty() {
            if let Some(Item::File(page)) = &original
                && let Some(resolved) = waiting.resolve(page)
            {
                return Some(resolved);
            }
            original = originals.next();
            match &original {
                Some(Item::File(page)) => waiting.consider(page),
                Some(_) => {}
                None => return waiting.settle(),
            }
        }
        None
    })
}

/// Opens an input for its wanted files, if it is an archive. Unless it is a pipe, its revisits are left out.
pub fn unpack(access: &Access, input: &Input, wanted: Wanted) -> Result<Unpacked, Finding> {
    open(access, input, wanted.into(), &Revisits::default())
}

fn open(access: &Access, input: &Input, unpacking: Unpacking, revisits: &Revisits) -> Result<Unpacked, Finding> {
    let Unpacking { wanted, takes_portions } = unpacking;
    let named = Format::of(input);
    let is_plain_page =
        wanted.has(named) && !Format::is_unnamed(input) && named.is_some_and(|it| it.kind != Kind::Json);
    if input.provenance() != Provenance::Local || is_plain_page {
        return Ok(Unpacked::File(input.clone()));
    }
    let (mut source, is_compressed) = decompressed(Buffer::new(access.stream(input)?));
    let opening = source.peek(OPENING);
    let is_named = |format: &Format| named.is_some_and(|named| std::ptr::eq(named, format));
    let format = Format::archives().find(|format| format.is_shown_by(opening) || is_named(format));
    let Some(Reader::Archive(reader)) = format.map(|format| format.reader) else {
        if takes_portions && portions::is_worthwhile(&mut source) {
            return Ok(Unpacked::Archive(portions::read(input, source)));
        }
        if !input.is_stream() {
            return Ok(Unpacked::File(input.clone()));
        }
        let held = Held::new(Provenance::Local, input.accept(read_limited(source, 0))?);
        return Ok(Unpacked::File(held.named(input.path.clone(), input.relative.clone())));
    };
    let plain_file = input.path.as_deref().filter(|_| !is_compressed && !input.is_stream() && input.held().is_none());
    let file = plain_file.and_then(|path| access.file(path).ok());
    let archive = Archive { name: input.name().into(), wanted, file };
    let entries = reader(archive, source).map_err(|cause| unreadable(&input.name(), &cause))?;
    let items = ArchiveItems {
        name: input.name(),
        wanted,
        entries: entries.peekable(),
        has_given: false,
        revisits: Arc::clone(revisits),
        recent: input.is_stream().then(Recent::default),
    };
    Ok(Unpacked::Archive(Box::new(items)))
}

struct ArchiveItems {
    name: String,
    wanted: Wanted,
    entries: Peekable<Entries>,
    /// Whether it has given a file or a finding.
    has_given: bool,
    revisits: Revisits,
    /// Set if it cannot be read again.
    recent: Option<Recent>,
}

impl ArchiveItems {
    /// A record that claims to be longer than it is also runs into the end, but sound ones are then found after it.
    fn at_end(&mut self, finding: Finding) -> Item {
        while self.entries.next_if(|entry| matches!(entry, Entry::AtEnd(_))).is_some() {}
        if self.entries.peek().is_some() {
            return Item::Fault(finding);
        }
        Item::BrokenOff(finding.advise("the archive breaks off here, so all that followed is missing; get it again"))
    }

    fn no_pages(&self) -> Finding {
        let kinds = self.wanted.extensions();
        Finding::warning(codes::NO_PAGES, "this archive holds no page")
            .in_file(&self.name)
            .advise(format!("its successful answers and its files are read if they are of the kinds {kinds}"))
    }
}

impl Iterator for ArchiveItems {
    type Item = Item;

    fn next(&mut self) -> Option<Item> {
        let item = loop {
            match self.entries.next() {
                Some(Entry::Nothing) => {}
                Some(Entry::Skipped) => return Some(Item::PassedOver),
                Some(Entry::Page(input)) => {
                    self.recent.iter_mut().for_each(|recent| recent.add(&input));
                    break Item::File(input);
                }
                Some(Entry::Revisit(revisit)) => match &self.recent {
                    Some(recent) => {
                        break recent.resolve(&revisit).unwrap_or_else(|| Item::Fault(revisit.unresolved()));
                    }
                    None => {
                        self.revisits.lock().unwrap_or_else(PoisonError::into_inner).push(revisit);
                        self.has_given = true;
                    }
                },
                Some(Entry::Damaged(finding)) => break Item::Fault(finding),
                Some(Entry::AtEnd(finding)) => break self.at_end(finding),
                None if self.has_given => return None,
                None => break Item::Fault(self.no_pages()),
            }
        };
        self.has_given = true;
        Some(item)
    }
}
