//! Features as ranks. A cut drawn evenly between two ranks falls where the rows are, however
//! skewed the feature.

use ndarray::{Array2, ArrayView2, Axis};
use rayon::prelude::*;

use crate::labels::Labels;
use crate::{Error, Forest};

pub(super) struct Ranks {
    /// For each row and column, the number of rows with a lower value.
    pub(super) x: Array2<f32>,
    /// Each column's values, ascending.
    sorted: Vec<Vec<f32>>,
}

impl Ranks {
    pub(super) fn new(x: ArrayView2<f32>) -> Self {
        let rank = |column: usize| {
            let mut order = Vec::from_iter(x.column(column).into_iter().copied().zip(0_u32..));
            order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            let (mut ranks, mut lower) = (vec![0.0; order.len()], 0);
            for equals in order.chunk_by(|a, b| a.0 == b.0) {
                equals.iter().for_each(|&(_, row)| ranks[row as usize] = lower as f32);
                lower += equals.len();
            }
            (ranks, Vec::from_iter(order.into_iter().map(|entry| entry.0)))
        };
        let (ranks, sorted): (Vec<_>, Vec<_>) = (0..x.ncols()).into_par_iter().map(rank).unzip();
        Self { x: Array2::from_shape_fn(x.dim(), |(row, column)| ranks[column][row]), sorted }
    }

    /// Whether the classes of these `rows` differ from one stretch of a column's ranks to another, by a
    /// χ² that is three standard errors above chance. A few random cuts would miss a class that lies a
    /// little lower at each of several levels.
    pub(super) fn tells(&self, column: usize, rows: &[usize], labels: &Labels) -> bool {
        let classes = labels.classes();
        let bins = (rows.len() / (6 * classes)).clamp(2, 32);
        let mut counts = Array2::<f64>::zeros((bins, classes));
        for (&row, &class) in rows.iter().zip(&labels.of_row) {
            counts[[self.x[[row, column]] as usize * bins / self.x.nrows(), class]] += 1.0;
        }
        let sums = [Axis(1), Axis(0)].map(|axis| counts.sum_axis(axis));
        let cells = counts.indexed_iter().filter(|cell| *cell.1 > 0.0);
        let ratios =
            cells.map(|((bin, class), count)| count * count / (sums[0][bin] * sums[1][class]));
        let square = rows.len() as f64 * (ratios.sum::<f64>() - 1.0);
        let free =
            sums.iter().map(|sums| sums.iter().filter(|&&sum| sum > 0.0).count() as f64 - 1.0);
        // Wilson and Hilferty: the cube root of χ² over its degrees of freedom is nearly normal.
        let free: f64 = free.product();
        let variance = 2.0 / (9.0 * free);
        free > 0.0 && (square / free).cbrt() > 1.0 - variance + 3.0 * variance.sqrt()
    }

    /// The value that parts a column's rows as `rank` does, halfway between the two sides.
    fn threshold(&self, column: usize, rank: f32) -> f32 {
        let sorted = &self.sorted[column];
        let below = sorted[rank as usize];
        let above = sorted[sorted.partition_point(|&value| value <= below)];
        Some(below.midpoint(above)).filter(|&middle| middle < above).unwrap_or(below)
    }

    /// A forest on the ranks of `columns`, as one on the values of those that it tests, and those.
    pub(super) fn restore(
        &self,
        forest: &Forest,
        columns: &[usize],
    ) -> Result<Option<(Forest, Vec<usize>)>, Error> {
        let mut trees = Vec::from_iter(forest.trees().iter().map(|tree| tree.to_parts()));
        let splits = trees.iter().flat_map(|tree| &tree.splits);
        let mut tested = Vec::from_iter(splits.map(|split| columns[split.0 as usize]));
        tested.sort_unstable();
        tested.dedup();
        if tested.is_empty() {
            return Ok(None);
        }
        for (feature, threshold) in trees.iter_mut().flat_map(|tree| &mut tree.splits) {
            let column = columns[*feature as usize];
            *feature = tested.partition_point(|&other| other < column) as u32;
            *threshold = self.threshold(column, *threshold);
        }
        let weights = forest.trees().iter().map(|tree| tree.weights().to_vec()).collect();
        let forest = Forest::from_parts(tested.len(), forest.class_weights().to_vec(), trees)?;
        Ok(Some((forest.with_weights(weights)?, tested)))
    }
}
