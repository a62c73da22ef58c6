//! Changes one thing in an existing wrapper, and leaves the rest as it reads and as it is written.
//!
//! Each kind of change proposes texts, the least intrusive first. Every text is compiled and run on the pages, and is
//! compared with the wrapper as it was. The first that changes only what was named wins. If there is none, the caller
//! gets the one that does least harm, with its side effects in words, to ask the user about.

mod effects;
mod exclusion;
mod field;
mod first;
mod hidden;
mod links;
mod mend;
mod outcome;
mod recut;
mod removal;
mod several;
mod stored;
mod text;
mod trial;

pub use self::links::next_locator;
pub use self::stored::renew_examples;
use self::text::Text;
use self::trial::{Candidate, Job};
use super::study::{Study, overlap};
use super::{Extent, Lesson, Sample};
use crate::diagnostic::{Finding, Span, quoted};
use crate::wrapper::Wrapper;

/// A wrapper to change, with all that constrains the change.
#[derive(Clone, Copy)]
pub struct Amender<'a> {
    pub yaml: &'a str,
    pub compile: &'a dyn Fn(&str) -> Result<Wrapper, Vec<Finding>>,
    /// A change is checked on each of these.
    pub pages: &'a [Sample<'a>],
    /// Further pages of the same template, which only help to choose among locators.
    pub peers: &'a [Sample<'a>],
    pub authorship: Authorship,
}

/// Who chose a wrapper's locators.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Authorship {
    /// To replace one is a side effect, even if the values stay.
    Written,
    /// All came from pointing, so only their values matter.
    Pointed,
}

/// What the user says of a place on one of the pages.
#[derive(Clone, Debug)]
pub struct Pick {
    pub page: usize,
    pub span: Span,
    pub verdict: Verdict,
    /// The value is one more of its record's, and does not replace those that the field has there.
    pub is_further: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It is a value of this field.
    Value(String),
    /// This field must not read it.
    NoValue(String),
    NoRecord,
}

impl Pick {
    /// The likeliest place of a text, on the first page that has it.
    pub fn of_text(pages: &[Sample<'_>], field: &str, text: &str) -> Result<Self, Finding> {
        let lesson = Lesson { pages: pages.to_vec(), ..Lesson::default() };
        let study = Study::of_pages(&lesson);
        let place = study.all_pages().find_map(|page| Some((page, study.spots(page, text, None).first()?.span)));
        let (page, span) = place.ok_or_else(|| {
            Finding::error("example-not-found", format!("{}, an example of `{field}`, is on no page", quoted(text)))
                .advise("give a value as the page spells it")
        })?;
        Ok(Self { page, span, verdict: Verdict::Value(field.into()), is_further: false })
    }

    fn field(&self) -> Option<&str> {
        match &self.verdict {
            Verdict::Value(field) | Verdict::NoValue(field) => Some(field),
            Verdict::NoRecord => None,
        }
    }

    fn is_value(&self) -> bool {
        matches!(self.verdict, Verdict::Value(_))
    }

    fn touches(&self, page: usize, span: Span) -> bool {
        self.page == page && overlap(self.span, span)
    }
}

/// A changed wrapper that has not been applied.
#[derive(Debug)]
pub struct Proposal {
    pub yaml: String,
    /// What it changes besides that which was named, each as a sentence.
    pub side_effects: Vec<String>,
    /// A text that has no side effects, since it treats what was named as a special case.
    pub special_case: Option<String>,
}

impl From<Candidate> for Proposal {
    fn from(candidate: Candidate) -> Self {
        Self { yaml: candidate.text.yaml, side_effects: candidate.effects.sentences, special_case: None }
    }
}

impl Amender<'_> {
    /// Makes the last of the picks hold. The earlier ones are examples. `extent` counts only for the first field.
    pub fn point(&self, picks: &[Pick], extent: Option<Extent>) -> Result<Proposal, Vec<Finding>> {
        let Some(newest) = picks.last() else { return Ok(self.unchanged()) };
        if newest.field().is_some_and(|name| name.trim().is_empty()) {
            return Err(vec![Finding::error("usage", "a field needs a name").advise("use letters or digits")]);
        }
        let shown = hidden::shown_copies(self.pages, picks);
        let job = Job::new(*self, newest.field(), picks, &shown)?;
        let proposal = match &newest.verdict {
            Verdict::NoRecord => exclusion::exclude(&job, newest),
            _ if job.text.cuts_nothing() => first::learn(&job, newest, extent).map(Proposal::from),
            Verdict::Value(name) | Verdict::NoValue(name) => {
                job.text.check_located(name).map_err(|finding| vec![finding])?;
                if newest.is_further {
                    several::check_listable(&job, name).map_err(|finding| vec![finding])?;
                }
                correct(&job, name, newest)
            }
        };
        proposal.ok_or_else(|| vec![not_learnt(&job, newest)])
    }

    /// Finds the records anew, as one a page or as a list, and keeps the values that were pointed at.
    pub fn set_extent(&self, picks: &[Pick], extent: Extent) -> Result<Proposal, Vec<Finding>> {
        let shown = hidden::shown_copies(self.pages, picks);
        let job = Job::new(*self, None, picks, &shown)?;
        recut::to_extent(&job, extent).map(Proposal::from).ok_or_else(|| {
            let message = match extent {
                Extent::One => "no locators were found that read these fields from the whole page",
                Extent::Many => "no list was found in which these values are one record",
            };
            vec![
                Finding::error("not-learnt", message).advise("remove the fields, choose again, and then point at them"),
            ]
        })
    }

    /// Removes a field. It is refused while a template or a condition reads the field.
    pub fn remove(&self, field: &str) -> Result<Proposal, Vec<Finding>> {
        removal::remove(&Job::new(*self, Some(field), &[], &[])?, field)
    }

    /// Checks an edit of one field that was made in another way. One that does not compile is proposed as it is.
    pub fn check_edit(&self, field: &str, edited: String) -> Proposal {
        let judged = Job::new(*self, Some(field), &[], &[]).ok().and_then(|job| {
            let candidate = job.judge(Text { yaml: edited.clone(), ..job.text.clone() })?;
            Some(field::restore_others(&job, candidate))
        });
        judged.map_or(Proposal { yaml: edited, side_effects: Vec::new(), special_case: None }, Proposal::from)
    }

    fn unchanged(&self) -> Proposal {
        Proposal { yaml: self.yaml.into(), side_effects: Vec::new(), special_case: None }
    }
}

/// Adds or corrects a field. If that changes its other values, a text that mends only the pick's record is offered too.
fn correct(job: &Job<'_>, field: &str, pick: &Pick) -> Option<Proposal> {
    let found = if pick.is_further { several::learn(job, field, pick) } else { field::learn(job, field, pick) }?;
    let is_doubtful = found.effects.named_changes > 0 && !pick.is_further;
    let exception = is_doubtful.then(|| field::sparing_exception(job, field, pick)).flatten();
    let special_case = exception.map(|exception| stored::expecting(job, field, exception).text.yaml);
    Some(Proposal { special_case, ..stored::expecting(job, field, found).into() })
}

fn not_learnt(job: &Job<'_>, pick: &Pick) -> Finding {
    let text = quoted(&job.shown[pick.page].page.text(pick.span));
    let (message, help) = match &pick.verdict {
        Verdict::Value(field) if pick.is_further => (
            format!("no locator was found that gives {text} beside the other values of `{field}`"),
            "select all the values at once, and give the field a `split`",
        ),
        Verdict::Value(field) => (
            format!("no locator was found that gives {text} as `{field}`"),
            "select the whole value, or give the field tokens under Source",
        ),
        _ => (
            format!("no locator was found that leaves out {text}"),
            "point at the right value, or bound the region with tokens under Source",
        ),
    };
    Finding::error("not-learnt", message).advise(help)
}
