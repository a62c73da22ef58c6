//! Where `next` and `follow` lead. A page from the web leads only to the web, a local page to the files near it, and
//! a page of an archive nowhere, since the archive holds all that there is.

use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;
use url::Url;

use crate::diagnostic::{Finding, Origin, quoted};
use crate::input::web::{self, Request, Response};
use crate::input::{Access, Input, Provenance, tidy};
use crate::pipeline::settings::Settings;
use crate::wrapper::Wrapper;

/// A link that a wrapper found.
pub struct Link {
    pub url: String,
    /// The place in the wrapper's family of the one that is to read it; `None` for the same wrapper.
    pub wrapper: Option<usize>,
    pub origin: Option<Origin>,
}

/// A page to go to.
pub struct Step {
    pub wrapper: usize,
    pub is_next: bool,
    url: Url,
    /// The file that stands for the URL, if one does.
    file: Option<Input>,
}

/// What tells a page from others, whatever it is called.
pub fn identity(input: &Input) -> String {
    let path = input.path.as_deref().filter(|_| input.provenance() == Provenance::Local);
    path.and_then(|path| path.canonicalize().ok()).map_or_else(|| input.name(), |path| path.display().to_string())
}

impl Step {
    pub fn identity(&self) -> String {
        self.file.as_ref().map_or_else(|| self.url.to_string(), identity)
    }

    pub fn take(&self, access: &Access) -> Result<Input, Finding> {
        match &self.file {
            Some(file) => access.read_as(file, self.url.as_str()),
            None => {
                access.fetcher.fetch(&self.url, Request::default()).map(Response::into_input).map_err(|it| it.finding)
            }
        }
    }
}

/// A page whose links are to be followed.
pub struct Departure<'a> {
    pub input: &'a Input,
    pub wrapper: &'a Wrapper,
    /// Its wrapper's place in the family.
    pub number: usize,
    pub settings: &'a Settings,
}

impl Departure<'_> {
    pub fn step(&self, link: Link) -> Result<Step, Finding> {
        let placed = |finding: Finding| match &link.origin {
            Some(origin) => finding.at(origin.clone()),
            None => finding.in_file(self.input.name()),
        };
        let refusal = |why: &str| Finding::warning("off-site", format!("{} is not followed: {why}", quoted(&link.url)));
        let url = Url::parse(&link.url).map_err(|error| placed(refusal(&error.to_string())))?;
        let (url, wrapper) = (web::bare(&url), link.wrapper.unwrap_or(self.number));
        let file = self.file_for(&url);
        Err(placed(match file {
            Some(file) if file.path.as_ref().is_some_and(|path| path.is_file()) => {
                return Ok(Step { wrapper, is_next: link.wrapper.is_none(), url, file: Some(file) });
            }
            _ if self.settings.access.fetcher.reaches(&url) => {
                return Ok(Step { wrapper, is_next: link.wrapper.is_none(), url, file: None });
            }
            Some(file) => {
                Finding::error("broken-link", format!("this link leads to `{}`, which is not there", file.name()))
                    .advise("save that page too; or, to fetch it, name its host with `--allow-host`")
            }
            None if web::is_web(&url) => refusal("it is not on a starting host")
                .advise(format!("to fetch from there, add `--allow-host {}`", web::authority(&url))),
            None if self.input.provenance() == Provenance::Local && url.scheme() == "file" => {
                refusal("it leads out of the working folder and those of the page and the wrapper")
                    .advise("run from a folder that holds it")
            }
            None => refusal("only http: and https: addresses are").advise("narrow the field with `regex` or `having`"),
        }))
    }

    /// The file that stands to a local page as a URL stands to that page's own.
    fn file_for(&self, url: &Url) -> Option<Input> {
        let path = self.input.path.as_deref().filter(|_| self.input.provenance() == Provenance::Local)?;
        let own = self.settings.url_of(self.input, self.wrapper).ok()?;
        let way = Url::parse(own.as_str()).ok()?.join("./").ok()?.make_relative(&url.join("./").ok()?)?;
        let name = url.path_segments()?.next_back().filter(|name| !name.is_empty()).unwrap_or("index.html");
        let query = url.query().map(|query| format!("?{query}")).unwrap_or_default();
        let plain = |text: &str| PathBuf::from(&*percent_decode_str(text.trim_start_matches('/')).decode_utf8_lossy());
        let mut target = tidy(&path.parent()?.join(plain(&way)).join(plain(&format!("{name}{query}"))));
        if target.is_dir() {
            target.push("index.html");
        }
        let root = tidy(path.ancestors().nth(self.input.relative.components().count()).unwrap_or(Path::new("")));
        let beside = tidy(Path::new(self.wrapper.source.name()).parent().unwrap_or(Path::new("")));
        let real = target.ancestors().map(tidy).find_map(|path| path.canonicalize().ok())?;
        let holds = |folder: &Path| folder.canonicalize().is_ok_and(|folder| real.starts_with(folder));
        let folder = [root.as_path(), Path::new("."), &beside].into_iter().find(|folder| holds(folder))?;
        let mut file = Input::file(&target);
        if let Ok(relative) = real.strip_prefix(folder.canonicalize().ok()?) {
            file.relative = relative.into();
        }
        Some(file)
    }
}
