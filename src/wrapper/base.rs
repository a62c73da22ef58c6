//! The key `base`, which may make each page's URL from the name of its file.

use super::Compiler;
use super::field::Fields;
use crate::diagnostic::{Finding, Span};
use crate::extract::PageKeys;
use crate::extract::template::{Context, Root, Template};
use crate::open::UrlRule;
use crate::value::Base;
use crate::yaml::Node;

#[derive(Debug)]
pub enum PageBase {
    /// Each page's name is resolved against it.
    Fixed(Base),
    OfFile(Box<UrlOfFile>),
}

/// A template that reads `page.file`, and nothing else.
#[derive(Debug)]
pub struct UrlOfFile(Template);

impl UrlRule for UrlOfFile {
    fn url_of(&self, file: &str) -> Result<Base, Finding> {
        let context = Context {
            fields: &[],
            own: None,
            item: None,
            page: &[],
            url: &Base::parse("file:///")?,
            file,
            keys: &PageKeys::default(),
            index: 1,
            span: Span::default(),
        };
        let url = self.0.evaluate(&context)?;
        Base::parse(&url.datum.text()).map_err(|finding| {
            finding.also(self.0.origin().clone(), "made by this template").advise("make `base` give a whole URL")
        })
    }
}

impl Compiler<'_> {
    pub(super) fn base(&mut self, node: &Node) -> Option<PageBase> {
        let text = self.yaml.text(node)?;
        if !text.contains("{{") && !text.contains("{%") {
            return self.yaml.accept(Base::parse(text), node.span).map(PageBase::Fixed);
        }
        let known = self.yaml.findings.len();
        let template = self.template(node, &mut Fields::default(), &[], None);
        let names_field = self.yaml.findings[known..].iter().any(|finding| finding.code() == "unknown-field");
        let reads = template.as_ref().map_or(&[][..], Template::reads);
        if names_field || reads.iter().any(|read| read.root != Root::File) {
            self.yaml.findings.truncate(known);
            let help = "it is needed before the page is read; a param must be listed under `params`";
            self.yaml.refuse(node.span, "`base` can read only `params` and `page.file`", help);
            return None;
        }
        let reads_file = !reads.is_empty();
        let rule = UrlOfFile(template?);
        if reads_file {
            return Some(PageBase::OfFile(rule.into()));
        }
        self.yaml.accept(rule.url_of(""), node.span).map(PageBase::Fixed)
    }
}
