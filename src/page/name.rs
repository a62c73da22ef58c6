//! The elements of HTML that change how a page is read, and what each does.

/// Starts and ends a displayed line.
const BLOCK: u8 = 1;
/// Has no content and no end tag.
const VOID: u8 = 2;
/// Ends an open paragraph.
const ENDS_P: u8 = 4;
/// An end tag of an element outside it does not reach in.
const BARRIER: u8 = 8;
/// Its end tag counts even when a block is open inside it.
const STYLE: u8 = 16;
/// Keeps its spaces and line ends.
const PRE: u8 = 32;
/// A browser does not show its content.
const UNSEEN: u8 = 64;
const FLOW: u8 = BLOCK | ENDS_P;

/// A name of at most 16 letters as one number, in lower case, with its first letter lowest.
const fn packed(name: &[u8]) -> u128 {
    let (mut number, mut at) = (0, 0);
    while at < name.len() {
        number |= ((name[at] | 0x20) as u128) << (8 * at);
        at += 1;
    }
    number
}

/// Known names, each at the first free slot from that of its number. Most slots are free, so a search soon ends.
static SLOTS: [Name; 1024] = {
    let (mut slots, mut index) = ([Name::Other; 1024], 0);
    while index < Name::KNOWN.len() {
        let mut slot = first_slot(NUMBERS[index]);
        while !matches!(slots[slot], Name::Other) {
            slot += 1;
        }
        slots[slot] = Name::KNOWN[index];
        index += 1;
    }
    slots
};

const fn first_slot(number: u128) -> usize {
    ((number as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 55) as usize
}

macro_rules! names {
    ($($name:ident $traits:expr),* $(,)?) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Name { $($name,)* Other }

        static NUMBERS: [u128; Name::COUNT] = [$(packed(stringify!($name).as_bytes()),)* 0];

        impl Name {
            pub const COUNT: usize = Name::Other as usize + 1;
            const KNOWN: &[Name] = &[$(Name::$name),*];

            /// In mixed case; empty for [`Name::Other`].
            pub fn text(self) -> &'static str {
                [$(stringify!($name),)* ""][self as usize]
            }

            fn has(self, wanted: u8) -> bool {
                const TRAITS: [u8; Name::COUNT] = [$($traits,)* 0];
                TRAITS[self as usize] & wanted != 0
            }
        }
    };
}

names! {
    Td BLOCK | BARRIER, Tr BLOCK, A STYLE, B STYLE, Br BLOCK | VOID, P FLOW, Li FLOW, Font STYLE, Span 0, Div FLOW,
    Th BLOCK | BARRIER, I STYLE, Img VOID, Table BLOCK | BARRIER, Tbody BLOCK, Thead BLOCK, Tfoot BLOCK,
    Caption BLOCK | BARRIER, Colgroup 0, Col VOID,
    Ul FLOW, Ol FLOW, Dl FLOW, Dt FLOW, Dd FLOW, Dir FLOW, Menu FLOW,
    H1 FLOW, H2 FLOW, H3 FLOW, H4 FLOW, H5 FLOW, H6 FLOW, Hr FLOW | VOID,
    Html BLOCK, Head BLOCK, Body BLOCK, Title 0, Meta VOID, Link VOID, Base VOID, Script 0, Style 0,
    Pre FLOW | PRE, Listing FLOW | PRE, Xmp FLOW | PRE, Plaintext FLOW | PRE, Textarea BLOCK | PRE,
    Address FLOW, Article FLOW, Aside FLOW, Blockquote FLOW, Center FLOW, Details FLOW, Dialog FLOW, Fieldset FLOW,
    Figcaption FLOW, Figure FLOW, Footer FLOW, Form FLOW | STYLE, Header FLOW, Hgroup FLOW, Legend BLOCK, Main FLOW,
    Nav FLOW, Section FLOW, Summary FLOW, Option BLOCK, Optgroup BLOCK, Select BLOCK, Noframes BLOCK,
    Big STYLE, Code STYLE, Em STYLE, Nobr STYLE, S STYLE, Small STYLE, Strike STYLE, Strong STYLE, Tt STYLE, U STYLE,
    Area VOID, Basefont VOID, Bgsound VOID, Embed VOID, Frame VOID, Input VOID, Isindex VOID, Param VOID,
    Source VOID, Spacer VOID, Track VOID, Wbr VOID,
    Applet BARRIER, Marquee BARRIER, Object BARRIER,
    Template BARRIER | UNSEEN, Datalist UNSEEN, Iframe UNSEEN, Noembed UNSEEN,
}

impl Name {
    #[inline]
    pub fn of(name: &[u8]) -> Self {
        if name.len() > 16 { Name::Other } else { Self::of_number(packed(name)) }
    }

    /// The name that is the first `length` of these bytes, from 1 to 8.
    #[inline]
    pub fn at_start_of(bytes: [u8; 8], length: usize) -> Self {
        let lower_case = u64::from_le_bytes(bytes) | u64::from_le_bytes([0x20; 8]);
        Self::of_number((lower_case & (u64::MAX >> (64 - 8 * length))).into())
    }

    #[inline]
    fn of_number(number: u128) -> Self {
        let ends_search = |known: &Name| NUMBERS[*known as usize] == number || *known == Name::Other;
        SLOTS[first_slot(number)..].iter().copied().find(ends_search).unwrap_or(Name::Other)
    }

    pub fn is_block(self) -> bool {
        self.has(BLOCK)
    }

    pub fn is_void(self) -> bool {
        self.has(VOID)
    }

    pub fn ends_paragraph(self) -> bool {
        self.has(ENDS_P)
    }

    pub fn is_barrier(self) -> bool {
        self.has(BARRIER)
    }

    pub fn is_style(self) -> bool {
        self.has(STYLE)
    }

    pub fn is_preformatted(self) -> bool {
        self.has(PRE)
    }

    pub fn is_unseen(self) -> bool {
        self.has(UNSEEN)
    }

    pub fn is_cell(self) -> bool {
        matches!(self, Name::Td | Name::Th)
    }

    pub fn may_lack_end_tag(self) -> bool {
        matches!(self, Name::Td | Name::Th | Name::Tr | Name::Li | Name::Dt | Name::Dd | Name::P | Name::Option)
    }

    pub fn is_row_group(self) -> bool {
        matches!(self, Name::Tbody | Name::Thead | Name::Tfoot)
    }

    pub fn is_list(self) -> bool {
        matches!(self, Name::Ul | Name::Ol | Name::Dl | Name::Dir | Name::Menu)
    }

    pub fn is_heading(self) -> bool {
        matches!(self, Name::H1 | Name::H2 | Name::H3 | Name::H4 | Name::H5 | Name::H6)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_known_in_any_case_and_only_as_a_whole() {
        for &name in Name::KNOWN {
            assert_eq!(Name::of(name.text().to_uppercase().as_bytes()), name);
            if let Some(&bytes) = format!("{} border=1", name.text()).as_bytes().first_chunk() {
                let length = name.text().len().min(8);
                assert_eq!(Name::at_start_of(bytes, length), Name::of(&bytes[..length]));
            }
            assert_eq!(Name::of(format!("x-{}", name.text()).as_bytes()), Name::Other);
        }
    }
}
