//! The query operation of the SPARQL 1.1 Protocol. Nothing can be changed through it.

use axum::body::Bytes;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use sparesults::QueryResultsFormat::{Csv, Json, Tsv, Xml};

use super::{Shared, apart};
use crate::emit::Format;
use crate::emit::answers::ResultFormat::{self, Graph, Standard};
use crate::sparql::Answer;
use crate::studio::Studio;

/// The first of each kind is given to a client that takes anything.
const FORMATS: [(&str, ResultFormat); 10] = [
    ("application/sparql-results+json", Standard(Json)),
    ("application/sparql-results+xml", Standard(Xml)),
    ("text/csv", Standard(Csv)),
    ("text/tab-separated-values", Standard(Tsv)),
    ("application/json", Standard(Json)),
    ("text/turtle", Graph(Format::Turtle)),
    ("application/n-triples", Graph(Format::NTriples)),
    ("application/rdf+xml", Graph(Format::RdfXml)),
    ("application/ld+json", Graph(Format::JsonLd)),
    ("text/plain", Graph(Format::NTriples)),
];

type Refusal = (StatusCode, String);

pub async fn answer(State(studio): Shared, uri: Uri, headers: HeaderMap, body: Bytes) -> Response {
    apart(move || respond(&studio, &uri, &headers, &body).into_response()).await
}

fn respond(studio: &Studio, uri: &Uri, headers: &HeaderMap, body: &[u8]) -> Result<Response, Refusal> {
    let text = |name| headers.get(name).and_then(|value: &header::HeaderValue| value.to_str().ok());
    let query = query_of(uri, text(header::CONTENT_TYPE).unwrap_or_default(), body)?;
    let refuse = |error: crate::Error| (StatusCode::BAD_REQUEST, format!("{error}\n"));
    let results = studio.knowing(|mut known| known.sparql(&query)).map_err(refuse)?;
    let chosen = negotiate(text(header::ACCEPT).unwrap_or("*/*"), matches!(results.answer, Answer::Graph(_)));
    let (kind, format) =
        chosen.ok_or((StatusCode::NOT_ACCEPTABLE, "No type in Accept fits this kind of query.\n".into()))?;
    let mut bytes = Vec::new();
    results.write(format, &mut bytes).map_err(refuse)?;
    Ok(([(header::CONTENT_TYPE, format!("{kind}; charset=utf-8"))], bytes).into_response())
}

fn query_of(uri: &Uri, kind: &str, body: &[u8]) -> Result<String, Refusal> {
    let form = if kind.starts_with("application/x-www-form-urlencoded") { body } else { &[] };
    let pairs: Vec<_> =
        [uri.query().unwrap_or_default().as_bytes(), form].into_iter().flat_map(url::form_urlencoded::parse).collect();
    let given =
        |name: &'static str| pairs.iter().filter(move |(key, _)| key == name).map(|(_, value)| value.to_string());
    if kind.starts_with("application/sparql-update") || given("update").next().is_some() {
        return Err((StatusCode::FORBIDDEN, "This endpoint is read-only.\n".into()));
    }
    if given("default-graph-uri")
        .chain(given("named-graph-uri"))
        .any(|graph| !graph.is_empty() && !graph.starts_with("urn:x-rdflib:"))
    {
        return Err((StatusCode::BAD_REQUEST, "Name graphs in the query, with FROM or FROM NAMED.\n".into()));
    }
    let direct = kind.starts_with("application/sparql-query").then(|| String::from_utf8_lossy(body).into_owned());
    let queries: Vec<String> = given("query").chain(direct).collect();
    let [query] = queries.try_into().map_err(|_| (StatusCode::BAD_REQUEST, "Give exactly one `query`.\n".into()))?;
    Ok(query)
}

/// The format that the client likes best, of those that can hold the answer.
fn negotiate(accept: &str, is_graph: bool) -> Option<(&'static str, ResultFormat)> {
    let offers = accept.split(',').filter_map(|range| {
        let mut parts = range.split(';').map(str::trim);
        let (wanted, weight) =
            (parts.next()?, parts.find_map(|part| part.strip_prefix("q=")?.parse().ok()).unwrap_or(1.0));
        let fits = |kind: &str| {
            wanted == "*/*" || wanted.strip_suffix('*').map_or(kind == wanted, |family| kind.starts_with(family))
        };
        let found = FORMATS.into_iter().find(|(kind, format)| fits(kind) && format.check(is_graph).is_ok())?;
        (weight > 0.0).then_some((weight, found))
    });
    offers.reduce(|best: (f32, _), other| if other.0 > best.0 { other } else { best }).map(|(_, found)| found)
}
