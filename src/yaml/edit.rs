//! Edits of YAML text that leave its comments and layout as they are.
//!
//! A new value is given as YAML on one line: a flow map, a flow list, or a scalar from [`quote`].

use std::ops::Range;

use super::outline::{Form, Member, Outline, line_end, line_start};
use super::parse;
use crate::diagnostic::{Finding, Source};

/// One step of the path from the top of a document to a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step<'a> {
    Key(&'a str),
    /// From 0. The length of a list names the place after its last item.
    Index(usize),
}

/// A text as a scalar that reads back as that text, in a block or between brackets.
pub fn quote(text: &str) -> String {
    let is_odd =
        |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}');
    if text.contains(is_odd) {
        let escaped = text.chars().map(|c| match c {
            '"' | '\\' => format!("\\{c}"),
            '\n' => "\\n".into(),
            _ if is_odd(c) => format!("\\u{:04X}", c as u32),
            _ => c.into(),
        });
        return format!("\"{}\"", escaped.collect::<String>());
    }
    let is_word = ["null", "true", "false"].iter().any(|word| text.eq_ignore_ascii_case(word));
    let is_number = text.starts_with(|c: char| c.is_ascii_digit()) && !text.contains(' ');
    let is_plain = (text.starts_with(|c: char| c.is_alphanumeric() || "</_".contains(c)) || text.starts_with("../"))
        && text.chars().all(|c| c.is_alphanumeric() || " <>/_.-()@=+~".contains(c))
        && !(text.ends_with(' ') || is_word || is_number || text == "<<");
    if is_plain { text.into() } else { format!("'{}'", text.replace('\'', "''")) }
}

/// Gives the path this value, making the maps and lists on the way that are missing.
pub fn set(text: &str, path: &[Step<'_>], value: &str) -> Result<String, Finding> {
    let root = outline(text)?;
    let (trail, missing) = follow(text, &root, path);
    let found = trail.last().map_or(&root, |(holder, index)| &holder.members[*index].value);
    let edited = match (missing, found.form) {
        ([Step::Key(key), rest @ ..], Form::Map) => add(text, found, &entry(key, rest, value)),
        ([Step::Index(index), rest @ ..], Form::List) if *index == found.members.len() => {
            add(text, found, &nested(rest, value))
        }
        ([Step::Key(key), rest @ ..], Form::Blank) if trail.is_empty() => {
            let gap = if text.is_empty() || text.ends_with(['\n', '\r']) { "" } else { newline(text) };
            format!("{text}{gap}{}{}", entry(key, rest, value), newline(text))
        }
        ([], _) | ([Step::Key(_) | Step::Index(0), ..], Form::Blank) => match trail.last() {
            Some((holder, index)) => replace(text, &holder.members[*index], &nested(missing, value)),
            None => splice(text, root.range.clone(), &nested(missing, value)),
        },
        // One item needs no brackets, until it gets a second.
        ([Step::Index(1), rest @ ..], _) if found.is_flow && found.form != Form::List => {
            splice(text, found.range.clone(), &format!("[{}, {}]", &text[found.range.clone()], nested(rest, value)))
        }
        _ => return Err(cannot_edit(path)),
    };
    checked(edited, path)
}

/// Adds an item to the list at a path, which need not be there yet.
pub fn append(text: &str, path: &[Step<'_>], item: &str) -> Result<String, Finding> {
    let root = outline(text)?;
    let (trail, missing) = follow(text, &root, path);
    let list = trail.last().map_or(&root, |(holder, index)| &holder.members[*index].value);
    let length = match list.form {
        Form::List if missing.is_empty() => list.members.len(),
        Form::Map | Form::Scalar if missing.is_empty() => 1,
        _ => 0,
    };
    set(text, &[path, &[Step::Index(length)]].concat(), item)
}

/// Removes a key or an item, with the comment at the end of its line. What is not there is no fault.
pub fn remove(text: &str, path: &[Step<'_>]) -> Result<String, Finding> {
    let root = outline(text)?;
    let (trail, missing) = follow(text, &root, path);
    let Some(&(holder, index)) = trail.last().filter(|_| missing.is_empty()) else { return Ok(text.into()) };
    let (member, next) = (&holder.members[index], holder.members.get(index + 1));
    let (start, end) = (member.head.start, member.value.range.end);
    let begins_line = text[line_start(text, start)..start].trim().is_empty();
    let range = match next {
        _ if holder.members.len() == 1 && path.len() > 1 => {
            return set(text, &path[..path.len() - 1], if holder.form == Form::Map { "{}" } else { "[]" });
        }
        Some(next) if holder.is_flow || !begins_line => start..next.head.start,
        None if holder.is_flow => index.checked_sub(1).map_or(start, |last| holder.members[last].value.range.end)..end,
        _ => line_start(text, start)..(line_end(text, end) + newline(text).len()).min(text.len()),
    };
    checked(splice(text, range, ""), path)
}

fn outline(text: &str) -> Result<Outline, Finding> {
    parse(&Source::new("the wrapper", text), &mut Vec::new())?;
    Ok(Outline::of(text))
}

fn checked(edited: String, path: &[Step<'_>]) -> Result<String, Finding> {
    parse(&Source::new("", edited.as_str()), &mut Vec::new()).map(|_| edited).map_err(|_| cannot_edit(path))
}

fn cannot_edit(path: &[Step<'_>]) -> Finding {
    let steps = path.iter().map(|step| match step {
        Step::Key(key) => key.to_string(),
        Step::Index(index) => (index + 1).to_string(),
    });
    Finding::error("yaml", format!("`{}` cannot be changed in place", steps.collect::<Vec<_>>().join(".")))
        .advise("write it as a plain map or list, with no alias, and try again")
}

/// Each map or list on the path with the member that was taken, and the steps that lead nowhere.
fn follow<'o, 'p, 'a>(
    text: &str,
    root: &'o Outline,
    path: &'p [Step<'a>],
) -> (Vec<(&'o Outline, usize)>, &'p [Step<'a>]) {
    let (mut trail, mut holder) = (Vec::new(), root);
    for (taken, step) in path.iter().enumerate() {
        let index = match (step, holder.form) {
            (Step::Key(key), Form::Map) => holder.members.iter().position(|member| is_key(text, member, key)),
            (Step::Index(index), Form::List) => (*index < holder.members.len()).then_some(*index),
            // A lone item is the first of its list.
            (Step::Index(0), Form::Map | Form::Scalar) => continue,
            _ => None,
        };
        let Some(index) = index else { return (trail, &path[taken..]) };
        trail.push((holder, index));
        holder = &holder.members[index].value;
    }
    (trail, &[])
}

fn is_key(text: &str, member: &Member, key: &str) -> bool {
    let written = &text[member.key.clone()];
    if !written.starts_with(['\'', '"']) {
        return written == key;
    }
    parse(&Source::new("", written), &mut Vec::new()).is_ok_and(|node| node.scalar() == Some(key))
}

fn entry(key: &str, rest: &[Step<'_>], value: &str) -> String {
    format!("{}: {}", quote(key), nested(rest, value))
}

fn nested(path: &[Step<'_>], value: &str) -> String {
    match path {
        [] => value.into(),
        [Step::Key(key), rest @ ..] => format!("{{{}}}", entry(key, rest, value)),
        [Step::Index(_), rest @ ..] => format!("[{}]", nested(rest, value)),
    }
}

fn replace(text: &str, member: &Member, value: &str) -> String {
    let range = member.value.range.clone();
    let gap = &text[member.head.end..range.start];
    match member.value.form {
        Form::Blank => splice(text, range, &format!(" {value}")),
        _ if member.value.is_flow => splice(text, range, value),
        // A comment between the key and its block stays, so the value goes below it.
        _ if gap.contains('#') => splice(text, range, &format!("  {value}")),
        _ => splice(text, member.head.end..range.end, &format!(" {value}")),
    }
}

fn add(text: &str, holder: &Outline, member: &str) -> String {
    let Some(last) = holder.members.last() else {
        return splice(text, holder.range.start + 1..holder.range.start + 1, member);
    };
    let end = last.value.range.end;
    if holder.is_flow {
        return splice(text, end..end, &format!(", {member}"));
    }
    let indent = " ".repeat(last.head.start - line_start(text, last.head.start));
    let (dash, end) = (if holder.form == Form::List { "- " } else { "" }, line_end(text, end));
    splice(text, end..end, &format!("{}{indent}{dash}{member}", newline(text)))
}

fn newline(text: &str) -> &'static str {
    ["\r\n", "\r"].into_iter().find(|ending| text.contains(ending)).unwrap_or("\n")
}

fn splice(text: &str, range: Range<usize>, new: &str) -> String {
    [&text[..range.start], new, &text[range.end..]].concat()
}

#[cfg(test)]
mod tests {
    use super::Step::{Index, Key};
    use super::*;

    const TEXT: &str = "# top\na:   {x: 1, 'y z': [p, q]}  # flow\nb:\n  # inner\n  c: it's # one\n  d: |\n    # text\nl:\n- k: 1\n  m: 2\n- two\ne:\n";

    #[test]
    fn an_edit_changes_only_what_it_names() {
        let cases = [
            (set(TEXT, &[Key("a"), Key("x")], "2"), "x: 1", "x: 2"),
            (set(TEXT, &[Key("a"), Key("n"), Key("o")], "2"), "q]}", "q], n: {o: 2}}"),
            (set(TEXT, &[Key("b"), Key("c")], "{}"), "it's", "{}"),
            (set(TEXT, &[Key("b"), Key("f")], "3"), "# text\n", "# text\n  f: 3\n"),
            (set(TEXT, &[Key("l"), Index(0), Key("n")], "3"), "m: 2\n", "m: 2\n  n: 3\n"),
            (set(TEXT, &[Key("l")], "[]"), "\n- k: 1\n  m: 2\n- two", " []"),
            (append(TEXT, &[Key("e")], "1"), "e:\n", "e: [1]\n"),
            (append(TEXT, &[Key("l")], "3"), "two\n", "two\n- 3\n"),
            (append(TEXT, &[Key("a"), Key("y z")], "r"), "q]", "q, r]"),
            (append(TEXT, &[Key("a"), Key("x")], "2"), "x: 1", "x: [1, 2]"),
            (remove(TEXT, &[Key("a"), Key("x")]), "x: 1, ", ""),
            (remove(TEXT, &[Key("a"), Key("y z")]), ", 'y z': [p, q]", ""),
            (remove(TEXT, &[Key("b"), Key("c")]), "  c: it's # one\n", ""),
            (remove(TEXT, &[Key("l"), Index(0), Key("k")]), "k: 1\n  ", ""),
        ];
        for (edited, old, new) in cases {
            assert_eq!(edited.unwrap(), TEXT.replace(old, new));
        }
    }

    #[test]
    fn new_lines_end_as_the_old_ones_do() {
        assert_eq!(set("a:\r\n  b: 1\r\n", &[Key("a"), Key("c")], "2").unwrap(), "a:\r\n  b: 1\r\n  c: 2\r\n");
        assert_eq!(set("# empty", &[Key("a"), Index(0)], "1").unwrap(), "# empty\na: [1]\n");
    }

    #[test]
    fn a_path_through_an_alias_is_refused() {
        assert_eq!(set("a: &x {b: 1}\nc: *x\n", &[Key("c"), Key("b")], "2").unwrap_err().code(), "yaml");
    }

    #[test]
    fn a_quoted_text_reads_back_as_itself() {
        for text in ["", "a, b", "it's: #1", "007", "null", " x ", "<td>", "a\n\"b\"\\", "{{ x }}", "- é", "\u{85}"] {
            let root = parse(&Source::new("", format!("{{k: {}}}", quote(text))), &mut Vec::new()).unwrap();
            assert_eq!((root.get("k").unwrap().scalar(), root.get("k").unwrap().is_number()), (Some(text), false));
        }
    }
}
