//! The server. Each request works on a thread of its own, so a slow one holds up no other.

mod assets;
mod guard;
mod protocol;

use std::net::{Ipv4Addr, TcpListener};
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::extract::{DefaultBodyLimit, Query, State};
use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::{MethodRouter, get, post};
use axum::{Json, Router, middleware};
use serde::de::DeserializeOwned;

use self::guard::{FRAME_POLICY, Guard};
use super::reply::{self, Reply};
use super::{
    Folder, Studio, annotate, axioms, export, frame, jobs, ontologies, passage, paths, project, search, shelf, site,
    wrap,
};
use crate::diagnostic::{Error, Finding, codes};
use crate::kb::Reader;

/// Bytes of one request.
const BODY_BYTES: usize = 4 << 20;
/// As much as a command's threads have.
pub const STACK: usize = 8 << 20;

type Shared = State<Arc<Studio>>;

/// A studio that listens, and does not yet answer.
pub struct Server {
    listener: TcpListener,
    guard: Guard,
    studio: Studio,
}

impl Server {
    /// With port 0 the system chooses one. The process is confined to `folder` from here on.
    pub fn bind(folder: &Path, kb: Option<&Path>, port: u16, time_limit: Duration) -> Result<Self, Error> {
        let failure = |cause: &dyn std::fmt::Display| {
            Finding::error("usage", format!("cannot listen on port {port}: {cause}")).advise("choose another `--port`")
        };
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(|cause| failure(&cause))?;
        let mut secret = [0; 16];
        getrandom::fill(&mut secret).map_err(|cause| failure(&cause))?;
        let guard = Guard {
            port: listener.local_addr()?.port(),
            token: format!("{:032x}", u128::from_le_bytes(secret)),
            patience: 2 * time_limit,
        };
        kb.map(Reader::open).transpose()?;
        let kb = kb.map(std::path::absolute).transpose()?;
        Ok(Self {
            listener,
            guard,
            studio: Studio {
                folder: Folder::enter(folder)?,
                jobs: Default::default(),
                kb,
                time_limit,
                shelf: Mutex::default(),
            },
        })
    }

    /// With the token.
    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/?token={}", self.guard.port, self.guard.token)
    }

    pub fn sparql_address(&self) -> String {
        format!("http://127.0.0.1:{}/sparql/{}", self.guard.port, self.guard.token)
    }

    /// Answers until the process ends.
    pub fn run(self) -> Result<(), Error> {
        let guard = middleware::from_fn_with_state(Arc::new(self.guard), guard::admit);
        let routes = routes().with_state(Arc::new(self.studio)).layer(DefaultBodyLimit::max(BODY_BYTES)).layer(guard);
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().thread_stack_size(STACK).build()?;
        self.listener.set_nonblocking(true)?;
        runtime.block_on(async {
            let listener = tokio::net::TcpListener::from_std(self.listener)?;
            // Otherwise the end of an answer may wait 40 ms for an acknowledgement.
            let listener = axum::serve::ListenerExt::tap_io(listener, |stream| _ = stream.set_nodelay(true));
            Ok(axum::serve(listener, routes).await?)
        })
    }
}

fn routes() -> Router<Arc<Studio>> {
    let api = [
        ("files", call(shelf::files)),
        ("example", call(shelf::example)),
        ("page", call(wrap::page)),
        ("wrapper", call(wrap::wrapper)),
        ("wrapper-pages", call(wrap::pages)),
        ("preview", call(wrap::preview)),
        ("name", call(wrap::name)),
        ("learn", call(wrap::learn)),
        ("extent", call(wrap::extent)),
        ("next", call(wrap::next)),
        ("follow", call(wrap::follow)),
        ("add-pages", call(wrap::add_pages)),
        ("passed-over", call(wrap::passed_over)),
        ("change", call(wrap::change)),
        ("save", call(wrap::save)),
        ("publish", call(wrap::publish)),
        ("annotations", call(annotate::read)),
        ("annotate", call(annotate::check)),
        ("annotate-save", call(annotate::save)),
        ("categories", call(search::categories)),
        ("facets", call(search::facets)),
        ("search", call(search::search)),
        ("query", call(search::query)),
        ("proof", call(search::proof)),
        ("links", call(paths::links)),
        ("paths", call(paths::paths)),
        ("terms", call(ontologies::find)),
        ("outline", call(ontologies::outline)),
        ("inferred", call(ontologies::inferred)),
        ("compare", call(ontologies::compare)),
        ("ontology-text", call(ontologies::text)),
        ("ontology-check", call(ontologies::check)),
        ("ontology-save", call(ontologies::save)),
        ("axioms", call(axioms::read)),
        ("axioms-save", call(axioms::save)),
        ("mapping-terms", call(wrap::terms)),
        ("site", call(site::site)),
        ("export", call(export::export)),
        ("project", call(project::project)),
        ("decide", call(project::decide)),
        ("name-decisions", call(project::name_decisions)),
        ("passage", call(passage::passage)),
        ("job", call(jobs::ask)),
        ("job-stop", call(jobs::stop)),
        ("job-file", post(job_file)),
    ];
    let sparql = get(protocol::answer).post(protocol::answer);
    let pages = Router::new()
        .route("/", get(assets::index))
        .route("/web/{name}", get(assets::file))
        .route("/frame", get(page_in_frame))
        .route("/sparql", sparql.clone())
        .route("/sparql/{token}", sparql);
    api.into_iter().fold(pages, |router, (name, route)| router.route(&format!("/api/{name}"), route))
}

fn call<R: DeserializeOwned + Send + 'static>(job: fn(&Studio, R) -> Reply) -> MethodRouter<Arc<Studio>> {
    post(move |State(studio): Shared, Json(request): Json<R>| {
        apart(move || match job(&studio, request) {
            Ok(answer) => Json(answer).into_response(),
            Err(error) => {
                let findings = error.findings();
                (status(&findings), Json(reply::refusal(&findings))).into_response()
            }
        })
    })
}

async fn apart(job: impl FnOnce() -> Response + Send + 'static) -> Response {
    let failed = |_| (StatusCode::INTERNAL_SERVER_ERROR, "Shod failed on this request; its terminal says where.\n");
    tokio::task::spawn_blocking(job).await.map_err(failed).into_response()
}

fn status(findings: &[Finding]) -> StatusCode {
    match findings.first().map(Finding::code) {
        Some(codes::OUTSIDE_FOLDER) => StatusCode::FORBIDDEN,
        Some("changed-outside") => StatusCode::CONFLICT,
        _ => StatusCode::BAD_REQUEST,
    }
}

async fn page_in_frame(State(studio): Shared, Query(request): Query<wrap::PageRequest>) -> Response {
    apart(move || {
        let shown = wrap::open(&studio, &request.page).map(|opened| Html(frame::render(&opened.page)));
        let shown = shown.map_err(|finding| (status(std::slice::from_ref(&finding)), finding.to_string()));
        ([(header::CONTENT_SECURITY_POLICY, FRAME_POLICY)], shown).into_response()
    })
    .await
}

async fn job_file(State(studio): Shared, Json(request): Json<jobs::Request>) -> Response {
    jobs::file(&studio, request).map_err(|finding| (StatusCode::CONFLICT, finding.message().to_owned())).into_response()
}
