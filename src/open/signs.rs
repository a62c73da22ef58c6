//! Quick tests of whether a page has markup. Most have none, and are spared a second reading.

/// Of an XML namespace.
const LONGEST_PREFIX: usize = 64;

/// A page's text. Each test may say yes for a page that has no such markup, and never says no for one that has.
#[derive(Clone, Copy)]
pub struct Signs<'a>(pub &'a [u8]);

impl Signs<'_> {
    pub fn of_ontology(self) -> bool {
        self.has_element(&["ontology"])
    }

    pub fn of_json_ld(self) -> bool {
        self.has_text("ld+json")
    }

    /// Of claims in SHOE or in JSON-LD.
    pub fn of_claims(self) -> bool {
        self.has_element(&["instance", "use-ontology", "category", "relation", "shoe"])
            || self.has_word_around_hyphen("instance", "key")
            || self.of_json_ld()
    }

    /// Of any claim or ontology, in a page or in a file of RDF that was served as one.
    pub fn of_markup(self) -> bool {
        self.of_ontology() || self.of_claims() || self.has_text("\"@context\"") || self.has_text("rdf-syntax-ns")
    }

    fn has_text(self, text: &str) -> bool {
        memchr::memmem::find(self.0, text.as_bytes()).is_some()
    }

    fn has_at(self, offset: usize, word: &str) -> bool {
        self.0.get(offset..offset + word.len()).is_some_and(|found| found.eq_ignore_ascii_case(word.as_bytes()))
    }

    /// In any letter case, and under any prefix.
    fn has_element(self, names: &[&str]) -> bool {
        let starts_name = |at: usize| {
            let mut before = self.0[..at].iter().rev().take(LONGEST_PREFIX + 1);
            self.0[at] == b'<'
                || before.find(|byte| !byte.is_ascii_alphanumeric() && !b"-_.".contains(byte)) == Some(&b'<')
        };
        let is_element = |at: usize| names.iter().any(|name| self.has_at(at + 1, name)) && starts_name(at);
        memchr::memchr2_iter(b'<', b':', self.0).any(is_element)
    }

    fn has_word_around_hyphen(self, before: &str, after: &str) -> bool {
        let mut hyphens = memchr::memchr_iter(b'-', self.0).filter(|&at| at >= before.len());
        hyphens.any(|at| self.has_at(at + 1, after) && self.has_at(at - before.len(), before))
    }
}
