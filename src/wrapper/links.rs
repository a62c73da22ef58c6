//! The keys that lead from a page to others: `next`, `follow` and `urls`.

use std::path::PathBuf;

use super::field::Fields;
use super::locator::LOCATOR;
use super::{Compiler, Given, Membership, Surroundings, Wrapper};
use crate::diagnostic::{Finding, Origin};
use crate::extract::template::{Kind, Shape, Template};
use crate::extract::{Field, Reads, Step};
use crate::input::{Input, real_path};
use crate::yaml::{Form, Key, Keys, Node, Section};

pub static KEYS: &[Key] = &[
    Key::optional(
        "next",
        Form::Map(&LOCATOR),
        "A locator for the link to the following page. With `css` alone it takes the `href`.",
    ),
    Key::optional(
        "urls",
        Form::TEXTS,
        "Patterns for the pages of a crawl or an archive that the wrapper is for. `*` is any text.",
    ),
];

pub static FOLLOW: Section = Section {
    name: "follow",
    groups: &[&[
        Key::required("link", Form::Text, "The field that holds the link, or a list of links."),
        Key::required("wrapper", Form::Text, "The file of the wrapper that reads the linked page."),
    ]],
};

#[derive(Debug, Default)]
pub struct Links {
    /// Gives the URL of the following page.
    pub next: Option<Field>,
    /// For each part, what its records lead to.
    pub follow: Vec<Vec<Follow>>,
    /// The pages of a crawl or an archive that the wrapper is for.
    pub urls: Vec<glob::Pattern>,
    /// The rest of its family, once [`Wrapper::with_family`] has loaded it.
    followed: Vec<Wrapper>,
}

#[derive(Debug)]
pub struct Follow {
    pub link: Template,
    pub wrapper: PathBuf,
    pub origin: Origin,
    /// The place of that wrapper in the family.
    pub target: Option<usize>,
}

/// A wrapper's family is itself and all that `follow` leads to, each once, so wrappers may follow each other in a circle.
impl Wrapper {
    pub fn with_family(self, surroundings: Surroundings<'_>) -> Result<Self, Vec<Finding>> {
        let given = surroundings.given.map(Given::for_followed);
        let surroundings = Surroundings { given: given.as_ref(), ..surroundings };
        let (mut paths, mut family, mut next) = (vec![real_path(self.source.name().as_ref())], vec![self], 0);
        while let Some(member) = family.get_mut(next) {
            let mut more = Vec::new();
            for follow in member.links.follow.iter_mut().flatten() {
                let path = real_path(&follow.wrapper);
                follow.target = paths.iter().position(|known| *known == path).or(Some(paths.len()));
                if follow.target == Some(paths.len()) {
                    more.push(follow.load(surroundings)?);
                    paths.push(path);
                }
            }
            family.extend(more);
            next += 1;
        }
        let mut root = family.remove(0);
        family.iter_mut().for_each(|member| root.warnings.append(&mut member.warnings));
        root.links.followed = family;
        Ok(root)
    }

    pub fn family(&self) -> impl Iterator<Item = &Self> + Clone {
        std::iter::once(self).chain(&self.links.followed)
    }

    /// Makes its whole family a source of a project.
    pub fn join(&mut self, membership: &Membership) {
        self.project = Some(membership.clone());
        self.links.followed.iter_mut().for_each(|member| member.project = Some(membership.clone()));
    }

    /// The one at a place in the family.
    pub fn relative(&self, place: usize) -> &Self {
        self.family().nth(place).unwrap_or(self)
    }

    pub fn has_links(&self) -> bool {
        self.links.next.is_some() || self.links.follow.iter().any(|follows| !follows.is_empty())
    }

    /// Whether its `urls` match.
    pub fn is_for(&self, url: &str) -> bool {
        self.links.urls.iter().any(|pattern| pattern.matches(url))
    }

    /// Warnings about the followed wrappers that no page of an archive will be given to.
    pub fn unmatched_in_archives(&self) -> impl Iterator<Item = Finding> {
        let follows = self.family().flat_map(|member| member.links.follow.iter().flatten());
        let unmatched =
            follows.filter(|it| it.target.is_some_and(|at| at > 0 && self.relative(at).links.urls.is_empty()));
        unmatched.map(|follow| {
            Finding::warning("not-followed", "links are not followed inside an archive, so this wrapper reads nothing")
                .at(follow.origin.clone())
                .advise("give it `urls`, the patterns of the archive's pages that it is for")
        })
    }
}

impl Follow {
    fn load(&self, surroundings: Surroundings<'_>) -> Result<Wrapper, Vec<Finding>> {
        let placed = |finding: Finding| finding.or_at(self.origin.clone());
        surroundings.admit(&self.wrapper).map_err(|finding| vec![placed(finding)])?;
        Wrapper::load(&Input::file(&self.wrapper), surroundings).map_err(|all| all.into_iter().map(placed).collect())
    }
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
        Links { next: keys.get("next").map(|node| self.next(node)), urls, ..Links::default() }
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
            let keys = self.yaml.keys(node, "`follow`", &FOLLOW);
            let link = self.yaml.required(keys, "link", node, "home");
            let link = link.and_then(|node| self.named_field(node, fields, page, None));
            let wrapper = self.yaml.required(keys, "wrapper", node, "person.yaml")?;
            let name = self.yaml.text(wrapper)?;
            Some(Follow {
                link: link?,
                wrapper: self.path(name, wrapper.span),
                origin: self.yaml.at(wrapper.span),
                target: None,
            })
        });
        follow.collect()
    }
}
