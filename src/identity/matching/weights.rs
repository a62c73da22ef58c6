//! Every weight and limit of matching, with its reason.
//!
//! Evidence and odds are natural logarithms: 2.3 is a factor of ten. Likeness and credit run from 0 to 1.

use std::ops::RangeInclusive;

// Verdicts

/// The score from which a pair is joined. It is above a half, as a wrong merge is worse than a missed one.
pub const SAME: f32 = 0.6;
/// The score from which a pair is worth a user's look.
pub const UNSURE: f32 = 0.25;
/// The score from which one of several equal rivals is. A mention that fits a hundred things tells the user nothing.
pub const FAINT: f32 = 0.02;
/// Odds below which a pair is neither a match nor a rival that matters.
pub const NEGLIGIBLE_ODDS: f32 = -5.0;
/// By how much a pair must lead its rival for the choice to be no toss-up: twelve to one.
pub const CLEAR_LEAD: f32 = 2.5;
/// The share of a column's words from which a reason calls it alike.
pub const ALIKE: f32 = 0.4;

// Values that settle

/// So many holders that are known to differ show that a value identifies nothing. Two may be one person who married.
pub const DISTINCT_HOLDERS: usize = 3;
/// More holders than this are one thing only if their names say so. It is more likely a department's address.
pub const MANY_HOLDERS: usize = 25;
/// The score of an equal value between names that do not fit: joined, but among the first that a user reads.
pub const SETTLED_DESPITE_NAMES: f64 = 0.7;
/// What a settling value counts if two things have it, as room-mates have a telephone. It still narrows the field.
pub const HINT_EVIDENCE: f32 = 3.0;

// Words

/// A small input counts as drawn from so many more mentions, or three Quills among seven would make Quill common.
pub const UNSEEN_MENTIONS: f32 = 1000.0;
/// So many mentions may have a word because they are one thing. Any more show that the word is common.
pub const SHARED_BY_ONE_THING: f32 = 3.0;
/// Words that occur fewer times than this may do so only because one thing is mentioned so often.
pub const SCARCE_COUNTS: usize = 6;
/// So many occurrences are added to each count, so that a few words prove nothing about the rest.
pub const SCARCITY_NOISE: f32 = 10.0;
/// No word counts as more than twenty times rarer than it is seen to be.
pub const MOST_SCARCITY: f32 = 3.0;
/// The rarity of a word that one mention in 400 has. Numbers that are commoner lie close together, as years do, so a
/// wrong digit makes another number.
pub const RARE: f32 = 6.0;
/// Common, middling and rare words recur at different rates, which are learnt apart.
pub const RARITY_BANDS: [f32; 2] = [3.5, RARE];
/// The chance that a word of a short value recurs in another mention of its thing, before any is counted.
pub const PRIOR_RECURRENCE: f32 = 0.85;
/// At so many words a value is prose, which each source words in its own way, and that chance is halved.
pub const PROSE_LENGTH: f32 = 20.0;
/// What is left of that chance if the other mention lacks the column, and may have the word in another.
pub const PRIOR_ELSEWHERE: f32 = 0.3;
/// The prior counts as so many words that were seen.
pub const PRIOR_WORDS: f32 = 20.0;
/// No word is quite sure to recur, or one error would outweigh all else.
pub const RECURRENCE: RangeInclusive<f32> = 0.01..=0.98;
/// The words of one value imply each other, as in `Los Angeles`. Of `n`, all but the rarest count `1 / n` to this power.
pub const REDUNDANCY: f32 = 0.25;
/// In likeness a missed word costs this share of what it would have earned, so that rare words count for more,
pub const MISSED_RARITY: f32 = 0.2;
/// and this multiple of the surprise at missing it, so that sources which seldom agree are not held to agree.
pub const MISSED_SURPRISE: f32 = 2.0;
/// A word with a typing error is nearly always that word.
pub const WORD_SLIP_CREDIT: f32 = 0.9;
/// A number or code with one is as often the next in a series.
pub const NUMBER_SLIP_CREDIT: f32 = 0.5;
/// A word that is a part of another: spaces and hyphens come and go, and endings are cut off.
pub const PART_CREDIT: f32 = 0.9;
/// One or two letters that begin a word of the same column may stand for it.
pub const INITIAL_CREDIT: f32 = 0.6;
/// In a shorter word, one other letter makes another word.
pub const SHORTEST_MISTYPED: u8 = 4;
/// From this length a word is still known after two errors.
pub const SHORTEST_TWICE_MISTYPED: u8 = 8;
/// A shorter mix of letters and digits, such as `4gb`, is a measure and no model number.
pub const SHORTEST_CODE: u8 = 4;
/// A code among so many words is part of a name. One that stands alone may be a source's own number for its record.
pub const FEWEST_WORDS_WITH_CODE: u8 = 3;

// Names of people

/// As `UNSEEN_MENTIONS`, for given names, of which there are fewer than surnames.
pub const UNSEEN_GIVEN_NAMES: f32 = 200.0;
/// About one person in twelve has a given initial.
pub const INITIAL_EVIDENCE: f32 = 2.5;
/// A middle initial is worth less than the first, as people with one given name often have the same second.
pub const MIDDLE_EVIDENCE: f32 = 1.5;
/// A short form is about a third as likely as the name itself.
pub const VARIANT_COST: f32 = 1.0;
/// About one name in twenty is mistyped.
pub const SLIP_COST: f32 = 3.0;
/// About one in twelve has the surname first and no comma.
pub const REVERSAL_COST: f32 = 2.5;
/// What other columns must show before a difference in names is taken for a typing error.
pub const SLIP_SUPPORT: f32 = 3.0;
/// A name is at least so many times as common as any one misspelling of it.
pub const NAME_TO_SLIP: u32 = 4;

// Likeness

/// How fast odds grow with likeness: 0.1 above the border is seven to one.
pub const LIKENESS_SLOPE: f32 = 20.0;
/// Where the border lies if the data shows no gap: two mentions of a thing share well over half of their weight.
pub const USUAL_BORDER: f32 = 0.62;
/// How far from there a gap is expected, as a standard deviation.
pub const BORDER_SPREAD: f32 = 0.1;
/// Whatever the data shows, the unlike are not joined and the nearly equal are.
pub const BORDERS: RangeInclusive<f32> = 0.3..=0.9;
/// Likeness is smoothed over this width, so that a chance dip is no gap.
pub const GAP_WIDTH: f32 = 0.04;
/// A gap must be emptier than its surroundings by more than so many pairs, so that a tiny input keeps the usual border.
pub const GAP_NOISE: f32 = 3.0;
/// If no more than this share of the pairs beyond chance lie below the border, they may be badly mistyped partners.
pub const STRAGGLERS: f32 = 0.05;
/// The width of the three bands of evidence, just beyond chance, whose pairs are counted to see if they are.
pub const EVIDENCE_BAND: f32 = 4.0;
/// The border from which learning starts if there are lists. It is low, as rivals put most wrong pairs right.
pub const LISTED_BORDER: f32 = 0.4;
/// The border for people whose names fit. Offices and telephones change.
pub const NAMED_BORDER: f32 = 0.3;
/// Pairs that are less alike teach nothing, unless they agree beyond chance.
pub const LEAST_LIKENESS: f32 = 0.15;

// Learning from lists

/// With fewer candidates the priors are better than what could be learnt.
pub const FEWEST_EXAMPLES: usize = 30;
/// If fewer candidates have a rival, the lists are too short to show near misses.
pub const CONTESTED_SHARE: f32 = 0.5;
/// How firmly a weight is held to its prior: a change of 1 must be borne out by about one pair.
pub const PRIOR_STIFFNESS: f64 = 1.0;
/// The scale of the constant feature. It is large, so that the border moves more freely than the other weights.
pub const CONSTANT_FEATURE: f32 = 4.0;
/// The scale of likeness, at which a tenth of it is one unit.
pub const LIKENESS_FEATURE: f32 = 10.0;
/// Evidence above this grows only by its logarithm, as the words of a text are not independent.
pub const EVIDENCE_FEATURE: f32 = 10.0;
/// Even if all others have a partner, the last two mentions are not one for that alone.
pub const MOST_UNRIVALLED: f32 = 8.0;

// Effort: more of each costs time, and finds little more

/// Bytes of a name that are read.
pub const LONGEST_NAME: usize = 200;
/// Names of one mention that are compared.
pub const MOST_NAMES: usize = 16;
/// Words of one mention that are read in each column.
pub const MOST_WORDS: usize = 64;
/// Columns with a weight of their own in learning from lists. Further ones share these.
pub const MOST_CALIBRATED_COLUMNS: usize = 16;
/// Divided by the number of mentions, the size of the largest block: small inputs are searched nearly in full.
pub const BLOCK_EFFORT: usize = 2_000_000;
/// The bounds of that size.
pub const BLOCK_SIZES: RangeInclusive<usize> = 20..=500;
/// Of a mention's words that are too common for a block, so many of the rarest make blocks in pairs.
pub const PAIRED_WORDS: usize = 6;
/// What such a block counts beside that of a rare word. Each word is in several pairs.
pub const PAIR_BLOCK_SHARE: f32 = 0.4;
/// Divided by the number of mentions, how many others each is compared with.
pub const COMPARISON_EFFORT: usize = 80_000;
/// The bounds of that number.
pub const CANDIDATES: RangeInclusive<usize> = 5..=30;
/// Where the lower bound exceeds the effort, a candidate must share this much of what the best one shares.
pub const CLOSE_CANDIDATE: f32 = 0.4;
/// How many copies of one mention stand for all of them.
pub const MOST_TWINS: usize = 3;
/// The likest pairs that are kept as examples, however hopeless.
pub const KEPT_PAIRS: usize = 60_000;
/// The size of the sample from which weights are learnt.
pub const LEARNING_PAIRS: usize = 20_000;
/// How often all pairs are compared, each time with the weights that the time before gave.
pub const LEARNING_ROUNDS: usize = 3;
/// Turns of learning from lists in each round.
pub const CALIBRATION_TURNS: usize = 5;
/// Steps of the regression in each turn.
pub const NEWTON_STEPS: usize = 2;
/// How far along a chain of rivals one pair's odds are felt.
pub const PROPAGATION_ROUNDS: usize = 12;
/// Odds are cut off here, so that their products stay in the range of a float.
pub const MOST_ODDS: f32 = 200.0;
/// How often the pairs that are left are contested again.
pub const ASSEMBLY_ROUNDS: usize = 3;
/// Members of each of two groups that are compared before the groups are joined.
pub const GROUP_SAMPLE: usize = 4;
