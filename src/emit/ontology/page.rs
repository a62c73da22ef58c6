//! An outline as a web page that needs no other file.

use std::io::{self, Write};

use super::outline::{Item, Outline};
use crate::emit::markup::escape;

const STYLE: &str = ":root { color-scheme: light dark } \
body { font: 16px/1.5 system-ui, sans-serif; max-width: 60rem; margin: 2rem auto; padding: 0 1rem } \
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0 1rem } dd { margin: 0 } \
ul { list-style: none; padding: 0 } ul ul { margin-left: .4rem; padding-left: 1.2rem; border-left: 1px solid #8886 } \
dt, small, .used > code { opacity: .7 } small { margin-left: .6rem }";

fn text(text: &str) -> String {
    let mut escaped = String::new();
    escape(text, &mut escaped);
    escaped
}

fn item(item: &Item) -> String {
    let description = item.description.as_deref().map(|words| format!(" <small>{}</small>", text(words)));
    format!("<code>{}</code>{}", text(&item.text), description.unwrap_or_default())
}

impl Outline {
    pub fn write_html(&self, out: &mut dyn Write) -> io::Result<()> {
        let title = text(&self.title);
        writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">")?;
        writeln!(out, "<meta name=\"viewport\" content=\"width=device-width\">\n<title>{title}</title>")?;
        writeln!(out, "<style>{STYLE}</style>\n<h1>{title}</h1>\n<dl>")?;
        self.about.iter().try_for_each(|(label, value)| writeln!(out, "<dt>{}<dd>{}", text(label), text(value)))?;
        writeln!(out, "</dl>{}", if self.taxonomy.is_empty() { "" } else { "\n<h2>Categories</h2>" })?;
        let mut open: usize = 0;
        for branch in &self.taxonomy {
            let step = open.checked_sub(branch.depth + 1).map_or("<ul>".into(), |deeper| "</ul>".repeat(deeper));
            let class = if branch.is_own && !branch.is_repeat { "" } else { " class=\"used\"" };
            writeln!(out, "{step}<li{class}>{}", item(&branch.item))?;
            open = branch.depth + 1;
        }
        writeln!(out, "{}", "</ul>".repeat(open))?;
        for (title, items) in self.sections.iter().filter(|(_, items)| !items.is_empty()) {
            writeln!(out, "<h2>{title}</h2>\n<ul>")?;
            items.iter().try_for_each(|it| writeln!(out, "<li>{}", item(it)))?;
            writeln!(out, "</ul>")?;
        }
        writeln!(out, "</html>")
    }
}
