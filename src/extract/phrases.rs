//! Names for the parts of a regular expression that are too long to read, such as `{names}` and `{date}`.
//!
//! Braces around a word are an error in the plain syntax, so no expression changes its meaning.

use std::borrow::Cow;
use std::sync::LazyLock;

const CAPITAL: &str = "[A-ZÀ-ÖØ-Þ]";
/// The rest of a word of a name. It ends in a small letter, which keeps out `ACM` and `IEEE`.
const WORD_END: &str = "[A-Za-zÀ-ſ'’-]*[a-zß-ſ]";
const PARTICLES: &str = "(?:(?:[vV][ao]n|[dD]e[lnr]?|d[aiu]|l[ae]) )*";
const MONTH: &str = "(?:Jan(?:uary)?|Feb(?:ruary)?|Mar(?:ch)?|Apr(?:il)?|May|June?|July?|Aug(?:ust)?\
    |Sep(?:tember|t)?|Oct(?:ober)?|Nov(?:ember)?|Dec(?:ember)?)";
const WEEKDAY: &str = r"(?:Mon|Tue?s?|Wed(?:nes)?|Th(?:urs?|u)?|Fri|Sat(?:ur)?|Sun)(?:day)?\.?,?";

/// Each name, in its braces, with what it stands for.
static PHRASES: LazyLock<Vec<(&str, String)>> = LazyLock::new(|| {
    let (authors, names) = lists_of_names();
    vec![
        ("{authors}", authors),
        ("{names}", names),
        ("{date}", date()),
        ("{month}", MONTH.into()),
        ("{year}", r"\b(?:19|20)[0-9]{2}\b".into()),
        ("{time}", time()),
        ("{email}", r"[\w.+-]+@[\w.-]*\w".into()),
        ("{phone}", r"(?:\([0-9]{3}\)[ -]?|\b[0-9]{3}[-./ ]|\b)[0-9]{3}[-.][0-9]{4}\b".into()),
    ]
});

/// A list whose first name starts or ends with initials, and a list of any names.
fn lists_of_names() -> (String, String) {
    let word = format!("{CAPITAL}{WORD_END}");
    let initials = format!(r"(?:{CAPITAL}(?:\.-?|-) ?)+");
    let family = format!(r"{PARTICLES}{word}(?:,? Jr\.?| III?)?");
    let initials_first = format!("{initials}(?:{word} )?{family}");
    let in_full = format!(r"(?:{word} |{CAPITAL} |{initials}){{1,3}}{family}");
    let with_initial = format!("(?:{word} )?{initials_first}");
    let family_first = format!(r"{PARTICLES}{word},(?: {word})?(?: ?{CAPITAL}\.-?)+");
    let others = r"(?:,? et\.? al\.?)?";
    // A title in capitals looks like a name in full, so among names with initials only `and` brings one in.
    let and = "(?:,? (?:and|&) )";
    let by_initials = format!("{initials_first}(?: ?[,;] ?{with_initial})*(?:{and}{in_full})*");
    let by_family = format!("{family_first}(?:(?:[,;] |{and})(?:{family_first}|{initials_first})|{and}{in_full})*");
    let any = format!("{in_full}(?:[,;] ?{in_full})*(?:{and}{in_full})*");
    (format!("(?:{by_family}|{by_initials}){others}"), format!("(?:{by_family}|{any}){others}"))
}

fn date() -> String {
    let day = r"[0-9]{1,2}(?:st|nd|rd|th)?\b";
    let year = "(?:,? [0-9]{4})";
    let spellings = [
        format!(r"{MONTH}\.? ?{day}(?: ?- ?(?:{MONTH}\.? )?{day})?{year}?"),
        format!(r"{day}[ -]{MONTH}\b(?:{year}|-[0-9]+)?"),
        format!(r"(?:{MONTH}[-/])?{MONTH}\.?{year}"),
        r"[0-9]{1,2}/[0-9]{1,2}(?:/[0-9]+)?\b".into(),
        r"[0-9]{4}-[0-9]{2}-[0-9]{2}\b".into(),
    ];
    format!(r"\b(?:{WEEKDAY} )?(?:{})", spellings.join("|"))
}

fn time() -> String {
    let clock = "[0-9]{1,2}:[0-9]{2}(?: ?[aApP][mM])?";
    format!(r"\b{clock}(?: ?- ?{clock})?")
}

/// An expression with its phrases written out. They have no groups, and no flag changes them.
pub fn spelt_out(expression: &str) -> Cow<'_, str> {
    let mut spelt = String::new();
    let mut copied = 0;
    let mut open_classes = 0_usize;
    let mut is_escaped = false;
    for (at, sign) in expression.char_indices() {
        match sign {
            _ if is_escaped => {}
            '[' => open_classes += 1,
            ']' => open_classes = open_classes.saturating_sub(1),
            '{' if open_classes == 0 => {
                if let Some((name, meaning)) = PHRASES.iter().find(|(name, _)| expression[at..].starts_with(name)) {
                    spelt += &format!("{}(?-ixU:{meaning})", &expression[copied..at]);
                    copied = at + name.len();
                }
            }
            _ => {}
        }
        is_escaped = sign == '\\' && !is_escaped;
    }
    if copied == 0 { expression.into() } else { (spelt + &expression[copied..]).into() }
}

#[cfg(test)]
mod tests {
    use crate::extract::pattern;

    fn found<'t>(expression: &str, text: &'t str) -> &'t str {
        pattern(expression).unwrap().find(text).map_or("", |found| found.as_str())
    }

    #[test]
    fn a_list_of_names_ends_before_the_title() {
        let lists = [
            "A. Quill, H.-A. Rook, and W. van Tern",
            "Quill, A. B. & Rook, N.",
            "Quill, Ada B. and N.P. Rook",
            "A. Quill , N. Rook and W. Tern",
            "A. Quill and Ned Rook",
            "A. O'Quill et al.",
        ];
        for list in lists {
            assert_eq!(found("{authors}", &format!("{list}, Counting Herons, 1996")), list);
        }
        assert_eq!(found("{names}", "Ada Quill, Ned B. Köhl, ACM Letters"), "Ada Quill, Ned B. Köhl");
    }

    #[test]
    fn braces_keep_their_other_meanings() {
        assert_eq!(found(r"\{year}", "{year} 1996"), "{year}");
        assert_eq!(found("[{year}]+", "1996 {year}"), "{year}");
        assert_eq!(found("(?i)a{2} {month}", "AA may, aa May"), "aa May");
    }
}
