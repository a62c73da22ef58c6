//! Good manners towards one host: its robots.txt (RFC 9309), and a pause between requests.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use percent_encoding::percent_decode;
use texting_robots::Robot;
use url::Url;

use super::{Failure, Response, Verdict};
use crate::diagnostic::Finding;
use crate::input::Cancellation;
use crate::input::robots::AGENT;

/// The RFC asks that this much be read.
const ROBOTS_BYTES: usize = 512 << 10;
const ROBOTS_LIFE: Duration = Duration::from_secs(24 * 60 * 60);
/// After this long a robots.txt that could not be fetched is tried again.
const FAILURE_LIFE: Duration = Duration::from_secs(60);
/// The longest pause that a server can ask for, by `Crawl-delay` or `Retry-After`.
pub const LONGEST_PAUSE: Duration = Duration::from_secs(120);

type Rules = Result<Option<Arc<Robot>>, Failure>;

pub struct Host {
    /// The pause between requests, and when the next may start.
    pace: Mutex<(Duration, Instant)>,
    /// With the time until which they hold.
    rules: Mutex<Option<(Rules, Instant)>>,
}

impl Host {
    /// Unless a delay is given it is a second, and none on the user's own machine.
    pub fn new(url: &Url, delay: Option<Duration>) -> Self {
        let is_own = match url.host() {
            Some(url::Host::Ipv4(address)) => address.is_loopback(),
            Some(url::Host::Ipv6(address)) => address.is_loopback(),
            _ => url.host_str() == Some("localhost"),
        };
        let delay = delay.unwrap_or(Duration::from_secs((!is_own).into()));
        Self { pace: Mutex::new((delay, Instant::now())), rules: Mutex::default() }
    }

    pub fn wait_for_turn(&self, cancellation: &Cancellation) -> Result<(), Finding> {
        loop {
            let mut pace = self.pace.lock().unwrap_or_else(PoisonError::into_inner);
            let ((delay, next), now) = (*pace, Instant::now());
            if next <= now {
                pace.1 = now + delay;
                return Ok(());
            }
            drop(pace);
            cancellation.sleep_until(next)?;
        }
    }

    /// Holds back every request to this host.
    pub fn pause(&self, length: Duration) {
        let mut pace = self.pace.lock().unwrap_or_else(PoisonError::into_inner);
        pace.1 = pace.1.max(Instant::now() + length);
    }

    /// `fetch` gets the robots.txt if it is not known, while the other requests to this host wait.
    fn rules(&self, url: &Url, fetch: impl FnOnce(Url) -> Result<Response, Failure>) -> Rules {
        let mut known = self.rules.lock().unwrap_or_else(PoisonError::into_inner);
        known.take_if(|(_, until)| *until < Instant::now());
        let (rules, _) = known.get_or_insert_with(|| {
            let rules = url.join("/robots.txt").map_or(Ok(None), |address| self.read(fetch(address)));
            let life = if rules.is_ok() { ROBOTS_LIFE } else { FAILURE_LIFE };
            (rules, Instant::now() + life)
        });
        rules.clone()
    }

    pub fn sitemaps(&self, url: &Url, fetch: impl FnOnce(Url) -> Result<Response, Failure>) -> Vec<Url> {
        let robot = self.rules(url, fetch).ok().flatten();
        robot.iter().flat_map(|robot| &robot.sitemaps).filter_map(|address| url.join(address).ok()).collect()
    }

    /// Refuses a URL that robots.txt bars.
    pub fn check(&self, url: &Url, fetch: impl FnOnce(Url) -> Result<Response, Failure>) -> Result<(), Failure> {
        // A rule means these two signs themselves only by their escapes.
        let escaped = url.as_str().replace('*', "%2A").replace('$', "%24");
        match self.rules(url, fetch) {
            Ok(Some(robot)) if !robot.allowed(&String::from_utf8_lossy(&normalised(escaped.as_bytes()))) => {
                let help = "if the site is yours, or its owner agrees, add `--ignore-robots`";
                let failure = Failure::new("robots", url, "the site's robots.txt bars this page".into(), help);
                Err(Failure { verdict: Verdict::Barred, ..failure })
            }
            Ok(_) => Ok(()),
            Err(Failure { finding, .. }) => {
                let message = format!("{} (for the site's robots.txt, which is asked for first)", finding.message());
                Err(Failure::new(finding.code(), url, message, finding.help().unwrap_or_default()))
            }
        }
    }

    /// A file that is not there bars nothing, and one that cannot be reached bars everything.
    fn read(&self, fetched: Result<Response, Failure>) -> Rules {
        let body = match fetched {
            Ok(response) => response.body,
            Err(Failure { verdict: Verdict::Gone | Verdict::Refused, .. }) => return Ok(None),
            Err(failure) if failure.finding.code() == "redirects" => return Ok(None),
            Err(failure) => return Err(failure),
        };
        let text = &normalised(&body[..body.len().min(ROBOTS_BYTES)]);
        let robot = Robot::new(AGENT, text.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(text)).map_err(|error| {
            let finding = Finding::error("robots", format!("the rules cannot be read: {error}"));
            finding.advise("if the site's owner agrees, add `--ignore-robots`")
        })?;
        if let Some(delay) = robot.delay.and_then(|seconds| Duration::try_from_secs_f32(seconds).ok()) {
            let mut pace = self.pace.lock().unwrap_or_else(PoisonError::into_inner);
            pace.0 = pace.0.max(delay.min(LONGEST_PAUSE));
            pace.1 = Instant::now() + pace.0;
        }
        Ok(Some(robot.into()))
    }
}

/// The wait that `Retry-After` asks for, in seconds or as a date.
pub fn retry_after(value: &str) -> Option<Duration> {
    value.parse().map(Duration::from_secs).ok().or_else(|| {
        let moment = jiff::fmt::rfc2822::DateTimeParser::new().parse_timestamp(value).ok()?;
        let moment = SystemTime::UNIX_EPOCH + Duration::from_secs(moment.as_second().try_into().ok()?);
        Some(moment.duration_since(SystemTime::now()).unwrap_or_default())
    })
}

/// In the one spelling in which RFC 9309 compares paths: `%7E` as `~`, `%c3` as `%C3`, and `$` as `%24` unless it ends a rule.
fn normalised(text: &[u8]) -> Vec<u8> {
    let mut plain = Vec::with_capacity(text.len());
    let mut rest = text;
    while !rest.is_empty() {
        let mut length = 1;
        match rest {
            [b'%', high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => {
                length = 3;
                match percent_decode(&rest[..3]).next() {
                    Some(byte) if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) => plain.push(byte),
                    _ => plain.extend(rest[..3].to_ascii_uppercase()),
                }
            }
            [b'$', next, ..] if !next.is_ascii_whitespace() && *next != b'#' => plain.extend(b"%24"),
            _ => plain.push(rest[0]),
        }
        rest = &rest[length..];
    }
    plain
}
