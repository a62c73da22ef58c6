//! What one page gives: its piece of an output, or an output of its own.

use minijinja::Value;

use super::{Job, claims_of};
use crate::diagnostic::{Finding, Source};
use crate::emit::annotated::Original;
use crate::emit::{Format, Piece, Subject};
use crate::extract::Found;
use crate::extract::template::to_value;
use crate::input::Input;
use crate::model::Claims;
use crate::open::Opened;
use crate::pipeline::records::Account;
use crate::wrapper::Wrapper;

impl Job<'_> {
    /// The output of one page alone.
    pub fn whole(
        &self,
        wrapper: &Wrapper,
        input: &Input,
        mut bytes: Vec<u8>,
        account: &mut Account,
    ) -> Result<(Vec<u8>, Claims), Finding> {
        let open = |bytes| Opened::new(input, bytes, &self.walk.settings.page_options(Some(wrapper)));
        if self.writer.format() != Format::Annotated {
            let (piece, claims) = self.piece(wrapper, &open(bytes)?, account)?;
            return Ok((self.writer.whole(piece).map_err(|error| error.findings().swap_remove(0))?, claims));
        }
        // Markup goes into the page alone if its saved headers describe an encoding that is then undone.
        let body = crate::open::without_head(input, bytes.clone())?.bytes;
        bytes = if body.len() == bytes.len() { bytes } else { body };
        let mut opened = open(bytes.clone())?;
        if opened.page.is_plain() {
            let finding = Finding::error("usage", "this file is not HTML, so markup cannot be put into it");
            return Err(finding.in_file(input.name()).advise("choose another `--format`"));
        }
        if let Some(stripped) = (Original { bytes: &bytes, decoded: &opened.decoded, page: &opened.page }).stripped() {
            (opened, bytes) = (open(stripped.clone())?, stripped);
        }
        let (piece, claims) = self.piece(wrapper, &opened, account)?;
        let (head, body) = self.writer.annotation(&piece);
        Ok((Original { bytes: &bytes, decoded: &opened.decoded, page: &opened.page }.with(head, &body), claims))
    }

    pub fn piece(&self, wrapper: &Wrapper, opened: &Opened, account: &mut Account) -> Result<(Piece, Claims), Finding> {
        let (mut fields, mut records) = (Vec::new(), Vec::new());
        let value = |found: &Found<'_>| to_value(&found.datum);
        let claims = claims_of(wrapper, opened, account, |record| {
            if self.writer.template().is_some() {
                let names = wrapper.plan.page.iter().map(|field| field.shape.name.as_str());
                fields = names.zip(record.context.page.iter().map(value)).collect();
                let names = record.names.iter().map(String::as_str);
                records.push(Value::from_pairs(names.zip(record.values.iter().map(value))));
            }
        })?;
        let subject = Subject { fields, records, ..Subject::new(&claims, opened.url.as_str()) };
        let piece = self.writer.piece(&subject, &mut account.findings)?;
        if let Some(template) = self.writer.template().filter(|_| account.summary.records > 0) {
            self.read_back(&piece, template, opened, account)?;
        }
        Ok((piece, claims))
    }

    /// Checks what a user's template wrote. If that has errors, the page gives no output.
    fn read_back(&self, piece: &Piece, template: &str, opened: &Opened, account: &mut Account) -> Result<(), Finding> {
        let ([header, footer], page) = (piece.frame.clone().unwrap_or_default(), opened.page.source().name());
        let source = Source::new(
            format!("<{template} on {page}>"),
            [&header, &piece.text, &footer].map(String::as_str).concat(),
        );
        let loaded = self.catalog.read_markup(source);
        let has_errors = loaded.findings.iter().any(Finding::is_error);
        account.findings.extend(loaded.findings);
        account.summary.claims = if has_errors { 0 } else { loaded.claims.count() };
        if has_errors {
            let finding =
                Finding::error("bad-template", format!("what `{template}` gives for this page is not written"));
            return Err(finding.in_file(page).advise("mend the faults above in the template"));
        }
        if loaded.claims.count() == 0 {
            let finding = Finding::warning("bad-template", format!("`{template}` gives no SHOE claim for this page"));
            account.findings.push(finding.in_file(page).advise("its output is written, and nothing in it is checked"));
        }
        Ok(())
    }
}
