//! SHOE 0.96: one set of prefixes, one instance for a key, and only what that version can say.

use std::io::Write;
use std::sync::Arc;

use minijinja::Value;

use super::shoe::Shoe;

use super::{Piece, Subject};
use crate::diagnostic::{Error, Finding, Source};
use crate::emit::stencil::{Stencils, Surround};
use crate::emit::view;
use crate::map::Gathering;
use crate::model::{Import, Instance, Scope, Term};

#[derive(Clone)]
pub struct Shoe096(pub Shoe);

impl Shoe096 {
    pub fn new() -> Result<Self, Finding> {
        Shoe::of_template("shoe-0.96", include_str!("../../../templates/shoe-0.96.html.j2")).map(Self)
    }

    /// A key may stand only once in an output, so a page's instances wait for [`Shoe096::write_page`].
    pub fn piece(Subject { claims, url, .. }: &Subject<'_>, findings: &mut Vec<Finding>) -> Piece {
        Piece { held: sayable(&claims.instances, &claims.source, findings), url: url.to_string(), ..Piece::default() }
    }

    /// Writes the one page of an output, whose body starts with `definitions`.
    pub fn write_page(&self, held: Held, url: &str, definitions: &str, out: &mut dyn Write) -> Result<(), Error> {
        let markup = &self.0.markup;
        let scope = Scope::new(held.imports);
        let around = |url: &str, scope: &Scope| {
            let page = Value::from_pairs([("url", url)]);
            let none = Vec::<Value>::new().into();
            let context =
                Value::from_pairs([("instances", none), ("ontologies", view::ontologies(scope)), ("page", page)]);
            let mut header = markup.body(context, 0)?;
            let footer = header.split_off(header.rfind("</BODY>").unwrap_or(0));
            Ok::<_, Finding>((header, footer))
        };
        let (bare_header, footer) = around("", &Scope::default())?;
        let surround = Surround { header: &bare_header, footer: &footer, page: url };
        out.write_all(around(url, &scope)?.0.as_bytes())?;
        out.write_all(definitions.as_bytes())?;
        held.instances.finish()?.into_parts(|mut instances| {
            instances.iter_mut().for_each(|instance| instance.scope = Arc::clone(&scope));
            let mut text = String::new();
            Stencils::new(markup, Some(&surround)).render(&instances, &mut text, &mut |_| {})?;
            Ok::<(), Error>(out.write_all(text.as_bytes())?)
        })?;
        Ok(out.write_all(footer.as_bytes())?)
    }
}

/// The instances without what is lost, which is reported.
fn sayable(instances: &[Instance], source: &Arc<Source>, findings: &mut Vec<Finding>) -> Vec<Instance> {
    let mut lose = |what: String, span| {
        let finding = Finding::warning("lossy", format!("SHOE 0.96 cannot say {what}, so it is left out"));
        findings.push(finding.at(source.at(span)).advise("`--format shoe` keeps it"));
    };
    let mut kept = instances.to_vec();
    for instance in &mut kept {
        if !std::mem::take(&mut instance.delegates).is_empty() {
            lose("DELEGATE-TO".into(), instance.span);
        }
        instance.claims.retain(|claim| {
            let what = if !claim.is_category && claim.arguments.len() != 2 {
                format!("`{}`, which is not a binary relation", claim.symbol.name())
            } else if claim.arguments.iter().any(|term| matches!(term, Term::Constant(_))) {
                "a claim about a constant".into()
            } else {
                return true;
            };
            lose(what, claim.span);
            false
        });
    }
    kept
}

/// The instances of a document so far, which will all be under one scope.
#[derive(Default)]
pub struct Held {
    instances: Gathering,
    imports: Vec<Import>,
    /// It stands for that scope until all imports are known.
    stand_in: Arc<Scope>,
}

impl Held {
    pub fn add(&mut self, instance: Instance) {
        let name = |import: &Import| import.ontology.as_ref().map(|ontology| ontology.name.clone());
        for import in instance.scope.imports() {
            if self.imports.iter().all(|known| name(known) != name(import)) {
                let numbered = (2..).map(|number| format!("{}{number}", import.prefix));
                let mut prefixes = std::iter::once(import.prefix.clone()).chain(numbered);
                let is_free = |prefix: &String| self.imports.iter().all(|known| known.prefix != *prefix);
                let prefix = prefixes.find(is_free).unwrap_or_default();
                self.imports.push(Import { prefix, ..import.clone() });
            }
        }
        self.instances.add(Instance { scope: Arc::clone(&self.stand_in), ..instance });
    }
}
