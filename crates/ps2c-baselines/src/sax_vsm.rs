//! SAX-VSM (Senin and Malinchik, 2013): the most similar class vector of SAX words.
//!
//! A word weighs ln(1 + count) · ln(classes / classes that hold it), and the greatest cosine wins.

use std::sync::LazyLock;

use crate::Error;
use crate::bags::{Bags, Count, Table, Vocabulary};
use crate::cancel::KeepGoing;
use crate::sax_search::{Setting, search};
use crate::series::Series;
use crate::training::{Training, first_greatest};

#[derive(Clone, Debug)]
pub(crate) struct SaxVsm {
    setting: Setting,
    vocabulary: Vocabulary,
    vectors: ClassVectors,
}

impl SaxVsm {
    pub(crate) fn fit(training: &Training, keep_going: KeepGoing) -> Result<Self, Error> {
        let vectors =
            |bags: &Bags| ClassVectors::new(bags, &training.classes, training.class_count);
        let setting = search(training, keep_going, |bags, needed| {
            let vectors = vectors(bags);
            training.count_correct(needed, keep_going, |row| {
                let bag = bags.by_series().row(row);
                first_greatest(vectors.similarities(bag, Some(training.classes[row])))
            })
        })?;
        let bags = setting.bags(training, keep_going)?;
        Ok(Self { setting, vectors: vectors(&bags), vocabulary: bags.into_vocabulary() })
    }

    pub(crate) fn classify(&self, series: &Series) -> usize {
        let bag = self.setting.bag(series, &self.vocabulary);
        first_greatest(self.vectors.similarities(&bag, None))
    }
}

/// A vector for each class, in which a word weighs ln(1 + count) · ln(classes / holders).
#[derive(Clone, Debug)]
struct ClassVectors {
    /// A row for each word, with its count in each class that holds it.
    by_word: Table,
    /// The inverse document frequency of a word, by the number of classes that hold it.
    rarity: Vec<f64>,
    squared_norms: Vec<f64>,
}

impl ClassVectors {
    fn new(bags: &Bags, classes: &[usize], class_count: usize) -> Self {
        let rarity = |holders: usize| (class_count as f64 / holders.max(1) as f64).ln();
        let rarity: Vec<f64> = (0..=class_count).map(rarity).collect();
        let mut by_word = Table::default();
        let mut squared_norms = vec![0.0; class_count];
        let (mut counts, mut holders) = (vec![0_u32; class_count], Vec::new());
        for cells in bags.by_word().rows() {
            for cell in cells {
                let class = classes[cell.column as usize];
                if counts[class] == 0 {
                    holders.push(class);
                }
                counts[class] = counts[class].saturating_add(cell.count);
            }
            let rarity = rarity[holders.len()];
            by_word.push_row(holders.drain(..).map(|class| {
                let count = std::mem::take(&mut counts[class]);
                squared_norms[class] += (damped(count) * rarity).powi(2);
                Count { column: class as u32, count }
            }));
        }
        Self { by_word, rarity, squared_norms }
    }

    /// The cosine of `bag` with each class, times the bag's norm.
    ///
    /// With `taken_from`, the vectors are those that training would give without this bag in
    /// that class. Only the bag's own words change weight, so nothing is rebuilt.
    fn similarities(&self, bag: &[Count], taken_from: Option<usize>) -> impl Iterator<Item = f64> {
        let mut classes: Vec<(f64, f64)> =
            self.squared_norms.iter().map(|&norm| (0.0, norm)).collect();
        for word in bag {
            let holders = self.by_word.row(word.column as usize);
            let left = |cell: &Count| {
                let taken = taken_from == Some(cell.column as usize);
                cell.count - if taken { word.count } else { 0 }
            };
            let old_rarity = self.rarity[holders.len()];
            let rarity = self.rarity[holders.iter().filter(|cell| left(cell) > 0).count()];
            if rarity == 0.0 {
                continue;
            }
            for cell in holders {
                let (old, weight) = (damped(cell.count) * old_rarity, damped(left(cell)) * rarity);
                let (product, squared_norm) = &mut classes[cell.column as usize];
                *product += weight * f64::from(word.count);
                *squared_norm += weight * weight - old * old;
            }
        }
        let cosine = |(product, squared_norm): (f64, f64)| {
            if product > 0.0 { product / squared_norm.sqrt() } else { 0.0 }
        };
        classes.into_iter().map(cosine)
    }
}

/// ln(1 + count), from a table for the counts that are common.
#[inline]
fn damped(count: u32) -> f64 {
    static TABLE: LazyLock<Vec<f64>> =
        LazyLock::new(|| (0..4096).map(|count| f64::from(count).ln_1p()).collect());
    let known = TABLE.get(count as usize).copied();
    known.unwrap_or_else(|| f64::from(count).ln_1p())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::{bags, plain_bag, random_words};

    fn plain_similarities(train: &[Vec<u64>], classes: &[usize], query: &[u64]) -> Vec<f64> {
        let mut documents = vec![Vec::new(); 4];
        for (words, &class) in train.iter().zip(classes) {
            documents[class].extend(words);
        }
        let similarity = |document: &Vec<u64>| {
            let (mut product, mut squared_norm) = (0.0, 0.0);
            for (word, count) in plain_bag(document) {
                let holders = documents.iter().filter(|other| other.contains(&word)).count();
                let weight = (1.0 + count as f64).ln() * (4.0 / holders as f64).ln();
                product += weight * query.iter().filter(|&&other| other == word).count() as f64;
                squared_norm += weight * weight;
            }
            if product > 0.0 { product / squared_norm.sqrt() } else { 0.0 }
        };
        documents.iter().map(similarity).collect()
    }

    fn assert_close(found: impl Iterator<Item = f64>, plain: &[f64]) {
        let found: Vec<f64> = found.collect();
        assert_eq!(found.len(), plain.len());
        assert!(
            found.iter().zip(plain).all(|(a, b)| (a - b).abs() < 1e-9),
            "{found:?} against {plain:?}"
        );
    }

    #[test]
    fn taking_a_bag_out_equals_training_without_it() {
        // The last class has one series, so leaving it out empties the class.
        let classes = [0, 1, 2, 0, 1, 2, 0, 1, 2, 3];
        for (seed, vocabulary) in (0..).zip([3, 10, 30, 90]) {
            let train = random_words(seed, classes.len(), vocabulary);
            let bags = bags(&train);
            let vectors = ClassVectors::new(&bags, &classes, 4);
            for (row, bag) in bags.by_series().rows().enumerate() {
                assert_close(
                    vectors.similarities(bag, None),
                    &plain_similarities(&train, &classes, &train[row]),
                );
                let mut others = train.clone();
                others[row].clear();
                assert_close(
                    vectors.similarities(bag, Some(classes[row])),
                    &plain_similarities(&others, &classes, &train[row]),
                );
            }
        }
    }
}
