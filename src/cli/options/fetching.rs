//! How the web is reached.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use http::{HeaderName, HeaderValue};
use url::Url;

use super::refusal;
use crate::input::web::{self, HostPattern, Options};

pub const HEADING: &str = "Fetching";

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| *seconds <= 1e6);
    seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).ok_or("give seconds, such as 2 or 0.25")
}

fn host(text: &str) -> Result<HostPattern, String> {
    HostPattern::parse(text).map_err(refusal)
}

fn header(text: &str) -> Result<(HeaderName, HeaderValue), &'static str> {
    let parsed = text.split_once(':').and_then(|(name, value)| name.trim().parse().ok().zip(value.trim().parse().ok()));
    parsed.ok_or("write it as 'Name: value'")
}

fn proxy(text: &str) -> Result<Url, String> {
    web::parse(text).map_err(|_| "write it in full, such as http://proxy.example.edu:3128".into())
}

#[derive(Args)]
pub struct Fetching {
    /// Let links and redirects lead to this host too, such as example.edu or '*.example.edu'; may be repeated
    #[arg(long, value_name = "HOST", value_parser = host, help_heading = HEADING)]
    allow_host: Vec<HostPattern>,
    /// Let fetched pages get their ontologies from this host; may be repeated
    #[arg(long, value_name = "HOST", value_parser = host, help_heading = HEADING)]
    ontology_host: Vec<HostPattern>,
    /// The pause between two requests to one host [default: 1, and 0 on this machine]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = HEADING)]
    delay: Option<Duration>,
    /// The time that a whole answer may take
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "30", help_heading = HEADING)]
    timeout: Duration,
    /// How often to try again after a failure that may pass
    #[arg(long, value_name = "N", default_value_t = Options::default().retries, help_heading = HEADING)]
    retries: u32,
    /// The size that an answer may have, after decompression
    #[arg(long, value_name = "N", default_value_t = Options::default().max_bytes, help_heading = HEADING)]
    max_bytes: usize,
    /// Send this header to the starting hosts, and to no other; may be repeated
    #[arg(long, value_name = "'NAME: VALUE'", value_parser = header, help_heading = HEADING)]
    header: Vec<(HeaderName, HeaderValue)>,
    /// Add this to the user agent, such as an address at which to reach you
    #[arg(long, value_name = "TEXT", help_heading = HEADING)]
    contact: Option<String>,
    /// Fetch through this proxy, but for the hosts in $NO_PROXY [default: $HTTPS_PROXY or $HTTP_PROXY]
    #[arg(long, value_name = "URL", value_parser = proxy, help_heading = HEADING)]
    proxy: Option<Url>,
    /// Also trust the certificate authorities in this PEM file; may be repeated
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    ca_cert: Vec<PathBuf>,
    /// Keep fetched pages in this folder [default: $SHOD_CACHE or ~/.cache/shod; for crawl, none]
    #[arg(long, value_name = "DIR", help_heading = HEADING)]
    cache: Option<PathBuf>,
    /// Neither read nor write the cache
    #[arg(long, conflicts_with_all = ["cache", "offline"], help_heading = HEADING)]
    no_cache: bool,
    /// Send no request, and take pages from the cache
    #[arg(long, help_heading = HEADING)]
    offline: bool,
    /// Do not heed robots.txt, noindex or nofollow; for a site whose owner agrees
    #[arg(long, help_heading = HEADING)]
    pub ignore_robots: bool,
}

impl Fetching {
    /// `caches` says whether the usual cache is used when none is named.
    pub fn options(&self, caches: bool) -> Options {
        let usual = || web::usual_cache().filter(|_| (caches || self.offline) && !self.no_cache);
        Options {
            delay: self.delay,
            timeout: self.timeout,
            retries: self.retries,
            max_bytes: self.max_bytes,
            user_agent: self.contact.iter().fold(web::USER_AGENT.into(), |agent, contact| format!("{agent} {contact}")),
            headers: self.header.iter().cloned().collect(),
            proxy: self.proxy.clone(),
            authorities: self.ca_cert.clone(),
            cache: self.cache.clone().or_else(usual),
            is_offline: self.offline,
            ignores_robots: self.ignore_robots,
            hosts: self.allow_host.clone(),
            ontology_hosts: self.ontology_host.clone(),
        }
    }
}
