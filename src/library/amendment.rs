//! One change to a wrapper that leaves the rest of it as it is.

use super::{Engine, Input};
use crate::diagnostic::{Error, Finding, Source};
use crate::input::Named;
use crate::learn::Sample;
use crate::learn::amend::{Amender, Authorship, Pick, Proposal};
use crate::open;
use crate::pipeline::loader::Loader;
use crate::wrapper::Wrapper;

/// What [`Engine::amend`] is to change.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Amendment<'a> {
    /// Adds a field, or corrects the one of this name.
    Point {
        /// The field's name.
        field: &'a str,
        /// Some of its values, each from another record, and spelt as a page spells it.
        values: &'a [&'a str],
    },
    /// Removes the field of this name.
    Remove(&'a str),
}

/// A changed wrapper. No file has been written.
#[derive(Debug)]
pub struct Amended(Proposal);

impl Amended {
    /// Its text, with the comments that it had.
    pub fn yaml(&self) -> &str {
        &self.0.yaml
    }

    /// What else has changed, each as a sentence: a record that is gained, lost or rejected, another field's value, or
    /// another locator. If there is none, every page gives the same records, with the same values in the other fields.
    pub fn side_effects(&self) -> &[String] {
        &self.0.side_effects
    }
}

impl Engine {
    /// Adds, corrects or removes one field of a wrapper, as pointing does in the studio. The change is checked on the
    /// `pages`, or with none on the wrapper's own.
    ///
    /// ```
    /// use shod::{Amendment, Engine};
    ///
    /// let hall = Amendment::Point { field: "hall", values: &["Hall A"] };
    /// let amended = Engine::new().amend("wrappers/faculty.yaml", &[], hall)?;
    /// assert!(amended.side_effects().is_empty());
    /// assert!(amended.yaml().contains("  hall: {"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the wrapper or a page cannot be read, no locator gives the values, or a template reads a field that is to go.
    pub fn amend(
        &self,
        wrapper: impl Into<Input>,
        pages: &[Input],
        amendment: Amendment<'_>,
    ) -> Result<Amended, Error> {
        let access = &self.settings.access;
        let file = wrapper.into().0.as_file();
        let source = open::text(access, &file, None)?.source;
        let loader = Loader::new(&self.settings, None);
        let compile = |yaml: &str| {
            Wrapper::compile(Source::new(source.name(), yaml), file.folder(), loader.surroundings(), Vec::new())
        };
        let old = compile(source.text()).map_err(Error::Invalid)?;

        let options = self.settings.page_options(Some(&old));
        let named = if pages.is_empty() { Named::paths(&old.pages) } else { Input::all(pages) };
        let inputs = old.list_pages(access, &named, &options).into_inputs()?;
        if inputs.is_empty() {
            return Err(Finding::error("usage", "there is no page to check the change on")
                .advise("name at least one")
                .into());
        }
        let opened = inputs.iter().map(|input| open::page(access, input, &options)).collect::<Result<Vec<_>, _>>()?;
        let samples: Vec<Sample<'_>> =
            opened.iter().map(|it| Sample { page: &it.page, url: &it.url, name: it.page.source().name() }).collect();

        let amender = Amender {
            yaml: source.text(),
            compile: &compile,
            pages: &samples,
            peers: &[],
            authorship: Authorship::Written,
        };
        let proposal = match amendment {
            Amendment::Point { field, values } => {
                let picks = values.iter().map(|text| Pick::of_text(&samples, field, text));
                amender.point(&picks.collect::<Result<Vec<_>, _>>()?, None)
            }
            Amendment::Remove(field) => amender.remove(field),
        };
        proposal.map(Amended).map_err(Error::Invalid)
    }
}
