//! The names of an index that are most like a text which it does not hold.

use rustc_hash::FxHashMap;

/// How many entries of the runs' lists are counted for one text, the shortest lists first.
const COUNTED: usize = 2000;
/// How many of the names that share the most runs are compared letter by letter.
const COMPARED: usize = 24;
/// Letters beyond these are not compared, since that takes the square of their number.
const LONGEST: usize = 200;
/// A shorter word that differs in one letter is mostly another word: `Building A`, `Henry VII`.
const SHORTEST_WITH_SLIP: usize = 5;
/// In a shorter name, one consonant for another mostly makes another name: `Iceland`, `Ireland`.
const SHORTEST_WITH_CHANGE: usize = 10;
/// By how many slips a sure match must be nearer than any other.
pub const LEAD: usize = 2;

/// For each run of three letters, the numbers of the names that have it.
#[derive(Debug, Default)]
pub struct Runs(FxHashMap<[char; 3], Vec<u32>>);

pub struct Neighbour {
    pub name: usize,
    /// Letters added, dropped, changed or swapped.
    pub slips: usize,
}

impl Runs {
    pub fn of<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        let mut index = Self::default();
        for (name, number) in names.zip(0..) {
            runs(name).into_iter().for_each(|run| index.0.entry(run).or_default().push(number));
        }
        index
    }

    /// The nearest first.
    pub fn neighbours<'a>(&self, text: &str, name: impl Fn(usize) -> &'a str) -> Vec<Neighbour> {
        let mut lists: Vec<&Vec<u32>> = runs(text).iter().filter_map(|run| self.0.get(run)).collect();
        lists.sort_by_key(|list| list.len());
        let mut shared: FxHashMap<u32, usize> = FxHashMap::default();
        for &number in lists.into_iter().flatten().take(COUNTED) {
            *shared.entry(number).or_default() += 1;
        }
        let mut candidates: Vec<(u32, usize)> = shared.into_iter().collect();
        candidates.sort_by_key(|&(number, runs)| (std::cmp::Reverse(runs), number));
        let start = |text: &str| text.chars().take(LONGEST).collect::<String>();
        let compare = |&(number, _): &(u32, usize)| {
            let number = number as usize;
            Neighbour { name: number, slips: strsim::osa_distance(&start(text), &start(name(number))).max(1) }
        };
        let mut neighbours: Vec<Neighbour> = candidates.iter().take(COMPARED).map(compare).collect();
        neighbours.sort_by_key(|neighbour| (neighbour.slips, neighbour.name));
        neighbours
    }
}

/// Whether some words are most likely those of a name, with one typing error. That is rare in a first letter, and a
/// number that differs is another number.
pub fn is_slip(text: &[String], name: &[String]) -> bool {
    let mut different = text.iter().zip(name).filter(|(typed, right)| typed != right);
    let (Some((typed, right)), None) = (different.next(), different.next()) else { return false };
    let is_word = |word: &String| {
        let is_number = word.contains(char::is_numeric) || word.chars().all(|c| "ivxlc".contains(c));
        (SHORTEST_WITH_SLIP..=LONGEST).contains(&word.chars().count()) && !is_number
    };
    let changed: Vec<(char, char)> = typed.chars().zip(right.chars()).filter(|(one, other)| one != other).collect();
    let is_vowel = |letter: char| "aeiouy".contains(letter);
    let changes_consonant = typed.chars().count() == right.chars().count()
        && matches!(changed[..], [(one, other)] if !(is_vowel(one) && is_vowel(other)));
    text.len() == name.len()
        && is_word(typed)
        && is_word(right)
        && typed.chars().next() == right.chars().next()
        && strsim::osa_distance(typed, right) == 1
        && !(changes_consonant && name.concat().chars().count() < SHORTEST_WITH_CHANGE)
}

fn runs(name: &str) -> Vec<[char; 3]> {
    let letters: Vec<char> = [' '].into_iter().chain(name.chars().take(LONGEST)).chain([' ']).collect();
    let mut runs: Vec<[char; 3]> = letters.windows(3).map(|run| [run[0], run[1], run[2]]).collect();
    runs.sort_unstable();
    runs.dedup();
    runs
}
