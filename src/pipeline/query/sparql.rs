//! Answers SPARQL over files, or over any source of claims.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::View;
use crate::catalog;
use crate::diagnostic::Observer;
use crate::diagnostic::{Error, Finding, Source};
use crate::emit::answers::{ResultFormat, Results};
use crate::input::{Access, extension};
use crate::model::ClaimSource;
use crate::open;
use crate::pipeline::load::Sources;
use crate::reason::{Canonical, Settings, Theory};
use crate::records::Summary;
use crate::sparql::{Engine, Query, is_sparql};

type Texts = Result<Vec<Arc<Source>>, Finding>;

fn is_query_file(path: &Path) -> bool {
    matches!(&*extension(path), "rq" | "sparql")
}

/// The texts of a command's SPARQL queries, and its other files; `None` if its query is no SPARQL.
pub fn split(access: &Access, query: &str, files: &[PathBuf]) -> Option<(Texts, Vec<PathBuf>)> {
    let read = |path: &Path| Ok(open::text_file(access, path)?.source);
    let first = match is_sparql(query) && !Path::new(query).is_file() {
        true => Ok(Source::new("query", query)),
        false => is_query_file(Path::new(query)).then(|| read(Path::new(query)))?,
    };
    let (more, data): (Vec<PathBuf>, Vec<PathBuf>) = files.iter().cloned().partition(|file| is_query_file(file));
    Some((std::iter::once(first).chain(more.iter().map(|file| read(file))).collect(), data))
}

/// Claims that are open to SPARQL. What one query works out is kept for the next.
pub struct Endpoint<'s> {
    engine: Engine<'s>,
    prefixes: Vec<(String, String)>,
}

impl<'s> Endpoint<'s> {
    /// `theory` is what [`View::theory`] gives for the source.
    pub fn new(source: &'s dyn ClaimSource, theory: &'s Theory, settings: &'s Settings) -> Result<Self, Finding> {
        let prefixes = catalog::prefixes(theory.ontologies(), source.scopes());
        Ok(Self { engine: Engine::new(source, theory, settings)?, prefixes })
    }

    pub fn parse(&self, text: &Arc<Source>, observer: &mut dyn Observer) -> Result<Query, Finding> {
        let query = Query::parse(text, &self.prefixes)?;
        self.engine.unknown_names(&query).into_iter().for_each(|warning| observer.finding(warning));
        Ok(query)
    }

    pub fn answer(&mut self, query: &Query) -> Result<Results, Finding> {
        Ok(Results { answer: self.engine.answer(query)?, prefixes: query.prefixes.clone() })
    }
}

/// Asks some queries of some files, and gives `take` the results of each. None is answered unless all can be
/// read, and can be written in the `format`, if there is one.
pub fn query(
    texts: &[Arc<Source>],
    sources: &Sources,
    view: &View,
    format: Option<ResultFormat>,
    observer: &mut dyn Observer,
    mut take: impl FnMut(&Results, &mut dyn Observer) -> Result<(), Error>,
) -> Result<Summary, Error> {
    let (memory, knowledge) = view.widen(sources).claims(view.complete.is_some(), observer)?;
    if knowledge.summary.is_whole() {
        let perspective = view.perspective(&memory, &knowledge.ontologies, sources, observer)?;
        let mut theory = view.over(sources).theory(&memory, &knowledge.ontologies, perspective.as_ref(), observer)?;
        if !sources.settings.is_canonical {
            name_aliases(&mut theory, &memory, texts)?;
        }
        let mut endpoint = Endpoint::new(&memory, &theory, &view.settings)?;
        let queries = texts.iter().map(|text| endpoint.parse(text, observer)).collect::<Result<Vec<_>, _>>()?;
        queries.iter().try_for_each(|query| format.map_or(Ok(()), |it| it.check(query.gives_graph())))?;
        for query in &queries {
            take(&endpoint.answer(query)?, observer)?;
            endpoint.engine.doubt(query).into_iter().for_each(|warning| observer.finding(warning));
        }
    }
    Ok(knowledge.summary)
}

/// Makes the keys that the queries name, and that a project has replaced, stand for their canonical ones.
fn name_aliases(theory: &mut Theory, source: &dyn ClaimSource, texts: &[Arc<Source>]) -> Result<(), Finding> {
    if source.predicates()?.iter().any(|(predicate, _)| predicate.symbol.is_alias()) {
        let prefixes = catalog::prefixes(theory.ontologies(), source.scopes());
        let queries = texts.iter().filter_map(|text| Query::parse(text, &prefixes).ok());
        let keys: Vec<_> = queries.flat_map(|query| super::keys_in(&query.without_prefixes())).collect();
        theory.canonical = Canonical::of_aliases(source, &keys)?;
    }
    Ok(())
}
