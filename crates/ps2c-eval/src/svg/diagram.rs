use super::canvas::{ACCENT, Anchor, Canvas, INK, LINE_HEIGHT};
use crate::summary::p_value;
use crate::{Comparison, PostHoc};

const BAR_WIDTH: f64 = 4.0;
const BAR_SPACING: f64 = 9.0;
/// How far a bar reaches past its outermost classifiers.
const BAR_OVERHANG: f64 = 3.0;
/// How far the lines to the names reach past the ends of the axis.
const ARM: f64 = 16.0;

/// The horizontal axis of ranks, with rank 1 at the origin.
struct Axis {
    classifiers: usize,
    length: f64,
}

impl Axis {
    fn x(&self, rank: f64) -> f64 {
        (rank - 1.0) / (self.classifiers - 1) as f64 * self.length
    }

    fn draw(&self, canvas: &mut Canvas) {
        canvas.line(&[(0.0, 0.0), (self.length, 0.0)], INK, 1.0);
        let labelled = (30.0 / self.x(2.0)).ceil() as usize;
        for rank in 1..=self.classifiers {
            let x = self.x(rank as f64);
            canvas.line(&[(x, 0.0), (x, -5.0)], INK, 1.0);
            if (rank - 1) % labelled == 0 {
                canvas.text((x, -15.0), Anchor::Middle, &rank.to_string());
            }
        }
    }
}

impl Comparison {
    /// The critical difference diagram: mean ranks on an axis, the best on the left, and a bar
    /// through each of the [cliques](Self::cliques). `caption`, which may be empty, goes below it.
    pub fn diagram_svg(&self, caption: &str) -> String {
        let classifiers = self.standings().len();
        let axis = Axis { classifiers, length: (20.0 * classifiers as f64).clamp(420.0, 1000.0) };
        let mut canvas = Canvas::default();
        axis.draw(&mut canvas);
        if self.params.post_hoc == PostHoc::Nemenyi {
            self.draw_ruler(&mut canvas, &axis);
        }
        let bars = self.bars(&axis);
        let rows = bars.iter().map(|bar| bar.row + 1).max().unwrap_or(0);
        self.draw_names(&mut canvas, &axis, BAR_SPACING * rows as f64 + 22.0);
        for bar in &bars {
            let y = BAR_SPACING * bar.row as f64 + 12.0;
            canvas.line(&[(bar.left, y), (bar.right, y)], ACCENT, BAR_WIDTH);
        }

        let verdict = match bars.is_empty() {
            true => "All neighbours differ by",
            false => "Bars join classifiers not told apart by",
        };
        let (data, p) = (self.describe_data(), p_value(self.friedman().p));
        let method = format!("Mean ranks on {data}; Friedman p = {p}.");
        let bars = format!("{verdict} {}.", self.describe_post_hoc());
        canvas.finish("Critical difference diagram", &[caption, &method, &bars])
    }

    fn draw_ruler(&self, canvas: &mut Canvas, axis: &Axis) {
        // With few datasets the critical difference can be many times the whole axis.
        let (full, y) = (axis.x(1.0 + self.critical_difference()), -36.0);
        let end = full.min(axis.length);
        canvas.line(&[(0.0, y - 4.0), (0.0, y + 4.0), (0.0, y), (end, y)], INK, 1.0);
        let mut label = format!("CD {:.2}", self.critical_difference());
        if full > end {
            label += ", longer than the axis";
        } else {
            canvas.line(&[(end, y - 4.0), (end, y + 4.0)], INK, 1.0);
        }
        canvas.text((end / 2.0, y - 13.0), Anchor::Middle, &label);
    }

    /// The better half is named on the left and the rest on the right, so that no lines cross.
    fn draw_names(&self, canvas: &mut Canvas, axis: &Axis, top: f64) {
        for (place, standing) in self.standings().iter().enumerate() {
            let (name, rank) = (&standing.classifier, standing.mean_rank);
            let (row, end, gap, anchor, label) = if place < axis.classifiers.div_ceil(2) {
                (place, -ARM, -5.0, Anchor::End, format!("{name} · {rank:.2}"))
            } else {
                let row = axis.classifiers - 1 - place;
                (row, axis.length + ARM, 5.0, Anchor::Start, format!("{rank:.2} · {name}"))
            };
            let (x, y) = (axis.x(rank), top + (LINE_HEIGHT + 2.0) * row as f64);
            canvas.line(&[(x, 0.0), (x, y), (end, y)], INK, 1.0);
            canvas.text((end + gap, y), anchor, &label);
        }
    }

    /// Puts each clique in the first row where it touches no other.
    fn bars(&self, axis: &Axis) -> Vec<Bar> {
        let x = |place: usize| axis.x(self.standings()[place].mean_rank);
        let mut row_ends: Vec<f64> = Vec::new();
        let mut bars = Vec::new();
        for clique in self.clique_places() {
            let (left, right) = (x(clique.start) - BAR_OVERHANG, x(clique.end - 1) + BAR_OVERHANG);
            let free = row_ends.iter().position(|end| end + 3.0 * BAR_WIDTH < left);
            let row = free.unwrap_or(row_ends.len());
            row_ends.resize(row_ends.len().max(row + 1), right);
            row_ends[row] = right;
            bars.push(Bar { left, right, row });
        }
        bars
    }
}

struct Bar {
    left: f64,
    right: f64,
    row: usize,
}
