//! Every weight of the learner, with what it trades against what. `benches/learn.py` scores a change.

/// The share of its credibility that a value keeps if it has a flaw which no example has.
pub mod flaw {
    /// Common in right values too, such as a small first letter: it only breaks ties.
    pub const FAINT: f32 = 0.93;
    /// Seldom in right values, such as a closing full stop: it pays for a `regex` if several values have it.
    pub const SLIGHT: f32 = 0.84;
    /// A separator at either end, half a pair of brackets, or a second line.
    pub const STRAY_SIGN: f32 = 0.75;
    /// A year where the examples are rooms. No lower than a wrong edge, or odd values would be cut to fit.
    pub const OTHER_KIND: f32 = 0.72;
    /// A cut inside a word, after an initial or an `in`, or inside a list of names.
    pub const SPLIT_WORD: f32 = 0.65;
    /// A name with a remark after it. Lower than a wrong edge, so that the remark is cut off.
    pub const NO_NAME: f32 = 0.6;
}

/// The prices of the parts of an expression that knows a value by its kind or its neighbours.
pub mod cut {
    /// Taking off stray signs can hardly go wrong.
    pub const TRIM: f32 = 0.1;
    /// The first sign of a sort.
    pub const SIGN: f32 = 0.3;
    /// A date, a code or names with initials, which are seldom mistaken.
    pub const KIND: f32 = 0.4;
    /// Cutting off a remark that no example has.
    pub const REMARK: f32 = 0.5;
    /// The nth or last sign, or a fixed word.
    pub const COUNT: f32 = 0.8;
    /// Names in full, which any two words in capitals pass for.
    pub const LOOSE_KIND: f32 = 0.9;
    /// So many commas from the start. Below the last comma, which would cut a value that has one of its own.
    pub const COMMAS: f32 = 0.7;
}

/// The shares of a typed list's records from which something is the list's, and not an accident of a few.
pub mod typed {
    /// A label, an address or a link is a field however seldom it is given.
    pub const LABEL: f32 = 0.15;
    /// Any other first piece of its kind.
    pub const FIELD: f32 = 0.3;
    /// Brackets, or the signs of a citation. Below a half, since a layout also finds headings and spacers.
    pub const HABIT: f32 = 0.4;
    /// A colon, or a further piece of one kind, which titles often have by chance.
    pub const USUAL: f32 = 0.6;
}

/// When something that is left out is worth a warning. A false alarm costs a glance, and a silent loss a record.
pub mod loss {
    /// The likeness from which a value is like those of its field.
    pub const ALIKE: f32 = 0.8;
    /// The share of the usual fields that must have such a value.
    pub const FIELDS: f32 = 0.6;
    /// The share of the records from which a sequence of pieces is usual in them.
    pub const BUILD: f32 = 0.3;
}

/// What relying on a key costs. A header's name costs about 0, and counting siblings 2.
pub mod price {
    /// Any `regex`: it is harder to read than a token.
    pub const REGEX: f32 = 1.0;
    /// Grows with the text that a `regex` searches, where it may match by chance; as does the log of its length in units of `SHORT_TEXT`.
    pub const LONG_TEXT: f32 = 0.7;
    pub const SHORT_TEXT: f32 = 60.0;
    /// `fill: down` invents a value where a record has none.
    pub const FILL: f32 = 1.0;
    /// `first`, beyond its locators: the second may find a wrong value where the right answer is none.
    pub const FIRST: f32 = 2.0;
    /// A dearer locator may be beaten by an expression even where it finds a value on every page.
    pub const PLAIN: f32 = 4.0;
    /// A header's name survives a move of its column, and says what the field is.
    pub const NAMED_COLUMN: f32 = -0.5;
    /// A column's number does neither.
    pub const NUMBERED_COLUMN: f32 = 0.9;
    /// A text that is taken to mean no value.
    pub const MISSING: f32 = 1.0;
    /// A line counted from the top. Any optional line above it shifts it.
    pub const LINE: f32 = 1.2;
    /// A line counted from the bottom, where remarks gather.
    pub const LAST_LINE: f32 = 1.8;
    /// Each further line, ancestor or small part of an expression: it only orders what is otherwise equal.
    pub const STEP: f32 = 0.1;
    /// An attribute other than `href` mostly repeats a shown text, which is the better source.
    pub const ODD_ATTRIBUTE: f32 = 3.0;
    /// `preceding`, beyond its locator: what stands above a record may belong to another.
    pub const PRECEDING: f32 = 1.0;
    /// An attribute of what stands above the record.
    pub const ATTRIBUTE_ABOVE: f32 = 0.5;
    /// On a whole page, the first element of a tag is the right one only by chance.
    pub const BARE_ON_PAGE: f32 = 1.5;
    /// `having`, which trusts a text to stay.
    pub const HAVING: f32 = 0.9;
    /// Ending at the next tag cuts a value that has one inside.
    pub const ANY_TAG: f32 = 0.8;
    /// `drop`, and each selector in it.
    pub const DROP: f32 = 0.9;
    pub const DROPPED_KIND: f32 = 0.4;
    /// Character columns, which hold where text is aligned.
    pub const CHARS: f32 = 0.8;
    /// Taken off where a key spells the field's name, down to `MENTION_FLOOR` of its price.
    pub const MENTION: f32 = 0.5;
    pub const MENTION_FLOOR: f32 = 0.3;
    /// For starting at the start of a text, by the log of how much longer that is than the value.
    pub const LOOSENESS: f32 = 0.6;
    /// More if it is the whole record.
    pub const FROM_RECORD_START: f32 = 0.7;
    /// Letters added to both sizes in such a log, so that short values count as equal.
    pub const SIZE_SMOOTHING: f32 = 20.0;
    /// In the beam, by the log of the text that is still to be cut away.
    pub const EXCESS: f32 = 0.5;
    /// In the beam, for each example whose value is lost: more than any keys.
    pub const MISSED_EXAMPLE: f32 = 10.0;
    /// Each end at which a value is cut out of a longer text.
    pub const CUT_EDGE: f32 = 1.5;
    /// Joining two selectors by a comma.
    pub const SECOND_SELECTOR: f32 = 2.0;
    /// Each test of a `where`: a layout that needs none is better.
    pub const CONDITION: f32 = 1.5;
}

/// How rival locators are judged by the records that no one labelled. A value is worth up to 0.6.
pub mod trust {
    /// Of locators that find the same, the cheaper comes first.
    pub const TIE_BREAK: f32 = 0.01;
    /// The worth from which a value justifies a second selector.
    pub const FILLS_GAP: f32 = 0.2;
    /// The same for a second locator of another kind, which has more ways to be wrong.
    pub const STANDS_IN: f32 = 0.45;
    /// Lost by a value that another field reads too: enough to make no value the better answer.
    pub const SHARED: f32 = 0.5;
    /// The mean worth from which a plain locator needs no expression as its rival.
    pub const SOUND: f32 = 0.35;
    /// A value less credible than this is worse than none.
    pub const CREDIBLE: f32 = 0.4;
    /// An empty cell is no failure to find the value.
    pub const EMPTY_CELL: f32 = 0.4;
    /// Three examples cannot tell this likeness from a perfect one.
    pub const GOOD_LIKENESS: f32 = 0.9;
    /// What a value keeps that is not at all like the examples, if it stands where they do.
    pub const UNLIKE: f32 = 0.25;
    /// What it keeps without the words that most values follow.
    pub const UNLABELLED: f32 = 0.55;
    /// What it keeps in other elements than the examples'.
    pub const OTHER_HOLDERS: f32 = 0.7;
    /// What it keeps with tags inside, where they have none.
    pub const SEVERAL_RUNS: f32 = 0.75;
    /// What a value on a page of its own keeps if it ends in an ellipsis: a menu or a list has shortened it.
    pub const SHORTENED: f32 = 0.3;
    /// A rival's vote grows with its worth and falls with its price, both as exponents.
    pub const VOTE_WORTH: f32 = 8.0;
    pub const VOTE_PRICE: f32 = 0.3;
    /// For agreeing with the votes: enough to settle a near tie.
    pub const AGREEMENT: f32 = 0.1;
    /// Against giving one value everywhere, as a menu does.
    pub const SAMENESS: f32 = 0.15;
    /// A page that shows a value so often is about it. Its menus alone would show it once or twice.
    pub const TOPIC_MENTIONS: usize = 4;
    /// The worth of one unit of price among `PRICE_SAMPLE` records. It falls with the root of their number, as chance
    /// does, and rises at most `PRICE_RISE` times.
    pub const PRICE: f32 = 0.016;
    pub const PRICE_SAMPLE: f32 = 10.0;
    pub const PRICE_RISE: f32 = 1.5;
    /// A text less like the examples may mean no value.
    pub const PLACEHOLDER: f32 = 0.85;
    /// The blanks that one value of an example counts as, since a blank may only mean that the user left it out.
    pub const FILLED_EXAMPLE: usize = 4;
}

/// How ways to cut a page into records are ranked.
pub mod layout {
    /// The share of its records that counts for a layout that hangs on a link, a style, a separator or an expression.
    pub const INLINE: f32 = 0.85;
    /// The same for lines, of which the page's prose has some too.
    pub const BY_LINES: f32 = 0.92;
    /// The same for a piece of a line. A line has so many pieces that only a small share lets the whole line win.
    pub const REST_OF_LINE: f32 = 0.1;
    /// With one example and several pages, the share of a list's records that must be like it; more if it is in a title.
    pub const REGULAR: f32 = 0.6;
    pub const REGULAR_UNDER_HEADLINE: f32 = 0.85;
    /// And the records that it must have a page. A record and its sender are two.
    pub const LONE_REPEATS: f32 = 2.5;
    /// The prices of layouts, beyond 1 for an element or a table. An inline element is seldom a whole record.
    pub const INLINE_ELEMENT: f32 = 0.5;
    /// Lines, which any text has.
    pub const LINES: f32 = 2.0;
    /// What stands just before the first value, beyond its own price.
    pub const TOKEN: f32 = 1.5;
    /// A start tag further before it.
    pub const BLOCK_TOKEN: f32 = 2.2;
    pub const INLINE_TOKEN: f32 = 2.8;
    /// A token after each record, which leaves the page's head in the first.
    pub const SEPARATOR: f32 = 3.0;
    /// An expression, or `begins`: the hardest to read.
    pub const EXPRESSION: f32 = 3.5;
    /// A region keeps the page's frame out; but a list's own items are surer than its lines.
    pub const REGION: f32 = -0.4;
    pub const LIST_REGION: f32 = 0.6;
    /// The share of its selector's price that a region pays.
    pub const REGION_SELECTOR: f32 = 0.3;
    /// A first row less like the values below it is a header.
    pub const HEADER: f32 = 0.6;
    /// The share of its promise that a layout loses for each unit of price.
    pub const PROMISE_PRICE: f32 = 0.01;
    /// The share of its records, and the number of them, that a fit loses for each.
    pub const PRICE_SHARE: f32 = 0.0025;
    pub const PRICE: f32 = 0.12;
    /// Added to a score before the missed examples scale it, so that they count on a short list too.
    pub const SCORE_SMOOTHING: f32 = 2.0;
    pub const LEAST_SCORE: f32 = 0.1;
    /// Orders the fits that are all at that floor.
    pub const TIE_BREAK: f32 = 0.001;
    /// With less of its fields inside, a unit is a piece of a record.
    pub const PIECE: f32 = 0.7;
    /// How much the guess at the number of records may be too low.
    pub const ROOM_MARGIN: f32 = 1.2;
    /// The shares of a layout's room from which an earlier fit makes it needless.
    pub const ENOUGH_WORTH: f32 = 0.97;
    pub const ENOUGH_SCORE: f32 = 0.9;
    /// The worth that `begins` must add to win over a separator: most of one record, such as the first.
    pub const FIRST_RECORD: f32 = 0.8;
    /// A field this cheap has a label that names it, as on a page that is one record.
    pub const LABELLED: f32 = 0.3;
    /// The records a page from which the pages are lists.
    pub const REPEATS: f32 = 1.2;
    /// Units within this factor of each other's size are alike.
    pub const SIZE_RATIO: f32 = 3.0;
    /// Letters added to both sizes.
    pub const SIZE_SMOOTHING: f32 = 10.0;
    /// The most that a unit unlike the examples' counts against a layout, since a `where` can pass over it.
    pub const STRANGER: f32 = -0.1;
    /// The likeness from which a row's cells are records side by side.
    pub const SIDE_BY_SIDE: f32 = 0.85;
    /// Bytes added to the distance between two values of an example, so that all near ones count as equal.
    pub const DISTANCE_SMOOTHING: usize = 50;
    /// The power of the share of the examples' values that a fit gives: one in twelve missed costs it two fifths.
    pub const REPRODUCED_POWER: i32 = 6;
    /// The share of its fields' prices that a fit pays. They were weighed against their rivals already.
    pub const FIELD_PRICE: f32 = 0.5;
}

/// The prices of tokens and labels.
pub mod token {
    /// A tag before a value. With an attribute it is a step cheaper.
    pub const TAG: f32 = 1.4;
    pub const MARKED_TAG: f32 = 1.3;
    /// Each tag of such a token, any of which may change.
    pub const EACH_TAG: f32 = 0.3;
    /// A text before a value, which says more than a tag.
    pub const TEXT: f32 = 0.9;
    /// Each tag between that text and the value.
    pub const TAG_AFTER_TEXT: f32 = 0.15;
    /// Only the last words of it.
    pub const PART_OF_TEXT: f32 = 0.2;
    /// A text without a colon, and again without letters, is less surely a label.
    pub const NO_LABEL: f32 = 0.5;
    /// What follows a value: a tag, or a sign with its space.
    pub const END: f32 = 0.5;
    /// The same without the space, which may match inside a word.
    pub const UNSPACED_END: f32 = 0.6;
    /// A label with a colon.
    pub const LABEL: f32 = 0.2;
    /// One that is only set off, as in a cell or in bold. No dearer one is sought above a record.
    pub const BOLD_LABEL: f32 = 0.5;
    /// Any other text.
    pub const PLAIN_LABEL: f32 = 1.6;
    /// Each text between a label and its value.
    pub const LABEL_DISTANCE: f32 = 0.9;
    /// No dearer token is sought above a record, where it would match all over the page.
    pub const DEAREST_ABOVE: f32 = 2.2;
    /// A text with digits is more likely data.
    pub const DIGITS: f32 = 1.0;
}

/// The prices of the parts of an expression that copies an example's signs.
pub mod pattern {
    /// A fixed word or sign before the value; with `DIGITS` more if it has some, since those are data.
    pub const WORD: f32 = 0.3;
    pub const DIGITS: f32 = 1.5;
    /// A sign after it.
    pub const SIGN: f32 = 0.4;
    /// Words after it, beyond their own price.
    pub const WORDS_AFTER: f32 = 0.2;
    /// A mark that may be missing; the first such is a step cheaper than the last.
    pub const OPTIONAL: f32 = 0.6;
    pub const OPTIONAL_FIRST: f32 = 0.5;
    /// Counting marks, which a value that has one of its own upsets.
    pub const COUNTED: f32 = 1.0;
    /// The word after a mark.
    pub const ONE_WORD: f32 = 0.7;
    /// A shape with digits, which few other texts have.
    pub const NUMBER_SHAPE: f32 = 0.4;
    /// A shape of words alone, which many have.
    pub const WORD_SHAPE: f32 = 1.6;
    /// The shape of all that stands before or after the value, or the word before a mark.
    pub const NEIGHBOUR: f32 = 0.9;
    /// The characters of an expression or a token that cost 1, so that the shorter wins a tie.
    pub const LENGTH: f32 = 80.0;
}

/// The prices of the parts of a CSS selector.
pub mod selector {
    /// `h1`, of which a page has one.
    pub const HEADLINE: f32 = 0.1;
    /// Other headings, `title` and `address`. Any other bare tag costs 1.
    pub const HEADING: f32 = 0.5;
    /// An id or a class was chosen by the author, for what the element is.
    pub const ID: f32 = 0.3;
    pub const CLASS: f32 = 0.4;
    /// So was `itemprop` or `name`.
    pub const TELLING_ATTRIBUTE: f32 = 0.6;
    /// An id without its number, that there is a link, and a part of the link: each a little worse than the tag.
    pub const ID_STEM: f32 = 1.1;
    pub const HAS_LINK: f32 = 1.2;
    pub const LINK_PART: f32 = 1.3;
    /// How an element looks is the first thing that a redesign changes.
    pub const STYLING_ATTRIBUTE: f32 = 1.8;
    /// Each digit of a name, which may be made anew for each page.
    pub const DIGIT: f32 = 0.4;
    /// The characters of a name that cost 1.
    pub const NAME_LENGTH: f32 = 200.0;
    /// Beyond the price of counting, each sibling that is counted.
    pub const EACH_SIBLING: f32 = 0.05;
    /// The share of its price that an element keeps below a named ancestor.
    pub const UNDER_ANCHOR: f32 = 0.6;
    /// A path of children, which a new wrapping element breaks; each level counts `PATH_DEPTH` steps.
    pub const CHILD_PATH: f32 = 0.8;
    pub const PATH_DEPTH: f32 = 3.0;
    /// Each level of a path that counts siblings.
    pub const LEVEL: f32 = 0.3;
    /// Knowing an element by the one before it.
    pub const AFTER_SIBLING: f32 = 1.2;
    /// Counting siblings, which any new one upsets.
    pub const POSITION: f32 = 2.0;
    /// Knowing an item by the list in it: dearer than a path, since a record may lack its list.
    pub const OWN_LIST: f32 = 2.2;
}

/// The share of its credibility that a value keeps if it ends otherwise than the examples do.
pub mod edge {
    /// Inside a word.
    pub const IN_WORD: f32 = 0.5;
    /// At a space, or inside a text where the examples reach a tag.
    pub const WRONG: f32 = 0.7;
    /// At a bracket or a quote, where people add remarks; and any change not named here.
    pub const OTHER: f32 = 0.8;
    /// At the sign that the examples have before their tag. A value may have that sign inside too.
    pub const SAME_SIGN: f32 = 0.85;
    /// At another sign, since people mix commas and full stops.
    pub const OTHER_SIGN: f32 = 0.88;
    /// At a tag, which is as good an end as any.
    pub const AT_TAG: f32 = 0.95;
    /// With or without a separator before the tag.
    pub const TRIMMED: f32 = 0.97;
}

/// How records are told from the headers, spacers and menus among them.
pub mod record {
    /// The weight of a field that an example leaves empty.
    pub const OFTEN_BLANK: f32 = 0.3;
    /// A record that is there twice counts for nearly nothing, and is not passed over.
    pub const REPEATED: f32 = 0.001;
    /// To lose a record is so much worse than to keep a row that is none.
    pub const LOSS: f32 = 0.5;
    /// What a test must gain: that a field is filled, and any other.
    pub const FILLED_TEST: f32 = 0.05;
    pub const VALUE_TEST: f32 = 0.15;
    /// How much a missing value, against an odd one, makes a record the best next example.
    pub const LACKING_DOUBT: f32 = 0.7;
    /// The likeness that a missing value counts as, and an empty cell.
    pub const MISSING: f32 = 0.2;
    pub const EMPTY: f32 = 0.35;
    /// The same for a missing link, since in a typed list some entries have nothing to link to.
    pub const UNLINKED: f32 = 0.35;
    /// The mean likeness from which a row is a record, and from which it is one beyond doubt.
    pub const RECORD: f32 = 0.56;
    pub const CERTAIN: f32 = 0.72;
    /// The verdict on a header, and on a row in which nothing is like the examples.
    pub const NO_RECORD: f32 = -1.0;
    /// Too little to pay for a `where` that names the row, since the layout should leave it out.
    pub const OUT_OF_PLACE: f32 = -0.1;
    /// The share of its worth that a row keeps if it has every field, and stands in another kind of block.
    pub const ELSEWHERE: f32 = 0.2;
    /// The least worth of a row that stands where the examples do and starts as they do, however little else it has.
    pub const SPARSE: f32 = 0.1;
    /// The likeness that a value keeps if it is not of the examples' sort.
    pub const OTHER_SORT: f32 = 0.75;
}

/// When the rows under another heading than the examples' are another list.
pub mod section {
    /// Their share of rows built like the examples, against that share in the examples' own sections.
    pub const ALIKE: f32 = 0.4;
    /// The rows a heading from which headings part lists, and not records.
    pub const ROWS: f32 = 2.5;
}

/// How much a text looks like the known values of a field.
pub mod look {
    /// With a smaller share of digits a value is prose, whose signs may be any.
    pub const PROSE_DIGITS: f32 = 0.12;
    /// How far the signs of prose may stray, and the bounds for codes.
    pub const PROSE_FREEDOM: f32 = 0.75;
    pub const LEAST_FREEDOM: f32 = 0.15;
    pub const MOST_FREEDOM: f32 = 0.6;
    /// The factors by which prose and codes may be longer or shorter.
    pub const PROSE_LENGTH: f32 = 3.0;
    pub const CODE_LENGTH: f32 = 1.6;
    /// Below 1, so that a wrong length alone does not rule a value out.
    pub const LENGTH_POWER: f32 = 0.6;
    /// Letters added to both lengths.
    pub const LENGTH_SMOOTHING: f32 = 2.0;
    /// The share of the signs in a likeness. The rest is the share of digits.
    pub const MASK: f32 = 0.55;
    /// What a value keeps that lacks what every example has.
    pub const NO_DIGIT: f32 = 0.5;
    pub const NO_LETTER: f32 = 0.7;
    pub const NO_AT_SIGN: f32 = 0.5;
    /// The same for their first or last piece, which a few share by chance.
    pub const OTHER_AFFIX: f32 = 0.93;
}

/// How a page's main list is found with no examples.
pub mod unaided {
    /// A table is more likely the page's data than other text of its size; more so with a header.
    pub const HEADED_TABLE: f32 = 2.5;
    pub const TABLE: f32 = 1.4;
    /// What a hidden table with a header counts for: a script may show it, but a like one in sight comes first.
    pub const HIDDEN_TABLE: f32 = 0.7;
    /// Any text falls into lines, so that says little.
    pub const ANY_LINES: f32 = 0.4;
    /// What a menu counts for, or a piece that holds a list.
    pub const FRAME: f32 = 0.05;
    /// The likeness of units that open with different tags.
    pub const OTHER_OPENING: f32 = 0.6;
    /// A unit counts by its letters up to so many, to a power below 1: two records beat one of twice the size.
    pub const LONGEST: f32 = 1500.0;
    pub const SIZE_POWER: f32 = 0.8;
    /// The least that is left of a layout whose units hold each other, or are by turns a line and its details.
    pub const NESTED: f32 = 0.1;
    /// Fewer units than this count for less, down to `SHORT_LIST`.
    pub const FULL_LIST: f32 = 6.0;
    pub const SHORT_LIST: f32 = 0.6;
    /// The share that a layout loses for each unit of price. With no examples, plainness is much of the evidence.
    pub const PRICE_SHARE: f32 = 0.04;
    /// The prices of layouts: an element's children, the stretches that they open, and its lines.
    pub const CHILDREN: f32 = 0.6;
    pub const STRETCHES: f32 = 1.5;
    pub const LINES: f32 = 2.0;
    /// More for the same in the whole body.
    pub const NO_REGION: f32 = 2.0;
    /// Every table; a token anywhere; and every line or inline element, which are the last resort.
    pub const ALL_TABLES: f32 = 3.0;
    pub const ANY_TOKEN: f32 = 4.0;
    pub const LAST_RESORT: f32 = 5.0;
    /// The shares of lines in which a character column must start, and after a wide gap, and the most that may cross
    /// it.
    pub const GUTTER_STARTS: f32 = 0.3;
    pub const GUTTER_GAPS: f32 = 0.2;
    pub const GUTTER_CROSSINGS: f32 = 0.15;
    /// The share of records with one line above their indented block, from which the others' further lines are headings.
    pub const ONE_LINE_ABOVE: f32 = 0.333;
    /// The price from which a locator is too fragile for a field that no one asked for.
    pub const FRAGILE: f32 = 6.0;
    /// The values outside its list from which a page is one record: fewer if it has a headline of its own.
    pub const OWN_SLOTS: usize = 6;
    pub const OWN_SLOTS_UNDER_HEADLINE: usize = 3;
    /// The share of the pages on which a text is the template's, and that which must fill a slot.
    pub const FIXED: f32 = 0.7;
    pub const SLOT_FILLED: f32 = 0.6;
}

/// With no examples, the order in which a record's parts are taken as fields: the cheapest first.
pub mod part {
    /// A heading that opens the record.
    pub const HEADING: f32 = -0.5;
    /// An address, and any other link.
    pub const EMAIL: f32 = 0.5;
    pub const LINK: f32 = 0.9;
    /// An element with many children, or after many namesakes, is less likely one value.
    pub const EACH_CHILD: f32 = 0.3;
    pub const EACH_NAMESAKE: f32 = 0.4;
    /// An element cheaper than this is called the title.
    pub const TITLE: f32 = 2.0;
    /// A line, if no element in it was taken; then a line without an element, and the text on one side of it.
    pub const LINE: f32 = 3.0;
    pub const REST: f32 = 4.0;
    pub const BEFORE: f32 = 4.6;
    pub const AFTER: f32 = 4.5;
    /// Most images are bullets.
    pub const IMAGE: f32 = 5.0;
    /// The shares of the records that must have a field. A label vouches for a rarer one.
    pub const COMMON: f32 = 0.333;
    pub const COMMON_LABELLED: f32 = 0.2;
    /// The share of a field's values that earlier fields may read too.
    pub const TAKEN: f32 = 0.25;
    /// With fewer different values, texts that end like labels are the page's furniture.
    pub const VARIETY: usize = 4;
    /// Unless the fields say this share of the text, in this share of the records, the whole text is a field too.
    pub const COVERED_TEXT: f32 = 0.6;
    pub const COVERED_RECORDS: f32 = 0.8;
}
