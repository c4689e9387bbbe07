//! Released items that the crate itself no longer uses.

use ps2c::Params;
use ps2c_data::message::{MentionValue, Message};

use crate::Loader;

/// Flags that are no setting and no parameter.
const OTHERS: [&str; 8] =
    ["folds", "interval", "max_length", "prefix", "reject", "smooth", "threshold", "tolerance"];

/// A message of these libraries, with each setting or parameter that it names worded by `spell`.
///
/// A setting may be a typed mention or a flag. [`Message::spell`] is the typed form of this function.
/// `spell` gets the name, and the value if one is advised. Text in
/// backticks is the user's, and stays as it is.
///
/// ```
/// let spell = |name: &str, value: Option<&str>| format!("{name}={}", value.unwrap_or(""));
/// let message = "`a --id` is odd; give --date-order dmy, or --skip with a number";
/// assert_eq!(ps2c_sources::reword(message, spell), "`a --id` is odd; give date_order=dmy, or skip= with a number");
/// ```
pub fn reword(message: &str, spell: impl Fn(&str, Option<&str>) -> String) -> String {
    let (mut words, mut reworded, mut quoted) = (message.split(' ').peekable(), Vec::new(), false);
    let bare = |word: &str| word.trim_end_matches([',', ';', ':', ')', '.']).len();
    while let Some(word) = words.next() {
        let (flag, mut end) = word.split_at(bare(word));
        let name = flag.strip_prefix("--").filter(|_| !quoted).map(|name| name.replace('-', "_"));
        quoted ^= word.matches('`').count() % 2 == 1;
        let parameters = Params::PARAMETERS.iter().map(|parameter| parameter.name);
        let mut known =
            Loader::settings().map(|setting| setting.name).chain(parameters).chain(OTHERS);
        let Some(name) = known.find(|known| Some(*known) == name.as_deref()) else {
            reworded.push(word.to_owned());
            continue;
        };
        let is_value = |next: &&str| {
            let next = &next[..bare(next)];
            let takes = |text| Loader::default().set(name, text).is_ok();
            // A setting that takes any word, such as a column's name, would take the next of the sentence.
            let is_choice = takes(next) && !takes("\0");
            let is_placeholder = !next.is_empty() && next.chars().all(|c| c.is_ascii_uppercase());
            is_choice
                || is_placeholder
                || ["none", "first", "last", "balanced"].contains(&next)
                || next.starts_with(|c: char| c.is_ascii_digit())
                || message.contains(&format!("`{next}`"))
        };
        let value = words.next_if(|next| end.is_empty() && is_value(next)).map(|next| {
            end = &next[bare(next)..];
            &next[..bare(next)]
        });
        reworded.push(spell(name, value) + end);
    }
    Message::of(reworded.join(" ")).spell(|mention| match &mention.value {
        MentionValue::Is(value) => spell(&mention.name, Some(value)),
        _ => spell(&mention.name, None),
    })
}
