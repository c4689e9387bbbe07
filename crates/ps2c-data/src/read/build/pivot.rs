//! From the rows of a long table, in any order, to series.

use std::collections::{BTreeSet, HashMap};

use super::bad_lines::BadLinePolicy;
use super::batch::Batcher;
use super::gap_filler::{GapFiller, GapRule, TimedRow};
use super::long_rows::{LongParser, LongRow, SeriesIndex, SeriesInfo};
use super::row::{Row, extend_runs, is_same_label};
use crate::error::Error;
use crate::message::quoted;
use crate::read::layout::Layout;
use crate::read::options::ReadOptions;
use crate::read::text::lines::Line;
use crate::read::time::clock::ClockReader;
use crate::read::time::stamp::TICKS_PER_UNIT;
use crate::read::time::timestamps::{Time, Timestamps};
use crate::series::{Axis, Part, Recording, Run, natural_order};
use crate::{limits, message, note};

struct PendingSeries {
    info: SeriesInfo,
    label: Option<String>,
    /// Its rows, as indices into the table's.
    points: Vec<usize>,
}

pub(crate) struct PivotBuilder {
    columns: LongParser,
    series_index: SeriesIndex,
    /// In order of first appearance.
    series: Vec<PendingSeries>,
    /// The names under the channel key, each with its rank by first appearance.
    channel_names: HashMap<String, usize>,
    /// The runs of the label down the table's rows, if it may change within a series.
    runs: Option<Vec<Run>>,
    // For each row: its line, its time, its channel if there is a key, and its values.
    lines: Vec<u64>,
    timestamps: Timestamps,
    keys: Vec<usize>,
    values: Vec<f64>,
    /// For each row, how often the clock had gone back before it. Empty until it does.
    laps: Vec<u32>,
}

impl PivotBuilder {
    pub(crate) fn new(columns: LongParser, labels_change: bool) -> Self {
        Self {
            timestamps: columns.timestamps(),
            runs: (labels_change && columns.label.is_some()).then(Vec::new),
            columns,
            series_index: SeriesIndex::default(),
            series: Vec::new(),
            channel_names: HashMap::new(),
            lines: Vec::new(),
            keys: Vec::new(),
            values: Vec::new(),
            laps: Vec::new(),
        }
    }

    pub(crate) fn extend(
        &mut self,
        lines: &[Line],
        broken: &mut BadLinePolicy,
        layout: &mut Layout,
    ) -> Result<(), Error> {
        for points in self.columns.parse_all(lines) {
            points.each(broken, layout, |point, line, _| self.push(point, line))?;
        }
        Error::check_limit(self.lines.len(), limits::MAX_LONG_ROWS, "rows in a long table")?;
        Error::check_limit(self.series.len(), limits::MAX_SERIES, "series")?;
        Error::check_limit(self.values.len(), limits::MAX_VALUES, "values")
    }

    fn push(&mut self, point: Option<LongRow<'_>>, line: &Line) -> Result<(), Error> {
        let Some((point, index)) = self.series_index.find(&self.columns, point, line) else {
            return Ok(());
        };
        if index == self.series.len() {
            let info = SeriesInfo::new(self.series_index.id(&self.columns, &point));
            self.series.push(PendingSeries { info, label: None, points: Vec::new() });
        }
        let series = &mut self.series[index];
        series.info.observe(&self.columns, &point)?;
        match (&mut self.runs, &series.label, self.columns.label(&point)?) {
            (Some(runs), _, label) => extend_runs(runs, self.lines.len(), label.as_deref()),
            (None, Some(known), Some(label)) if !is_same_label(known, &label) => {
                let (info, known, label) = (&series.info, quoted(known), quoted(&label));
                let error = Error::ambiguous(
                    format!("{info} has both the labels {known} and {label}"),
                    message!(
                        "give {} for a series from each run of one label, or {} with a length such as \
            128 or 2.5s; or else check {} and {}",
                        [segment = "runs"],
                        [segment],
                        [id],
                        [label]
                    ),
                );
                return Err(error.of_recording());
            }
            (None, None, Some(label)) => series.label = Some(label.into_owned()),
            _ => {}
        }
        series.points.push(self.lines.len());
        if !self.columns.channel_key.is_empty() {
            let (name, next) = (self.columns.channel_name(&point), self.channel_names.len());
            self.keys.push(*self.channel_names.entry(name).or_insert(next));
            Error::check_limit(self.channel_names.len(), limits::MAX_CHANNELS, "channels")?;
        } else {
            Error::check_limit(series.points.len(), limits::MAX_LENGTH, "points in a series")?;
        }
        self.lines.push(line.number);
        self.values.extend(point.values);
        point.stamps.iter().try_for_each(|&stamp| self.timestamps.push(stamp))
    }

    /// Gives all the series to `batcher`, which is empty.
    pub(crate) fn finish(
        mut self,
        batcher: &mut Batcher,
        options: &ReadOptions,
        layout: &mut Layout,
    ) -> Result<(), Error> {
        if options.format.is_none()
            && self.series.len() > 1
            && self.series.len() == self.lines.len()
        {
            let problem = "the table has a time column, but each id has only one row";
            return Err(Error::ambiguous(
                problem,
                message!("give {}, or {} for a series per row", [id], [format = "wide"]),
            ));
        }
        // Shuffling the rows must not change the result, so order of appearance will not do.
        let mut all = std::mem::take(&mut self.series);
        if self.series_index.interleaved {
            all.sort_by_cached_key(|series| natural_order(&series.info.id));
        }
        if !self.columns.channel_key.is_empty() {
            let mut names: Vec<_> = self.channel_names.iter().collect();
            names.sort_by_cached_key(|(name, _)| natural_order(name));
            let mut rank = vec![0; names.len()];
            names.iter().enumerate().for_each(|(sorted, (_, seen))| rank[**seen] = sorted);
            self.keys.iter_mut().for_each(|key| *key = rank[*key]);
            layout.channels = names.into_iter().map(|(name, _)| name.clone()).collect();
            self.columns.names.clone_from(&layout.channels);
            // Only now are the channels known, to be matched with the model's.
            batcher.match_channels(layout, options)?;
        }
        let lone = all.len() == 1;
        for mut series in all {
            self.series_index.name_first_block(&mut series.info);
            let line = self.lines[series.points[0]];
            if !self.columns.time.is_empty() {
                self.order(&mut series.points, options).map_err(|error| error.at(line))?;
                let regridded = options.segmented || options.near_rate.is_some();
                if !regridded
                    && self.columns.axis.is_none()
                    && self
                        .laps
                        .get(series.points[series.points.len() - 1])
                        .is_none_or(|&laps| laps == 0)
                    && self.timestamps.is_uneven(&series.points)
                {
                    layout.note(note!(
                        "uneven-times",
                        "some times are unevenly spaced; {} resamples them to a regular grid",
                        [rate]
                    ));
                }
            }
            let channels = self.channels(&series).map_err(|error| error.at(line))?;
            let points = self.positions(&series);
            if let Some(name) = self.columns.axis.as_ref().filter(|_| lone) {
                let value =
                    |&point: &usize| self.timestamps.time(point)[0] as f64 / TICKS_PER_UNIT as f64;
                let values = points.iter().map(value).collect();
                batcher.set_axis(Axis::Positions { name: name.clone(), values });
            }
            let row = self.row(&series.info, channels, &points, options, layout);
            let Some(row) = row.map_err(|error| error.at(line))? else { continue };
            let row = Row { label: series.label.or(row.label), ..row };
            batcher.push(row, line, options).map_err(|error| error.at(line))?;
        }
        Ok(())
    }

    fn time(&self, point: usize) -> (u32, Time) {
        (self.laps.get(point).copied().unwrap_or(0), self.timestamps.time(point))
    }

    /// Sorts the points of a series by time, unless the clock only wraps or restarts.
    fn order(&mut self, points: &mut [usize], options: &ReadOptions) -> Result<(), Error> {
        let mut by_channel = Vec::new();
        if !points.is_sorted_by_key(|&point| self.timestamps.time(point)) {
            by_channel.extend_from_slice(points);
            by_channel.sort_by_key(|&point| self.keys.get(point));
        }
        let channels = || by_channel.chunk_by(|&a, &b| self.keys.get(a) == self.keys.get(b));
        let is_sorted =
            |points: &[usize]| points.is_sorted_by_key(|&point| self.timestamps.time(point));
        // Among series with ids, times that come a second time more likely belong to another series.
        let has_ids = !self.columns.id.is_empty() && !options.segmented;
        let keeps_order = |points: &[usize]| {
            self.timestamps.restarts(points) && !(has_ids && self.starts_over(points))
        };
        if channels().all(is_sorted)
            || !channels().all(|points| is_sorted(points) || keeps_order(points))
        {
            return self.timestamps.sort(points);
        }
        let pairs = Vec::from_iter(channels().flat_map(|points| points.windows(2)));
        self.laps.resize(self.lines.len(), 0);
        for pair in pairs {
            let goes_back = self.timestamps.time(pair[1]) < self.timestamps.time(pair[0]);
            self.laps[pair[1]] = self.laps[pair[0]] + u32::from(goes_back);
        }
        points.sort_by_key(|&point| self.time(point));
        Ok(())
    }

    /// Whether the clock goes back to a time that it has shown, other than by wrapping.
    fn starts_over(&self, points: &[usize]) -> bool {
        let mut shown = BTreeSet::new();
        points.windows(2).any(|pair| {
            let [last, now] =
                [pair[0], pair[1]].map(|point| self.timestamps.time(point).iter().sum::<i128>());
            shown.insert(last);
            now < last
                && shown.contains(&now)
                && self.columns.clock_spec.wrap(now - last, self.timestamps.kind()).is_none()
        })
    }

    /// A row for each position of a series whose points are in order.
    fn positions(&self, series: &PendingSeries) -> Vec<usize> {
        let mut points = series.points.clone();
        if !self.columns.time.is_empty() {
            points.dedup_by_key(|point| self.time(*point));
        } else if let Some(&key) = self.keys.get(points[0]) {
            points.retain(|&point| self.keys[point] == key);
        }
        points
    }

    /// The series of these `channels`, which have a value or NaN for each of `points`. That of a
    /// recording lacks its long gaps.
    fn row(
        &self,
        info: &SeriesInfo,
        channels: Vec<Vec<f64>>,
        points: &[usize],
        options: &ReadOptions,
        layout: &mut Layout,
    ) -> Result<Option<Row>, Error> {
        let mut clock_reader = ClockReader::new(self.columns.clock_spec);
        let timed = points.iter().filter(|_| !self.columns.time.is_empty());
        let times = timed.map_while(|&point| {
            clock_reader.read(&self.timestamps, point, self.lines[point], layout)
        });
        let times = Vec::from_iter(times);
        let label = |point: usize| {
            let all = self.runs.as_ref()?;
            Some(all[all.partition_point(|run| run.start <= point) - 1].label.as_deref())
        };
        let is_recording =
            options.segmented || (options.reads_recordings() && self.columns.id.is_empty());
        let has_gaps = || channels.iter().flatten().any(|value| value.is_nan());
        if !(is_recording
            && channels.iter().all(|values| values.len() == points.len())
            && has_gaps())
        {
            let mut runs = Vec::new();
            for (position, label) in points.iter().map_while(|&point| label(point)).enumerate() {
                extend_runs(&mut runs, position, label);
            }
            let rows = || (0..points.len()).map(|row| row as f64).collect();
            let clock = clock_reader.clock(if times.is_empty() { rows() } else { times }, false);
            return Ok(Some(info.row(channels, Recording { clock, runs, ..Recording::default() })));
        }
        let has_values = channels.iter().map(|values| values.iter().map(|v| !v.is_nan()).collect());
        let rule = GapRule::new(self.columns.names.iter().cloned().zip(has_values), options);
        let (mut filler, mut values) = (GapFiller::new(clock_reader, &rule), Vec::new());
        for (position, &point) in points.iter().enumerate() {
            values.clear();
            values.extend(channels.iter().map(|channel| channel[position]));
            let (time, line) = (times.get(position).copied(), self.lines[point]);
            filler.push(
                &TimedRow { values: &values, time, label: label(point), line },
                &rule,
                layout,
            )?;
        }
        info.take(&mut filler, &rule, Part::Whole, false)
    }

    /// The values of a series whose points are in order.
    fn channels(&self, series: &PendingSeries) -> Result<Vec<Vec<f64>>, Error> {
        let timed = !self.columns.time.is_empty();
        let width = self.columns.channels.len().max(1);
        let mut channels = vec![Vec::new(); width.max(self.channel_names.len())];
        let same_time = |&a: &usize, &b: &usize| timed && self.time(a) == self.time(b);
        let length = series.points.chunk_by(same_time).count();
        let size = if timed { length * channels.len() } else { 0 };
        if size / width > series.points.len() * limits::MAX_SPARSITY {
            let problem = format!("the channels of {} have few timestamps in common", series.info);
            return Err(Error::ambiguous(
                problem,
                message!("check {}, or give {}", [channel_key], [time = "none"]),
            ));
        }
        Error::check_limit(size, limits::MAX_VALUES, "values")?;
        for (position, points) in series.points.chunk_by(same_time).enumerate() {
            for &point in points {
                let first = self.keys.get(point).copied().unwrap_or(0);
                if channels[first].len() > position {
                    return Err(self.repeated_time(series, point));
                }
                let values = &self.values[point * width..][..width];
                for (channel, &value) in channels[first..].iter_mut().zip(values) {
                    if timed {
                        channel.resize(position, f64::NAN);
                    }
                    channel.push(value);
                }
            }
        }
        if timed {
            channels.iter_mut().for_each(|channel| channel.resize(length, f64::NAN));
        }
        Ok(channels)
    }

    fn repeated_time(&self, series: &PendingSeries, point: usize) -> Error {
        let remedy = message!(
            "check {} and {}, or give {} to keep the file's order",
            [id],
            [channel_key],
            [time = "none"]
        );
        Error::ambiguous(format!("{} has two rows with this time", series.info), remedy)
            .at(self.lines[point])
    }
}
