//! Copies from the Wayback Machine, which adds a toolbar and turns each link into `/web/DATE/ADDRESS`.

use std::borrow::Cow;
use std::sync::LazyLock;

use memchr::memmem;
use regex::Regex;

use super::Page;

const TOOLBAR: &str = "<!-- BEGIN WAYBACK TOOLBAR INSERT -->";
const TOOLBAR_END: &str = "<!-- END WAYBACK TOOLBAR INSERT -->";
/// The phrases of each comment that it leaves in a copy. A page that only links to the archive has none.
const MARKS: [&[&str]; 3] = [
    &["BEGIN WAYBACK TOOLBAR INSERT"],
    &["End Wayback Rewrite JS Include"],
    &["FILE ARCHIVED ON", "RETRIEVED FROM THE", "INTERNET ARCHIVE"],
];

/// If the toolbar starts at an offset, where it ends, if it does.
pub(super) fn toolbar_end(text: &str, start: usize) -> Option<Option<usize>> {
    let rest = text[start..].strip_prefix(TOOLBAR)?;
    Some(memmem::find(rest.as_bytes(), TOOLBAR_END.as_bytes()).map(|at| start + TOOLBAR.len() + at + TOOLBAR_END.len()))
}

/// The address of a copy as the archive's part and the original address.
pub fn split(address: &str) -> Option<(&str, Cow<'_, str>)> {
    static COPY: LazyLock<Regex> = LazyLock::new(|| {
        let pattern = r"(?i-u)^((?:(?:https?:|file:)?//[\w.:-]*)?/web/\d{1,14}(?:[a-z]{2}_)?/)(?:[a-z][a-z0-9+.-]*:|[\w-]+\.[\w.-]+(?::\d+)?/)";
        Regex::new(pattern).expect("the pattern is a constant")
    });
    let (archive, original) = address.split_at(COPY.captures(address)?.get(1)?.end());
    let original = match original.split_once(':').filter(|(scheme, _)| !scheme.contains(['.', '/'])) {
        // Servers and tools fold the two slashes into one.
        Some((scheme, rest)) if rest.starts_with('/') && !rest.starts_with("//") => format!("{scheme}:/{rest}").into(),
        Some(_) => original.into(),
        None => format!("http://{original}").into(),
    };
    Some((archive, original))
}

impl Page {
    /// Says at which address it is, which may show that it is a copy.
    pub fn note_address(&self, address: &str) {
        if address.split('/').nth(2).is_some_and(|host| host.ends_with(".archive.org")) && split(address).is_some() {
            let _ = self.is_wayback_copy.set(true);
        }
    }

    pub fn is_wayback_copy(&self) -> bool {
        *self.is_wayback_copy.get_or_init(|| {
            let mut comments =
                self.tags.iter().filter(|tag| tag.is_comment()).map(|tag| &self.source.text()[tag.span().range()]);
            comments.any(|comment| MARKS.iter().any(|mark| mark.iter().all(|phrase| comment.contains(phrase))))
        })
    }

    /// A link of this page as it was before the archive rewrote it.
    pub fn original_link<'t>(&self, link: Cow<'t, str>) -> Cow<'t, str> {
        let original = (self.is_wayback_copy() && link.contains("/web/")).then(|| split(link.trim())).flatten();
        original.map(|(_, original)| original.into_owned()).map_or(link, Cow::Owned)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_spelling_of_a_copy_gives_its_original() {
        let copies = [
            "/web/19981201120000/http://n.example/a?b",
            "https://web.archive.org/web/19981201120000im_/http://n.example/a?b",
            "//web.archive.org/web/1998/http:/n.example/a?b",
            "http://127.0.0.1:81/web/1998id_/n.example/a?b",
        ];
        copies.into_iter().for_each(|copy| assert_eq!(split(copy).unwrap().1, "http://n.example/a?b"));
        assert_eq!(split("/web/1998/notes/a.html"), None);
    }
}
