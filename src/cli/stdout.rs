//! Standard output, as a command's results are written to it.

use std::io::{self, BufWriter, Write};

use crate::emit::TerminalGuard;

pub fn stdout() -> impl Write {
    BufWriter::with_capacity(64 << 10, TerminalGuard::new(io::stdout().lock()))
}

/// For a job with further outputs, which it finishes even if the reader of this one has gone, as `head` does.
pub struct Outlasting<W> {
    pub out: W,
    pub has_other_outputs: bool,
}

impl<W> Outlasting<W> {
    fn forgive<T>(&self, result: io::Result<T>, success: T) -> io::Result<T> {
        match result {
            Err(cause) if self.has_other_outputs && cause.kind() == io::ErrorKind::BrokenPipe => Ok(success),
            other => other,
        }
    }
}

impl<W: Write> Write for Outlasting<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let result = self.out.write(bytes);
        self.forgive(result, bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let result = self.out.flush();
        self.forgive(result, ())
    }
}
