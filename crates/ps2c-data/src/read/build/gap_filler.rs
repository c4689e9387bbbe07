//! The points of one recording as they come, with short gaps filled and long ones left out.
//!
//! A gap is filled as soon as it closes and judged as soon as it is too long, so where the pieces
//! of a stream end changes no value.

use super::row::extend_runs;
use crate::error::Error;
use crate::message::quoted;
use crate::read::layout::Layout;
use crate::read::options::ReadOptions;
use crate::read::time::clock::ClockReader;
use crate::series::{Recording, Run, gaps};
use crate::{limits, message, note};

/// Rows with no values at all are a break once they make a step of more than so many usual ones, as
/// they would be if they were absent.
const BREAK_STEPS: usize = 5;
/// One channel among others is dead after that many of its own steps, and at least so many rows.
const DEAD_ROWS: usize = 32;

/// What becomes of the rows in which one channel is dead.
#[derive(Clone, Copy, PartialEq)]
enum Dropout {
    /// The recording stays whole, so the gap is filled like a short one.
    Filled,
    /// Nothing invented is learned or scored: they are a break.
    LeftOut,
    /// The other channels still get an answer, and this one keeps its last value.
    Held,
}

/// How long the gaps of a table may be.
#[derive(Clone)]
pub(crate) struct GapRule {
    /// Each channel's name, and the usual number of rows from one of its values to the next, if it
    /// has shown one. A slow sensor fills only some rows.
    channels: Vec<(String, Option<usize>)>,
    dead: Dropout,
    live: bool,
}

impl GapRule {
    /// From each channel's name, and which of the first rows have a value for it.
    pub(crate) fn new(
        channels: impl Iterator<Item = (String, Vec<bool>)>,
        options: &ReadOptions,
    ) -> Self {
        let live = options.live.is_some();
        let spacing = |has_value: Vec<bool>| {
            let rows = Vec::from_iter((0..has_value.len()).filter(|&row| has_value[row]));
            let mut steps = Vec::from_iter(rows.windows(2).map(|pair| pair[1] - pair[0]));
            let middle = steps.len().checked_sub(1).map(|last| last / 2);
            middle.map(|middle| *steps.select_nth_unstable(middle).1).or(live.then_some(1))
        };
        let dead = match options.segmented {
            true if options.predicting() => Dropout::Held,
            true => Dropout::LeftOut,
            false => Dropout::Filled,
        };
        Self { channels: channels.map(|(name, rows)| (name, spacing(rows))).collect(), dead, live }
    }
}

#[derive(Default)]
struct Channel {
    values: Vec<f64>,
    /// The NaNs at the end of those.
    open: usize,
    /// The last value that the file gave.
    latest: Option<f64>,
    /// The rows since then that had other values, and the line of the first.
    silent: usize,
    since: u64,
    is_dead: bool,
    spacing: Option<usize>,
    /// The rows from the value before the last to the last.
    last_step: usize,
}

/// The points that have not been given yet.
pub(crate) struct GapFiller {
    pub(crate) clock_reader: ClockReader,
    channels: Vec<Channel>,
    /// For each point: its time, or else the number of its row, and how many values were filled.
    times: Vec<f64>,
    filled: Vec<u16>,
    runs: Vec<Run>,
    /// The rows so far, and whether any was left out.
    rows: usize,
    left_out: bool,
    /// The rows in a row that have no values, and the line of the first.
    blank: (usize, u64),
    /// Whether the last row was left out.
    in_break: bool,
    /// Whether the last two rows had every value, so that another such row has nothing to settle.
    is_calm: bool,
}

/// A row of a recording.
pub(crate) struct TimedRow<'e> {
    pub(crate) values: &'e [f64],
    pub(crate) time: Option<f64>,
    /// None if the table has no labels.
    pub(crate) label: Option<Option<&'e str>>,
    pub(crate) line: u64,
}

/// A part of a recording, with no gaps.
pub(crate) struct Piece {
    pub(crate) channels: Vec<Vec<f64>>,
    pub(crate) recording: Recording,
    pub(crate) filled: usize,
}

impl GapFiller {
    pub(crate) fn new(clock_reader: ClockReader, rule: &GapRule) -> Self {
        let channel = |&(_, spacing): &(String, _)| Channel { spacing, ..Channel::default() };
        Self {
            clock_reader,
            channels: rule.channels.iter().map(channel).collect(),
            times: Vec::new(),
            filled: Vec::new(),
            runs: Vec::new(),
            rows: 0,
            left_out: false,
            blank: (0, 0),
            in_break: false,
            is_calm: false,
        }
    }

    /// The values that it holds.
    pub(crate) fn held(&self) -> usize {
        self.times.len() * self.channels.len()
    }

    /// Takes note of so many broken lines. Without a clock, only their number can show a break.
    pub(crate) fn pass_over(&mut self, lines: usize) {
        if lines >= BREAK_STEPS && self.rows > 0 {
            (self.rows, self.left_out) = (self.rows + lines, true);
        }
    }

    pub(crate) fn push(
        &mut self,
        entry: &TimedRow<'_>,
        rule: &GapRule,
        layout: &mut Layout,
    ) -> Result<(), Error> {
        Error::check_limit(self.times.len() + 1, limits::MAX_LENGTH, "points in a series")?;
        let time = entry.time.unwrap_or(self.rows as f64);
        self.rows += 1;
        let missing = entry.values.iter().filter(|value| value.is_nan()).count();
        let mut filled = 0;
        if missing > 0 || !self.is_calm {
            let is_kept = match missing == entry.values.len() {
                true => self.meet_blank(entry.line, rule, layout),
                false => self.meet_values(entry, rule, layout),
            };
            self.in_break = !is_kept;
            if !is_kept {
                layout.counts.gap_rows += 1;
                return Ok(());
            }
        }
        let holds = rule.dead == Dropout::Held && missing < entry.values.len();
        for (channel, &value) in self.channels.iter_mut().zip(entry.values) {
            if !value.is_nan() {
                channel.latest = Some(value);
                channel.values.push(value);
            } else if holds && channel.is_dead {
                filled += 1;
                channel.values.push(channel.latest.unwrap_or(0.0));
            } else {
                channel.open += 1;
                channel.values.push(value);
            }
        }
        if let Some(label) = entry.label {
            extend_runs(&mut self.runs, self.times.len(), label);
        }
        self.times.push(time);
        self.filled.push(filled);
        Ok(())
    }

    /// Whether to keep a row that has no values.
    fn meet_blank(&mut self, line: u64, rule: &GapRule, layout: &mut Layout) -> bool {
        self.is_calm = false;
        self.blank = (self.blank.0 + 1, if self.blank.0 == 0 { line } else { self.blank.1 });
        let (rows, since) = self.blank;
        let spacing = rule.channels.iter().filter_map(|channel| channel.1).min();
        let is_long = spacing.is_some_and(|spacing| rows >= BREAK_STEPS * spacing);
        if is_long && !self.in_break {
            layout.note_at(
                since,
                note!(
                    "long-gap",
                    "a gap of rows with no values is too long to interpolate, so it is read as a \
                     break"
                ),
            );
            self.start_break(rows - 1, since, layout);
        }
        !is_long && !self.in_break
    }

    /// Closes the gaps that a row ends, judges those that it does not, and says whether to keep it.
    fn meet_values(&mut self, entry: &TimedRow<'_>, rule: &GapRule, layout: &mut Layout) -> bool {
        self.is_calm = std::mem::take(&mut self.blank.0) == 0;
        for (index, (&value, (name, _))) in entry.values.iter().zip(&rule.channels).enumerate() {
            let channel = &mut self.channels[index];
            self.is_calm &= channel.silent == 0 && !value.is_nan();
            if !value.is_nan() {
                if std::mem::take(&mut channel.is_dead) && rule.live {
                    layout.note_at(
                        entry.line,
                        note!("channel-resumes", "{} has values again", quoted(name)).about(name),
                    );
                }
                channel.fill(Some(value), &mut self.filled);
                channel.latest = Some(value);
                // Two long steps in a row are the pace of a slow sensor.
                let step = std::mem::take(&mut channel.silent) + 1;
                channel.spacing =
                    channel.spacing.map(|usual| usual.max(step.min(channel.last_step)));
                channel.last_step = step;
                continue;
            }
            channel.since = if channel.silent == 0 { entry.line } else { channel.since };
            channel.silent += 1;
            if !channel.is_dead && channel.dies(rule) {
                channel.is_dead = true;
                let (since, open) = (channel.since, channel.open);
                let fate = match rule.dead {
                    Dropout::LeftOut => {
                        message!(
                            "so those rows are read as a break; {} leaves the channel out",
                            [ignore]
                        )
                    }
                    _ if channel.latest.is_none() => message!("so it is filled with 0"),
                    _ => message!("so its last value is carried forward"),
                };
                let note = note!(
                    "channel-dropout",
                    "{} has a long gap with no values, {fate}",
                    quoted(name)
                );
                layout.note_at(since, note.about(name));
                if rule.dead == Dropout::LeftOut && !self.in_break {
                    self.start_break(open, since, layout);
                }
            }
            let channel = &mut self.channels[index];
            if channel.is_dead && rule.dead == Dropout::Held {
                channel.fill(None, &mut self.filled);
            }
        }
        rule.dead != Dropout::LeftOut || !self.channels.iter().any(|channel| channel.is_dead)
    }

    /// Takes back the last `rows`, with which a break turns out to have started at `line`.
    fn start_break(&mut self, rows: usize, line: u64, layout: &mut Layout) {
        let rows = rows.min(self.times.len());
        let length = self.times.len() - rows;
        for channel in &mut self.channels {
            channel.values.truncate(length);
            channel.open = channel.open.saturating_sub(rows);
        }
        self.times.truncate(length);
        self.filled.truncate(length);
        self.runs.truncate(self.runs.partition_point(|run| run.start < length));
        (self.left_out, self.in_break) = (true, true);
        if layout.counts.gaps == 0 {
            layout.counts.first_gap = line;
        }
        layout.counts.gaps += 1;
        layout.counts.gap_rows += rows;
    }

    /// Whether some channel has never had a value, and has not been given one.
    pub(crate) fn lacks_a_channel(&self, rule: &GapRule) -> bool {
        let is_held = |channel: &Channel| channel.is_dead && rule.dead == Dropout::Held;
        self.channels.iter().any(|channel| channel.latest.is_none() && !is_held(channel))
    }

    /// The points that later rows cannot change. If the recording does not go on, that is all but its
    /// padding.
    pub(crate) fn take(&mut self, goes_on: bool) -> Result<Option<Piece>, Error> {
        let open = self.channels.iter().map(|channel| channel.open);
        let kept_back = if goes_on { open.max() } else { open.min() }.unwrap_or(0);
        let waiting = if goes_on { kept_back } else { 0 };
        Error::check_limit(waiting, limits::MAX_STREAMED_GAP, "rows in one gap")?;
        let length = self.times.len() - kept_back;
        if length == 0 {
            return Ok(None);
        }
        if !goes_on {
            self.channels.iter_mut().for_each(|channel| channel.fill(None, &mut self.filled));
        }
        let front = |values: &mut Vec<f64>| {
            let rest = values.split_off(length);
            std::mem::replace(values, rest)
        };
        let channels = self.channels.iter_mut().map(|channel| front(&mut channel.values)).collect();
        let clock = self.clock_reader.clock(front(&mut self.times), self.left_out);
        let filled = self.filled.drain(..length).map(usize::from).sum();

        let runs = self.runs[..self.runs.partition_point(|run| run.start < length)].to_vec();
        self.runs.drain(..self.runs.partition_point(|run| run.start <= length).saturating_sub(1));
        self.runs.iter_mut().for_each(|run| run.start = run.start.saturating_sub(length));
        self.runs.retain(|_| kept_back > 0);
        Ok(Some(Piece {
            channels,
            recording: Recording { clock, runs, ..Recording::default() },
            filled,
        }))
    }
}

impl Channel {
    /// Whether its gap has become too long. A file can wait for a channel's first value.
    fn dies(&self, rule: &GapRule) -> bool {
        let waits = rule.dead == Dropout::Held && self.latest.is_none() && !rule.live;
        let is_long = |spacing: usize| self.silent > DEAD_ROWS.max(BREAK_STEPS * spacing);
        rule.dead != Dropout::Filled && !waits && self.spacing.is_some_and(is_long)
    }

    /// Fills its open gap, which `next` closes. `filled` has a count for each of its points.
    fn fill(&mut self, next: Option<f64>, filled: &mut [u16]) {
        if self.open == 0 {
            return;
        }
        let start = self.values.len() - std::mem::take(&mut self.open);
        let before = self.latest.or(next).unwrap_or(0.0);
        gaps::bridge(&mut self.values[start..], before, next.unwrap_or(before));
        filled[start..].iter_mut().for_each(|count| *count += 1);
    }
}
