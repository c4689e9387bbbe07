use super::canvas::{ACCENT, Anchor, Canvas, FAINT, INK, LINE_HEIGHT, wrap};
use crate::Comparison;
use crate::ranks::difference;
use crate::summary::p_value;

const SIDE: f64 = 380.0;
const LOSS: &str = "#c8551b";
const TIE: &str = "#777";

/// The scale of both axes. Positions are in powers of ten if it is logarithmic.
struct Scale {
    logarithmic: bool,
    /// The ticks are at `first` to `first + intervals` times `step`.
    first: f64,
    intervals: usize,
    step: f64,
}

impl Scale {
    fn fit(scores: impl Iterator<Item = f64> + Clone) -> Self {
        let low = scores.clone().fold(f64::INFINITY, f64::min);
        let high = scores.fold(f64::NEG_INFINITY, f64::max);
        // Times span orders of magnitude, and would otherwise crowd into one corner.
        let logarithmic = low > 0.0 && high / low > 100.0;
        let (low, high) = if logarithmic { (low.log10(), high.log10()) } else { (low, high) };

        let least_step = if logarithmic { 1.0 } else { (high.abs() * 1e-4).max(1e-300) };
        let rough = if high == 0.0 && low == 0.0 { 1.0 } else { high / 8.0 - low / 8.0 };
        let rough = rough.max(least_step);
        let power = 10_f64.powf(rough.log10().floor());
        let steps = [1.0, 2.0, 5.0].map(|multiple| multiple * power);
        let step = steps.into_iter().find(|&step| step >= rough).unwrap_or(10.0 * power);

        let last = (high / step - 1e-9).ceil();
        let first = (low / step + 1e-9).floor().min(last - 1.0);
        Self { logarithmic, first, intervals: (last - first) as usize, step }
    }

    fn offset(&self, score: f64) -> f64 {
        let position = if self.logarithmic { score.log10() } else { score };
        (position / self.step - self.first) / self.intervals as f64 * SIDE
    }

    fn label(&self, tick: usize) -> String {
        let position = (self.first + tick as f64) * self.step;
        let (value, unit) = match self.logarithmic {
            true => (10_f64.powf(position), 10_f64.powf(position)),
            false => (position, self.step),
        };
        match (-unit.log10() - 1e-9).ceil() {
            decimals @ -4.0..=5.0 => format!("{value:.*}", decimals.max(0.0) as usize),
            _ if self.logarithmic => format!("{value:.0e}"),
            _ => format!("{value:.1e}"),
        }
    }

    fn draw(&self, canvas: &mut Canvas) {
        for tick in 0..=self.intervals {
            let at = tick as f64 / self.intervals as f64 * SIDE;
            canvas.line(&[(at, 0.0), (at, -SIDE)], FAINT, 1.0);
            canvas.line(&[(0.0, -at), (SIDE, -at)], FAINT, 1.0);
            canvas.text((at, 15.0), Anchor::Middle, &self.label(tick));
            canvas.text((-8.0, -at), Anchor::End, &self.label(tick));
        }
        canvas.line(&[(0.0, -SIDE), (0.0, 0.0), (SIDE, 0.0)], INK, 1.0);
        canvas.line(&[(0.0, 0.0), (SIDE, -SIDE)], TIE, 1.0);
    }
}

impl Comparison {
    /// A scatter plot with a dot for each dataset, `first` upwards against `second`, if they are
    /// two of the classifiers. `caption`, which may be empty, goes below it.
    pub fn scatter_svg(&self, first: &str, second: &str, caption: &str) -> Option<String> {
        let pair = self.pair(first, second)?;
        let (ys, xs) = (self.scores().of(first)?, self.scores().of(second)?);
        let scale = Scale::fit(xs.iter().chain(ys).copied());
        let mut canvas = Canvas::default();
        scale.draw(&mut canvas);
        for ((dataset, &x), &y) in self.scores().datasets().iter().zip(xs).zip(ys) {
            let colour = match difference(y, x) {
                0.0 => TIE,
                lead if (lead < 0.0) == self.params.lower_is_better => ACCENT,
                _ => LOSS,
            };
            let tooltip = format!("{dataset}: {y:.4} against {x:.4}");
            canvas.dot((scale.offset(x), -scale.offset(y)), colour, &tooltip);
        }
        for (row, line) in wrap(second, SIDE).iter().enumerate() {
            canvas.text((SIDE / 2.0, 38.0 + LINE_HEIGHT * row as f64), Anchor::Middle, line);
        }
        for (row, line) in wrap(first, SIDE).iter().rev().enumerate() {
            canvas.upright_text((-66.0 - LINE_HEIGHT * row as f64, -SIDE / 2.0), line);
        }

        let result = format!(
            "On {}, {first} wins {} (blue), ties {} and loses {} (orange); Wilcoxon p = {}.",
            self.describe_data(),
            pair.wins,
            pair.ties,
            pair.losses,
            p_value(pair.p)
        );
        Some(canvas.finish(&format!("{first} against {second}"), &[caption, &result]))
    }
}
