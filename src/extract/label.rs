//! The value that follows a label: the `DD` of a `DT`, the next cell, or the rest of the line.

use crate::diagnostic::{Finding, Span, quoted};
use crate::page::{ElementId, Glyph, Name, Tree, View};

/// A label is short; this bounds what is compared with it, in bytes of source.
const LONGEST: usize = 2000;
/// The most labels in a row that heads their values.
const WIDEST: usize = 100;

/// The names that a label may have, folded.
#[derive(Debug)]
pub struct Label(Vec<String>);

/// A value's source, and its element if it is a whole one.
pub type Labelled = (Span, Option<ElementId>);

fn folded(text: &str) -> String {
    let bare = text.trim().trim_end_matches(is_colon);
    bare.split_whitespace().collect::<Vec<_>>().join(" ").chars().map(lower).collect()
}

fn lower(character: char) -> char {
    if character.is_whitespace() { ' ' } else { character.to_lowercase().next().unwrap_or(character) }
}

fn is_colon(character: char) -> bool {
    matches!(character, ':' | '：')
}

impl Label {
    pub fn new(names: &[impl AsRef<str>]) -> Self {
        Self(names.iter().map(|name| folded(name.as_ref())).collect())
    }

    /// The values of this label in a span: all of them, or at least the first.
    pub fn values(&self, view: View<'_, '_>, span: Span, all: bool) -> Vec<Labelled> {
        let lines = view.lines(span);
        let (mut values, mut doubtful) = (Vec::new(), Vec::new());
        for (number, &line) in lines.iter().enumerate() {
            let text = folded(&view.text(line));
            if self.0.contains(&text) {
                let found = after_line(view, line, lines.get(number + 1).copied(), span);
                if is_menu_item(view, line) { &mut doubtful } else { &mut values }.extend(found);
            } else if let Some((value, has_colon)) = self.in_line(view, line, &text) {
                if has_colon { &mut values } else { &mut doubtful }.push((value, None));
            }
            if !all && !values.is_empty() {
                break;
            }
        }
        // `<B>Office</B> hours` and a menu's link count only where the page has no surer label.
        if values.is_empty() { doubtful } else { values }
    }

    /// The value after the surest and earliest name in a line, whose folded `text` is given.
    fn in_line(&self, view: View<'_, '_>, line: Span, text: &str) -> Option<(Span, bool)> {
        let names = self.0.iter().filter(|name| text.contains(name.as_str()));
        let values = names.filter_map(|name| Self::after_name(name, view, line));
        values.min_by_key(|(value, has_colon)| (!has_colon, value.start()))
    }

    /// The value, and whether a colon stands before it.
    fn after_name(name: &str, view: View<'_, '_>, line: Span) -> Option<(Span, bool)> {
        let glyphs = view.glyphs(line);
        let is_space = |glyph: &Glyph| glyph.character.is_whitespace();
        (0..glyphs.len()).find_map(|start| {
            let mut at = start;
            for wanted in name.chars() {
                (lower(glyphs.get(at)?.character) == wanted).then_some(())?;
                at += if wanted == ' ' { glyphs[at..].iter().take_while(|glyph| is_space(glyph)).count() } else { 1 };
            }
            let next = at + glyphs[at..].iter().take_while(|glyph| is_space(glyph)).count();
            let (end, has_colon) = match glyphs.get(next) {
                Some(colon) if is_colon(colon.character) => (colon.span.end(), true),
                // Without a colon, only markup tells a label from the first words of a sentence.
                Some(value)
                    if glyphs[..start].iter().all(is_space) && has_tag_between(view, &glyphs[at - 1], value) =>
                {
                    (glyphs[at - 1].span.end(), false)
                }
                _ => return None,
            };
            starts_label(view, &glyphs[..start], &glyphs[start]).then(|| (Span::new(end, line.end()), has_colon))
        })
    }
}

fn has_tag_between(view: View<'_, '_>, one: &Glyph, other: &Glyph) -> bool {
    view.page.tags_in(Span::new(one.span.end(), other.span.start())).any(|(_, tag)| !tag.is_comment())
}

/// `Phone` is not the whole label in `Home Phone:`, but it is in `Office: B4 Phone:`.
fn starts_label(view: View<'_, '_>, before: &[Glyph], first: &Glyph) -> bool {
    let spaces = before.iter().rev().take_while(|glyph| glyph.character.is_whitespace()).count();
    let Some(last) = before[..before.len() - spaces].last() else { return true };
    let is_apart = if spaces == 0 { "([|,;".contains(last.character) } else { !last.character.is_alphabetic() };
    is_apart || spaces > 1 || has_tag_between(view, last, first)
}

/// Whether a line is a list's item that holds nothing but a link.
fn is_menu_item(view: View<'_, '_>, line: Span) -> bool {
    let (page, tree) = (view.page, view.page.tree());
    let block = tree.around(line.start()).map(|id| tree[id].name).find(|name| name.is_block());
    block == Some(Name::Li)
        && !view.text(line).ends_with(is_colon)
        && page.tags_in(line).any(|(_, tag)| tag.opens(Name::A) && page.attribute(tag, "href").is_some())
}

/// The value of a label that is a whole line.
fn after_line(view: View<'_, '_>, line: Span, next_line: Option<Span>, bounds: Span) -> Vec<Labelled> {
    let tree = view.page.tree();
    let nothing = vec![(Span::new(line.end(), line.end()), None)];
    let holds_only_label = |&id: &ElementId| tree[id].inner.len() <= LONGEST && view.lines(tree[id].inner).len() == 1;
    let blocks = tree.around(line.start()).filter(|&id| tree[id].name.is_block()).take_while(holds_only_label);
    let holders: Vec<ElementId> = blocks.take(8).collect();
    let whole =
        |id: ElementId| (tree[id].outer().start() < bounds.end()).then(|| (tree[id].inner.within(bounds), Some(id)));
    match holders.iter().copied().find(|&id| tree[id].name.is_cell() || tree[id].name == Name::Dt) {
        Some(term) if tree[term].name == Name::Dt => {
            let definitions = following(tree, term).take_while(|&id| tree[id].name == Name::Dd);
            let values: Vec<_> = definitions.filter_map(whole).collect();
            if values.is_empty() { nothing } else { values }
        }
        Some(cell) => value_cell(view, cell).and_then(whole).map_or(nothing, |value| vec![value]),
        // A label on a line of its own inside a block has nothing after it, unless the block is the label.
        None if holders.is_empty() => {
            if view.text(line).ends_with(is_colon) {
                nothing
            } else {
                Vec::new()
            }
        }
        None => {
            let Some(next) = next_line.filter(|&next| !is_labelled(&view.text(next))) else { return nothing };
            let sibling =
                holders.last().and_then(|&holder| tree[holder].next()).filter(|&id| tree[id].inner.covers(next));
            match sibling {
                Some(id) if tree[id].name.is_heading() && tree[id].name == tree[holders[0]].name => nothing,
                Some(id) => whole(id).into_iter().collect(),
                None => vec![(next, None)],
            }
        }
    }
}

fn following(tree: &Tree, id: ElementId) -> impl Iterator<Item = ElementId> {
    std::iter::successors(tree[id].next(), |&sibling| tree[sibling].next())
}

/// The cell of data below this one, if its whole row is of `TH` or in bold.
fn cell_under_heading(view: View<'_, '_>, cell: ElementId) -> Option<ElementId> {
    let tree = view.page.tree();
    let cells = |row: ElementId| tree.children(row).filter(|&id| tree[id].name.is_cell()).take(WIDEST);
    let is_heading = |id: ElementId| tree[id].name == Name::Th || view.is_bold(tree[id].inner);
    let row = tree[cell].parent()?;
    let column = cells(row).position(|id| id == cell).filter(|_| cells(row).all(is_heading))?;
    let below = tree[row].next().or_else(|| tree[tree[tree[row].parent()?].next()?].first_child())?;
    cells(below).nth(column).filter(|&under| !is_heading(under))
}

/// The next cell that is more than a colon; or, in a row of headers, the cell below.
fn value_cell(view: View<'_, '_>, cell: ElementId) -> Option<ElementId> {
    let tree = view.page.tree();
    if let Some(under) = cell_under_heading(view, cell) {
        return Some(under);
    }
    let later = following(tree, cell).filter(|&id| tree[id].name.is_cell());
    let (next, text) = later.map(|id| (id, view.text(tree[id].inner))).find(|(_, text)| text != ":")?;
    let is_next_label = text.ends_with(is_colon) && is_labelled(&text);
    (!is_next_label).then_some(next)
}

/// An inline value ends with its line. Where that leaves it empty above a line that has no label, the page may mean
/// that line.
pub fn unread_line(view: View<'_, '_>, value: Span, bounds: Span) -> Option<Finding> {
    let page = view.page;
    let after =
        Span::new(value.end(), bounds.end().min(page.source().text().floor_char_boundary(value.end() + LONGEST)));
    let edge = page.tags_in(after).find(|(_, tag)| tag.name.is_block());
    edge.filter(|(_, tag)| tag.name == Name::Br && view.is_blank(value))?;
    let next = *view.lines(after).first()?;
    let text = Some(view.text(next)).filter(|text| !is_labelled(text))?;
    let message = format!("the label's own line has no value, and {} on the next is not read", quoted(&text));
    let help = "if that is the value, give the label as `start`, with `lines: true` or an `end`";
    Some(Finding::warning("label-value", message).at(page.source().at(next)).advise(help))
}

/// An inline value runs to the end of its line, even over another label that is set in bold or after a wide gap.
pub fn further_label(view: View<'_, '_>, value: Span) -> Option<Finding> {
    let (page, tree) = (view.page, view.page.tree());
    let is_emphasis = |&id: &ElementId| matches!(tree[id].name, Name::B | Name::Strong | Name::I | Name::Em);
    let has_colon = |&id: &ElementId| view.text(tree[id].inner.within(value)).ends_with(is_colon);
    let emphasised = page.elements_in(value).filter(is_emphasis).find(has_colon);
    let label = emphasised.map(|id| tree[id].inner.within(value)).or_else(|| label_after_gap(view, value))?;
    let text = view.text(label);
    let finding = Finding::warning("label-value", format!("the value runs on over the label {}", quoted(&text)));
    Some(finding.at(page.source().at(label)).advise("give that label as the field's `end`"))
}

fn label_after_gap(view: View<'_, '_>, value: Span) -> Option<Span> {
    view.text(value).contains(": ").then_some(())?;
    let (glyphs, is_space) = (view.glyphs(value), |glyph: &Glyph| glyph.character.is_whitespace());
    let glyphs = &glyphs[glyphs.iter().position(|glyph| !is_space(glyph))?..];
    // Typists put two spaces after a sentence.
    let starts_label = |four: &[Glyph]| {
        !".?!".contains(four[0].character) && four[1..3].iter().all(is_space) && four[3].character.is_uppercase()
    };
    let label = &glyphs[glyphs.windows(4).position(starts_label)? + 3..];
    let colon = label.iter().position(|glyph| is_colon(glyph.character))?;
    let text: String = label[..=colon].iter().map(|glyph| glyph.character).collect();
    is_labelled(&text).then(|| label[0].span.through(label[colon].span))
}

fn is_labelled(line: &str) -> bool {
    let label = line.split_once(": ").map(|(label, _)| label).or(line.strip_suffix(':'));
    label.is_some_and(|label| label.split(' ').count() <= 3 && !label.contains(|c: char| c.is_ascii_digit()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::Source;
    use crate::page::Page;

    fn phones(html: &str) -> Vec<String> {
        let page = Page::new(Source::new("a.html", html));
        Label::new(&["phone"])
            .values(page.view(), page.span(), true)
            .into_iter()
            .map(|(span, _)| page.text(span).into())
            .collect()
    }

    #[test]
    fn a_label_is_found_however_the_page_sets_it() {
        let pages = [
            "<b>PHONE</b> : 01<br>Fax: 02",
            "<b>Phone</b> 01",
            "Office: B4 Phone: 01",
            "<table><tr><td><b>Phone</b><td>:<td>01<td>Fax</table>",
            "<table><tr><th>Phone<th>Fax<tr><td>01<td>02</table>",
            "<table><tr><td><b>Phone</b><td><b>Fax</b><tr><td>01<td>02</table>",
            "<b>Phone</b> me today<br>Phone: 01",
            "<li><b>Ann</b> Phone: 01",
            "<ul><li><a href=p>Phone</a><li><a href=m>Map</a></ul>Phone: 01",
            "<dl><dt>Phone:<dd>01<dt>Fax<dd>02</dl>",
            "<h3>Phone</h3><p>01<h3>Fax</h3>",
            "<pre>Name:   Ada\nPhone:  01\nFax:    02</pre>",
        ];
        for html in pages {
            assert_eq!(phones(html), ["01"], "{html}");
        }
    }

    #[test]
    fn only_a_whole_label_matches() {
        for html in ["Home Phone: 01", "Telephone: 01", "Phone number: 01", "Phone me at 01"] {
            assert_eq!(phones(html), [""; 0], "{html}");
        }
    }

    #[test]
    fn an_empty_value_does_not_take_the_next_one() {
        for html in [
            "Phone:<br>Fax: 02",
            "<p>Phone:<p>Fax: 02",
            "<table><tr><td>Phone:<td>Fax:<td>02",
            "<dl><dt>Phone<dt>Fax<dd>02</dl>",
            "<table><tr><td>Phone<tr><td>Fax<td>02",
        ] {
            assert_eq!(phones(html), [""], "{html}");
        }
    }
}
