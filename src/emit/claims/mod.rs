//! The output formats for claims. A [`Writer`] turns pages into pieces on any thread; a [`Document`] joins them.
//!
//! A new format is a file here, a row in `format`, and a variant of [`Encoder`], whose matches then show what is missing.

mod annotated;
mod document;
mod format;
mod rdf;
mod rdfa;
mod shoe;
mod shoe_096;
mod shoe_xml;
mod template;

use std::sync::Arc;

use minijinja::Value;

use self::annotated::Annotator;
pub use self::document::Document;
pub use self::format::Format;
use self::rdf::Triples;
use self::rdfa::Rdfa;
use self::shoe::Shoe;
use self::shoe_096::Shoe096;
use self::shoe_xml::ShoeXml;
use self::template::Template;
use super::annotated::{Mark, Original};
use crate::diagnostic::{Error, Finding, Source};
use crate::input::Spill;
use crate::map::Gathering;
use crate::model::{Claims, Instance, OntologyName, Scope};
use crate::rdf::{Outline, Syntax};

/// The claims of one page or file, to be written.
#[derive(Clone)]
pub struct Subject<'a> {
    pub claims: &'a Claims,
    pub url: &'a str,
    /// Tells apart the subjects of one page, where several wrappers read it.
    pub reader: usize,
    /// The blank nodes that RDF has made for the earlier parts of this subject.
    pub blanks_before: usize,
    /// The page's fields and its records, which only a user's template reads.
    pub fields: Vec<(&'a str, Value)>,
    pub records: Vec<Value>,
}

impl<'a> Subject<'a> {
    pub fn new(claims: &'a Claims, url: &'a str) -> Self {
        Self { claims, url, reader: 0, blanks_before: 0, fields: Vec::new(), records: Vec::new() }
    }
}

/// What stands once in an output.
#[derive(Clone, Default)]
struct Frame {
    header: String,
    footer: String,
}

/// One page's share of an output.
#[derive(Default)]
pub struct Piece {
    /// The start of its text, if that is long. `text` has the rest.
    set_aside: Spill,
    text: String,
    /// The blank nodes that RDF has made for its subject so far.
    blanks: usize,
    /// That of an output that starts with this page, if it depends on the page.
    frame: Option<Frame>,
    /// What can be written only once all pages are known.
    held: Vec<Instance>,
    /// The same, of the later parts of a large page.
    more_held: Gathering,
    /// What goes into the page as RDFa.
    marks: Vec<Mark>,
    url: String,
}

impl Piece {
    pub fn of_text(text: String) -> Self {
        Self { text, ..Self::default() }
    }

    /// That of a piece too short to have been set aside, or of a user's template.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn blanks(&self) -> usize {
        self.blanks
    }

    /// Its text within its own header and footer.
    pub fn framed(&self) -> String {
        let Frame { header, footer } = self.frame.clone().unwrap_or_default();
        format!("{header}{}{footer}", self.text)
    }
}

#[derive(Clone)]
pub struct Writer {
    format: Format,
    encoder: Encoder,
}

#[derive(Clone)]
enum Encoder {
    Shoe(Shoe),
    ShoeXml(ShoeXml),
    Shoe096(Shoe096),
    Annotated(Annotator),
    Rdf(Triples),
    Rdfa(Rdfa),
    Template(Template),
}

impl Writer {
    pub fn new(format: Format) -> Result<Self, Finding> {
        let rdf = |syntax| Encoder::Rdf(Triples::new(syntax, &[], &[]));
        let encoder = match format {
            Format::Shoe => Encoder::Shoe(Shoe::new()?),
            Format::ShoeXml => Encoder::ShoeXml(ShoeXml::new()?),
            Format::Shoe096 => Encoder::Shoe096(Shoe096::new()?),
            Format::Annotated => Encoder::Annotated(Annotator::Shoe(Shoe::new()?)),
            Format::NTriples => rdf(Syntax::NTriples),
            Format::NQuads => rdf(Syntax::NQuads),
            Format::Turtle => rdf(Syntax::Turtle),
            Format::JsonLd => rdf(Syntax::JsonLd),
            Format::RdfXml => rdf(Syntax::RdfXml),
            Format::Rdfa => Encoder::Rdfa(Rdfa(Triples::new(Syntax::NTriples, &[], &[]))),
        };
        Ok(Self { format, encoder })
    }

    /// A user's template, which writes SHOE.
    pub fn with_template(source: Arc<Source>) -> Result<Self, Finding> {
        Ok(Self { format: Format::Shoe, encoder: Encoder::Template(Template::new(source)?) })
    }

    /// The writer for claims that are made in some scopes. RDF takes its prefixes and namespaces from them.
    pub fn over(mut self, scopes: &[&Scope], namespaces: &[(OntologyName, String)]) -> Self {
        match &mut self.encoder {
            Encoder::Rdf(triples) | Encoder::Rdfa(Rdfa(triples)) => {
                *triples = Triples::new(triples.syntax, scopes, namespaces)
            }
            Encoder::Annotated(annotator) => annotator.suit(scopes, namespaces),
            Encoder::Shoe(_) | Encoder::ShoeXml(_) | Encoder::Shoe096(_) | Encoder::Template(_) => {}
        }
        self
    }

    /// Also shortens IRIs by these prefixes, if the format is RDF.
    pub fn with_prefixes(mut self, prefixes: &[(String, String)]) -> Self {
        if let Encoder::Rdf(triples) = &mut self.encoder {
            prefixes.iter().for_each(|(prefix, namespace)| triples.writer.prefix(prefix, namespace));
        }
        self
    }

    pub fn format(&self) -> Format {
        self.format
    }

    /// The name of the user's template, if it is one.
    pub fn template(&self) -> Option<&str> {
        if let Encoder::Template(template) = &self.encoder { Some(template.name()) } else { None }
    }

    /// An ontology as OWL; nothing unless the format is RDF. `number` must differ for each ontology of an output.
    pub fn outline(&self, outline: &Outline, number: usize, findings: &mut Vec<Finding>) -> Piece {
        let mut piece = Piece::default();
        if let Encoder::Rdf(triples) = &self.encoder {
            findings.extend(triples.writer.ontology(outline, number, &mut piece.text));
        }
        piece
    }

    /// What the format cannot say goes to `findings`.
    pub fn piece(&self, subject: &Subject<'_>, findings: &mut Vec<Finding>) -> Result<Piece, Finding> {
        // SHOE has no word for two keys of one thing.
        if !matches!(self.encoder, Encoder::Rdf(_) | Encoder::Rdfa(_)) && subject.claims.has_aliases() {
            let mut claims = subject.claims.clone();
            claims.drop_aliases();
            return self.piece(&Subject { claims: &claims, ..subject.clone() }, findings);
        }
        match &self.encoder {
            Encoder::Shoe(shoe) => shoe.piece(subject),
            Encoder::ShoeXml(xml) => xml.piece(subject, findings),
            Encoder::Shoe096(_) => Ok(Shoe096::piece(subject, findings)),
            Encoder::Annotated(annotator) => annotator.piece(subject),
            Encoder::Rdf(triples) => triples.piece(subject, findings),
            Encoder::Rdfa(rdfa) => rdfa.piece(subject, findings),
            Encoder::Template(template) => template.piece(subject),
        }
    }

    /// Whether [`Writer::extend`] gives for the parts of a page what [`Writer::piece`] gives for the whole.
    pub fn takes_parts(&self) -> bool {
        !matches!(self.encoder, Encoder::Annotated(_) | Encoder::Rdfa(_) | Encoder::Template(_))
    }

    /// Adds the next part of a page to a piece that has the parts before it, or is empty.
    pub fn extend(&self, piece: &mut Piece, part: Subject<'_>, findings: &mut Vec<Finding>) -> Result<(), Finding> {
        let next = self.piece(&Subject { blanks_before: piece.blanks, ..part }, findings)?;
        if piece.text.is_empty() && piece.set_aside.len() == 0 && piece.held.is_empty() {
            *piece = next;
            return Ok(());
        }
        piece.set_aside.push(std::mem::replace(&mut piece.text, next.text).as_bytes());
        next.set_aside.each_run(|run| {
            piece.set_aside.push(run);
            Ok::<(), Finding>(())
        })?;
        piece.blanks = next.blanks;
        next.held.into_iter().for_each(|instance| piece.more_held.add(instance));
        Ok(())
    }

    /// That of an output whose first piece has none of its own.
    fn frame(&self) -> Frame {
        match &self.encoder {
            Encoder::Shoe(shoe) | Encoder::ShoeXml(ShoeXml(shoe)) | Encoder::Shoe096(Shoe096(shoe)) => shoe.frame(),
            Encoder::Rdf(triples) => triples.frame(),
            Encoder::Annotated(_) | Encoder::Rdfa(_) | Encoder::Template(_) => Frame::default(),
        }
    }

    /// An output that holds the pieces of one page.
    pub fn whole(&self, pieces: impl IntoIterator<Item = Piece>) -> Result<Vec<u8>, Error> {
        let mut document = Document::new(self);
        let mut bytes = Vec::new();
        pieces.into_iter().try_for_each(|piece| document.add(piece, &mut bytes))?;
        document.finish(&mut bytes)?;
        Ok(bytes)
    }

    /// A page with its pieces put in, if the format is the page itself.
    pub fn annotate(&self, page: Original<'_>, pieces: &[Piece]) -> Vec<u8> {
        match &self.encoder {
            Encoder::Annotated(annotator) => annotator.annotate(page, pieces),
            Encoder::Rdfa(_) => Rdfa::annotate(page, pieces),
            _ => page.bytes.to_vec(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::map::gathering::tests::instances;
    use crate::map::merge;

    #[test]
    fn stencils_give_what_their_template_gives() {
        // So few keys make instances of all sizes.
        let mut all =
            [instances(&mut fastrand::Rng::with_seed(3), 400, 4), instances(&mut fastrand::Rng::with_seed(4), 30, 99)]
                .concat();
        let scope = Scope::new(Vec::new());
        for instance in &mut all {
            instance.scope = Arc::clone(&scope);
            instance
                .claims
                .retain(|claim| claim.arguments.iter().all(|it| !matches!(it, crate::model::Term::Constant(_))));
        }
        merge(&mut all);
        let claims = Claims { source: Source::new("page", ""), instances: all };
        for (format, template) in [
            (Format::Shoe, include_str!("../../../templates/shoe.html.j2")),
            (Format::ShoeXml, include_str!("../../../templates/shoe.xml.j2")),
            (Format::Shoe096, include_str!("../../../templates/shoe-0.96.html.j2")),
        ] {
            for url in ["http://e.example/1", "http://e.example/50", "http://e.example/page"] {
                let text = |writer: Writer| {
                    let piece = writer.piece(&Subject::new(&claims, url), &mut Vec::new()).unwrap();
                    String::from_utf8(writer.whole([piece]).unwrap()).unwrap()
                };
                let plain = text(Writer::with_template(Source::new("template", template)).unwrap());
                assert_eq!(text(Writer::new(format).unwrap()), plain, "{format:?}");
            }
        }
    }
}
