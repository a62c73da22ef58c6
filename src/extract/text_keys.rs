//! Text that a relation takes for a key. It becomes a relative address, which seldom names anything.

use std::ops::AddAssign;

use crate::diagnostic::{Finding, Origin, quoted};

/// What a text is that is no link.
#[derive(Clone, Copy)]
enum Sort {
    Words,
    Host,
    Email,
}

impl Sort {
    const COUNT: usize = 3;

    fn of(text: &str) -> Option<Self> {
        if text.starts_with("www.") {
            return Some(Self::Host);
        }
        if text.contains(['/', '?', '#', ':']) {
            return None;
        }
        let extension = text.rsplit_once('.').map_or("", |(_, last)| last);
        if text.contains(' ') {
            let is_file =
                (2..=5).contains(&extension.len()) && extension.bytes().all(|byte| byte.is_ascii_alphanumeric());
            return (!is_file).then_some(Self::Words);
        }
        let is_image =
            || ["gif", "jpeg", "jpg", "png", "svg", "webp"].iter().any(|it| extension.eq_ignore_ascii_case(it));
        (text.contains('@') && !is_image()).then_some(Self::Email)
    }

    fn help(self) -> &'static str {
        match self {
            Self::Words => "write the template that gives that instance its key, such as `'#{{ name | slug }}'`",
            Self::Host => "put its scheme before the field: `'http://{{ site }}'`",
            Self::Email => "put its scheme before the field: `'mailto:{{ email }}'`",
        }
    }
}

/// How each [`Sort`] of text was used, among the fields that became keys just as they stand.
#[derive(Clone, Debug, Default)]
pub struct TextKeys([Uses; Sort::COUNT]);

#[derive(Clone, Debug, Default)]
struct Uses {
    /// The warning for its first use in a relation.
    in_relation: Option<Finding>,
    /// Instances have such keys too, so a relation may well name them.
    is_in_instances: bool,
}

impl TextKeys {
    pub fn note_instance(&mut self, text: &str) {
        if let Some(sort) = Sort::of(text) {
            self.0[sort as usize].is_in_instances = true;
        }
    }

    pub fn note_argument(&mut self, text: &str, key: &str, origin: impl FnOnce() -> Origin) {
        let Some(sort) = Sort::of(text) else { return };
        self.0[sort as usize].in_relation.get_or_insert_with(|| {
            let message = format!("{} is taken for a relative address, and gives the key <{key}>", quoted(text));
            Finding::warning("text-as-key", message).at(origin().excerpt()).advise(sort.help())
        });
    }

    pub fn warnings(&self) -> impl Iterator<Item = Finding> {
        self.0.iter().filter(|uses| !uses.is_in_instances).filter_map(|uses| uses.in_relation.clone())
    }
}

impl AddAssign for TextKeys {
    fn add_assign(&mut self, later: Self) {
        for (uses, more) in self.0.iter_mut().zip(later.0) {
            uses.in_relation = uses.in_relation.take().or(more.in_relation);
            uses.is_in_instances = uses.is_in_instances || more.is_in_instances;
        }
    }
}
