//! Bytes that a job sets aside and reads again. Once they are many they go to a temporary file that has no name.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use crate::diagnostic::{Finding, codes};

/// Bytes that are held before a file is made.
const IN_MEMORY: usize = if cfg!(test) { 256 } else { 4 << 20 };

/// Bytes that are written or read at once.
const STEP: usize = if cfg!(test) { 64 } else { 256 << 10 };

/// What the disk has no room for stays in memory, so adding never fails.
#[derive(Default)]
pub struct Spill {
    file: Option<Mutex<File>>,
    in_file: u64,
    /// The bytes after those in the file.
    tail: Vec<u8>,
    has_disk_failed: bool,
}

impl Spill {
    pub fn len(&self) -> u64 {
        self.in_file + self.tail.len() as u64
    }

    /// Gives the place of the bytes.
    pub fn push(&mut self, bytes: &[u8]) -> Range<u64> {
        let start = self.len();
        let most = if self.file.is_some() { STEP } else { IN_MEMORY };
        if self.tail.len() + bytes.len() <= most || self.has_disk_failed {
            self.tail.extend_from_slice(bytes);
        } else if self.write_out(bytes).is_err() {
            self.has_disk_failed = true;
            self.tail.extend_from_slice(bytes);
        }
        start..self.len()
    }

    fn write_out(&mut self, more: &[u8]) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?.into()),
        };
        let file = file.get_mut().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.in_file))?;
        file.write_all(&self.tail)?;
        file.write_all(more)?;
        self.in_file += (self.tail.len() + more.len()) as u64;
        self.tail.clear();
        Ok(())
    }

    /// Replaces `bytes` by those at a place.
    pub fn read(&self, place: Range<u64>, bytes: &mut Vec<u8>) -> Result<(), Finding> {
        bytes.resize(place.end.min(self.in_file).saturating_sub(place.start) as usize, 0);
        if let Some(file) = self.file.as_ref().filter(|_| !bytes.is_empty()) {
            let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
            file.seek(SeekFrom::Start(place.start)).and_then(|_| file.read_exact(bytes)).map_err(|_| Self::lost())?;
        }
        let in_tail = |offset: u64| offset.saturating_sub(self.in_file) as usize;
        bytes.extend_from_slice(&self.tail[in_tail(place.start)..in_tail(place.end)]);
        Ok(())
    }

    /// Gives `take` all the bytes, a run at a time.
    pub fn each_run<E: From<Finding>>(&self, mut take: impl FnMut(&[u8]) -> Result<(), E>) -> Result<(), E> {
        let mut bytes = Vec::new();
        for start in (0..self.len()).step_by(STEP) {
            self.read(start..self.len().min(start + STEP as u64), &mut bytes)?;
            take(&bytes)?;
        }
        Ok(())
    }

    /// For bytes that do not come back as they were set aside.
    pub fn lost() -> Finding {
        Finding::error(codes::UNREADABLE, "a temporary file of this job cannot be read")
            .advise("check the disk of the folder for temporary files, or name another in `TMPDIR`")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_only_copy(mut file: File) -> File {
        let mut copy = tempfile::NamedTempFile::new().unwrap();
        file.rewind().unwrap();
        io::copy(&mut file, &mut copy).unwrap();
        File::open(copy.path()).unwrap()
    }

    #[test]
    fn bytes_come_back_also_after_the_disk_has_failed() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut spill = Spill::default();
        let mut plain = Vec::new();
        let mut read = Vec::new();
        for round in 0..300 {
            if round == 200 {
                spill.file = Some(read_only_copy(spill.file.take().unwrap().into_inner().unwrap()).into());
            }
            let bytes: Vec<u8> = (0..rng.usize(..100)).map(|_| rng.u8(..)).collect();
            plain.extend_from_slice(&bytes);
            let end = spill.push(&bytes).end;
            let start = rng.u64(..=end);
            spill.read(start..end, &mut read).unwrap();
            assert_eq!(read, plain[start as usize..]);
        }
        assert!(spill.has_disk_failed && spill.in_file > 0 && spill.tail.len() > IN_MEMORY);
    }
}
