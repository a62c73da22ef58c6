//! Several files as one range of offsets, so that a tree may hold nodes of them all and each node still knows its place.

use std::sync::Arc;

use super::{Node, Value};
use crate::diagnostic::{Origin, Source, Span};

/// Each file with the offset at which it starts. The first starts at 0.
#[derive(Clone, Debug)]
pub struct FileSet(Vec<(usize, Arc<Source>)>);

impl FileSet {
    pub fn new(first: Arc<Source>) -> Self {
        Self(vec![(0, first)])
    }

    /// Adds a file, and gives a tree of that file with its spans in this set.
    pub fn adopt(&mut self, source: &Arc<Source>, mut tree: Node) -> Node {
        let known = self.0.iter().find(|(_, known)| Arc::ptr_eq(known, source)).map(|(start, _)| *start);
        let end = self.0.last().map_or(0, |(start, last)| start + last.text().len() + 1);
        if known.is_none() {
            self.0.push((end, Arc::clone(source)));
        }
        shift(&mut tree, known.unwrap_or(end));
        tree
    }

    pub fn at(&self, span: Span) -> Origin {
        let (start, source) = &self.0[self.0.partition_point(|(start, _)| *start <= span.start()) - 1];
        source.at(Span::new(span.start() - start, span.end() - start))
    }

    pub fn sources(&self) -> impl Iterator<Item = &Arc<Source>> {
        self.0.iter().map(|(_, source)| source)
    }
}

fn shift(node: &mut Node, offset: usize) {
    let shifted = |span: Span| Span::new(span.start() + offset, span.end() + offset);
    node.span = shifted(node.span);
    match &mut node.value {
        Value::List(items) => items.iter_mut().for_each(|item| shift(item, offset)),
        Value::Map(entries) => {
            for entry in entries {
                entry.key_span = shifted(entry.key_span);
                shift(&mut entry.node, offset);
            }
        }
        Value::Scalar { .. } | Value::Blank => {}
    }
}
