//! Zstandard: any number of frames, and the dictionary that a `.warc.zst` file may begin with.

use std::io::{self, BufRead, Read};

use ruzstd::decoding::{BlockDecodingStrategy, Dictionary, FrameDecoder};

const FRAME: &[u8] = b"\x28\xB5\x2F\xFD";
/// The number of the skippable frame in which a WARC file keeps its dictionary.
const DICTIONARY_FRAME: u8 = 0x5D;
const DICTIONARY_BYTES: u64 = 16 << 20;

pub fn is_start(bytes: &[u8]) -> bool {
    matches!(bytes, [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..])
}

pub struct Frames<R> {
    source: R,
    decoder: Box<FrameDecoder>,
    is_inside: bool,
}

fn damaged(cause: impl std::fmt::Display) -> io::Error {
    // No reader can go on after this, which is what this kind tells the readers of archives.
    io::Error::new(io::ErrorKind::UnexpectedEof, format!("its zstd data is damaged or breaks off ({cause})"))
}

impl<R: BufRead> Frames<R> {
    pub fn new(source: R) -> Self {
        Self { source, decoder: Box::default(), is_inside: false }
    }

    fn four_bytes(&mut self) -> io::Result<[u8; 4]> {
        let mut bytes = [0; 4];
        self.source.read_exact(&mut bytes).map(|()| bytes)
    }

    fn start_frame(&mut self) -> io::Result<()> {
        let magic = self.four_bytes()?;
        if magic == FRAME {
            self.decoder.reset(FRAME.chain(&mut self.source)).map_err(damaged)?;
            self.is_inside = true;
            return Ok(());
        }
        if !is_start(&magic) {
            return Err(damaged("no frame starts here"));
        }
        let length = u64::from(u32::from_le_bytes(self.four_bytes()?));
        let mut skipped = self.source.by_ref().take(length);
        if magic[0] != DICTIONARY_FRAME {
            return io::copy(&mut skipped, &mut io::sink()).map(drop);
        }
        let mut dictionary = Vec::new();
        skipped.take(DICTIONARY_BYTES).read_to_end(&mut dictionary)?;
        if dictionary.starts_with(FRAME) {
            let packed = std::mem::take(&mut dictionary);
            let unpacked = ruzstd::decoding::StreamingDecoder::new(&packed[..]).map_err(damaged)?;
            unpacked.take(DICTIONARY_BYTES).read_to_end(&mut dictionary)?;
        }
        self.decoder.add_dict(Dictionary::decode_dict(&dictionary).map_err(damaged)?).map_err(damaged)
    }

    fn end_frame(&mut self) -> io::Result<()> {
        self.is_inside = false;
        match self.decoder.get_checksum_from_data() {
            Some(stated) if Some(stated) != self.decoder.get_calculated_checksum() => Err(damaged("a wrong checksum")),
            _ => Ok(()),
        }
    }
}

impl<R: BufRead> Read for Frames<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.is_inside {
                if self.source.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.start_frame()?;
            } else if self.decoder.can_collect() > 0 {
                return self.decoder.read(out);
            } else if self.decoder.is_finished() {
                self.end_frame()?;
            } else {
                self.decoder.decode_blocks(&mut self.source, BlockDecodingStrategy::UptoBlocks(1)).map_err(damaged)?;
            }
        }
    }
}
