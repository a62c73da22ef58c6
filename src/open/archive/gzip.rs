//! gzip that outlives damage. A `.warc.gz` is a member for each record, so a bad member need cost no other.

use std::io::{self, BufRead, Read};

use flate2::bufread::GzDecoder;

use super::{Buffer, damage, early_end};

/// A member of up to this size is given out only once its checksum has held.
const WHOLE: usize = 4 << 20;
const MEMBER: &[u8] = b"\x1F\x8B\x08";

enum State {
    Between(Buffer),
    Inside(Box<GzDecoder<Buffer>>),
    Ended,
}

/// Gives an error of the kind `InvalidData` at each stretch of damage, and may be read on after it. Damage that
/// nothing sound follows is an early end.
pub struct Members {
    state: State,
    plain: io::Cursor<Vec<u8>>,
    fault: Option<io::Error>,
}

impl Members {
    pub fn new(source: Buffer) -> Self {
        Self { state: State::Between(source), plain: io::Cursor::default(), fault: None }
    }

    fn inflate(&mut self) -> io::Result<()> {
        self.plain.set_position(0);
        self.plain.get_mut().clear();
        let mut decoder = match std::mem::replace(&mut self.state, State::Ended) {
            State::Inside(decoder) => decoder,
            State::Ended => return Ok(()),
            State::Between(mut source) => {
                // Tapes and `tar` pad with zeros.
                while let zeros @ 1.. = source.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
                    source.consume(zeros);
                }
                if source.fill_buf()?.is_empty() {
                    return Ok(());
                }
                source.mark();
                Box::new(GzDecoder::new(source))
            }
        };
        match decoder.by_ref().take(WHOLE as u64).read_to_end(self.plain.get_mut()) {
            Ok(WHOLE) => self.state = State::Inside(decoder),
            Ok(_) => self.state = State::Between(decoder.into_inner()),
            Err(fault) => self.recover(decoder.into_inner(), &fault)?,
        }
        Ok(())
    }

    /// The decoder may have run on into sound members, so the search starts just inside the bad one.
    fn recover(&mut self, mut source: Buffer, fault: &io::Error) -> io::Result<()> {
        source.rewind();
        let has_more = loop {
            let step = source.peek(1).len().min(1);
            source.consume(step);
            if !source.seek(MEMBER)? {
                break false;
            }
            if matches!(source.peek(10), [_, _, _, 0..32, _, _, _, _, 0 | 2 | 4, 0..14 | 255, ..]) {
                break true;
            }
        };
        // All that a file held before it was cut off is sound.
        let is_cut = fault.kind() == io::ErrorKind::UnexpectedEof && !has_more;
        if !is_cut {
            self.plain.get_mut().clear();
        }
        let what = if is_cut { "the compressed file breaks off" } else { "its compressed bytes are damaged" };
        self.fault = Some(if has_more { damage(what) } else { early_end(what) });
        self.state = State::Between(source);
        Ok(())
    }
}

impl Read for Members {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.plain.fill_buf()?.is_empty() && !matches!(self.state, State::Ended) {
            self.fault.take().map_or_else(|| self.inflate(), Err)?;
        }
        self.plain.read(out)
    }
}
