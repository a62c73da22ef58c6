//! Which hosts may be asked, and which of them are given the user's credentials.

use std::sync::{PoisonError, RwLock};

use percent_encoding::percent_decode_str;
use url::Url;

use crate::diagnostic::{Finding, quoted};

/// `example.edu`, `example.edu:8080`, `*.example.edu` or `*`.
#[derive(Clone, Debug)]
pub struct HostPattern {
    host: String,
    port: Option<u16>,
}

impl HostPattern {
    pub fn parse(text: &str) -> Result<Self, Finding> {
        let bare = text.split_once("://").map_or(text, |(_, rest)| rest).trim_end_matches('/');
        let (host, port) = match bare.rsplit_once(':').and_then(|(host, port)| Some((host, port.parse().ok()?))) {
            Some((host, port)) => (host, Some(port)),
            None => (bare, None),
        };
        let (wild, name) = host.split_at(if host.starts_with("*.") { 2 } else { usize::from(host == "*") });
        match url::Host::parse(name) {
            _ if host == "*" => Ok(Self { host: host.into(), port }),
            Ok(name) => Ok(Self { host: format!("{wild}{name}"), port }),
            Err(_) => Err(Finding::error("usage", format!("{} is not a host", quoted(text)))
                .advise("write it as example.edu, example.edu:8080, '*.example.edu' or '*'")),
        }
    }

    pub fn matches(&self, url: &Url) -> bool {
        let host = url.host_str().unwrap_or_default();
        let is_host = match self.host.strip_prefix('*') {
            Some(end) => host.ends_with(end) || Some(host) == end.strip_prefix('.'),
            None => host == self.host,
        };
        is_host && self.port.is_none_or(|port| url.port_or_known_default() == Some(port))
    }
}

/// A user's name and password.
pub type Login = (String, Option<String>);

/// The hosts of the URLs that the user named.
#[derive(Debug, Default)]
pub struct Starts(RwLock<Vec<(Url, Option<Login>)>>);

impl Starts {
    pub fn add(&self, url: &Url) {
        let plain = |text: &str| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let login = (!url.username().is_empty()).then(|| (plain(url.username()), url.password().map(plain)));
        let mut starts = self.0.write().unwrap_or_else(PoisonError::into_inner);
        match starts.iter_mut().find(|(start, _)| start.origin() == url.origin()) {
            Some((_, known)) => *known = login.or(known.take()),
            None => starts.push((bare(url), login)),
        }
    }

    /// A site is one with or without `www.`, and by HTTP or HTTPS; another port is another site.
    pub fn have(&self, url: &Url) -> bool {
        fn site(url: &Url) -> (Option<&str>, Option<u16>) {
            (url.host_str().map(|host| host.strip_prefix("www.").unwrap_or(host)), url.port())
        }
        self.0.read().unwrap_or_else(PoisonError::into_inner).iter().any(|(start, _)| site(start) == site(url))
    }

    /// `None` if a URL is not to be given credentials: only the very host is, and never by a less safe scheme.
    pub fn login(&self, url: &Url) -> Option<Option<Login>> {
        let is_same = |start: &Url| {
            (start.host(), start.port()) == (url.host(), url.port())
                && [start.scheme(), "https"].contains(&url.scheme())
        };
        let starts = self.0.read().unwrap_or_else(PoisonError::into_inner);
        starts.iter().find(|(start, _)| is_same(start)).map(|(_, login)| login.clone())
    }
}

/// A URL as it is asked for and shown: without a fragment or a password.
pub fn bare(url: &Url) -> Url {
    let mut url = url.clone();
    url.set_fragment(None);
    let _ = (url.set_username(""), url.set_password(None));
    url
}

pub fn is_web(url: &Url) -> bool {
    matches!(url.scheme(), "http" | "https")
}

/// The host with its port, if that is not the usual one.
pub fn authority(url: &Url) -> &str {
    &url[url::Position::BeforeHost..url::Position::AfterPort]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn url(text: &str) -> Url {
        Url::parse(text).unwrap()
    }

    #[test]
    fn credentials_stay_with_the_very_host_and_never_go_back_to_http() {
        let starts = Starts::default();
        starts.add(&url("https://ada:p%40ss@a.example/x"));
        assert_eq!(starts.login(&url("https://a.example/y")), Some(Some(("ada".into(), Some("p@ss".into())))));
        for other in ["http://a.example/", "https://www.a.example/"] {
            assert!(starts.have(&url(other)) && starts.login(&url(other)).is_none(), "{other}");
        }
        for other in ["https://a.example:8443/", "https://a.example.b.example/", "https://a.example@b.example/"] {
            assert!(!starts.have(&url(other)) && starts.login(&url(other)).is_none(), "{other}");
        }
    }

    #[test]
    fn a_pattern_matches_whole_labels() {
        let matches = |pattern, text| HostPattern::parse(pattern).unwrap().matches(&url(text));
        assert!(matches("*.A.example", "http://b.a.example/") && matches("*.a.example", "http://a.example/"));
        assert!(matches("a.example:443", "https://a.example/") && matches("*", "http://[::1]:9/"));
        assert!(!matches("*.a.example", "http://ba.example/") && !matches("a.example:81", "http://a.example/"));
    }
}
