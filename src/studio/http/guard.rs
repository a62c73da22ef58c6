//! Who may ask, and what a browser may do with the answer.
//!
//! Any site that the user visits can send requests to loopback, and can point its own name at it. So a request must name
//! this server as its Host, come from no other Origin, and carry the token, which only the printed address holds. The
//! token is in no cookie, since a browser sends cookies to every port of a host.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::{Request, State};
use axum::http::{HeaderMap, HeaderValue, StatusCode, Uri, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use crate::input::digest;

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
    frame-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
/// For a legacy page. It keeps its origin so that the studio can read the frame, and runs no script that could use it.
pub const FRAME_POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'; \
    frame-ancestors 'self'; sandbox allow-same-origin";

pub struct Guard {
    pub port: u16,
    pub token: String,
    /// How long a request may take. Work keeps a shorter limit itself, and says more when it stops.
    pub patience: Duration,
}

impl Guard {
    fn refusal(&self, headers: &HeaderMap, uri: &Uri) -> Option<(StatusCode, &'static str)> {
        let text = |name| headers.get(name).map(|value: &HeaderValue| value.to_str().unwrap_or_default());
        let is_here = |host: &str| {
            let (name, port) = host.split_once(':').unwrap_or((host, "80"));
            ["127.0.0.1", "localhost"].contains(&name) && port == self.port.to_string()
        };
        if !text(header::HOST).is_some_and(is_here) {
            return Some((StatusCode::FORBIDDEN, "The studio answers only at the address that it printed.\n"));
        }
        if text(header::ORIGIN).is_some_and(|origin| !origin.strip_prefix("http://").is_some_and(is_here)) {
            return Some((StatusCode::FORBIDDEN, "The studio does not answer other sites.\n"));
        }
        let query = url::form_urlencoded::parse(uri.query().unwrap_or_default().as_bytes());
        let in_query = query.filter(|(name, _)| name == "token").map(|(_, value)| value).next();
        let in_header = text(header::AUTHORIZATION).and_then(|value| value.strip_prefix("Bearer "));
        // Comparing digests takes a time that says nothing about the token.
        let is_token = |given: &str| digest([given.as_bytes()]) == digest([self.token.as_bytes()]);
        let has_token =
            [in_query.as_deref(), in_header, uri.path().strip_prefix("/sparql/")].into_iter().flatten().any(is_token);
        // A browser asks for modules without the token. They are the same for everyone.
        (!has_token && !uri.path().starts_with("/web/"))
            .then_some((StatusCode::FORBIDDEN, "Open the address that `shod serve` printed: it holds the token.\n"))
    }
}

pub async fn admit(State(guard): State<Arc<Guard>>, request: Request, next: Next) -> Response {
    let late = |_| (StatusCode::REQUEST_TIMEOUT, "The request took too long.\n").into_response();
    let mut response = match guard.refusal(request.headers(), request.uri()) {
        Some(refusal) => refusal.into_response(),
        None => tokio::time::timeout(guard.patience, next.run(request)).await.unwrap_or_else(late),
    };
    let headers = response.headers_mut();
    headers.entry(header::CONTENT_SECURITY_POLICY).or_insert(HeaderValue::from_static(POLICY));
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    headers.insert(header::REFERRER_POLICY, HeaderValue::from_static("same-origin"));
    headers.insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    response
}
