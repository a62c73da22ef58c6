//! Data values, and the few tests of which every data range is a Boolean combination.
//!
//! A test gives one answer all the way between two neighbouring bounds. So to learn whether some tests leave room for
//! `n` values, it is enough to try the values that lie nearest to each bound.

use std::sync::Arc;

use crate::reason::tableau::OrderedSet;

/// The primitive datatypes. No value is in two of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Space {
    Decimal,
    Float,
    Double,
    Day,
    Moment,
    Truth,
    Text,
    Tagged,
    Uri,
    Xml,
    /// One whose values are endless and are not read, such as `duration`.
    Unread(&'static str),
}

/// A place in the order of a space: a number's floor and what is left over; a float's rank; a text's length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point {
    pub whole: i128,
    /// In parts of [`Point::ONE`]. A literal never uses the last eight digits, which leaves room between any two.
    pub fraction: u128,
}

impl Point {
    pub const ONE: u128 = 10u128.pow(38);
    pub const DIGITS: usize = 30;

    pub fn at(whole: i128) -> Self {
        Self { whole, fraction: 0 }
    }

    /// The least point beyond this one.
    pub fn next(self) -> Self {
        Self { fraction: self.fraction + 1, ..self }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Value {
    pub space: Space,
    pub point: Point,
    /// A sample of a space of texts has none: it stands for some text of its length that no file mentions.
    pub text: Option<Arc<str>>,
    /// How many of the types that narrow `string`, each inside the last, hold it.
    pub grade: u8,
}

pub const GRADES: [&str; 6] = ["normalizedString", "token", "NMTOKEN", "Name", "NCName", "language"];

impl Value {
    pub fn at(space: Space, point: Point) -> Self {
        Self { space, point, text: None, grade: 0 }
    }

    pub fn worded(space: Space, text: &str) -> Self {
        let grade = if space == Space::Text { grade(text) } else { 0 };
        Self { space, point: Point::at(text.chars().count() as i128), text: Some(text.into()), grade }
    }
}

fn grade(text: &str) -> u8 {
    let is_subtag = |(index, tag): (usize, &str)| {
        let fits = |byte: u8| byte.is_ascii_alphabetic() || (index > 0 && byte.is_ascii_digit());
        (1..=8).contains(&tag.len()) && tag.bytes().all(fits)
    };
    let passed = [
        !text.contains(['\t', '\n', '\r']),
        !text.starts_with(' ') && !text.ends_with(' ') && !text.contains("  "),
        !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || c >= '\u{c0}' || ".-_:·".contains(c)),
        !text.starts_with(|c: char| c.is_ascii_digit() || ".-·".contains(c)),
        !text.contains(':'),
        text.split('-').enumerate().all(is_subtag),
    ];
    passed.iter().take_while(|&&passes| passes).count() as u8
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    In(Space),
    Integer,
    Grade(u8),
    /// In the space, at the point or beyond.
    From(Space, Point),
    Is(Value),
}

impl Test {
    fn space(&self) -> Space {
        match self {
            Self::In(space) | Self::From(space, _) | Self::Is(Value { space, .. }) => *space,
            Self::Integer => Space::Decimal,
            Self::Grade(_) => Space::Text,
        }
    }

    fn passes(&self, value: &Value) -> bool {
        self.space() == value.space
            && match self {
                Self::In(_) => true,
                Self::Integer => value.point.fraction == 0,
                Self::Grade(grade) => value.grade >= *grade,
                Self::From(_, point) => value.point >= *point,
                Self::Is(other) => value == other,
            }
    }
}

/// Every value that gives each test its wanted result, or `None` if there are at least `enough` of them.
pub fn scarce_values(tests: &[(&Test, bool)], enough: usize) -> Option<Vec<Value>> {
    let fits = |value: &Value| tests.iter().all(|(test, wanted)| test.passes(value) == *wanted);
    let passed = || tests.iter().filter(|(_, wanted)| *wanted).map(|(test, _)| *test);
    if let Some(value) = passed().find_map(|test| if let Test::Is(value) = test { Some(value) } else { None }) {
        return Some(if fits(value) { vec![value.clone()] } else { Vec::new() }).filter(|found| found.len() < enough);
    }
    let space = passed().next()?.space();
    let bounds = tests.iter().filter_map(|(test, _)| if let Test::From(_, point) = test { Some(*point) } else { None });
    let bounds: Vec<Point> = bounds.chain([Point::default()]).collect();
    let mut found = OrderedSet::default();
    for distance in 0..=enough + tests.len() {
        found.extend(bounds.iter().flat_map(|&bound| near(space, bound, distance)).filter(fits));
        if found.len() >= enough {
            return None;
        }
    }
    Some(found.into_iter().collect())
}

/// The values of each sort that lie at a distance from a bound, on both sides.
fn near(space: Space, bound: Point, distance: usize) -> Vec<Value> {
    let wholes = [bound.whole + distance as i128, bound.whole - distance as i128];
    let within = |least: i128, most: i128| {
        let wholes = wholes.into_iter().filter(|whole| (least..=most).contains(whole));
        wholes.map(|whole| Value::at(space, Point::at(whole))).collect()
    };
    let fraction = distance as u128 + 1;
    match space {
        Space::Truth => within(0, 1),
        Space::Day => within(i128::MIN, i128::MAX),
        // The rank after that of infinity is NaN's.
        Space::Float => within(-i128::from(f32::INFINITY.to_bits()), i128::from(f32::INFINITY.to_bits()) + 1),
        Space::Double => within(-i128::from(f64::INFINITY.to_bits()), i128::from(f64::INFINITY.to_bits()) + 1),
        Space::Decimal | Space::Moment => {
            let above = Point { fraction: bound.fraction + fraction - 1, ..bound };
            let between = [above, Point { whole: bound.whole - 1, fraction }];
            wholes.map(Point::at).into_iter().chain(between).map(|point| Value::at(space, point)).collect()
        }
        Space::Text | Space::Tagged | Space::Uri | Space::Xml | Space::Unread(_) => {
            let grades = if space == Space::Text { GRADES.len() as u8 } else { 0 };
            let lengths = (bound.whole - 1..=bound.whole + 1).filter(|&length| length > 0);
            let of_length = |whole| (0..=grades).map(move |grade| (Point { whole, fraction }, grade));
            let samples = lengths.flat_map(of_length).map(|(point, grade)| Value { space, point, text: None, grade });
            samples.chain([Value::worded(space, "")]).collect()
        }
    }
}
