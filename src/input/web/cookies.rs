//! The cookies that sites set during a job (RFC 6265). They are kept in memory alone.

use std::sync::{Mutex, MutexGuard, PoisonError};

use cookie_store::CookieStore;
use url::Url;

/// The RFC asks that this many cookies be kept, of this many bytes each.
const COOKIES: usize = 3000;
const COOKIE_BYTES: usize = 4096;

#[derive(Default)]
pub struct Cookies(Mutex<CookieStore>);

impl Cookies {
    fn store(&self) -> MutexGuard<'_, CookieStore> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes the `Set-Cookie` headers of an answer. As in a browser, one that is not valid is ignored.
    pub fn keep(&self, url: &Url, headers: &[String]) {
        for header in headers.iter().filter(|header| header.len() <= COOKIE_BYTES) {
            let mut store = self.store();
            if store.iter_any().nth(COOKIES).is_none() {
                let _ = store.parse(header, url);
            }
        }
    }

    /// Each cookie for a URL as `name=value`, those with longer paths first.
    pub fn for_url(&self, url: &Url) -> Vec<String> {
        let store = self.store();
        let mut cookies = store.matches(url);
        cookies.sort_by_key(|cookie| (std::cmp::Reverse(cookie.path.len()), cookie.name()));
        cookies.iter().map(|cookie| format!("{}={}", cookie.name(), cookie.value())).collect()
    }
}
