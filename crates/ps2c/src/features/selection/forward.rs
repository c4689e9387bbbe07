//! Forward selection under a ridge penalty.

use ndarray::{Array1, Array2, Axis};

use super::strips::Strips;
use crate::Error;
use crate::progress::Meter;

/// The penalty, for columns of unit length. One this heavy favours shapelets that are good alone
/// over those that only correct the others' errors on the training series.
const PENALTY: f32 = 2.0;
/// Room for the factor of the compact preset. A larger one grows.
const SPARE_ROWS: usize = 128;

/// The best `keep` of the shapelets whose features are `x`, ascending. `is_barred` has an entry for
/// each shapelet. `meter` advances for each that is kept.
pub(super) fn best(
    (x, targets): (Array2<f32>, &Array2<f32>),
    is_barred: Vec<bool>,
    keep: usize,
    meter: &Meter<'_>,
) -> Result<Vec<usize>, Error> {
    let (width, shapelets) = (x.ncols(), is_barred.len());
    let columns = |shapelet: usize| (shapelet..width).step_by(shapelets);
    let (mut selection, mut kept) = (Selection::new(x, targets), vec![false; shapelets]);
    for _ in 0..keep {
        let gains = selection.gains();
        let gain = |shapelet| columns(shapelet).map(|column| gains[column]).sum::<f32>();
        let left = (0..shapelets).filter(|&shapelet| !kept[shapelet] && !is_barred[shapelet]);
        let Some((_, best)) = left.map(|s| (gain(s), s)).max_by(|a, b| a.0.total_cmp(&b.0)) else {
            break;
        };
        kept[best] = true;
        selection.take(&Vec::from_iter(columns(best)));
        meter.advance(1)?;
    }
    Ok((0..shapelets).filter(|&shapelet| kept[shapelet]).collect())
}

/// A Cholesky factorisation of ZᵀZ + λI whose pivots are chosen one at a time.
struct Selection {
    /// The rows of Z, whose columns are centred and of unit length (or zero, if constant). Then, to be
    /// taken away, the columns of the factor so far.
    rows: Strips,
    /// Targets × features: what the features taken leave of their products.
    products: Array2<f32>,
    /// The same of each feature's squared length, with the penalty.
    lengths: Array1<f32>,
}

fn sum_of_squares(rows: &Array2<f32>) -> Array1<f32> {
    let mut sums = Array1::zeros(rows.ncols());
    rows.outer_iter().for_each(|row| sums.zip_mut_with(&row, |sum, value| *sum += value * value));
    sums
}

impl Selection {
    fn new(mut z: Array2<f32>, targets: &Array2<f32>) -> Self {
        z -= &z.row(0).to_owned();
        z -= &(z.sum_axis(Axis(0)) / z.nrows() as f32);
        let varies = |squares: f32| squares > 1e-12;
        let squares = sum_of_squares(&z);
        z *= &squares.mapv(|squares| if varies(squares) { squares.sqrt().recip() } else { 0.0 });
        let lengths = squares.mapv(|squares| f32::from(varies(squares)) + PENALTY);
        let mut rows = Strips::new(z.nrows() + SPARE_ROWS, z.ncols());
        z.outer_iter().for_each(|row| rows.push(&row.to_vec(), 1.0));
        Self { products: targets.t().dot(&z), lengths, rows }
    }

    /// How much taking each feature would lower the penalised squared error.
    fn gains(&self) -> Array1<f32> {
        sum_of_squares(&self.products) / &self.lengths
    }

    fn take(&mut self, features: &[usize]) {
        let mut factor = Vec::<Array1<f32>>::new();
        for (&feature, mut overlaps) in features.iter().zip(self.rows.overlaps(features)) {
            factor.iter().for_each(|earlier| overlaps.scaled_add(-earlier[feature], earlier));
            let pivot = self.lengths[feature].sqrt();
            overlaps /= pivot;
            for mut products in self.products.outer_iter_mut() {
                products.scaled_add(-products[feature] / pivot, &overlaps);
            }
            self.lengths
                .zip_mut_with(&overlaps, |length, o| *length = (*length - o * o).max(PENALTY));
            self.rows.push(&overlaps.to_vec(), -1.0);
            factor.push(overlaps);
        }
    }
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;

    #[test]
    fn gains_are_falls_in_the_ridge_loss() {
        let x = array![[1.0, 0.0], [2.0, 3.0], [4.0, 1.0], [5.0, 6.0]];
        let y = array![[-1.0], [-1.0], [1.0], [1.0]];
        let mut selection = Selection::new(x, &y);
        // A ridge lowers the loss by bᵀ A⁻¹ b, with A = ZᵀZ + λI and b = Zᵀy.
        let (b, a) = (selection.products.row(0).to_owned(), 1.0 + PENALTY);
        let r = selection.rows.overlaps(&[0])[0][1];
        assert!((r - 10.0 / 210_f32.sqrt()).abs() < 1e-6);
        let both = (a * b.dot(&b) - 2.0 * r * b[0] * b[1]) / (a * a - r * r);
        let first = selection.gains()[0];
        assert!((first - b[0] * b[0] / a).abs() < 1e-5);
        selection.take(&[0]);
        assert!((first + selection.gains()[1] - both).abs() < 1e-5);
    }
}
