//! The files of the page, which are part of the binary.

use axum::extract::Path;
use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Response};

macro_rules! files {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("../web/", $name)))),*] };
}

const FILES: &[(&str, &str)] = files![
    "annotate.js",
    "answers.js",
    "api.js",
    "dom.js",
    "draft.js",
    "editor.js",
    "export.js",
    "fields.js",
    "finder.js",
    "frame.js",
    "icon.svg",
    "job.js",
    "leftout.js",
    "main.js",
    "matches.js",
    "menu.js",
    "ontologies.js",
    "pageset.js",
    "passage.js",
    "paths.js",
    "project.js",
    "pointing.js",
    "results.js",
    "revise.js",
    "saving.js",
    "scroller.js",
    "search.js",
    "site.css",
    "site.js",
    "style.css",
    "viewport.js",
    "wrap.js",
];

pub async fn index() -> Html<&'static str> {
    Html(include_str!("../web/index.html"))
}

pub async fn file(Path(name): Path<String>) -> Response {
    let kind = match name.rsplit('.').next() {
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    let found = FILES.iter().find(|(known, _)| *known == name);
    found.map(|(_, text)| ([(header::CONTENT_TYPE, kind)], *text)).ok_or(StatusCode::NOT_FOUND).into_response()
}
