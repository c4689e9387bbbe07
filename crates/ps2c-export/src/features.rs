//! The tables from which the C computes features.

use ps2c::{Family, Model};
use ps2c_transform::{Feature, Frame, Gauge, Scaling, Statistic, Transform, View};

use crate::tables::{Tables, double, fields, float};

/// The sizes that the C's working memory depends on.
pub(crate) struct Extent {
    /// The most averages from the first point of a window to its last.
    pub(crate) reach: usize,
    /// The most points in a shapelet whose weights are held.
    pub(crate) points: usize,
}

pub(crate) fn write(model: &Model, tables: &mut Tables) -> Extent {
    let transform = model.stages().transform;
    tables.heading("The features");
    columns(model, tables);
    let sources = Vec::from_iter(transform.sources());
    let source = |channel, view| sources.partition_point(|&other| other < (channel, view));
    tables.array(
        ("@source", 24),
        "sources",
        sources.iter().map(|&key| source_fields(transform, key)),
    );

    // Neighbours that share a frame share its work.
    let (mut frames, mut numbers) = (Vec::<Frame>::new(), Vec::new());
    let mut place = |frame: Frame, values: &[f32]| {
        frames.extend(Some(frame).filter(|frame| frames.last() != Some(frame)));
        numbers.extend_from_slice(values);
        (frames.len() - 1, numbers.len() - values.len())
    };
    let shapelets = transform.shapelets().iter().map(|shapelet| {
        let (frame, first) = place(shapelet.frame(), shapelet.values());
        fields(&[&frame, &first, &float(shapelet.threshold()), &float(shapelet.home())])
    });
    tables.array(("@shapelet", 16), "shapelets", shapelets);
    let counters = Vec::from_iter(transform.counters().iter().filter(|c| !c.codes().is_empty()));
    tables.define("COUNTERS", counters.len());
    let rows = counters.iter().map(|counter| {
        let spelling = counter.spelling();
        let (frame, first) = place(spelling.frame(), spelling.cuts());
        fields(&[
            &frame,
            &first,
            &spelling.cuts().len(),
            &counter.codes().len(),
            &u8::from(spelling.slopes()),
        ])
    });
    tables.array(("@counter", 20), "counters", rows);
    tables.array(
        ("uint8_t", 1),
        "codes",
        counters.iter().flat_map(|c| c.codes()).map(u8::to_string),
    );
    tables.floats("numbers", numbers);
    let rows = frames.iter().map(|f| {
        let (source, [normalised, padded]) =
            (source(f.channel, f.view), [f.normalised, f.padded].map(u8::from));
        fields(&[
            &source,
            &f.smoothing,
            &f.step,
            &(f.dilation / f.step),
            &f.length,
            &normalised,
            &padded,
        ])
    });
    tables.array(("@frame", 24), "frames", rows);
    let levels = transform.levels().iter().map(|level| {
        fields(&[
            &source(level.channel(), level.view()),
            &float(level.part().start),
            &float(level.part().end),
        ])
    });
    tables.array(("@level", 12), "levels", levels);
    whitening(transform, tables);

    let has_weights =
        |frame: &&Frame| frame.normalised || transform.features() != [Feature::Distance];
    let extent = Extent {
        reach: frames.iter().map(|f| (f.length - 1) * (f.dilation / f.step)).max().unwrap_or(0),
        points: frames.iter().filter(has_weights).map(|frame| frame.length).max().unwrap_or(1),
    };
    tables.define("MAX_REACH", extent.reach);
    tables.define("MAX_POINTS", extent.points);
    extent
}

/// The C names a statistic as a model file does, but for any octave.
pub(crate) fn gauges(gauges: &[Gauge], tables: &mut Tables) {
    tables.define("STATISTICS", gauges.len());
    let rows = Vec::from_iter(gauges.iter().map(|gauge| {
        let (name, octave) = match gauge.statistic {
            Statistic::Amplitude(octave) => ("amplitude".into(), octave),
            Statistic::RelativeAmplitude(octave) => ("relative_amplitude".into(), octave),
            other => (other.to_string(), 0),
        };
        let name = tables.constant(&name);
        fields(&[&double(gauge.centre), &double(gauge.spread), &gauge.channel, &name, &octave])
    }));
    tables.array(("@gauge", 24), "gauges", rows);
}

/// Where each kind of feature starts. One that the model lacks starts past the end.
fn columns(model: &Model, tables: &mut Tables) {
    let (transform, width) = (model.stages().transform, model.columns_of(Family::Statistics).start);
    let (shapelets, features) = (transform.shapelets().len(), transform.features());
    tables.define("FEATURES", width);
    tables.define("SHAPELETS", shapelets);
    tables.define("LEVELS", transform.levels().len());
    tables.define("DISTANCE_ONLY", u8::from(features == [Feature::Distance]));
    for feature in Feature::ALL {
        let place = features.iter().position(|own| own == feature);
        let name = format!("FIRST_{}", feature.name().to_uppercase());
        tables.define(&name, place.map_or(width, |place| place * shapelets));
    }
    tables.define("FIRST_COUNT", model.columns_of(Family::Counts).start);
    tables.define("FIRST_LEVEL", model.columns_of(Family::IntervalMeans).start);
}

/// Views and scalings are numbered as in the C's enums.
fn source_fields(transform: &Transform, (channel, view): (usize, View)) -> String {
    let scale = transform.scale(channel, view);
    let reading = u8::from(view.is_of_changes()) + u8::from(view == View::Activity);
    let scaling = u8::from(scale.scaling() != Scaling::Shared)
        + u8::from(scale.scaling() == Scaling::PerSeries);
    let [mean, deviation] = [scale.mean(), scale.deviation()].map(double);
    fields(&[&mean, &deviation, &channel, &u8::from(view.is_whitened()), &reading, &scaling])
}

fn whitening(transform: &Transform, tables: &mut Tables) {
    let block = transform.whitening().map_or(0, |whitening| whitening.sources(0).len());
    tables.define("BLOCK", block);
    if let Some(whitening) = transform.whitening() {
        tables.doubles("channel_means", whitening.means().iter().copied());
        let rows = whitening.weights().iter();
        tables.doubles(
            "mixes",
            rows.flat_map(|row| (0..block).map(|j| row.get(j).copied().unwrap_or(0.0))),
        );
    }
}
