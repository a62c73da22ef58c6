//! Where `next` and `follow` lead. A page from the web leads only to the web, a local page to the files near it, and
//! a page of an archive nowhere, since the archive holds all that there is.

use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;
use url::Url;

use super::{Reader, Walk};
use crate::diagnostic::{Finding, codes, quoted};
use crate::input::web::{self, Request, Response};
use crate::input::{Access, Input, Provenance, tidy};
use crate::records::Link;

/// A wrapper's way to a page.
#[derive(Clone)]
pub struct Step {
    /// Its number in the walk.
    pub wrapper: usize,
    pub is_next: bool,
    pub target: Target,
}

#[derive(Clone)]
pub enum Target {
    /// `url` is the one that a link gave it.
    File {
        file: Input,
        url: Option<Url>,
    },
    Web(Url),
}

/// What tells a page from others, whatever it is called.
pub fn identity(input: &Input) -> String {
    let path = input.path.as_deref().filter(|_| input.provenance() == Provenance::Local);
    path.and_then(|path| path.canonicalize().ok()).map_or_else(|| input.name(), |path| path.display().to_string())
}

impl Target {
    pub fn of_named(input: &Input) -> Self {
        let url = (input.provenance() == Provenance::Web).then(|| Url::parse(&input.name()).ok()).flatten();
        url.map_or_else(|| Target::File { file: input.clone(), url: None }, Target::Web)
    }

    pub fn reach(&self, access: &Access) -> Result<Input, Finding> {
        match self {
            Target::File { file, url: Some(url) } => access.read_as(file, url.as_str()),
            Target::File { file, url: None } => Ok(file.clone()),
            Target::Web(url) => {
                access.fetcher.fetch(url, Request::default()).map(Response::into_input).map_err(|it| it.finding)
            }
        }
    }

    pub fn identity(&self) -> String {
        match self {
            Target::File { file, .. } => identity(file),
            Target::Web(url) => url.to_string(),
        }
    }
}

/// A page whose links are to be followed, and the wrapper that found them.
pub struct LinkOrigin<'a> {
    pub reader: &'a Reader<'a>,
    pub walk: &'a Walk<'a>,
}

impl LinkOrigin<'_> {
    pub fn step(&self, link: Link) -> Result<Step, Finding> {
        let target = self.target(&link.url).map_err(|finding| match link.origin {
            Some(origin) => finding.at(origin),
            None => finding.in_file(self.reader.input.name()),
        })?;
        let wrapper = self.walk.wrappers.target(self.reader.number, link.wrapper);
        Ok(Step { wrapper, is_next: link.wrapper.is_none(), target })
    }

    fn target(&self, link: &str) -> Result<Target, Finding> {
        let refusal = |why: &str| Finding::warning(codes::OFF_SITE, format!("{} is not followed: {why}", quoted(link)));
        let url = web::bare(&Url::parse(link).map_err(|error| refusal(&error.to_string()))?);
        match self.file_for(&url) {
            Some(file) if file.path.as_ref().is_some_and(|path| path.is_file()) => {
                Ok(Target::File { file, url: Some(url) })
            }
            _ if self.walk.settings.access.fetcher.reaches(&url) => Ok(Target::Web(url)),
            Some(file) => {
                Err(Finding::error("broken-link", format!("this link leads to `{}`, which is not there", file.name()))
                    .advise("save that page too; or, to fetch it, name its host with `--allow-host`"))
            }
            None if web::is_web(&url) => Err(refusal("it is not on a starting host")
                .advise(format!("to fetch from there, add `--allow-host {}`", web::authority(&url)))),
            None if self.reader.input.provenance() == Provenance::Local && url.scheme() == "file" => {
                Err(refusal("it leads out of the working folder and those of the page and the wrapper")
                    .advise("run from a folder that holds it"))
            }
            None => {
                Err(refusal("only http: and https: addresses are").advise("narrow the field with `regex` or `having`"))
            }
        }
    }

    /// The file that stands to a local page as a URL stands to that page's own.
    fn file_for(&self, url: &Url) -> Option<Input> {
        let Reader { input, wrapper, .. } = self.reader;
        let path = input.path.as_deref().filter(|_| input.provenance() == Provenance::Local)?;
        let own = self.walk.settings.url_of(input, wrapper).ok()?;
        let way = Url::parse(own.as_str()).ok()?.join("./").ok()?.make_relative(&url.join("./").ok()?)?;
        let name = url.path_segments()?.next_back().filter(|name| !name.is_empty()).unwrap_or("index.html");
        let query = url.query().map(|query| format!("?{query}")).unwrap_or_default();
        let plain = |text: &str| PathBuf::from(&*percent_decode_str(text.trim_start_matches('/')).decode_utf8_lossy());
        let mut target = tidy(&path.parent()?.join(plain(&way)).join(plain(&format!("{name}{query}"))));
        if target.is_dir() {
            target.push("index.html");
        }
        let root = tidy(path.ancestors().nth(input.relative.components().count()).unwrap_or(Path::new("")));
        let beside = tidy(Path::new(wrapper.source.name()).parent().unwrap_or(Path::new("")));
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
