//! A tall matrix, laid out so that the overlaps of its columns are summed in registers.

use fearless_simd::{Level, dispatch};
use ndarray::Array1;

/// The columns in a strip, and the most whose overlaps are found in one pass.
const WIDTH: usize = 64;
const AT_ONCE: usize = 4;

pub(super) struct Strips {
    /// For each strip, its part of each row. The last is filled up with zeros.
    strips: Vec<Vec<[f32; WIDTH]>>,
    /// For each row, 1 if its products are added and −1 if they are taken away.
    signs: Vec<f32>,
    columns: usize,
}

impl Strips {
    /// With room for so many `rows`, and none yet.
    pub(super) fn new(rows: usize, columns: usize) -> Self {
        let strips = (0..columns.div_ceil(WIDTH)).map(|_| Vec::with_capacity(rows)).collect();
        Self { strips, signs: Vec::new(), columns }
    }

    pub(super) fn push(&mut self, row: &[f32], sign: f32) {
        for (strip, values) in self.strips.iter_mut().zip(row.chunks(WIDTH)) {
            let mut part = [0.0; WIDTH];
            part[..values.len()].copy_from_slice(values);
            strip.push(part);
        }
        self.signs.push(sign);
    }

    /// For each of `chosen`, the signed sum of its products with every column.
    pub(super) fn overlaps(&self, chosen: &[usize]) -> Vec<Array1<f32>> {
        let mut all = Vec::new();
        for chosen in chosen.chunks(AT_ONCE) {
            let weight = |row: usize, k: usize| {
                chosen
                    .get(k)
                    .map_or(0.0, |j| self.signs[row] * self.strips[j / WIDTH][row][j % WIDTH])
            };
            let weights = (0..self.signs.len()).map(|row| std::array::from_fn(|k| weight(row, k)));
            let weights = Vec::from_iter(weights);
            let sums = self
                .strips
                .iter()
                .map(|strip| dispatch!(Level::new(), _simd => sum(strip, &weights)));
            let sums = Vec::from_iter(sums);
            let whole = |k: usize| Vec::from_iter(sums.iter().map(|sums| sums[k])).into_flattened();
            all.extend(
                (0..chosen.len()).map(|k| ndarray::aview1(&whole(k)[..self.columns]).to_owned()),
            );
        }
        all
    }
}

/// Nothing is reordered or fused, so the width of the vectors does not change the result.
#[inline(always)]
fn sum(strip: &[[f32; WIDTH]], weights: &[[f32; AT_ONCE]]) -> [[f32; WIDTH]; AT_ONCE] {
    let [mut a, mut b, mut c, mut d] = [[0.0; WIDTH]; AT_ONCE];
    for (row, weights) in strip.iter().zip(weights) {
        for j in 0..WIDTH {
            a[j] += weights[0] * row[j];
            b[j] += weights[1] * row[j];
            c[j] += weights[2] * row[j];
            d[j] += weights[3] * row[j];
        }
    }
    [a, b, c, d]
}
