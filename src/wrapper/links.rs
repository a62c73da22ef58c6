//! The keys that lead from a page to others: `next`, `follow` and `urls`.

use std::path::PathBuf;

use super::Compiler;
use super::field::Fields;
use crate::diagnostic::{Finding, Origin};
use crate::extract::template::{Kind, Shape, Template};
use crate::extract::{Field, Reads, Step};
use crate::yaml::{Keys, Node};

pub const KEYS: &[&str] = &["next", "urls"];

#[derive(Debug, Default)]
pub struct Links {
    /// Gives the URL of the following page.
    pub next: Option<Field>,
    /// For each part, what its records lead to.
    pub follow: Vec<Vec<Follow>>,
    /// The pages of a crawl that the wrapper is for.
    pub urls: Vec<glob::Pattern>,
}

#[derive(Debug)]
pub struct Follow {
    pub link: Template,
    pub wrapper: PathBuf,
    pub origin: Origin,
}

impl Compiler<'_> {
    pub(super) fn links(&mut self, keys: Keys<'_>) -> Links {
        let urls = keys.get("urls").map(Node::items).unwrap_or_default().iter().filter_map(|node| {
            let pattern = glob::Pattern::new(self.yaml.text(node)?).map_err(|error| {
                Finding::error("bad-setting", format!("this pattern cannot be read: {}", error.msg))
                    .advise("write a URL in which `*` stands for any text")
            });
            self.yaml.accept(pattern, node.span)
        });
        let urls = urls.collect();
        Links { next: keys.get("next").map(|node| self.next(node)), follow: Vec::new(), urls }
    }

    fn next(&mut self, node: &Node) -> Field {
        let mut locator = self.locator(node, "`next`", None);
        (locator.many, locator.reads) = (false, Reads::Link);
        let is_link_element =
            node.get("css").is_some() && ["attr", "regex", "start"].iter().all(|key| node.get(key).is_none());
        locator.steps.extend(is_link_element.then(|| (Step::Attribute("href".into()), "attr: href".into())));
        let shape = Shape { kind: Kind::Url, ..Shape::text("next", &self.conventions) };
        Field { shape, locator, is_optional: true, ..Field::default() }
    }

    pub(super) fn follow(&mut self, node: Option<&Node>, fields: &mut Fields, page: &[Shape]) -> Vec<Follow> {
        let follow = node.map(Node::items).unwrap_or_default().iter().filter_map(|node| {
            let keys = self.yaml.keys(node, "`follow`", &[&["link", "wrapper"]]);
            let link = self.yaml.required(keys, "link", node, "home");
            let link = link.and_then(|node| self.named_field(node, fields, page, None));
            let wrapper = self.yaml.required(keys, "wrapper", node, "person.yaml")?;
            let name = self.yaml.text(wrapper)?;
            Some(Follow { link: link?, wrapper: self.path(name), origin: self.yaml.at(wrapper.span) })
        });
        follow.collect()
    }
}
