//! Sparse histograms of words, by series and by word.

use rustc_hash::FxHashMap;

/// One cell of a sparse table of counts.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Count {
    pub(crate) column: u32,
    pub(crate) count: u32,
}

/// A sparse table of counts, in compressed rows.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    /// Row `i` is `cells[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<usize>,
    cells: Vec<Count>,
}

impl Default for Table {
    fn default() -> Self {
        Self { bounds: vec![0], cells: Vec::new() }
    }
}

impl Table {
    #[inline]
    pub(crate) fn row(&self, row: usize) -> &[Count] {
        &self.cells[self.bounds[row]..self.bounds[row + 1]]
    }

    pub(crate) fn rows(&self) -> impl ExactSizeIterator<Item = &[Count]> {
        self.bounds.windows(2).map(|ends| &self.cells[ends[0]..ends[1]])
    }

    pub(crate) fn push_row(&mut self, cells: impl IntoIterator<Item = Count>) {
        self.cells.extend(cells);
        self.bounds.push(self.cells.len());
    }
}

/// Numbers words in their order of appearance, so the hash order reaches nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Vocabulary(FxHashMap<u64, u32>);

impl Vocabulary {
    /// The bag of a new series. Unknown words are left out: they favour no class.
    pub(crate) fn bag(&self, words: impl Iterator<Item = (u64, u32)>) -> Vec<Count> {
        let known = |(word, count)| Some(Count { column: *self.0.get(&word)?, count });
        let mut bag: Vec<Count> = words.filter_map(known).collect();
        bag.sort_unstable_by_key(|cell| cell.column);
        bag.dedup_by(|next, kept| {
            let same = next.column == kept.column;
            kept.count += if same { next.count } else { 0 };
            same
        });
        bag
    }
}

/// The bags of a training set: a row for each series and a column for each word.
#[derive(Debug, Default)]
pub(crate) struct Bags {
    vocabulary: Vocabulary,
    table: Table,
    /// For each word, one past the position of its latest cell; zero before it has one.
    latest: Vec<usize>,
}

impl Bags {
    /// Empties the bags and keeps their memory.
    pub(crate) fn clear(&mut self) {
        self.vocabulary.0.clear();
        self.table.bounds.truncate(1);
        self.table.cells.clear();
        self.latest.clear();
    }

    /// Adds a series, given as words and how much each adds to its count.
    pub(crate) fn push(&mut self, words: impl Iterator<Item = (u64, u32)>) {
        let cells = &mut self.table.cells;
        let start = cells.len();
        for (word, count) in words {
            let column = *self.vocabulary.0.entry(word).or_insert_with(|| {
                self.latest.push(0);
                self.latest.len() as u32 - 1
            });
            let latest = &mut self.latest[column as usize];
            if *latest > start {
                cells[*latest - 1].count += count;
            } else {
                cells.push(Count { column, count });
                *latest = cells.len();
            }
        }
        self.table.bounds.push(cells.len());
    }

    pub(crate) fn by_series(&self) -> &Table {
        &self.table
    }

    /// The inverted lists: a row for each word, holding its series in order.
    pub(crate) fn by_word(&self) -> Table {
        // `bounds[word + 1]` starts at the word's first cell and ends past its last.
        let mut bounds = vec![0; self.latest.len() + 2];
        for cell in &self.table.cells {
            bounds[cell.column as usize + 2] += 1;
        }
        for word in 1..bounds.len() {
            bounds[word] += bounds[word - 1];
        }
        let mut cells = vec![Count::default(); self.table.cells.len()];
        for (column, bag) in (0..).zip(self.table.rows()) {
            for cell in bag {
                let next = &mut bounds[cell.column as usize + 1];
                cells[*next] = Count { column, count: cell.count };
                *next += 1;
            }
        }
        bounds.pop();
        Table { bounds, cells }
    }

    pub(crate) fn into_vocabulary(self) -> Vocabulary {
        self.vocabulary
    }
}

/// Each run of equal words, with its length.
pub(crate) fn runs(words: impl Iterator<Item = u64>) -> impl Iterator<Item = (u64, u32)> {
    let mut words = words.peekable();
    std::iter::from_fn(move || {
        let word = words.next()?;
        let mut length = 1;
        while words.next_if_eq(&word).is_some() {
            length += 1;
        }
        Some((word, length))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_keep_their_order_and_length() {
        let runs: Vec<_> = runs([0, 0, 7, 0, 3, 3, 3].into_iter()).collect();
        assert_eq!(runs, [(0, 2), (7, 1), (0, 1), (3, 3)]);
    }
}
