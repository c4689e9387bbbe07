//! One logger: a seeded choice of everything that loggers vary, and the files that it writes.

use rand::RngExt;

use super::case::{Answer, Case, Setting};
use super::clocks::{Clock, Face};
use super::known::{ELECTRODES, Kind, Mishap, Point, Random, Recording, SEGMENT, Signal, pick};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Files {
    /// One recording.
    One,
    /// Several in one file, with a column of ids.
    OneWithIds,
    /// A folder of recordings to be cut.
    Many,
    /// A folder of recordings that each become one series.
    ManyWhole,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Labels {
    FirstColumn,
    LastColumn,
    Subfolders,
    OwnFile,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Header {
    None,
    Plain,
    Quoted,
    Comment,
    UnitsInNames,
    UnitsRow,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Damage {
    CutFirst,
    CutLast,
    /// A line of noise among the rows.
    Noise,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Column {
    Id,
    Counter,
    /// One of the clock's cells.
    Clock(usize),
    Channel(usize),
    Label,
}

/// A name, a first value and the number at which it starts again.
type Counter = (&'static str, usize, usize);

#[derive(Debug)]
pub(super) struct Logger {
    kind: Kind,
    files: Files,
    labels: Labels,
    classes: [&'static str; 2],
    label_name: &'static str,
    clock: Option<Clock>,
    counter: Option<Counter>,
    columns: Vec<Column>,
    channel_names: Vec<String>,
    header: Header,
    /// Lines, in which `,` stands for the delimiter.
    title: &'static str,
    delimiter: &'static str,
    decimal_comma: bool,
    line_end: String,
    missing: &'static str,
    damage: Option<Damage>,
}

const TITLES: [&str; 6] = [
    "Bench test of the left wrist\n",
    "Export of 14 March 2024\n\n",
    "# logger 2.1\n# range 16 g\n",
    "Device,IMU-7\nSubject,Ann\n\n",
    "Sample rate,50\nGain,2\n",
    "sep=,\n",
];

impl Logger {
    pub(super) fn new(random: &mut Random) -> Self {
        let files = pick(random, &[Files::One, Files::OneWithIds, Files::Many, Files::ManyWhole]);
        let labels = match (files, random.random_range(0..40)) {
            (Files::Many | Files::ManyWhole, 0) => Labels::OwnFile,
            (Files::Many | Files::ManyWhole, 1..24) => Labels::Subfolders,
            (_, 24..30) => Labels::FirstColumn,
            _ => Labels::LastColumn,
        };
        let in_column = matches!(labels, Labels::FirstColumn | Labels::LastColumn);
        let clock = random.random_bool(0.75).then(|| Clock::new(random));
        let counter = random.random_bool(0.3).then(|| {
            let name =
                pick(random, &["sample", "index", "PacketCounter", "sample_id", "frame", "n"]);
            (name, pick(random, &[0, 1, 200, 65_500]), pick(random, &[256, 65_536, usize::MAX]))
        });
        let mishaps = [Mishap::ShortGap, Mishap::LongGap, Mishap::Pause, Mishap::Restart];
        // Without a clock, nothing could show the last two.
        let mishaps = &mishaps[..if clock.is_some() { 4 } else { 2 }];
        let kind = Kind {
            channels: pick(random, &[1, 2, 3, 3, 3, 4, 6, 8]),
            whole: random.random_bool(0.4),
            signal: pick(random, &[Signal::Quiet, Signal::Smooth, Signal::Jerky]),
            mishap: random.random_bool(0.6).then(|| pick(random, mishaps)),
            runs: in_column && files != Files::ManyWhole,
        };
        let mut columns = Vec::from_iter((files == Files::OneWithIds).then_some(Column::Id));
        columns.extend((labels == Labels::FirstColumn).then_some(Column::Label));
        let mut times =
            Vec::from_iter((0..clock.as_ref().map_or(0, |c| c.names().len())).map(Column::Clock));
        if counter.is_some() {
            times.insert(pick(random, &[0, 0, times.len()]), Column::Counter);
        }
        columns.extend(times.into_iter().chain((0..kind.channels).map(Column::Channel)));
        columns.extend((labels == Labels::LastColumn).then_some(Column::Label));

        let letters = ["x", "y", "z", "gx", "gy", "gz", "mx", "my"];
        let stem = pick(random, &["", "", "acc_", "ch", "emg"]);
        let channel_name = |channel: usize| match stem {
            "ch" | "emg" => format!("{stem}{}", channel + 1),
            _ => format!("{stem}{}", letters[channel]),
        };
        let delimiter = pick(random, &[",", ",", ",", ", ", ";", "\t", " ", "|"]);
        let headers = [
            Header::Plain,
            Header::Quoted,
            Header::Comment,
            Header::UnitsInNames,
            Header::UnitsRow,
        ];
        let header =
            pick(random, &[&headers[..], &[Header::None, Header::None, Header::Plain]].concat());
        let is_lone = columns.len() == 1;
        let closes = random.random_bool(0.1) && !is_lone;
        let missing = match pick(random, &["", "", "NaN", "nan", "NA", "null"]) {
            _ if random.random_bool(0.02) => "unavailable",
            // An empty cell between spaces, or alone on its line, cannot be seen.
            "" if delimiter == " " || columns.len() == kind.channels => "NaN",
            word => word,
        };
        let damage = match random.random_range(0..100) {
            _ if columns.len() < 3 => None,
            0..6 if header == Header::None => Some(Damage::CutFirst),
            6..12 => Some(Damage::CutLast),
            12 => Some(Damage::Noise),
            _ => None,
        };
        Self {
            classes: pick(random, &[["walk", "run"], ["walk", "run"], ["0", "1"], ["1", "2"]]),
            label_name: pick(random, &["label", "label", "class", "activity"]),
            channel_names: (0..kind.channels).map(channel_name).collect(),
            title: if random.random_bool(0.3) { pick(random, &TITLES) } else { "" },
            decimal_comma: [";", "\t"].contains(&delimiter) && random.random_bool(0.4) && !is_lone,
            line_end: [if closes { delimiter } else { "" }, pick(random, &["\n", "\r\n"])].concat(),
            kind,
            files,
            labels,
            clock,
            counter,
            columns,
            header,
            delimiter,
            missing,
            damage,
        }
    }

    /// Gives it a counter that wraps every few rows, and channels with digits in their names.
    pub(super) fn with_short_counter(mut self, random: &mut Random) -> Self {
        let period = pick(random, &[4, 8, 16, 32]);
        let first = random.random_range(usize::from(period > 16)..period);
        let name = pick(random, &["nSeq", "sample", "PacketCounter", "frame", "index", "n"]);
        if self.counter.replace((name, first, period)).is_none() {
            let place = self.columns.iter().position(|c| !matches!(c, Column::Id | Column::Label));
            self.columns.insert(place.unwrap(), Column::Counter);
        }
        if random.random_bool(0.5) {
            let names =
                pick(random, &[ELECTRODES, ["A1", "A2", "A3", "A4", "A5", "A6", "A7", "A8"]]);
            self.channel_names =
                names[..self.kind.channels].iter().map(|&name| name.into()).collect();
        }
        self
    }

    /// Its files, with recordings that are drawn from `random`.
    pub(super) fn case(&self, random: &mut Random) -> Case {
        let count = if self.files == Files::One { 1 } else { 2 };
        let recordings =
            Vec::from_iter((0..count).map(|class| Recording::new(&self.kind, class, random)));
        let mut case = Case {
            rate: self.clock.as_ref().map(|clock| clock.rate),
            known: self.known(),
            ..Case::default()
        };
        let mut order = Vec::from_iter(0..count);
        if matches!(self.files, Files::One | Files::OneWithIds) {
            case.files.push(("data".into(), self.write(&recordings)));
        } else {
            let mut labels = String::from("file,label\n");
            for (number, class) in self.classes.into_iter().enumerate() {
                let folder = if self.labels == Labels::Subfolders { class } else { "." };
                let text = self.write(&recordings[number..=number]);
                case.files.push((format!("data/{folder}/take{number}.csv"), text));
                labels += &format!("C:\\data\\take{number}.csv,{class}\n");
            }
            match self.labels {
                Labels::OwnFile => case.files.push(("labels.csv".into(), labels)),
                Labels::Subfolders => order.sort_by_key(|&number| self.classes[number]),
                _ => {}
            }
        }
        let series = order.iter().flat_map(|&number| match self.files {
            Files::ManyWhole => vec![recordings[number].whole()],
            _ => recordings[number].segments(),
        });
        case.series = series
            .map(|(class, values)| (Answer::Label(self.classes[class].into()), values))
            .collect();
        case.given
            .extend((self.files != Files::ManyWhole).then(|| ("segment", SEGMENT.to_string())));
        case
    }

    /// The file of these recordings.
    fn write(&self, recordings: &[Recording]) -> String {
        let mut text = self.title.replace(',', self.delimiter);
        if self.header != Header::None {
            text += if self.header == Header::Comment { "# " } else { "" };
            text += &self.line(|column| self.name(column));
        }
        if self.header == Header::UnitsRow {
            text += &self.line(|column| self.unit(column).unwrap_or("-").into());
        }
        let ids = recordings.iter().enumerate();
        let points = ids.flat_map(|(id, recording)| recording.points.iter().map(move |p| (id, p)));
        let mut rows = Vec::from_iter(points.map(|(id, point)| self.row(id, point)));
        let cells = || {
            Vec::from_iter(rows[0].trim_end().split(self.delimiter).filter(|cell| !cell.is_empty()))
        };
        match self.damage {
            Some(Damage::CutFirst) => {
                rows.insert(0, format!("{}\n", cells()[cells().len() - 2..].join(self.delimiter)))
            }
            Some(Damage::CutLast) => rows.push(cells()[..2].join(self.delimiter)),
            Some(Damage::Noise) => rows.insert(rows.len() / 2, "\u{1}~\"7.\u{2}\n".into()),
            None => {}
        }
        text + &rows.concat()
    }

    fn line(&self, cell: impl Fn(Column) -> String) -> String {
        let cell = |&column: &Column| match cell(column) {
            text if self.delimiter == " " && text.contains(' ') => format!("\"{text}\""),
            text => text,
        };
        Vec::from_iter(self.columns.iter().map(cell)).join(self.delimiter) + &self.line_end
    }

    fn name(&self, column: Column) -> String {
        let name = match column {
            Column::Id => "subject".into(),
            Column::Counter => self.counter.unwrap().0.into(),
            Column::Clock(cell) => self.clock.as_ref().unwrap().names().swap_remove(cell),
            Column::Channel(channel) => self.channel_names[channel].clone(),
            Column::Label => self.label_name.into(),
        };
        match (self.header, self.unit(column)) {
            (Header::Quoted, _) => format!("\"{name}\""),
            (Header::UnitsInNames, Some(unit)) => format!("{name} ({unit})"),
            _ => name,
        }
    }

    fn unit(&self, column: Column) -> Option<&'static str> {
        match column {
            Column::Clock(_) => self.clock.as_ref()?.unit(),
            Column::Channel(_) => Some("mV"),
            _ => None,
        }
    }

    fn row(&self, id: usize, point: &Point) -> String {
        let times = self.clock.as_ref().map(|clock| clock.cells(point.tick)).unwrap_or_default();
        let is_number = self.clock.as_ref().is_some_and(|clock| clock.unit().is_some());
        let number =
            |text: &str| if self.decimal_comma { text.replace('.', ",") } else { text.into() };
        self.line(|column| match column {
            Column::Id => (id + 7).to_string(),
            Column::Counter => {
                self.counter.map(|(_, first, end)| (first + point.tick) % end).unwrap().to_string()
            }
            Column::Clock(cell) if is_number => number(&times[cell]),
            Column::Clock(cell) => times[cell].clone(),
            Column::Channel(channel) if point.values[channel].is_nan() => self.missing.into(),
            Column::Channel(channel) => number(&point.values[channel].to_string()),
            Column::Label => self.classes[point.class].into(),
        })
    }

    /// What someone who knows this logger would give to each setting.
    fn known(&self) -> Vec<Setting> {
        let place = |wanted: &dyn Fn(&Column) -> bool| {
            let places = (1..).zip(&self.columns).filter(|(_, column)| wanted(column));
            let places = Vec::from_iter(places.map(|(place, _): (usize, _)| place.to_string()));
            (!places.is_empty()).then(|| places.join(","))
        };
        let counts_on = self.counter.is_some_and(|(_, _, period)| period >= 256);
        let is_dated = self.clock.as_ref().is_some_and(|clock| clock.face == Face::DateAndTime);
        let known = [
            ("label", place(&|column| *column == Column::Label)),
            ("labels", (self.labels == Labels::OwnFile).then(|| "labels.csv".into())),
            ("id", place(&|column| *column == Column::Id)),
            (
                "time",
                place(&|column| matches!(column, Column::Clock(_)))
                    .or(place(&|c| *c == Column::Counter && counts_on)),
            ),
            ("channels", place(&|column| matches!(column, Column::Channel(_)))),
            ("ignore", place(&|column| *column == Column::Counter && !counts_on)),
            ("time_unit", self.clock.as_ref().and_then(Clock::unit).map(Into::into)),
            ("date_order", is_dated.then(|| "dmy".into())),
            ("header", Some(if self.header == Header::None { "no" } else { "yes" }.into())),
            ("skip", (!self.title.is_empty()).then(|| self.title.lines().count().to_string())),
            ("decimal", Some(if self.decimal_comma { "comma" } else { "point" }.into())),
            ("missing", (self.missing == "unavailable").then(|| self.missing.into())),
            ("bad_lines", self.damage.is_some().then(|| "skip".into())),
            ("format", Some("long".into())),
        ];
        known.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    }
}
