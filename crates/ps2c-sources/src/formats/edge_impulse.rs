//! Edge Impulse's JSON: a `payload` with `interval_ms`, `sensors`, and `values` for each point.

use std::fmt;

use ps2c_data::{Error, limits};
use serde::Deserialize;
use serde::de::{DeserializeSeed, Deserializer, SeqAccess, Visitor};

use crate::input::{self, Stream, all_bytes};
use crate::signal::decoder::{Block, Channel, Decoder, Header, Opened};
use crate::wording::malformed;

const MAX_BYTES: usize = 128 << 20;

#[derive(Deserialize)]
#[serde(expecting = "an object with a `payload`")]
struct Document {
    payload: Payload,
}

#[derive(Deserialize)]
struct Payload {
    interval_ms: f64,
    sensors: Vec<Sensor>,
    values: Values,
}

#[derive(Deserialize)]
struct Sensor {
    name: String,
    units: Option<String>,
}

/// A list with a list for each point or, for one sensor, with a number for each.
#[derive(Default)]
struct Values {
    /// Point after point.
    numbers: Vec<f64>,
    /// The numbers in the first point, and the first point that has more or fewer, from 1.
    width: usize,
    odd_point: Option<usize>,
}

impl<'de> Deserialize<'de> for Values {
    fn deserialize<D: Deserializer<'de>>(list: D) -> Result<Self, D::Error> {
        let mut values = Self::default();
        list.deserialize_seq(Level { values: &mut values, depth: 0 }).map(|()| values)
    }
}

/// Adds numbers as they come, since a list for each point would take ten times the memory.
struct Level<'v> {
    values: &'v mut Values,
    /// 0 for the list of points, 1 for a point, and 2 for a number in one.
    depth: usize,
}

impl<'de> DeserializeSeed<'de> for Level<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, item: D) -> Result<(), D::Error> {
        item.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Level<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["a list of points", "a point", "a number"][self.depth])
    }

    fn visit_f64<E>(self, number: f64) -> Result<(), E> {
        self.values.numbers.push(number);
        Ok(())
    }

    fn visit_i64<E: serde::de::Error>(self, number: i64) -> Result<(), E> {
        self.visit_f64(number as f64)
    }

    fn visit_u64<E: serde::de::Error>(self, number: u64) -> Result<(), E> {
        self.visit_f64(number as f64)
    }

    fn visit_unit<E: serde::de::Error>(self) -> Result<(), E> {
        self.visit_f64(f64::NAN)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        if self.depth == 2 {
            return Err(serde::de::Error::invalid_type(serde::de::Unexpected::Seq, &self));
        }
        let (Self { values, depth }, mut point, mut before) = (self, 0, 0);
        while items.next_element_seed(Level { values, depth: depth + 1 })?.is_some() {
            if depth == 0 {
                let width = values.numbers.len() - before;
                (point, before) = (point + 1, values.numbers.len());
                values.width = if point == 1 { width } else { values.width };
                values.odd_point = values.odd_point.or((width != values.width).then_some(point));
            }
        }
        Ok(())
    }
}

pub(crate) fn open(input: Stream<'_>) -> Result<Opened<'_>, Error> {
    let bytes = all_bytes(input, MAX_BYTES, "bytes of JSON")?;
    let document =
        serde_json::from_str::<Document>(input::text(&bytes).trim_end_matches(['\0', '\x1A']));
    let Payload { interval_ms, sensors, values } = document.map_err(refusal)?.payload;
    Error::check_limit(sensors.len(), limits::MAX_CHANNELS, "channels")?;
    let rate = Some(1000.0 / interval_ms).filter(|rate| rate.is_normal() && *rate > 0.0);
    if rate.is_none() {
        return Err(malformed(format!("`interval_ms` must be above 0, got {interval_ms}")));
    }
    if values.numbers.is_empty() || sensors.is_empty() {
        return Err(malformed("the payload has no `values` or no `sensors`"));
    }
    if let Some(point) = (values.width != sensors.len()).then_some(1).or(values.odd_point) {
        let sensors = sensors.len();
        return Err(malformed(format!(
            "point {point} does not have one value for each of {sensors} sensors"
        )));
    }
    let channel = |s: &Sensor| Channel::new(&s.name, s.units.as_deref().unwrap_or_default());
    let channels = Vec::from_iter(sensors.iter().map(channel));
    let sound = channels.iter().all(|channel| channel.unit == "wav");
    let names = channels.iter().flat_map(|channel| [&channel.name, &channel.unit]);
    let notes = Vec::from_iter(input::encoding_note(&bytes, names));
    let header =
        Header { format: "edge-impulse", channels, rate, sound, notes, ..Header::default() };
    Ok((header, Box::new(values)))
}

fn refusal(error: serde_json::Error) -> Error {
    malformed(match error.classify() {
        serde_json::error::Category::Eof => "the JSON is cut short".to_owned(),
        serde_json::error::Category::Data => format!(
            "only Edge Impulse's JSON is supported, and this file is not in that format \
             ({error}); save it as CSV"
        ),
        _ => format!("the JSON is not valid ({error})"),
    })
}

impl Decoder for Values {
    fn read(&mut self, picked: &[usize], _: bool) -> Result<Option<Block>, Error> {
        let numbers = std::mem::take(&mut self.numbers);
        let channel = |&at: &usize| numbers.iter().skip(at).step_by(self.width).copied().collect();
        Ok(Block::of(picked.iter().map(channel)).filter(|_| !numbers.is_empty()))
    }
}
