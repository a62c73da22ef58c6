//! Spells markup as exclusive canonical XML: no empty-element tags, sorted attributes, and each namespace declared on
//! the outermost elements that use it.

use std::collections::BTreeMap;

pub struct XmlAttribute {
    /// Empty for an attribute without a prefix.
    pub namespace: String,
    /// With its prefix.
    pub name: String,
    pub value: String,
}

#[derive(Default)]
pub struct XmlLiteral {
    text: String,
    /// Each prefix that the open elements declare, with its namespace.
    declared: Vec<(String, String)>,
    open: Vec<OpenElement>,
}

struct OpenElement {
    name: String,
    declared_before: usize,
}

fn prefix_of(name: &str) -> &str {
    name.split_once(':').map_or("", |(prefix, _)| prefix)
}

impl XmlLiteral {
    /// `name` is written with its prefix.
    pub fn open(&mut self, name: &str, namespace: &str, mut attributes: Vec<XmlAttribute>) {
        self.open.push(OpenElement { name: name.into(), declared_before: self.declared.len() });
        self.text.extend(["<", name]);
        let prefixed = attributes.iter().filter(|attribute| !attribute.namespace.is_empty());
        let mut used: BTreeMap<&str, &str> = prefixed.map(|it| (prefix_of(&it.name), it.namespace.as_str())).collect();
        used.insert(prefix_of(name), namespace);
        for (prefix, namespace) in used {
            let in_force = self.declared.iter().rfind(|(known, _)| known == prefix).map_or("", |(_, bound)| bound);
            if prefix != "xml" && in_force != namespace {
                self.attribute(format!("xmlns:{prefix}").trim_end_matches(':'), namespace);
                self.declared.push((prefix.into(), namespace.into()));
            }
        }
        attributes.sort_by_cached_key(|it| (it.namespace.clone(), it.name.rsplit(':').next().map(String::from)));
        attributes.iter().for_each(|attribute| self.attribute(&attribute.name, &attribute.value));
        self.text.push('>');
    }

    fn attribute(&mut self, name: &str, value: &str) {
        self.text.extend([" ", name, "=\""]);
        for c in value.chars() {
            match c {
                '&' => self.text.push_str("&amp;"),
                '<' => self.text.push_str("&lt;"),
                '"' => self.text.push_str("&quot;"),
                '\t' | '\n' | '\r' => self.text.push_str(&format!("&#x{:X};", u32::from(c))),
                _ => self.text.push(c),
            }
        }
        self.text.push('"');
    }

    /// Closes the innermost open element; false if there is none.
    pub fn close(&mut self) -> bool {
        let Some(element) = self.open.pop() else { return false };
        self.declared.truncate(element.declared_before);
        self.text.extend(["</", &element.name, ">"]);
        true
    }

    pub fn text(&mut self, text: &str) {
        for c in text.chars() {
            match c {
                '&' => self.text.push_str("&amp;"),
                '<' => self.text.push_str("&lt;"),
                '>' => self.text.push_str("&gt;"),
                '\r' => self.text.push_str("&#xD;"),
                _ => self.text.push(c),
            }
        }
    }

    /// A comment or a processing instruction.
    pub fn verbatim(&mut self, markup: &str) {
        self.text.push_str(markup);
    }

    pub fn finish(self) -> String {
        self.text
    }
}
