//! What a selector asks of the element itself, as in the `td.name` of `tr > td.name`.
//!
//! Most selectors ask nothing else, and most elements fail here, so Servo's engine seldom runs.

use scraper::selector::{CssLocalName, Simple};
use selectors::Element as _;
use selectors::attr::CaseSensitivity;
use selectors::parser::{AnPlusB, Component, NthSelectorData, NthType, Selector};

use super::Node;
use crate::page::Name;
use crate::page::tree::{Element, LAST_POSITION};

#[derive(Clone, Debug)]
pub struct Subject {
    name: Option<Name>,
    /// Among its siblings, from 1.
    position: Option<u8>,
    attributes: Vec<AttributeTest>,
    /// The selector asks nothing more.
    pub is_whole: bool,
}

#[derive(Clone, Debug)]
enum AttributeTest {
    Id(CssLocalName),
    Class(CssLocalName),
    Present(CssLocalName),
}

impl Subject {
    pub fn of(selector: &Selector<Simple>) -> Self {
        let mut subject = Self { name: None, position: None, attributes: Vec::new(), is_whole: true };
        let mut components = selector.iter();
        for component in &mut components {
            subject.add(component);
        }
        subject.is_whole &= components.next_sequence().is_none();
        subject
    }

    fn add(&mut self, component: &Component<Simple>) {
        match component {
            Component::ExplicitUniversalType => {}
            Component::LocalName(written) => {
                let name = Name::of(written.name.0.as_bytes());
                self.name = Some(name);
                self.is_whole &= name.text().eq_ignore_ascii_case(&written.name.0);
            }
            Component::ID(id) => self.attributes.push(AttributeTest::Id(id.clone())),
            Component::Class(class) => self.attributes.push(AttributeTest::Class(class.clone())),
            Component::AttributeInNoNamespaceExists { local_name, .. } => {
                self.attributes.push(AttributeTest::Present(local_name.clone()));
            }
            Component::Nth(NthSelectorData { ty: NthType::Child, an_plus_b: AnPlusB(0, position), .. })
                if self.position.is_none() && (1..i32::from(LAST_POSITION)).contains(position) =>
            {
                self.position = Some(*position as u8);
            }
            _ => self.is_whole = false,
        }
    }

    /// The tests that need no look at the source.
    #[inline]
    pub fn may_fit(&self, element: &Element) -> bool {
        self.name.is_none_or(|name| name == element.name) && self.position.is_none_or(|at| at == element.position)
    }

    #[inline]
    pub fn fits_attributes(&self, node: Node<'_>) -> bool {
        self.attributes.iter().all(|test| match test {
            AttributeTest::Id(id) => node.has_id(id, CaseSensitivity::AsciiCaseInsensitive),
            AttributeTest::Class(class) => node.has_class(class, CaseSensitivity::AsciiCaseInsensitive),
            AttributeTest::Present(name) => node.attribute(&name.0).is_some(),
        })
    }
}
