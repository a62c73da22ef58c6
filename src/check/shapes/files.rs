//! Opens files of shapes.

use std::sync::Arc;

use crate::diagnostic::{Error, Finding, Observer};
use crate::input::{Access, Input, Named};
use crate::model::{Claims, Ontology};
use crate::open::{self, Language, Wanted};
use crate::page::Decoded;
use crate::rdf;
use crate::shacl::{self, ShapesFile};
use crate::wrapper::Wrapper;

/// Those that the user names, and then those of the wrappers, each once. A fault in any ends the job.
pub fn read(
    access: &Access,
    named: &[Named],
    wrappers: &[&Wrapper],
    observer: &mut dyn Observer,
) -> Result<Vec<ShapesFile>, Error> {
    let mut files = Vec::new();
    add_new(&mut files, read_all(access, named, observer)?);
    for (path, origin) in wrappers.iter().flat_map(|wrapper| &wrapper.shapes) {
        let place = |finding: Finding| finding.or_at(origin.clone());
        let own = read_all(access, &[Named::Path(path.clone())], observer);
        add_new(&mut files, own.map_err(|error| Error::Invalid(error.findings().into_iter().map(place).collect()))?);
    }
    Ok(files)
}

/// A file that is named twice would give each result of its blank shapes twice.
pub fn add_new(files: &mut Vec<ShapesFile>, more: Vec<ShapesFile>) {
    for file in more {
        if files.iter().all(|known| known.source.text() != file.source.text()) {
            files.push(file);
        }
    }
}

/// The triples of a file that has been loaded, if it uses SHACL's words. `defined` are all the job's own ontologies.
pub fn shapes_in(claims: &Claims, defined: &[Arc<Ontology>]) -> Option<ShapesFile> {
    let is_own = |ontology: &&Arc<Ontology>| ontology.origin.source.name() == claims.source.name();
    let own: Vec<Arc<Ontology>> = defined.iter().filter(is_own).cloned().collect();
    let mut all = claims.instances.iter().flat_map(|instance| &instance.claims);
    let has_shapes = all.any(shacl::speaks_shacl) || own.iter().any(|ontology| shacl::has_targets(ontology));
    has_shapes.then(|| ShapesFile { source: Arc::clone(&claims.source), triples: rdf::stated(&own, claims) })
}

fn read_all(access: &Access, named: &[Named], observer: &mut dyn Observer) -> Result<Vec<ShapesFile>, Error> {
    let mut files = Vec::new();
    for input in open::list(access, named, Wanted::ONTOLOGIES).into_inputs()? {
        input.address().into_iter().for_each(|url| access.fetcher.start_at(url));
        files.push(read_one(access, &access.fetch(input)?, observer)?);
    }
    Ok(files)
}

fn read_one(access: &Access, input: &Input, observer: &mut dyn Observer) -> Result<ShapesFile, Error> {
    let Decoded { source, mut findings, .. } = open::text(access, input, None)?;
    let Language::Rdf(syntax) = Language::of(&source) else {
        let finding = Finding::error("bad-shape", "this file is not RDF, so it holds no shapes").in_file(source.name());
        return Err(finding.advise("write SHACL in Turtle, in a file whose name ends in `.ttl`").into());
    };
    let base = input.url(None);
    let (triples, faults) = rdf::read_triples(&source, syntax, base.as_ref().map_or("file:///", |url| url.as_str()));
    findings.extend(faults);
    if findings.iter().any(Finding::is_error) {
        return Err(Error::Invalid(findings));
    }
    observer.findings(findings);
    Ok(ShapesFile { source, triples })
}
