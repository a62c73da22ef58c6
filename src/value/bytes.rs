//! A set of bytes, for the loops that look at every byte of every value.

pub struct ByteSet([bool; 256]);

impl ByteSet {
    pub const fn of(bytes: &[u8]) -> Self {
        let (mut set, mut at) = ([false; 256], 0);
        while at < bytes.len() {
            set[bytes[at] as usize] = true;
            at += 1;
        }
        Self(set)
    }

    /// With the bytes from `first` to `last` too.
    pub const fn and_range(mut self, first: u8, last: u8) -> Self {
        let mut byte = first as usize;
        while byte <= last as usize {
            self.0[byte] = true;
            byte += 1;
        }
        self
    }

    #[inline]
    pub fn has(&self, byte: u8) -> bool {
        self.0[usize::from(byte)]
    }

    /// Values are short and most have none, so looking at every byte beats stopping at the first.
    #[inline]
    pub fn occurs_in(&self, text: &str) -> bool {
        text.bytes().fold(false, |found, byte| found | self.has(byte))
    }
}
