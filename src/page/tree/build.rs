//! Builds the tree from the tags.
//!
//! End tags are implied as in HTML's tree construction, but nothing is moved or copied, so that an element is always
//! one span of the source. `docs/pages.md` lists how the result differs from a browser's.

use rustc_hash::FxHashMap;

use super::{Element, ElementId, NONE, Tree, some};
use crate::diagnostic::{Span, limits};
use crate::page::{Kind, Name, Page, Tag};

/// Below this depth, an element that repeats a near ancestor becomes its sibling, which keeps selectors quick.
const FLATTENING_DEPTH: u16 = 512;

impl Tree {
    pub(in crate::page) fn build(page: &Page) -> Self {
        let tags = page.tags();
        let tree =
            Tree { elements: Vec::with_capacity(tags.len() / 2 + 4), opened: vec![NONE; tags.len()], refusal: None };
        let mut builder = Builder {
            page,
            tree,
            open: Vec::with_capacity(32),
            innermost: vec![NONE; Name::COUNT],
            others: FxHashMap::default(),
            tag: 0,
            at: 0,
            is_modern: false,
        };
        builder.open_root();
        for (index, tag) in tags.iter().enumerate() {
            (builder.tag, builder.at) = (index, tag.span().start());
            match tag.kind {
                Kind::Open => builder.start(tag),
                Kind::Close if builder.ends_innermost(tag) => builder.close_to(builder.open.len() - 1),
                Kind::Close => builder.end(tag),
                Kind::Skipped => {
                    builder.is_modern |= index < 4 && is_modern_doctype(&page.source().text()[tag.span().range()])
                }
            }
            if builder.tree.refusal.is_some() {
                break;
            }
        }
        builder.at = page.span().end();
        builder.enter_body();
        builder.close_to(0);
        builder.tree
    }
}

/// Only under such a doctype does a table end an open paragraph.
fn is_modern_doctype(comment: &str) -> bool {
    let comment = comment.get(..200).unwrap_or(comment).to_ascii_lowercase();
    comment.starts_with("<!doctype") && (comment.ends_with(" html>") || comment.contains("http://"))
}

/// An open element. Each place is an index into the stack, so that no tag needs a search.
#[derive(Clone, Copy, Default)]
struct Open {
    element: ElementId,
    last_child: u32,
    /// Its entry in `innermost`, or `NONE` once it has ended while a block inside it goes on.
    slot: u32,
    outer_namesake: u32,
    barrier: u32,
    block: u32,
    /// The innermost block that keeps a new list item from ending an open one.
    item_guard: u32,
}

struct Builder<'a> {
    page: &'a Page,
    tree: Tree,
    open: Vec<Open>,
    /// For each name, the place of the innermost open element.
    innermost: Vec<u32>,
    others: FxHashMap<String, usize>,
    tag: usize,
    at: usize,
    is_modern: bool,
}

impl Builder<'_> {
    fn open_root(&mut self) {
        self.tree.elements.push(Element::new(Name::Html, 0, 0));
        self.innermost[Name::Html as usize] = 0;
        self.open.push(Open { last_child: NONE, slot: Name::Html as u32, outer_namesake: NONE, ..Open::default() });
    }

    /// Whether an end tag is that of the innermost element, as most are. No rule of [`Builder::end`] then says otherwise.
    #[inline]
    fn ends_innermost(&self, tag: &Tag) -> bool {
        self.top().slot == tag.name as u32 && !matches!(tag.name, Name::Html | Name::Head | Name::Body)
    }

    #[inline]
    fn start(&mut self, tag: &Tag) {
        use Name::*;
        let in_head = self.innermost(Body).is_none();
        match tag.name {
            Html => return self.adopt(0),
            Head | Title | Meta | Link | Base | Script | Style if in_head => {
                if self.innermost(Head).is_none() {
                    self.imply(Head);
                }
                if tag.name == Head {
                    return self.adopt(1);
                }
            }
            Head => return,
            Body if in_head => self.close_to(1),
            Body => return self.adopt(1),
            _ => {
                if in_head {
                    self.enter_body();
                }
                self.make_room(tag.name);
            }
        }
        let slot = self.slot(tag);
        self.tree.opened[self.tag] = self.tree.elements.len() as ElementId;
        self.push(Element { tag: self.tag as u32, ..Element::new(tag.name, self.at, tag.span().end()) }, slot);
        let ends_itself = matches!(tag.name, Other | Script | Style | Title | Iframe)
            && self.page.source().text()[tag.span().range()].ends_with("/>");
        if tag.name.is_void() || ends_itself {
            self.at = tag.span().end();
            self.close_to(self.open.len() - 1);
        }
    }

    fn enter_body(&mut self) {
        if self.innermost(Name::Body).is_none() {
            // The body starts with the text before this tag.
            let here = self.at;
            let last_of_head = self.page.tags()[..self.page.tag_index(here)].iter().rfind(|tag| !tag.is_comment());
            self.at = last_of_head.map_or(0, |tag| tag.span().end()).min(here);
            self.close_to(1);
            self.imply(Name::Body);
            self.at = here;
        }
    }

    /// Ends and implies the elements that must end or be there before this one starts.
    #[inline(always)]
    fn make_room(&mut self, name: Name) {
        use Name::*;
        match name {
            Td | Th if self.top().slot == Tr as u32 => return,
            Td | Th | Tr | Tbody | Thead | Tfoot | Caption | Colgroup => return self.make_room_in_table(name),
            Table => {
                self.close_table_outside_cell(|_| true);
                if self.is_modern {
                    self.close_within(P, self.top().barrier);
                }
                return;
            }
            Li => self.close_within(Li, self.top().item_guard),
            Dt | Dd => [Dt, Dd].into_iter().for_each(|item| self.close_within(item, self.top().item_guard)),
            Option | Optgroup => [Option, name].into_iter().for_each(|item| self.close_within(item, self.top().block)),
            A | Nobr => self.end_style(name),
            _ => {}
        }
        if name.ends_paragraph() {
            self.close_table_outside_cell(|table| table.tag().is_none());
            self.close_within(P, self.top().barrier);
        }
        if name.is_heading() && self.element(self.open.len() - 1).name.is_heading() {
            self.close_to(self.open.len() - 1);
        }
    }

    fn close_table_outside_cell(&mut self, applies: impl Fn(&Element) -> bool) {
        let place = self.top().barrier as usize;
        if self.element(place).name == Name::Table && applies(self.element(place)) {
            self.close_to(place);
        }
    }

    fn make_room_in_table(&mut self, name: Name) {
        // The rows in a `TEMPLATE` are no rows of the table around it.
        if self.innermost(Name::Table) <= self.innermost(Name::Template) {
            self.imply(Name::Table);
        }
        let mut place = self.innermost(Name::Table).unwrap_or(0) + 1;
        let needed: &[Name] = match name {
            Name::Td | Name::Th => &[Name::Tbody, Name::Tr],
            Name::Tr => &[Name::Tbody],
            _ => &[],
        };
        for &holder in needed {
            let fits = |open: Name| open == holder || (holder == Name::Tbody && open.is_row_group());
            if place == self.open.len() || !fits(self.element(place).name) {
                self.close_to(place);
                self.imply(holder);
            }
            place += 1;
        }
        self.close_to(place);
    }

    fn end(&mut self, tag: &Tag) {
        use Name::*;
        let top = self.top();
        match tag.name {
            Html | Body | Head => {}
            Table | Template => self.close_within(tag.name, 0),
            Td | Th | Tr | Tbody | Thead | Tfoot | Caption | Colgroup => {
                self.close_within(tag.name, self.innermost[Table as usize])
            }
            Li => {
                let list = self.innermost(Ul).max(self.innermost(Ol)).unwrap_or(0);
                self.close_within(Li, top.barrier.max(list as u32));
            }
            name if name.is_heading() => {
                let innermost = [H1, H2, H3, H4, H5, H6].into_iter().max_by_key(|&heading| self.innermost(heading));
                self.close_within(innermost.unwrap_or(name), top.barrier);
            }
            name if name.is_style() => self.end_style(name),
            name if name.is_block() || name.is_barrier() || name.is_unseen() => self.close_within(name, top.barrier),
            _ => {
                let slot = self.slot(tag);
                if let Some(place) = some(self.innermost[slot]).filter(|&place| place >= top.block) {
                    self.close_to(place as usize);
                }
            }
        }
    }

    /// `<B><P>bold</B> plain` ends the `B` and lets the `P` go on.
    fn end_style(&mut self, name: Name) {
        let Some(place) = self.innermost(name).filter(|&place| place > self.top().barrier as usize) else { return };
        if place >= self.top().block as usize {
            self.close_to(place);
        } else {
            self.finish(place);
        }
    }

    /// Closes the innermost open element of a name, unless it lies outside the place `bound`.
    fn close_within(&mut self, name: Name, bound: u32) {
        if let Some(place) = self.innermost(name).filter(|&place| place >= bound as usize) {
            self.close_to(place);
        }
    }

    #[inline(always)]
    fn close_to(&mut self, length: usize) {
        while self.open.len() > length || self.open.last().is_some_and(|open| open.slot == NONE) {
            self.finish(self.open.len() - 1);
            self.open.pop();
        }
    }

    #[inline(always)]
    fn finish(&mut self, place: usize) {
        let open = &mut self.open[place];
        if let Some(slot) = some(std::mem::replace(&mut open.slot, NONE)) {
            self.innermost[slot as usize] = open.outer_namesake;
            let inner = &mut self.tree.elements[open.element as usize].inner;
            *inner = Span::new(inner.start(), self.at);
        }
    }

    fn imply(&mut self, name: Name) {
        self.push(Element::new(name, self.at, self.at), name as usize);
    }

    /// Makes the current tag the start tag of an open element that has none.
    fn adopt(&mut self, place: usize) {
        let id = self.open[place].element;
        if self.tree[id].tag == NONE {
            self.tree.elements[id as usize].tag = self.tag as u32;
            self.tree.opened[self.tag] = id;
        }
    }

    #[inline(always)]
    fn push(&mut self, element: Element, slot: usize) {
        let id = self.tree.elements.len() as ElementId;
        let place = self.open.len() as u32;
        let name = element.name;
        let outer_namesake = std::mem::replace(&mut self.innermost[slot], place);
        let parent_place = self.parent_place(name, outer_namesake);
        let parent = &mut self.open[parent_place];
        let previous = std::mem::replace(&mut parent.last_child, id);
        self.tree.append(element, parent.element, previous);
        let top = self.top();
        let is_block = name.is_block() || name.is_barrier();
        let guards_items = is_block && !matches!(name, Name::Address | Name::Div | Name::P);
        self.open.push(Open {
            element: id,
            last_child: NONE,
            slot: slot as u32,
            outer_namesake,
            barrier: if name.is_barrier() { place } else { top.barrier },
            block: if is_block { place } else { top.block },
            item_guard: if guards_items { place } else { top.item_guard },
        });
        if usize::from(self.tree[id].depth) > limits::NESTING {
            self.refuse_depth(id);
        }
    }

    #[cold]
    fn refuse_depth(&mut self, id: ElementId) {
        let finding = limits::exceeded(format!("elements nest more than {} deep here", limits::NESTING));
        let origin = self.page.source().at(self.tree[id].outer());
        self.tree.refusal = Some(finding.at(origin).advise("read this page with tokens, which need no tree"));
    }

    #[inline(always)]
    fn parent_place(&self, name: Name, namesake: u32) -> usize {
        let top = self.open.len() - 1;
        let needs_its_parent =
            || name.is_cell() || name.is_row_group() || matches!(name, Name::Tr | Name::Li | Name::Dt | Name::Dd);
        if self.element(top).depth < FLATTENING_DEPTH || needs_its_parent() || namesake == NONE {
            return top;
        }
        let parent = self.element(namesake as usize).parent;
        let is_near = self.element(top).depth.abs_diff(self.element(namesake as usize).depth) < 16;
        if is_near { self.open.partition_point(|open| open.element < parent) } else { top }
    }

    #[inline]
    fn slot(&mut self, tag: &Tag) -> usize {
        if tag.name == Name::Other { self.slot_of_unknown(tag) } else { tag.name as usize }
    }

    fn slot_of_unknown(&mut self, tag: &Tag) -> usize {
        let fresh = self.innermost.len();
        let slot = *self.others.entry(self.page.name_of(tag).to_ascii_lowercase()).or_insert(fresh);
        self.innermost.resize(fresh.max(slot + 1), NONE);
        slot
    }

    fn innermost(&self, name: Name) -> Option<usize> {
        some(self.innermost[name as usize]).map(|place| place as usize)
    }

    fn top(&self) -> Open {
        self.open[self.open.len() - 1]
    }

    fn element(&self, place: usize) -> &Element {
        &self.tree[self.open[place].element]
    }
}
