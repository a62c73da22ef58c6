//! Builds the tree of an XML file. Its first element is not written, and holds the file's own.

use rustc_hash::FxHashMap;

use super::{Element, ElementId, NONE, Tree};
use crate::diagnostic::{Finding, Span, limits};
use crate::page::xml::{MOST_FAULTS, ill_formed};
use crate::page::{Kind, Name, Page, Tag};

struct Open {
    element: ElementId,
    last_child: u32,
    /// Its name's place among the `uses`.
    name: usize,
}

/// Of one name.
#[derive(Default)]
struct Uses {
    open: usize,
    has_end_tag: bool,
}

struct Builder<'a> {
    page: &'a Page,
    tree: Tree,
    open: Vec<Open>,
    uses: Vec<Uses>,
    faults: Vec<Finding>,
}

impl Tree {
    /// With a warning for each tag that has no partner.
    pub(in crate::page) fn of_xml(page: &Page) -> (Self, Vec<Finding>) {
        let (names, uses) = numbered_names(page);
        let mut whole = Element::new(Name::Other, 0, 0);
        whole.inner = page.span();
        let tree = Tree { elements: vec![whole], opened: vec![NONE; page.tags().len()], refusal: None };
        let open = vec![Open { element: 0, last_child: NONE, name: 0 }];
        let mut builder = Builder { page, tree, open, uses, faults: Vec::new() };
        for (index, (tag, name)) in page.tags().iter().zip(names).enumerate() {
            match tag.kind {
                _ if builder.tree.refusal.is_some() => break,
                Kind::Open => builder.start(index, tag, name),
                Kind::Close => builder.end(tag, name),
                Kind::Skipped => {}
            }
        }
        while builder.open.len() > 1 {
            builder.close_unended(page.span().end());
        }
        (builder.tree, builder.faults)
    }
}

/// For each tag a number that stands for its name in any letter case.
fn numbered_names(page: &Page) -> (Vec<usize>, Vec<Uses>) {
    let mut by_spelling = FxHashMap::<&str, usize>::default();
    let mut by_name = FxHashMap::<String, usize>::default();
    let mut uses = Vec::new();
    let number = |tag: &Tag| {
        let spelling = if tag.kind == Kind::Skipped { "" } else { page.name_of(tag) };
        let number = *by_spelling.entry(spelling).or_insert_with(|| {
            let fresh = by_name.len();
            *by_name.entry(spelling.to_ascii_lowercase()).or_insert(fresh)
        });
        uses.resize_with(by_name.len(), Uses::default);
        uses[number].has_end_tag |= tag.kind == Kind::Close;
        number
    };
    (page.tags().iter().map(number).collect(), uses)
}

impl Builder<'_> {
    fn fault(&mut self, tag: &Tag, what: &str) {
        if self.faults.len() < MOST_FAULTS {
            self.faults.push(ill_formed(self.page.source(), tag.span(), what.into()));
        }
    }

    fn start(&mut self, index: usize, tag: &Tag, name: usize) {
        let follows_its_like = self.open.len() > 1 && self.open.last().is_some_and(|open| open.name == name);
        if follows_its_like && tag.name.may_lack_end_tag() && !self.uses[name].has_end_tag {
            self.close_unended(tag.span().start());
        }
        let id = self.tree.elements.len() as ElementId;
        let depth = self.open.len();
        let parent = &mut self.open[depth - 1];
        let previous = std::mem::replace(&mut parent.last_child, id);
        let element = Element::new(tag.name, tag.span().start(), tag.span().end());
        self.tree.append(Element { tag: index as u32, ..element }, parent.element, previous);
        self.tree.opened[index] = id;
        if self.page.source().text()[tag.span().range()].ends_with("/>") {
            return;
        }
        // HTML that was pasted into a feed brings its `<br>`.
        if tag.name.is_void() && !self.uses[name].has_end_tag {
            return self.fault(tag, "this element has no end tag, and is taken as empty");
        }
        self.open.push(Open { element: id, last_child: NONE, name });
        self.uses[name].open += 1;
        if depth > limits::NESTING {
            let finding = limits::exceeded(format!("elements nest more than {} deep here", limits::NESTING));
            let origin = self.page.source().at(tag.span());
            self.tree.refusal = Some(finding.at(origin).advise("read this page with tokens, which need no tree"));
        }
    }

    fn end(&mut self, tag: &Tag, name: usize) {
        if self.uses[name].open == 0 {
            return self.fault(tag, "this end tag closes nothing");
        }
        while self.open.last().is_some_and(|open| open.name != name) {
            self.close_unended(tag.span().start());
        }
        self.close(tag.span().start());
    }

    fn close_unended(&mut self, at: usize) {
        if let Some(tag) = self.close(at).and_then(|id| self.tree[id].tag()) {
            self.fault(&self.page.tags()[tag], "this element has no end tag");
        }
    }

    fn close(&mut self, at: usize) -> Option<ElementId> {
        let Open { element, name, .. } = self.open.pop()?;
        self.uses[name].open -= 1;
        let inner = &mut self.tree.elements[element as usize].inner;
        *inner = Span::new(inner.start(), at);
        Some(element)
    }
}
