//! What the name of a column says about the start, the end or the duration of an annotation.
//!
//! A standard name has a keyword and nothing else but words for time, points and units: `onset`,
//! `End Time (s)`, `start_sample`. A name with any other word, such as `cue_offset`, is a loose match.

use crate::read::names;
use crate::read::names::Meaning;

/// The words that say that a column counts points, and not time.
const POINT_WORDS: [&str; 6] = ["sample", "point", "index", "idx", "frame", "position"];
/// What a standard name may have on either side of its keyword.
const NEUTRAL: &str = "timestamp datetime time date stamp samples sample points point index idx frames \
                       frame position pos event annotation segment interval t";
/// What it may also have after it.
const ENDINGS: &str = "offset milliseconds microseconds nanoseconds seconds second secs sec millis msec \
                       minutes min hours ms us ns utc local number num nr no at in s h";
const KEYWORDS: [(SpanPart, &str); 3] = [
    (SpanPart::Start, "started start beginning begin onset from"),
    (SpanPart::End, "ending ended end stopped stop finish until offset to"),
    (SpanPart::Duration, "duration dur"),
];

/// The part of an annotation's span that a column gives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum SpanPart {
    Start,
    End,
    Duration,
    /// A time or a point that is not said to be either end.
    Mark,
}

#[derive(Clone, Debug)]
pub(super) struct SpanName {
    pub(super) part: SpanPart,
    /// Such as `onset`. Empty for a mark.
    pub(super) keyword: &'static str,
    /// The other words of a loose match, such as `cue`. Empty for a standard name.
    pub(super) qualifier: String,
}

impl SpanName {
    pub(super) fn of(name: &str) -> Option<Self> {
        let (simple, words) = (names::simplify(name), words(name));
        let keywords = || {
            KEYWORDS.iter().flat_map(|&(part, list)| list.split(' ').map(move |word| (part, word)))
        };
        let named = |part, keyword, qualifier| Some(Self { part, keyword, qualifier });
        let is_standard = |&(_, keyword): &(_, &str)| {
            let is_word = keyword.len() > 2 || words.iter().any(|word| word == keyword);
            let parts = simple.split_once(keyword).filter(|_| is_word);
            parts.is_some_and(|(before, after)| {
                is_made_of(before, &[NEUTRAL]) && is_made_of(after, &[NEUTRAL, ENDINGS])
            })
        };
        if let Some((part, keyword)) = keywords().find(is_standard) {
            return named(part, keyword, String::new());
        }
        let says_when =
            simple.contains("time") || POINT_WORDS.iter().any(|word| simple.contains(word));
        if names::meaning(name) == Some(Meaning::Time)
            || (says_when && is_made_of(&simple, &[NEUTRAL, ENDINGS]))
        {
            return named(SpanPart::Mark, "", String::new());
        }
        let is_loose = |&(_, keyword): &(_, &str)| {
            words.iter().any(|word| word == keyword) && !["to", "from"].contains(&keyword)
        };
        let ends_name = |&(_, keyword): &(_, &str)| {
            ["start", "onset", "end", "offset"].contains(&keyword) && simple.ends_with(keyword)
        };
        match keywords().find(is_loose).or_else(|| keywords().find(ends_name)) {
            Some((part, keyword)) => named(part, keyword, words.join(" ").replacen(keyword, "", 1)),
            None if simple == "length" => named(SpanPart::Duration, "length", simple),
            None if says_when => named(SpanPart::Mark, "", simple),
            None => None,
        }
    }

    pub(super) fn is_standard(&self) -> bool {
        self.qualifier.is_empty()
    }
}

/// Whether the name, or the unit in its brackets, says that the column counts points.
pub(super) fn counts_points(name: &str) -> bool {
    let (simple, unit) = (names::simplify(name), names::bracketed(name).unwrap_or_default());
    POINT_WORDS.iter().any(|word| simple.contains(word) || unit.contains(word))
}

/// The words of a name in lower case, without a unit in brackets. `BeginFile` has two.
pub(super) fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut after_lower) = (String::new(), false);
    for character in name.split(['(', '[']).next().unwrap_or_default().chars() {
        if after_lower && character.is_uppercase() {
            spaced.push(' ');
        }
        after_lower = character.is_lowercase();
        spaced.extend(character.to_lowercase());
    }
    spaced
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(Into::into)
        .collect()
}

/// Whether `text` is at most a few words of these lists, end to end.
fn is_made_of(mut text: &str, lists: &[&str]) -> bool {
    for _ in 0..4 {
        let words = lists.iter().flat_map(|list| list.split(' '));
        text = words
            .filter_map(|word| text.strip_prefix(word))
            .min_by_key(|rest| rest.len())
            .unwrap_or(text);
    }
    text.is_empty()
}
