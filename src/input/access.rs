//! The one way to an input's bytes, so that no reader can pass by the fence or the options for fetching.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use super::web::{self, Fetcher};
use super::{Cancellation, Fence, GZIP, Held, Input, Provenance, Supply, read_limited, unreadable, zstd};
use crate::diagnostic::Finding;

/// What a job may reach, and what may stop it.
#[derive(Clone, Debug)]
pub struct Access {
    pub fence: Fence,
    pub fetcher: Arc<Fetcher>,
    pub cancellation: Cancellation,
}

impl Default for Access {
    fn default() -> Self {
        Self::new(Fence::Anywhere, web::Options::default(), Cancellation::default())
    }
}

impl Access {
    pub fn new(fence: Fence, fetching: web::Options, cancellation: Cancellation) -> Self {
        Self { fence, fetcher: Arc::new(Fetcher::new(fetching, cancellation.clone())), cancellation }
    }

    /// For work on texts that are in memory and name no file.
    pub fn to_no_file() -> Self {
        Self { fence: Fence::Nowhere, ..Self::default() }
    }

    /// The same files, and nothing on the web.
    pub fn offline(&self) -> Self {
        let fetching = web::Options { is_offline: true, ..web::Options::default() };
        Self::new(self.fence.clone(), fetching, self.cancellation.clone())
    }

    /// An input that is at a URL, with its bytes and its server's headers. Any other input stays as it is.
    pub fn fetch(&self, input: Input) -> Result<Input, Finding> {
        match input.address() {
            Some(url) => self.fetcher.get(url),
            None => Ok(input),
        }
    }

    /// An input's bytes, decompressed if they are gzip or zstd.
    pub fn read(&self, input: &Input) -> Result<Vec<u8>, Finding> {
        let bytes = input.accept(match (&input.supply, &input.path) {
            (Supply::Web(url), _) => return self.read(&self.fetcher.get(url)?),
            (Supply::Held(held), _) => held.head.decode(&held.body).map(|plain| {
                let plain = plain?;
                if plain.is_cut {
                    held.cut.get_or_init(|| ());
                }
                Some(plain.bytes)
            }),
            (Supply::Local, Some(path)) => {
                let file = self.file(path)?;
                file.metadata().and_then(|found| read_limited(&file, found.len()))
            }
            (Supply::Local, None) => read_limited(self.stream(input)?, 0),
        })?;
        if zstd::is_start(&bytes) {
            return input.accept(read_limited(zstd::Frames::new(&bytes[..]), 0));
        }
        if !bytes.starts_with(GZIP) {
            return Ok(bytes);
        }
        input.accept(read_limited(flate2::read::MultiGzDecoder::new(&bytes[..]), 0))
    }

    pub fn read_file(&self, path: impl AsRef<Path>) -> Result<Vec<u8>, Finding> {
        self.read(&Input::file(path.as_ref()))
    }

    /// An input's bytes as they lie, for what is too large to read at once.
    pub fn stream(&self, input: &Input) -> Result<Box<dyn Read + Send>, Finding> {
        Ok(match (&input.supply, &input.path) {
            (Supply::Web(url), _) => return self.stream(&self.fetcher.get(url)?),
            (Supply::Held(held), _) => Box::new(io::Cursor::new(Body(Arc::clone(held)))),
            (Supply::Local, Some(path)) => Box::new(self.file(path)?),
            (Supply::Local, None) => {
                self.fence.admit(Path::new(""))?;
                Box::new(io::stdin())
            }
        })
    }

    pub fn file(&self, path: &Path) -> Result<File, Finding> {
        self.fence.admit(path)?;
        File::open(path).map_err(|cause| unreadable(&path.to_string_lossy(), &cause))
    }

    /// A local file, read, as the page at a URL that a link gave.
    pub fn read_as(&self, file: &Input, url: &str) -> Result<Input, Finding> {
        let held = Held { url: Some(url.into()), ..Held::new(Provenance::Local, self.read(file)?) };
        Ok(held.named(file.path.clone(), file.relative.clone()))
    }
}

struct Body(Arc<Held>);

impl AsRef<[u8]> for Body {
    fn as_ref(&self) -> &[u8] {
        &self.0.body
    }
}
