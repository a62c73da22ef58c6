//! All the wrappers of a walk: those that are named, and those that they follow.

use std::path::Path;

use crate::input::Input;
use crate::pipeline::settings::Settings;
use crate::wrapper::Wrapper;

/// Each wrapper once, however many name or follow it. A wrapper is known by its number here.
#[derive(Clone, Default)]
pub struct WrapperSet<'a> {
    members: Vec<Member<'a>>,
}

#[derive(Clone)]
struct Member<'a> {
    wrapper: &'a Wrapper,
    /// For each place in the family that it was loaded with, that wrapper's number.
    family: Vec<usize>,
}

/// Whether two wrappers were compiled from one file, and were given the same.
pub fn is_same(one: &Wrapper, other: &Wrapper) -> bool {
    let real = |wrapper: &Wrapper| Path::new(wrapper.source.name()).canonicalize().ok();
    let project = |wrapper: &Wrapper| wrapper.project.as_ref().map(|member| member.origin.source.name().to_owned());
    one.source.text() == other.source.text()
        && (&one.variant, project(one)) == (&other.variant, project(other))
        && (one.source.name() == other.source.name() || real(one).is_some_and(|path| Some(path) == real(other)))
}

impl<'a> WrapperSet<'a> {
    /// Adds a wrapper with its family, and gives its number.
    pub fn add(&mut self, root: &'a Wrapper) -> usize {
        let first_new = self.members.len();
        let mut family = Vec::new();
        for wrapper in root.family() {
            let known = self.members.iter().position(|member| is_same(member.wrapper, wrapper));
            family.push(known.unwrap_or(self.members.len()));
            self.members.extend(known.is_none().then(|| Member { wrapper, family: Vec::new() }));
        }
        self.members[first_new..].iter_mut().for_each(|member| member.family.clone_from(&family));
        family[0]
    }

    pub fn get(&self, number: usize) -> &'a Wrapper {
        self.members[number].wrapper
    }

    pub fn all(&self) -> impl ExactSizeIterator<Item = &'a Wrapper> + Clone {
        self.members.iter().map(|member| member.wrapper)
    }

    pub fn have_links(&self) -> bool {
        self.all().any(Wrapper::has_links)
    }

    /// The wrapper that another's link is for. `place` is as a link gives it.
    pub fn target(&self, from: usize, place: Option<usize>) -> usize {
        place.and_then(|place| self.members[from].family.get(place).copied()).unwrap_or(from)
    }

    /// A wrapper, and all that its links may lead to.
    fn reached_from(&self, first: usize) -> Vec<usize> {
        let mut reached = vec![first];
        let mut next = 0;
        while let Some(&from) = reached.get(next) {
            for follow in self.get(from).links.follow.iter().flatten() {
                let target = self.target(from, follow.target);
                reached.extend((!reached.contains(&target)).then_some(target));
            }
            next += 1;
        }
        reached
    }

    /// Whether a link may bring a wrapper to a page.
    pub fn is_linked_to(&self, number: usize) -> bool {
        let follows_it = |from: usize| {
            let mut follows = self.get(from).links.follow.iter().flatten();
            follows.any(|follow| self.target(from, follow.target) == number)
        };
        self.get(number).links.next.is_some() || (0..self.members.len()).any(follows_it)
    }

    /// An archive holds pages of all sorts. The `urls` of the wrapper that it is named for, and of those that that one
    /// follows, tell them apart.
    pub fn for_archived(&self, named: usize, page: &Input, settings: &Settings) -> Option<usize> {
        let matches = |&number: &usize| {
            let wrapper = self.get(number);
            !wrapper.links.urls.is_empty()
                && settings
                    .url_of(page, wrapper)
                    .is_ok_and(|url| wrapper.is_for(url.as_str()) && wrapper.asks_for(page, url.as_str()))
        };
        let takes_any = self.get(named).links.urls.is_empty() && self.get(named).asks_for(page, "");
        self.reached_from(named).into_iter().find(matches).or(takes_any.then_some(named))
    }
}
