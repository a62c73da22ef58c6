//! Tables of the keys that a map may have. A loader checks a file against them, and its JSON Schema is made of them.
//!
//! The tables are `static`, and not `const`, since some lead back to themselves: a field may have `fields`.

/// One kind of map, such as a field or an instance.
pub struct Section {
    /// Its name among the definitions of a schema.
    pub name: &'static str,
    /// Sections share some groups of keys, as a field and the top level do.
    pub groups: &'static [&'static [Key]],
}

#[derive(Clone, Copy)]
pub struct Key {
    pub name: &'static str,
    pub form: Form,
    /// What an editor shows beside it.
    pub description: &'static str,
    pub is_required: bool,
}

/// What a key's value may look like.
#[derive(Clone, Copy)]
pub enum Form {
    /// Any scalar.
    Text,
    Flag,
    /// A whole number that is at least this.
    Number(usize),
    Choice(&'static dyn Choices),
    Map(&'static Section),
    /// A map whose keys the user names.
    Named(&'static Form),
    /// A list, or one item without brackets.
    List(&'static Form),
    Either(&'static [Form]),
    Anything,
}

/// A table of words with what each stands for, as [`Reader::choice`](super::Reader::choice) takes it.
pub trait Choices: Sync {
    fn words(&self) -> Vec<&'static str>;
}

impl<T: Sync, const N: usize> Choices for [(&'static str, T); N] {
    fn words(&self) -> Vec<&'static str> {
        self.iter().map(|(word, _)| *word).collect()
    }
}

pub const TRUTHS: [(&str, bool); 4] = [("true", true), ("false", false), ("yes", true), ("no", false)];

impl Form {
    pub const TEXTS: Self = Self::List(&Self::Text);
}

impl Key {
    pub const fn optional(name: &'static str, form: Form, description: &'static str) -> Self {
        Self { name, form, description, is_required: false }
    }

    pub const fn required(name: &'static str, form: Form, description: &'static str) -> Self {
        Self { name, form, description, is_required: true }
    }
}

impl Section {
    pub fn keys(&self) -> impl Iterator<Item = &'static Key> {
        self.groups.iter().copied().flatten()
    }
}
