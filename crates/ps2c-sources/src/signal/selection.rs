//! Which channels of a file are read, and in which order.

use ps2c_data::message::Note;
use ps2c_data::{ColumnRole, Error, Provenance, ReadOptions, Role, message, name_fits, note};

use super::decoder::Channel;
use crate::wording::{listed, mismatch, quoted};

/// So many names are shown in a message.
const SHOWN: usize = 12;

/// The settings and the earlier data that decide which channels are read.
#[derive(Clone, Copy)]
pub(crate) struct ChannelRequest<'r> {
    pub(crate) given: &'r [String],
    pub(crate) ignored: &'r [String],
    pub(crate) trained: Option<&'r Provenance>,
    /// The names that the result must have, if any are known.
    pub(crate) expected: &'r [String],
}

pub(crate) struct Selection {
    pub(crate) picked: Vec<usize>,
    /// Empty if the channels have none.
    pub(crate) names: Vec<String>,
    /// With the units, and with what a model must know to choose alike.
    pub(crate) provenance: Provenance,
    pub(crate) notes: Vec<Note>,
}

/// The channels that `text` stands for: by name, or else by an alias, or else by position from 1.
pub(super) fn find(channels: &[Channel], text: &str) -> Vec<usize> {
    let tests: [&dyn Fn(usize) -> bool; 4] = [
        &|at| channels[at].name == text,
        &|at| name_fits(text, &channels[at].name),
        &|at| channels[at].aliases.iter().any(|alias| name_fits(text, alias)),
        &|at| text.parse() == Ok(at + 1),
    ];
    let mut found =
        tests.iter().map(|test| Vec::from_iter((0..channels.len()).filter(|&c| test(c))));
    found.find(|found| !found.is_empty()).unwrap_or_default()
}

/// The channels of all `texts`, or the first text that has none.
fn find_each<'t>(channels: &[Channel], texts: &'t [String]) -> Result<Vec<usize>, &'t str> {
    let mut picked = Vec::new();
    for text in texts {
        let mut found = find(channels, text);
        if found.is_empty() {
            return Err(text);
        }
        found.retain(|channel| !text.contains('*') || !picked.contains(channel));
        picked.extend(found);
    }
    Ok(picked)
}

impl<'r> ChannelRequest<'r> {
    /// `first` are the names in the first of several files.
    pub(crate) fn new(
        options: &'r ReadOptions,
        trained: Option<&'r Provenance>,
        first: &'r [String],
    ) -> Self {
        let known = options.expected_channels();
        let expected = if known.is_empty() { first } else { known };
        Self {
            given: options.stated_channels(),
            ignored: options.stated_ignore(),
            trained,
            expected,
        }
    }

    pub(crate) fn select(self, channels: &[Channel]) -> Result<Selection, Error> {
        let named = channels.iter().any(|channel| !channel.name.is_empty());
        let name = |&channel: &usize| &channels[channel].name;
        let known = match self.trained {
            Some(trained) if named => trained.signals.clone(),
            Some(trained) => trained.sound_channels.iter().map(usize::to_string).collect(),
            None => Vec::new(),
        };
        let recalled = self.given.is_empty() && find_each(channels, &known).is_ok();
        let texts = if recalled { &known } else { self.given };
        let mut picked = find_each(channels, texts).map_err(|text| {
            let there = match named {
                true => format!("among {}", listed(channels.iter().map(|c| &c.name), SHOWN)),
                false => format!("from 1 to {} for this sound", channels.len()),
            };
            mismatch(message!("{} must be {there}, got {}", [channels.name], quoted(text)))
        })?;
        if texts.is_empty() {
            picked.extend((0..channels.len()).filter(|&channel| !channels[channel].optional));
        }
        let (mut notes, mut ignored) = (Vec::new(), Vec::new());
        for text in self.ignored {
            let found = find(channels, text);
            picked.retain(|channel| !found.contains(channel));
            ignored.extend_from_slice(&found);
            if found.is_empty() {
                notes.push(
                    note!("ignore-unused", "{} finds no {}", [ignore.name], quoted(text))
                        .about(text),
                );
            }
        }
        if picked.is_empty() {
            return Err(mismatch(message!("{} leaves no channel to read", [ignore.name])));
        }

        let mut names = Vec::from_iter(picked.iter().map(name).filter(|_| named).cloned());
        // A choice of another number of channels is refused where they are counted.
        if named
            && !self.expected.is_empty()
            && (texts.is_empty() || names.len() == self.expected.len())
        {
            picked = self.arrange(channels, picked, texts, &mut notes)?;
            names = self.expected.to_vec();
        }
        let mut provenance = Provenance::default();
        if picked.iter().any(|&channel| !channels[channel].unit.is_empty()) {
            provenance.units = picked.iter().map(|&c| channels[c].unit.clone()).collect();
        }
        let left_out = (0..channels.len())
            .filter(|c| channels[*c].optional && !picked.contains(c) && !ignored.contains(c));
        let left_out = listed(left_out.map(|channel| name(&channel)), SHOWN);
        if texts.is_empty() && !left_out.is_empty() {
            notes.push(note!(
                "optional-channels",
                "left out, unless {} names them: {left_out}",
                [channels.name]
            ));
        }
        if named {
            provenance.signals = texts.to_vec();
        } else if !texts.is_empty() || picked.len() < channels.len() {
            provenance.sound_channels = picked.iter().map(|channel| channel + 1).collect();
        }
        Ok(Selection { picked, names, provenance, notes })
    }

    /// The role of each of a file's channels, once those to be read have been `picked`. The format
    /// itself declares what a channel is, so only leaving one out can be a guess.
    pub(crate) fn roles(self, channels: &[Channel], picked: &[usize]) -> Vec<ColumnRole> {
        let ignored = Vec::from_iter(self.ignored.iter().flat_map(|text| find(channels, text)));
        let role = |(index, channel): (usize, &Channel)| {
            let name = match &*channel.name {
                "" => format!("channel {}", index + 1),
                name => name.to_owned(),
            };
            match picked.contains(&index) {
                true => ColumnRole::new(name, Role::Value, true),
                false => ColumnRole::new(
                    name,
                    Role::Ignored,
                    !self.given.is_empty() || ignored.contains(&index),
                ),
            }
        };
        channels.iter().enumerate().map(role).collect()
    }

    /// The expected channels by name, or else those `picked` by name as far as that goes and then in
    /// order. A lead of an ECG may differ from one record to the next, and a name may hold its file's number.
    fn arrange(
        self,
        channels: &[Channel],
        picked: Vec<usize>,
        texts: &[String],
        notes: &mut Vec<Note>,
    ) -> Result<Vec<usize>, Error> {
        let other = if self.trained.is_some() { "the training data" } else { "the first file" };
        // Fills the empty places from the pool, with channels whose names have the expected key.
        let fill = |places: &mut [Option<usize>],
                    pool: &mut Vec<usize>,
                    key: fn(&str) -> String| {
            let keys = Vec::from_iter(channels.iter().map(|channel| key(&channel.name)));
            for (place, name) in places.iter_mut().zip(self.expected).filter(|p| p.0.is_none()) {
                let wanted = key(name);
                *place = pool.iter().position(|&c| keys[c] == wanted).map(|at| pool.remove(at));
            }
        };
        let by_name = |mut pool: Vec<usize>| {
            let mut places = vec![None; self.expected.len()];
            fill(&mut places, &mut pool, str::to_lowercase);
            (places, pool)
        };
        let show = |picked: &[usize]| listed(picked.iter().map(|&c| &channels[c].name), SHOWN);
        let optional = (0..channels.len()).filter(|&c| texts.is_empty() && channels[c].optional);
        let (places, mut rest) = by_name(picked.iter().copied().chain(optional).collect());
        if let Some(places) = places.into_iter().collect::<Option<Vec<_>>>() {
            rest.retain(|&channel| !channels[channel].optional);
            if !rest.is_empty() {
                notes.push(note!(
                    "extra-channels",
                    "left out, since {other} had no such channels: {}",
                    show(&rest)
                ));
            } else if places != picked {
                notes.push(note!(
                    "channel-order",
                    "the channels were reordered by name to match {other}"
                ));
            }
            return Ok(places);
        }
        let expected = listed(self.expected, SHOWN);
        let (mut places, mut rest) = by_name(picked.clone());
        if rest.is_empty() && self.trained.is_some() {
            let lacking = self.expected.iter().zip(places).filter(|place| place.1.is_none());
            let lacking = listed(lacking.map(|place| place.0), SHOWN);
            return Err(mismatch(format!("it lacks {lacking}, which {other} had")));
        }
        if picked.len() != self.expected.len() {
            return Err(Error::ambiguous(
                format!("the file has the channels {} and {other} had {expected}", show(&picked)),
                message!("choose among them with {}, in which * stands for any text", [channels]),
            ));
        }
        // A pattern for each channel has said which is which.
        if texts.len() < picked.len() || !texts.iter().any(|text| text.contains('*')) {
            fill(&mut places, &mut rest, |name| name.to_lowercase().replace(char::is_numeric, ""));
            notes.push(note!(
                "channel-names",
                "some channel names differ from those in {other} ({expected}), so they are \
                 matched with their digits ignored, or else by position; {} chooses by name",
                [channels]
            ));
        }
        let mut rest = rest.into_iter();
        Ok(places.into_iter().filter_map(|place| place.or_else(|| rest.next())).collect())
    }
}
