//! One request and its answer. It is awaited in short steps, so that Ctrl-C need not wait for a server that stalls.

use std::error::Error;
use std::io;
use std::path::Path;
use std::pin::pin;
use std::sync::LazyLock;
use std::time::Instant;

use reqwest::{Certificate, Client, NoProxy, Proxy, RequestBuilder, redirect};
use tokio::runtime::{Builder, Runtime};
use url::Url;

use super::{Failure, Fetcher, Options, Response, Verdict};
use crate::diagnostic::Finding;
use crate::input::message::Head;
use crate::input::{Cancellation, unreadable};

/// Its one thread keeps the connections. Bodies are decompressed on the threads that ask for them.
static RUNTIME: LazyLock<io::Result<Runtime>> =
    LazyLock::new(|| Builder::new_multi_thread().worker_threads(1).enable_all().build());

pub fn client(options: &Options, is_secure: bool) -> Result<Client, Finding> {
    #[expect(deprecated, reason = "ring has no post-quantum key exchange, and builds with a C compiler alone")]
    let _ = rustls::crypto::ring::default_provider().install_default();
    let mut builder = Client::builder()
        .user_agent(&options.user_agent)
        .redirect(redirect::Policy::none())
        .http1_title_case_headers()
        .http1_allow_obsolete_multiline_headers_in_responses(true)
        .http1_allow_spaces_after_header_name_in_responses(true)
        .http1_ignore_invalid_headers_in_responses(true);
    let failure = |error: reqwest::Error| {
        Finding::error("unreachable", format!("cannot make requests: {}", cause(&error)))
            .advise("check `--proxy`, `--user-agent` and the system's certificates")
    };
    if let Some(proxy) = &options.proxy {
        builder = builder.proxy(Proxy::all(proxy.as_str()).map_err(failure)?.no_proxy(NoProxy::from_env()));
    }
    // Plain HTTP works on a system that has no certificates, and does not wait for them to load.
    let is_proxy_secure = || {
        let set = ["http_proxy", "HTTP_PROXY", "all_proxy", "ALL_PROXY"].into_iter().flat_map(std::env::var);
        set.chain(options.proxy.iter().map(Url::to_string)).any(|proxy| proxy.starts_with("https:"))
    };
    if !is_secure && !is_proxy_secure() {
        builder = builder.tls_certs_only([]);
    } else {
        for file in &options.authorities {
            builder = builder.tls_certs_merge(certificates(file)?);
        }
    }
    builder.build().map_err(failure)
}

fn certificates(file: &Path) -> Result<Vec<Certificate>, Finding> {
    let name = file.to_string_lossy();
    let bytes = std::fs::read(file).map_err(|cause| unreadable(&name, &cause))?;
    Certificate::from_pem_bundle(&bytes).ok().filter(|all| !all.is_empty()).ok_or_else(|| {
        Finding::error("usage", format!("`{name}` holds no certificate"))
            .advise("give `--ca-cert` a file in PEM, which has a line `-----BEGIN CERTIFICATE-----`")
    })
}

/// The deepest reason, which is the one in plain words.
fn cause(error: &dyn Error) -> String {
    let said = error.source().map_or_else(|| error.to_string(), cause);
    said.split(" (os error").next().unwrap_or(&said).to_owned()
}

/// The body is read only if the answer is a success that `wants` takes.
pub fn exchange(
    request: RequestBuilder,
    url: &Url,
    Fetcher { options, cancellation, .. }: &Fetcher,
    wants: &dyn Fn(&Head, &Url) -> bool,
) -> Result<Response, Failure> {
    let runtime = RUNTIME.as_ref().map_err(|error| broken(url, error))?;
    runtime.block_on(async {
        let (started, mut answer) = (Instant::now(), pin!(receive(request, url, options.max_bytes, wants)));
        while let Some(left) = options.timeout.checked_sub(started.elapsed()) {
            if let Ok(result) = tokio::time::timeout(left.min(Cancellation::GLANCE), &mut answer).await {
                return result;
            }
            if cancellation.is_cancelled() {
                return Err(Cancellation::finding().into());
            }
        }
        let message = format!("the server did not finish its answer in {} s", options.timeout.as_secs_f64());
        Err(Failure::new("timeout", url, message, "try again later, or raise `--timeout`"))
    })
}

async fn receive(
    request: RequestBuilder,
    url: &Url,
    most: usize,
    wants: &dyn Fn(&Head, &Url) -> bool,
) -> Result<Response, Failure> {
    let mut answer = request.send().await.map_err(|error| broken(url, &error))?;
    let mut head = Head { status: answer.status().as_u16(), ..Head::default() };
    for (name, value) in answer.headers().iter().filter(|(name, _)| *name != "transfer-encoding") {
        head.note(name.as_str(), &String::from_utf8_lossy(value.as_bytes()));
    }
    let mut body = Vec::new();
    if head.status / 100 == 2 {
        if !head.is_from_firewall && !wants(&head, url) {
            let failure = Failure::new("not-a-page", url, "this is no page".into(), "link to a page instead");
            return Err(Failure { verdict: Verdict::Unwanted, ..failure });
        }
        let promised = answer.content_length().unwrap_or(0);
        while promised <= most as u64 && body.len() <= most {
            match answer.chunk().await.map_err(|error| broken(url, &error))? {
                Some(chunk) => body.extend_from_slice(&chunk),
                None if head.encodings.is_empty() => {
                    return Ok(Response { url: url.clone(), head, body, is_diverted: false });
                }
                // The client undoes only gzip and Brotli, since it knows one of the two forms of deflate.
                None => match head.decode_within(&body, most).map_err(|error| broken(url, &error))? {
                    Some(plain) if plain.is_cut => return Err(broken(url, &io::Error::other("its body is damaged"))),
                    Some(plain) => {
                        head.encodings.clear();
                        return Ok(Response { url: url.clone(), head, body: plain.bytes, is_diverted: false });
                    }
                    None => break,
                },
            }
        }
        let message = format!("the answer is longer than {most} bytes");
        return Err(Failure::new("too-large", url, message, "if it is a page, raise `--max-bytes`"));
    }
    Ok(Response { url: url.clone(), head, body, is_diverted: false })
}

fn broken(url: &Url, error: &dyn Error) -> Failure {
    let message = format!("the request failed: {}", cause(error));
    if message.contains("certificate") {
        return Failure::new(
            "unreachable",
            url,
            message,
            "if the site has an authority of its own, give it with `--ca-cert`",
        );
    }
    let failure = Failure::new("unreachable", url, message, "check the address and the network, or try again later");
    Failure { verdict: Verdict::Passing, ..failure }
}
