//! Draws a tree in text.

use std::io::{self, Write};

/// A line deeper than this is indented no further, and shows its depth as a number.
const DEEPEST: usize = 40;

/// `lines` come in the order of a walk from the top, each with its depth. Roots have depth 0.
pub fn draw(lines: &[(usize, String)], indent: &str, out: &mut dyn Write) -> io::Result<()> {
    let (mut is_last, mut has_later) = (vec![false; lines.len()], Vec::new());
    for (at, &(depth, _)) in lines.iter().enumerate().rev() {
        has_later.resize(depth + 1, false);
        is_last[at] = !std::mem::replace(&mut has_later[depth], true);
    }
    let mut rails: Vec<&str> = Vec::new();
    for (&(depth, ref text), is_last) in lines.iter().zip(is_last) {
        let (branch, rail) = match (depth, is_last) {
            (0, _) => ("", ""),
            (_, true) => ("└─ ", "   "),
            (_, false) => ("├─ ", "│  "),
        };
        rails.truncate(depth);
        let number = if depth > DEEPEST { format!("[{depth}] ") } else { String::new() };
        writeln!(out, "{indent}{}{branch}{number}{}", rails[..depth.min(DEEPEST)].concat(), one_line(text))?;
        rails.push(rail);
    }
    Ok(())
}

/// A user's text with its control characters spelt out, so that it neither breaks a layout nor steers a terminal.
pub fn one_line(text: &str) -> std::borrow::Cow<'_, str> {
    if !text.contains(char::is_control) {
        return text.into();
    }
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.into() }).collect()
}
