//! The names of an index that are most like a text which it does not hold.

use rustc_hash::FxHashMap;

/// How many entries of the runs' lists are counted for one text, the shortest lists first.
const COUNTED: usize = 2000;
/// How many of the names that share the most runs are compared letter by letter.
const COMPARED: usize = 24;
/// Letters beyond these are not compared, since that takes the square of their number.
const LONGEST: usize = 200;
/// A shorter name that differs in one letter is mostly another name.
const SHORTEST_WITH_SLIP: usize = 6;
/// A name may have one slip for so many letters, and at least one.
const LETTERS_PER_SLIP: usize = 10;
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

/// Whether a text is most likely a name with typing errors. Those are rare in a first letter, and a number that
/// differs is another number.
pub fn is_slip(text: &str, name: &str, slips: usize) -> bool {
    let letters = text.chars().count().min(name.chars().count());
    let digits = |text: &str| text.chars().filter(|c| c.is_numeric()).collect::<String>();
    (SHORTEST_WITH_SLIP..=LONGEST).contains(&letters)
        && slips <= (letters / LETTERS_PER_SLIP).max(1)
        && text.chars().next() == name.chars().next()
        && digits(text) == digits(name)
}

fn runs(name: &str) -> Vec<[char; 3]> {
    let letters: Vec<char> = [' '].into_iter().chain(name.chars().take(LONGEST)).chain([' ']).collect();
    let mut runs: Vec<[char; 3]> = letters.windows(3).map(|run| [run[0], run[1], run[2]]).collect();
    runs.sort_unstable();
    runs.dedup();
    runs
}
