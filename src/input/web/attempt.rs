//! One URL, without its redirects: from the cache if the server agrees, and tried again if the failure may pass.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use reqwest::header::{ACCEPT, ACCEPT_ENCODING, COOKIE, HeaderMap, HeaderValue, IF_MODIFIED_SINCE, IF_NONE_MATCH};
use reqwest::{Client, RequestBuilder};
use rustc_hash::FxHashMap;
use url::Url;

use super::cache::Slot;
use super::cookies::Cookies;
use super::host::{Host, LONGEST_PAUSE, retry_after};
use super::{Failure, Fetcher, Request, Response, Verdict, wire};
use crate::diagnostic::{Finding, codes};
use crate::input::digest;
use crate::input::message::Validators;

/// The wait before the first retry, which doubles for each one after it.
const BACKOFF: Duration = Duration::from_millis(500);
/// A server that has an ontology as RDF, and a page about it, is asked for the first.
const ONTOLOGY_TYPES: &str = "text/turtle, application/rdf+xml, application/ld+json;q=0.9, */*;q=0.5";

#[derive(Default)]
pub struct Connections {
    hosts: Mutex<FxHashMap<url::Origin, Arc<Host>>>,
    cookies: Cookies,
    /// For HTTP, and for HTTPS.
    clients: [OnceLock<Result<Client, Finding>>; 2],
}

impl Fetcher {
    pub(super) fn ask(&self, url: &Url, request: Request<'_>, heeds_robots: bool) -> Result<Response, Failure> {
        let host = self.host(url);
        if heeds_robots {
            let plain = Request { is_ontology: request.is_ontology, is_for_rules: true, ..Request::default() };
            host.check(url, |rules| self.follow(&rules, plain, false))?;
        }
        self.through_cache(url, &host, request)
    }

    pub(super) fn cookies_for(&self, url: &Url) -> Vec<String> {
        self.connections.cookies.for_url(url)
    }

    /// Those that the robots.txt of a URL's host names, if that is heeded.
    pub fn sitemaps(&self, url: &Url) -> Vec<Url> {
        if self.options.ignores_robots || self.options.is_offline {
            return Vec::new();
        }
        let request = Request { is_for_rules: true, ..Request::default() };
        self.host(url).sitemaps(url, |rules| self.follow(&rules, request, false))
    }

    fn host(&self, url: &Url) -> Arc<Host> {
        let mut hosts = self.connections.hosts.lock().unwrap_or_else(PoisonError::into_inner);
        Arc::clone(hosts.entry(url.origin()).or_insert_with(|| Arc::new(Host::new(url, self.options.delay))))
    }

    fn through_cache(&self, url: &Url, host: &Host, request: Request<'_>) -> Result<Response, Failure> {
        let slot = self.options.cache.as_ref().map(|folder| Slot::new(folder, &self.cache_key(url)));
        let cached = slot.as_ref().and_then(Slot::get);
        if self.options.is_offline {
            let help = "run once without `--offline`, with the same `--cache` and `--header`";
            return cached
                .ok_or_else(|| Failure::new(codes::OFFLINE, url, "this page is not in the cache".into(), help));
        }
        let cached = cached.filter(|cached| cached.head.status == 200);
        // A cache that lacks the page has to be given its body.
        let known = match &slot {
            Some(_) => cached.as_ref().map(|cached| cached.head.validators.clone()),
            None => (request.known)(url),
        };
        let response = self.with_retries(url, host, request, &known.unwrap_or_default())?;
        let is_lasting = matches!(response.head.status, 200..=303 | 307 | 308 | 404 | 410);
        if let Some(slot) = slot.filter(|_| is_lasting && !response.head.is_challenge(&response.body)) {
            slot.put(&response);
        }
        Ok(cached.filter(|_| response.is_unchanged()).unwrap_or(response))
    }

    /// What one login was shown is not shown to another.
    fn cache_key(&self, url: &Url) -> String {
        let login = self.starts.login(url);
        let headers = self.options.headers.iter().filter(|_| login.is_some());
        let headers = headers.flat_map(|(name, value)| [name.as_ref(), value.as_bytes()]);
        let user = login.iter().flatten().map(|(user, _)| user.as_bytes());
        digest([url.as_str().as_bytes()].into_iter().chain(user).chain(headers))
    }

    fn with_retries(
        &self,
        url: &Url,
        host: &Host,
        request: Request<'_>,
        known: &Validators,
    ) -> Result<Response, Failure> {
        let mut tried = 0;
        loop {
            host.wait_for_turn(&self.cancellation)?;
            let result = wire::exchange(self.build(url, request, known)?, url, self, request.wants);
            if let Ok(response) = &result {
                self.connections.cookies.keep(url, &response.head.cookies);
            }
            let (verdict, asked) = match &result {
                Ok(response) if response.head.status < 400 => return result,
                Ok(response) => {
                    (Failure::of_status(response).verdict, response.head.retry_after.as_deref().and_then(retry_after))
                }
                Err(failure) => (failure.verdict, None),
            };
            if verdict != Verdict::Passing || asked.is_some_and(|asked| asked > LONGEST_PAUSE) {
                return result;
            }
            asked.inspect(|&asked| host.pause(asked));
            if tried == self.options.retries {
                return result;
            }
            let backoff = BACKOFF.saturating_mul(2u32.saturating_pow(tried)).min(LONGEST_PAUSE);
            self.cancellation.sleep_until(std::time::Instant::now() + asked.unwrap_or(backoff))?;
            tried += 1;
        }
    }

    fn build(&self, url: &Url, request: Request<'_>, known: &Validators) -> Result<RequestBuilder, Failure> {
        let is_secure = url.scheme() == "https";
        let client =
            self.connections.clients[usize::from(is_secure)].get_or_init(|| wire::client(&self.options, is_secure));
        let mut builder = client.as_ref().map_err(Clone::clone)?.get(url.clone());
        let accepted = request.is_ontology.then_some(ONTOLOGY_TYPES);
        let own =
            [(IF_NONE_MATCH, known.tag.as_deref()), (IF_MODIFIED_SINCE, known.modified.as_deref()), (ACCEPT, accepted)];
        for (name, value) in own.into_iter().filter_map(|(name, value)| Some((name, value?))) {
            builder = builder.header(name, value);
        }
        let login = self.starts.login(url);
        let mut headers = if login.is_some() { self.options.headers.clone() } else { HeaderMap::new() };
        if let Some((user, password)) = login.flatten() {
            builder = builder.basic_auth(user, password);
        }
        headers.entry(ACCEPT_ENCODING).or_insert(HeaderValue::from_static("gzip, deflate, br"));
        add_cookies(&mut headers, self.cookies_for(url));
        Ok(builder.headers(headers))
    }
}

/// The cookies that a site has set take the place of those of the same names that the user gave.
fn add_cookies(headers: &mut HeaderMap, mut cookies: Vec<String>) {
    if cookies.is_empty() {
        return;
    }
    let name = |cookie: &str| cookie.split('=').next().unwrap_or_default().to_owned();
    let names: Vec<String> = cookies.iter().map(|cookie| name(cookie)).collect();
    let given = headers.get_all(COOKIE).iter().filter_map(|value| value.to_str().ok());
    let given = given.flat_map(|value| value.split(';')).map(str::trim);
    cookies.extend(given.filter(|cookie| !names.contains(&name(cookie))).map(String::from));
    if let Ok(value) = HeaderValue::from_bytes(cookies.join("; ").as_bytes()) {
        headers.insert(COOKIE, value);
    }
}
