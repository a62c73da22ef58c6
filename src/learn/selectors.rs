//! The CSS selectors by which a person might name an element, each with its cost.

use super::weights;
use super::weights::selector::POSITION;
use crate::diagnostic::Span;
use crate::page::{ElementId, Name, Page};

/// The attributes of an element that may name it.
const ATTRIBUTES: usize = 12;
/// The classes that may do so.
const CLASSES: usize = 4;
/// The ancestors by which an element may be known.
const ANCESTORS: usize = 10;
/// The selectors that are tried for each ancestor.
const ANCHORS: usize = 4;
/// The most levels in a path that counts siblings.
const LONGEST_PATH: usize = 24;

pub type Priced = (String, f32);

/// Attributes that say what an element is.
const TELLING: &[&str] = &["itemprop", "name", "property", "headers", "rel", "role", "summary", "for", "type"];
/// Attributes that say how it looks, which on old pages is all that sets it apart.
const STYLING: &[&str] =
    &["align", "valign", "width", "size", "color", "bgcolor", "colspan", "border", "target", "style"];

pub fn tag_name(page: &Page, id: ElementId) -> String {
    let element = &page.tree()[id];
    element.tag().map_or(element.name.text(), |tag| page.name_of(&page.tags()[tag])).to_ascii_lowercase()
}

pub fn attribute(page: &Page, id: ElementId, name: &str) -> Option<String> {
    Some(page.attribute(&page.tags()[page.tree()[id].tag()?], name)?.text().into())
}

fn is_identifier(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_')
}

fn bare(page: &Page, id: ElementId) -> String {
    Some(tag_name(page, id)).filter(|name| is_identifier(name)).unwrap_or("*".into())
}

/// A name with a number in it is often made anew for each page or record.
fn instability(name: &str) -> f32 {
    name.matches(|c: char| c.is_ascii_digit()).count().min(4) as f32 * weights::selector::DIGIT
        + name.len() as f32 / weights::selector::NAME_LENGTH
}

/// The selectors that look at the element alone, the cheapest first.
pub fn simple(page: &Page, id: ElementId) -> Vec<Priced> {
    let (tag, element) = (bare(page, id), &page.tree()[id]);
    let cost = match element.name {
        Name::H1 => weights::selector::HEADLINE,
        name if name.is_heading() || matches!(name, Name::Title | Name::Address) => weights::selector::HEADING,
        _ => 1.0,
    };
    let mut found = vec![(tag.clone(), cost)];
    let test = |name: &str, sign: &str, value: &str| format!("{tag}[{name}{sign}\"{value}\"]");
    for attribute in element.tag().into_iter().flat_map(|index| page.attributes(&page.tags()[index]).take(ATTRIBUTES)) {
        let (name, value) = (attribute.name.to_ascii_lowercase(), attribute.text());
        if value.contains(['"', '\\', '\n', '\r']) || !is_identifier(&name) {
            continue;
        }
        match name.as_str() {
            "class" => {
                let classes = value.split_ascii_whitespace().filter(|class| is_identifier(class)).take(CLASSES);
                found.extend(
                    classes.map(|class| (format!("{tag}.{class}"), weights::selector::CLASS + instability(class))),
                );
            }
            "id" => {
                found.extend(
                    is_identifier(&value)
                        .then(|| (format!("{tag}#{value}"), weights::selector::ID + instability(&value))),
                );
                let stems = value.split(|c: char| c.is_ascii_digit()).filter(|stem| stem.len() < value.len());
                let stems = [("^=", stems.clone().next()), ("$=", stems.clone().next_back())].into_iter();
                let long = stems.filter_map(|(sign, stem)| Some((sign, stem.filter(|stem| stem.len() > 2)?)));
                found.extend(long.map(|(sign, stem)| (test("id", sign, stem), weights::selector::ID_STEM)));
            }
            "href" | "src" => {
                found.push((format!("{tag}[{name}]"), weights::selector::HAS_LINK));
                found.extend(
                    link_parts(&value)
                        .into_iter()
                        .map(|(sign, part)| (test(&name, sign, part), weights::selector::LINK_PART)),
                );
            }
            _ if value.len() > 40 => {}
            _ if TELLING.contains(&name.as_str()) || name.starts_with("data-") => {
                found.push((test(&name, "=", &value), weights::selector::TELLING_ATTRIBUTE + instability(&value)));
            }
            _ if STYLING.contains(&name.as_str()) => {
                found.push((test(&name, "=", &value), weights::selector::STYLING_ATTRIBUTE))
            }
            _ => {}
        }
    }
    found.sort_by(|a, b| a.1.total_cmp(&b.1));
    found
}

/// The parts of a link that its fellows may share: the scheme of an address, an extension, a folder, a parameter.
fn link_parts(link: &str) -> Vec<(&'static str, &str)> {
    let path = link.split(['?', '#']).next().unwrap_or(link);
    let is_word = |part: &&str| (3..24).contains(&part.len()) && !part.contains(|c: char| c.is_ascii_digit());
    let extension = path.rfind('.').map(|dot| &path[dot..]).filter(|end| end.len() <= 5 && !end.contains('/'));
    let folders = path.rsplit('/').skip(1).filter(is_word).filter(|part| !part.contains(['.', ':'])).take(2);
    let parameters = link[path.len()..].split(['?', '&']).filter_map(|pair| pair.split_inclusive('=').next());
    let parts = extension.into_iter().chain(folders).chain(parameters.filter(is_word).take(2));
    if link.starts_with("mailto:") { vec![("^=", "mailto:")] } else { parts.map(|part| ("*=", part)).collect() }
}

/// The element's tag, with its place among its namesakes if it is not the first.
fn counted(page: &Page, id: ElementId) -> Priced {
    let (tree, tag) = (page.tree(), bare(page, id));
    let earlier = std::iter::successors(tree[id].previous(), |&sibling| tree[sibling].previous());
    let is_namesake = |other: &ElementId| {
        tree[*other].name == tree[id].name && (tree[id].name != Name::Other || bare(page, *other) == tag)
    };
    match earlier.filter(is_namesake).count() {
        0 => (tag, weights::selector::LEVEL),
        before => (
            format!("{tag}:nth-of-type({})", before + 1),
            POSITION + before.min(20) as f32 * weights::selector::EACH_SIBLING,
        ),
    }
}

/// The ancestors of an element that start in a span, innermost first.
fn ancestors(page: &Page, id: ElementId, scope: Span) -> impl Iterator<Item = ElementId> {
    let tree = page.tree();
    tree.lineage(id).skip(1).take_while(move |&outer| tree[outer].outer().start() >= scope.start())
}

/// Selectors that match an element and those of its kind: none counts its siblings.
pub fn of_kind(page: &Page, id: ElementId, scope: Span) -> Vec<Priced> {
    let own = simple(page, id);
    let (mut found, mut path, tag) = (own.clone(), bare(page, id), bare(page, id));
    for (level, outer) in ancestors(page, id, scope).take(ANCESTORS).enumerate() {
        let distance = weights::price::STEP * level as f32;
        let anchors = simple(page, outer).into_iter().filter(|(_, cost)| level < 3 || *cost < 1.0).take(ANCHORS);
        for (anchor, cost) in anchors {
            let named = own.iter().take(2).chain(own.iter().skip(2).filter(|(own, _)| *own == tag));
            found.extend(named.map(|(own, price)| {
                (format!("{anchor} {own}"), cost + weights::selector::UNDER_ANCHOR * price + distance)
            }));
            if level < 4 {
                found.push((
                    format!("{anchor} > {path}"),
                    cost + weights::selector::CHILD_PATH + weights::selector::PATH_DEPTH * distance,
                ));
            }
        }
        path = format!("{} > {path}", bare(page, outer));
    }
    found
}

/// The selector of the items that hold a list, as this one does. It holds where a list that is left open spoils a path.
pub fn with_own_list(page: &Page, id: ElementId) -> Option<Priced> {
    let tree = page.tree();
    let list = tree.children(id).find(|&child| tree[id].name == Name::Li && tree[child].name.is_list())?;
    Some((format!("li:has(> {})", bare(page, list)), weights::selector::OWN_LIST))
}

pub fn asks_for_own_list(selector: &str) -> bool {
    selector.starts_with("li:has(")
}

/// Selectors that may match an element before any other in a span.
pub fn of_one(page: &Page, id: ElementId, scope: Span) -> Vec<Priced> {
    let (tree, mut found, tag) = (page.tree(), of_kind(page, id, scope), bare(page, id));
    let mut ends = vec![counted(page, id)];
    ends.extend(tree[id].next().is_none().then(|| (format!("{tag}:last-child"), POSITION)));
    ends.extend(attribute(page, id, "class").is_none().then(|| (format!("{tag}:not([class])"), POSITION)));
    let (mut paths, mut inner) = (ends, id);
    for (level, outer) in ancestors(page, id, scope).map(Some).chain([None]).take(LONGEST_PATH).enumerate() {
        if let Some(sibling) = tree[inner].previous().filter(|_| level < 3) {
            let below = paths[0].0.split_once(" > ").map_or(String::new(), |(_, below)| format!(" > {below}"));
            let after = |(before, cost): Priced| {
                (format!("{before} + {}{below}", bare(page, inner)), cost + weights::selector::AFTER_SIBLING)
            };
            found.extend(simple(page, sibling).into_iter().take(2).map(after).map(|(css, cost)| {
                let counts = css.matches(":nth").count() as f32;
                (css, cost + POSITION * counts + weights::selector::LEVEL * level as f32)
            }));
        }
        found.extend(paths.iter().filter(|_| level < 2).map(|(path, cost)| (path.clone(), cost + 1.0)));
        let Some(outer) = outer else {
            found.extend(paths.iter().map(|(path, cost)| (format!("> {path}"), cost + weights::selector::CHILD_PATH)));
            break;
        };
        let is_top = tree[outer].name == Name::Body;
        for (anchor, price) in simple(page, outer).into_iter().filter(|(_, cost)| *cost != 1.0 || is_top).take(2) {
            found.extend(
                paths
                    .iter()
                    .map(|(path, cost)| (format!("{anchor} > {path}"), cost + price + weights::selector::LEVEL)),
            );
        }
        let (step, price) = counted(page, outer);
        paths.truncate(if level < 2 { 3 } else { 1 });
        paths = paths.into_iter().map(|(path, cost)| (format!("{step} > {path}"), cost + price)).collect();
        inner = outer;
    }
    found
}
