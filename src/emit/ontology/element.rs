//! SHOE's elements, printed as HTML or as XML.

use crate::emit::markup::escape;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    Html,
    Xml,
}

pub struct Element {
    name: &'static str,
    /// An empty name makes the bare string of version 0.96.
    attributes: Vec<(&'static str, String)>,
    /// `None` for an element that has no end tag in HTML.
    children: Option<Vec<Element>>,
}

impl Element {
    pub fn new(name: &'static str) -> Self {
        Self { name, attributes: Vec::new(), children: None }
    }

    pub fn with(mut self, name: &'static str, value: impl ToString) -> Self {
        self.attributes.push((name, value.to_string()));
        self
    }

    pub fn maybe(self, name: &'static str, value: Option<impl ToString>) -> Self {
        value.into_iter().fold(self, |element, value| element.with(name, value))
    }

    /// An attribute that holds a list, unless it is empty.
    pub fn listing(self, name: &'static str, items: impl IntoIterator<Item = String>) -> Self {
        self.maybe(name, items.into_iter().reduce(|list, item| format!("{list} {item}")))
    }

    pub fn holding(self, children: impl IntoIterator<Item = Element>) -> Self {
        Self { children: Some(children.into_iter().collect()), ..self }
    }

    pub fn write(&self, syntax: Syntax, depth: usize, out: &mut String) {
        let cased = |name: &str| if syntax == Syntax::Xml { name.to_ascii_lowercase() } else { name.into() };
        let indent = "  ".repeat(depth);
        out.push_str(&format!("{indent}<{}", cased(self.name)));
        for (name, value) in &self.attributes {
            out.push_str(&if name.is_empty() { " \"".into() } else { format!(" {}=\"", cased(name)) });
            escape(value, out);
            out.push('"');
        }
        let Some(children) = &self.children else {
            return out.push_str(if syntax == Syntax::Xml { "/>\n" } else { ">\n" });
        };
        out.push_str(">\n");
        children.iter().for_each(|child| child.write(syntax, depth + 1, out));
        out.push_str(&format!("{indent}</{}>\n", cased(self.name)));
    }
}
