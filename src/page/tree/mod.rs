//! The elements of a page, each with its place in the source.

mod build;
mod xml;

use super::Name;
use crate::diagnostic::{Finding, Span};

/// An index into a [`Tree`]. Elements are numbered in the order of their start tags.
pub type ElementId = u32;

const NONE: u32 = u32::MAX;
/// The position of every sibling from this one on.
pub(super) const LAST_POSITION: u8 = u8::MAX;

#[derive(Clone, Debug)]
pub struct Element {
    pub name: Name,
    /// Among its siblings, from 1.
    pub(super) position: u8,
    depth: u16,
    /// Where its start tag begins.
    start: u32,
    /// Its content.
    pub inner: Span,
    tag: u32,
    parent: u32,
    first_child: u32,
    previous: u32,
    next: u32,
}

fn some(index: u32) -> Option<u32> {
    (index != NONE).then_some(index)
}

impl Element {
    /// One that is empty, and linked to no tag and no other element.
    fn new(name: Name, start: usize, content: usize) -> Self {
        let (start, inner) = (start as u32, Span::new(content, content));
        Self {
            name,
            position: 1,
            depth: 0,
            start,
            inner,
            tag: NONE,
            parent: NONE,
            first_child: NONE,
            previous: NONE,
            next: NONE,
        }
    }

    /// Its start tag and its content.
    pub fn outer(&self) -> Span {
        Span::new(self.start as usize, self.inner.end())
    }

    /// The index of its start tag; an implied element has none.
    pub fn tag(&self) -> Option<usize> {
        some(self.tag).map(|tag| tag as usize)
    }

    pub fn parent(&self) -> Option<ElementId> {
        some(self.parent)
    }

    pub fn first_child(&self) -> Option<ElementId> {
        some(self.first_child)
    }

    pub fn previous(&self) -> Option<ElementId> {
        some(self.previous)
    }

    pub fn next(&self) -> Option<ElementId> {
        some(self.next)
    }
}

#[derive(Default)]
pub struct Tree {
    elements: Vec<Element>,
    /// For each tag, the element that it opens.
    opened: Vec<u32>,
    /// Set if the page nests too deeply; the tree then ends there.
    pub(super) refusal: Option<Finding>,
}

impl std::ops::Index<ElementId> for Tree {
    type Output = Element;

    fn index(&self, id: ElementId) -> &Element {
        &self.elements[id as usize]
    }
}

impl Tree {
    /// Adds an element as the last child of `parent`, after the `previous` one if there is one.
    #[inline(always)]
    fn append(&mut self, element: Element, parent: ElementId, previous: u32) {
        let id = self.elements.len() as ElementId;
        let position = match some(previous) {
            Some(previous) => {
                let previous = &mut self.elements[previous as usize];
                previous.next = id;
                previous.position.saturating_add(1)
            }
            None => {
                self.elements[parent as usize].first_child = id;
                1
            }
        };
        let depth = self[parent].depth + 1;
        self.elements.push(Element { position, depth, parent, previous, ..element });
    }

    pub fn opened_by(&self, tag: usize) -> Option<ElementId> {
        some(*self.opened.get(tag)?)
    }

    /// The elements that start in a span. `near` is one of the first, if one is known.
    #[inline]
    pub(super) fn starting_near(&self, near: Option<ElementId>, span: Span) -> impl Iterator<Item = ElementId> {
        let is_before = |element: &Element| (element.start as usize) < span.start();
        let first = match near {
            Some(near) => self.elements[..near as usize].iter().rposition(is_before).map_or(0, |last| last + 1),
            None => self.elements.partition_point(is_before),
        };
        (first as u32..self.elements.len() as u32).take_while(move |&id| (self[id].start as usize) < span.end())
    }

    pub fn children(&self, id: ElementId) -> impl Iterator<Item = ElementId> {
        std::iter::successors(self[id].first_child(), |&child| self[child].next())
    }

    /// An element and its ancestors, innermost first.
    pub fn lineage(&self, id: ElementId) -> impl Iterator<Item = ElementId> {
        std::iter::successors(Some(id), |&inner| self[inner].parent())
    }

    /// The part of an element's lineage that starts at or after an offset.
    pub fn lineage_from(&self, id: ElementId, from: usize) -> impl Iterator<Item = ElementId> {
        self.lineage(id).take_while(move |&outer| self[outer].start as usize >= from)
    }

    /// The elements whose content holds an offset, innermost first.
    pub fn around(&self, offset: usize) -> impl Iterator<Item = ElementId> {
        self.covering(offset).filter(move |&id| self[id].inner.start() <= offset)
    }

    /// The elements whose start tag or content holds an offset, innermost first.
    pub fn covering(&self, offset: usize) -> impl Iterator<Item = ElementId> {
        let last = self.elements.partition_point(|element| element.start as usize <= offset).saturating_sub(1);
        self.lineage(last as u32).filter(move |&id| offset < self[id].inner.end())
    }
}
