//! How often each short pattern occurs in each series of the sample, and how well that tells a stratum.

use ndarray::{Array1, Array2, Axis};
use ps2c_sax::Breakpoints;
use ps2c_transform::{Frame, Spelling};

use super::Training;
use super::words::{QUANTILE_SAMPLE, TOLERANCE};
use crate::Error;

/// The form of the patterns of a spelling.
#[derive(Clone, Copy)]
pub(super) struct Form {
    slopes: bool,
    alphabet: usize,
    symbols: usize,
}

impl Form {
    pub(super) const VALUES: Self = Self { slopes: false, alphabet: 4, symbols: 3 };
    pub(super) const SLOPES: Self = Self { slopes: true, alphabet: 3, symbols: 4 };
    pub(super) const TURNS: Self = Self { slopes: true, alphabet: 2, symbols: 7 };
}

/// The series of the sample, smoothed by one frame and laid end to end.
pub(super) struct Smoothed {
    frame: Frame,
    averages: Vec<f32>,
    /// Series `s` is `averages[starts[s]..starts[s + 1]]`.
    starts: Vec<usize>,
}

/// One spelling's features on the sample.
pub(super) struct Shares {
    pub(super) spelling: Spelling,
    /// Series × patterns: the root of the share of the windows that spell it.
    roots: Array2<f32>,
}

impl Smoothed {
    pub(super) fn new(training: &Training<'_>, frame: Frame) -> Result<Self, Error> {
        let (mut averages, mut starts) = (Vec::new(), vec![0]);
        for signal in training.signals(frame.channel, frame.view) {
            averages.extend(signal.smoothed(frame)?);
            starts.push(averages.len());
        }
        Ok(Self { frame, averages, starts })
    }

    /// Places the borders between symbols, and counts every pattern of that form.
    pub(super) fn shares(&self, form: Form) -> Result<Shares, Error> {
        let spelling = self.spelling(form)?;
        let reach = (spelling.frame().length - 1) * self.spacing();
        // The windows that run from one series into the next are spelled, but not counted.
        let codes = spelling.codes(&self.averages);
        let patterns = spelling.patterns();
        let (mut roots, mut counts) = (Vec::new(), [0_i32; 256]);
        for ends in self.starts.windows(2) {
            let own = codes.get(ends[0]..ends[1].saturating_sub(reach)).unwrap_or_default();
            own.iter().for_each(|&code| counts[usize::from(code)] += 1);
            let unit = (own.len().max(1) as f32).recip();
            let counts = counts[..patterns].iter_mut().map(std::mem::take);
            roots.extend(counts.map(|count| (count as f32 * unit).sqrt()));
        }
        let roots = Array2::from_shape_vec((self.starts.len() - 1, patterns), roots);
        Ok(Shares { spelling, roots: roots.expect("each series gave a row") })
    }

    fn spacing(&self) -> usize {
        self.frame.dilation / self.frame.step
    }

    fn spelling(&self, Form { slopes, alphabet, symbols }: Form) -> Result<Spelling, Error> {
        let lag = if slopes { self.spacing() } else { 0 };
        let stride = (self.averages.len() / QUANTILE_SAMPLE) | 1;
        let (mut sample, mut at) = (Vec::new(), 0);
        for ends in self.starts.windows(2) {
            let series = &self.averages[ends[0]..ends[1]];
            let places = series.len().saturating_sub(lag);
            while at < places {
                sample.push(f64::from(series[at + lag] - if slopes { series[at] } else { 0.0 }));
                at += stride;
            }
            at -= places;
        }
        let breakpoints = Breakpoints::quantiles(alphabet, &sample, TOLERANCE)?;
        let mut frame = self.frame;
        frame.length = symbols + usize::from(slopes);
        // Halfway between two readings of a sensor there is often a third, which rounding would tip.
        let borders = breakpoints.cuts().iter().map(|&cut| (cut + 0.4 * TOLERANCE) as f32);
        Ok(Spelling::new(frame, slopes, borders.collect())?)
    }
}

impl Shares {
    /// Strata × patterns: the squared correlation of a pattern's feature with being in the stratum,
    /// which `stratum_of` gives for each series. For a feature that is 0 or 1, that is the paper's χ²/N.
    pub(super) fn qualities(
        &self,
        strata: usize,
        stratum_of: &dyn Fn(usize) -> usize,
    ) -> Array2<f32> {
        let (series, patterns) = (self.roots.nrows() as f64, self.roots.ncols());
        let (mut sums, mut sizes) = (Array2::<f64>::zeros((strata, patterns)), vec![0.0; strata]);
        let mut squares = Array1::<f64>::zeros(patterns);
        for (member, roots) in self.roots.rows().into_iter().enumerate() {
            let stratum = stratum_of(member);
            sizes[stratum] += 1.0;
            sums.row_mut(stratum).zip_mut_with(&roots, |sum, &root| *sum += f64::from(root));
            squares.zip_mut_with(&roots, |sum, &root| *sum += f64::from(root).powi(2));
        }
        let means = sums.sum_axis(Axis(0)) / series;
        Array2::from_shape_fn(sums.dim(), |(stratum, code)| {
            let size = sizes[stratum];
            let spread = squares[code] - series * means[code].powi(2);
            let excess = sums[[stratum, code]] - size * means[code];
            let varies = spread > 1e-5 * squares[code];
            let quality = excess * excess / (spread * size * (1.0 - size / series));
            if varies { quality as f32 } else { 0.0 }
        })
    }
}
