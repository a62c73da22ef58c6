//! Keeps a page's control characters from a terminal, which would obey them. Files and pipes get every byte.

use std::io::{self, IsTerminal, Write};

use crate::diagnostic::printable;

pub struct TerminalGuard<W> {
    out: W,
    is_terminal: bool,
    /// The start of a character, or of a line end, that the next write completes.
    pending: Vec<u8>,
}

impl<W: Write + IsTerminal> TerminalGuard<W> {
    pub fn new(out: W) -> Self {
        Self { is_terminal: out.is_terminal(), out, pending: Vec::new() }
    }

    pub fn get_ref(&self) -> &W {
        &self.out
    }
}

impl<W: Write> TerminalGuard<W> {
    fn show_pending(&mut self, length: usize) -> io::Result<()> {
        let shown: Vec<u8> = self.pending.drain(..length).collect();
        self.out.write_all(printable(&String::from_utf8_lossy(&shown).replace("\r\n", "\n")).as_bytes())
    }
}

impl<W: Write> Write for TerminalGuard<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.is_terminal {
            return self.out.write(bytes);
        }
        self.pending.extend_from_slice(bytes);
        let complete = self.pending.iter().rposition(|&byte| byte.is_ascii() && byte != b'\r').map_or(0, |at| at + 1);
        self.show_pending(complete).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.show_pending(self.pending.len())?;
        self.out.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_control_character_gets_through_however_the_writes_are_cut() {
        let bytes = ["é\u{1b}[2J\u{9b}1m\u{7f}\r\n\ta\rb".as_bytes(), b"\x9b"].concat();
        for size in 1..bytes.len() {
            let mut guard = TerminalGuard { out: Vec::new(), is_terminal: true, pending: Vec::new() };
            bytes.chunks(size).for_each(|chunk| guard.write_all(chunk).unwrap());
            guard.flush().unwrap();
            assert_eq!(String::from_utf8(guard.out).unwrap(), "é�[2J�1m�\n\ta�b�");
        }
    }
}
