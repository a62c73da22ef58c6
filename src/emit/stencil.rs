//! The quick way through a built-in template.
//!
//! Those templates treat every text alike, and a page's instances come in few shapes. So each shape is rendered
//! once, with marks for its texts, and the other instances of that shape only fill the gaps. An instance with many claims
//! has no like, so there each claim has a shape of its own.

use std::borrow::Cow;
use std::sync::Arc;

use minijinja::Value;
use rustc_hash::FxHashMap;

use super::markup::{Markup, escape};
use super::view;
use crate::diagnostic::Finding;
use crate::model::{Claim, Instance, Symbol};

/// Stands on both sides of a text's number. It is a noncharacter, so no name holds it.
const MARK: char = '\u{FDD0}';

/// The most claims of an instance that is rendered as one shape.
const FEW_CLAIMS: usize = 32;

/// Rendered markup, each piece with the number of the text that follows it.
struct Stencil(Vec<(String, Option<usize>)>);

/// What a stencil stands for, of an instance.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
enum Section {
    #[default]
    Whole,
    Opening,
    Claim,
    Closing,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Shape<'a> {
    section: Section,
    /// Its address.
    scope: usize,
    delegates: usize,
    is_page: bool,
    /// For each argument, its claim's symbol, whether that is a category, and whether the argument is implied.
    arguments: Vec<(&'a Symbol, bool, bool)>,
}

/// For a template that has no blocks, and gives a whole page.
pub struct Surround<'a> {
    /// What stands around the instances of a page that has no key and no ontology.
    pub header: &'a str,
    pub footer: &'a str,
    /// The key of the page itself.
    pub page: &'a str,
}

pub struct Stencils<'a> {
    markup: &'a Markup,
    surround: Option<&'a Surround<'a>>,
    known: FxHashMap<Shape<'a>, Stencil>,
    /// Those of the section in hand. They are kept for their room.
    shape: Shape<'a>,
    texts: Vec<Cow<'a, str>>,
}

impl<'a> Stencils<'a> {
    pub fn new(markup: &'a Markup, surround: Option<&'a Surround<'a>>) -> Self {
        Self { markup, surround, known: FxHashMap::default(), shape: Shape::default(), texts: Vec::new() }
    }

    /// `drain` is given the text after each claim of a large instance, and may take from it.
    pub fn render(
        &mut self,
        instances: &'a [Instance],
        out: &mut String,
        drain: &mut dyn FnMut(&mut String),
    ) -> Result<(), Finding> {
        for instance in instances {
            if instance.claims.len() <= FEW_CLAIMS {
                self.fill(Section::Whole, instance, &instance.claims, out)?;
                continue;
            }
            self.fill(Section::Opening, instance, &[], out)?;
            let of_kind = |is_category| instance.claims.iter().filter(move |claim| claim.is_category == is_category);
            for claim in of_kind(true).chain(of_kind(false)) {
                self.fill(Section::Claim, instance, std::slice::from_ref(claim), out)?;
                drain(out);
            }
            self.fill(Section::Closing, instance, &[], out)?;
        }
        Ok(())
    }

    fn fill(
        &mut self,
        section: Section,
        instance: &'a Instance,
        claims: &'a [Claim],
        out: &mut String,
    ) -> Result<(), Finding> {
        let Self { shape, texts, .. } = self;
        shape.section = section;
        shape.scope = Arc::as_ptr(&instance.scope).addr();
        shape.delegates = instance.delegates.len();
        shape.is_page = self.surround.is_some_and(|surround| *surround.page == *instance.key);
        shape.arguments.clear();
        texts.clear();
        texts.extend(std::iter::once(&instance.key).chain(&instance.delegates).map(|key| Cow::from(&**key)));
        for claim in claims {
            for (index, term) in claim.arguments.iter().enumerate() {
                let is_implied = view::is_implied(instance, claim, index);
                shape.arguments.push((&claim.symbol, claim.is_category, is_implied));
                texts.extend((!is_implied).then(|| view::spelling(term, &instance.scope)));
            }
        }
        let stencil = match self.known.get(&self.shape) {
            Some(known) => known,
            None => {
                let stencil = self.cut(instance, claims)?;
                self.known.entry(self.shape.clone()).or_insert(stencil)
            }
        };
        for (piece, gap) in &stencil.0 {
            out.push_str(piece);
            escape(gap.and_then(|number| self.texts.get(number)).map_or("", |text| text), out);
        }
        Ok(())
    }

    fn cut(&self, instance: &Instance, claims: &[Claim]) -> Result<Stencil, Finding> {
        let mut rendered = self.marked(instance, claims)?;
        if self.shape.section != Section::Whole {
            // The last line of an instance without claims is its end tag.
            let empty = self.marked(instance, &[])?;
            let (opening, closing) = empty.split_at(empty.trim_end().rfind('\n').map_or(0, |end| end + 1));
            rendered = match self.shape.section {
                Section::Opening => opening.into(),
                Section::Closing => closing.into(),
                Section::Claim | Section::Whole => rendered[opening.len()..rendered.len() - closing.len()].into(),
            };
        }
        let parts: Vec<&str> = rendered.split(MARK).collect();
        let piece = |pair: &[&str]| (pair[0].into(), pair.get(1).and_then(|gap| gap.parse().ok()));
        Ok(Stencil(parts.chunks(2).map(piece).collect()))
    }

    /// An instance with some of its claims, rendered with marks for its texts.
    fn marked(&self, instance: &Instance, claims: &[Claim]) -> Result<String, Finding> {
        let mark = |number: usize| format!("{MARK}{number}{MARK}");
        let mut numbers = 0..;
        let view = view::instance_with(instance, claims, &mut |_| mark(numbers.next().unwrap_or(0)).into());
        let url = if self.shape.is_page { mark(0) } else { String::new() };
        let context = Value::from_pairs([
            ("instances", Value::from(vec![view])),
            ("ontologies", Vec::<Value>::new().into()),
            ("page", Value::from_pairs([("url", &*url)])),
        ]);
        let rendered = self.markup.body(context, claims.len())?;
        let Some(Surround { header, footer, .. }) = self.surround else { return Ok(rendered) };
        Ok(rendered[header.len() + url.len()..rendered.len() - footer.len()].into())
    }
}
