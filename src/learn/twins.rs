//! The values that stand where a given one stands, in the page's other records.
//!
//! One value says little about how large a record is: every cell of a table could be one. A user who points at a text
//! also shows its place in the tree, and the texts in the same place make further examples.

use crate::diagnostic::Span;
use crate::page::{ElementId, Kind, Name, Page};

/// The elements around a text, without those that only style it; its cell's column; and the tag before it.
type Place = (Vec<Name>, usize, (Name, Kind));

/// Each text between two tags, with its place and its innermost block.
fn texts(page: &Page) -> impl Iterator<Item = (Span, Place, Option<ElementId>)> {
    let (tree, tags) = (page.tree(), page.tags());
    let is_telling = |name: Name| !matches!(name, Name::Font | Name::Other | Name::Img | Name::Span);
    let gaps = tags.iter().enumerate().map(|(index, tag)| {
        (index, Span::new(tag.span().end(), tags.get(index + 1).map_or(page.span().end(), |next| next.span().start())))
    });
    gaps.filter(|(_, gap)| page.text(*gap).contains(char::is_alphanumeric)).map(move |(index, gap)| {
        let around = || tree.around(gap.start());
        let names = around().map(|id| tree[id].name).filter(|name| name.is_block()).take(8).collect();
        let cell = around().find(|&id| tree[id].name.is_cell());
        let column = std::iter::successors(cell, |&id| tree[id].previous()).count();
        let before = tags[..=index].iter().rfind(|tag| is_telling(tag.name) && tag.kind != Kind::Skipped);
        let before = before.map_or((Name::Other, Kind::Open), |tag| (tag.name, tag.kind));
        (gap, (names, column, before), around().find(|&id| tree[id].name.is_block()))
    })
}

/// Up to two twins of a value that is a whole text between tags: the nearest, and one far from it.
pub fn twins(page: &Page, value: Span) -> Vec<Span> {
    let all: Vec<_> = texts(page).collect();
    let is_value = |(span, ..): &&(Span, _, _)| span.covers(value) && page.text(*span) == page.text(value);
    let Some((own, place, _)) = all.iter().find(is_value) else { return Vec::new() };
    let alike: Vec<_> = all.iter().filter(|(_, other, _)| other == place).collect();
    // In a block that has several such texts, only the one of the same rank is a twin. A lone block is a flat list.
    let blocks: Vec<_> = alike.chunk_by(|a, b| a.2 == b.2).collect();
    let rank = blocks.iter().find_map(|block| block.iter().position(|(span, ..)| span == own)).unwrap_or(0);
    let is_flat = blocks.len() < 3;
    let peers: Vec<Span> = match is_flat {
        true => alike.iter().map(|(span, ..)| *span).collect(),
        false => blocks.iter().filter_map(|block| Some(block.get(rank)?.0)).collect(),
    };
    let Some(at) = peers.iter().position(|span| span == own).filter(|_| peers.len() >= 3) else { return Vec::new() };
    let near = if at + 1 < peers.len() { at + 1 } else { at - 1 };
    let far = Some(peers.len() / 2).filter(|far| ![at, near].contains(far) && !is_flat);
    [near].into_iter().chain(far).map(|index| peers[index]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::Source;

    fn twins_of(html: &str, value: &str) -> Vec<String> {
        let (page, at) = (Page::new(Source::new("", html)), html.find(value).unwrap());
        twins(&page, Span::new(at, at + value.len())).into_iter().map(|span| page.text(span).into()).collect()
    }

    #[test]
    fn twins_have_the_same_column_and_the_same_rank() {
        let table =
            "<TABLE><TR><TH>N<TH>R<TR><TD>a1<TD>a2<TR><TD><FONT>b1<TD>b2<TR><TD>c1<TD>c2<TR><TD>d1<TD>d2</TABLE>";
        assert_eq!(twins_of(table, "a1"), ["b1", "c1"]);
        let list = "<UL><LI><A>a1</A> <A>a2</A><LI><A>b1</A> <A>b2</A><LI><A>c1</A> <A>c2</A></UL>";
        assert_eq!(twins_of(list, "c2"), ["b2"]);
        assert_eq!(twins_of("<H1>Title</H1><P>text", "Title"), [""; 0]);
    }
}
