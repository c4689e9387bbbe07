//! Seeded stratified resamples of a training set and a test set.

use super::shuffle::shuffled;
use crate::{Cause, Collection, Error, Labels, find_class};

/// Stratified resample `r` of a train and test split: the same one that the Java package tsml
/// makes, and so the one behind the published accuracy tables.
///
/// Resample 0 is the split as given. Any other shuffles each class over both parts and gives the
/// training part as many series of the class as it had. Its series come class by class, and
/// have no groups, since it mixes them.
///
/// Series with targets are shuffled all together, as for the published tables of regression.
///
/// # Errors
///
/// If `r` is not 0 and a part has no labels, or the parts differ in their channels.
pub fn resample(
    train: &Collection,
    test: &Collection,
    r: u32,
) -> Result<(Collection, Collection), Error> {
    resample_in_order(train, test, r, &[])
}

/// As [`resample`], shuffling the classes in this `order` and then any others. The published splits
/// of the UEA archive have the order of each file's `@classLabel` line.
///
/// # Errors
///
/// As [`resample`].
pub fn resample_in_order(
    train: &Collection,
    test: &Collection,
    r: u32,
    order: &[String],
) -> Result<(Collection, Collection), Error> {
    if r == 0 {
        return Ok((train.clone(), test.clone()));
    }
    if let Some(targets) = train.targets().zip(test.targets()).map(|(a, b)| [a, b].concat()) {
        check_channels(train, test)?;
        let rows = shuffled(targets.len(), r);
        let part = |rows: &[usize]| {
            gather(train, test, rows)?.with_targets(rows.iter().map(|&row| targets[row]))
        };
        return Ok((part(&rows[..train.len()])?, part(&rows[train.len()..])?));
    }
    let (Some(train_labels), Some(test_labels)) = (train.labels(), test.labels()) else {
        let message = "resampling needs labels on both the training and the test series";
        return Err(Cause::Unlabelled(message.into()).into());
    };
    check_channels(train, test)?;
    let labels = Labels::new(train_labels.iter().chain(test_labels.iter()))?;
    let mut classes = vec![Vec::new(); labels.classes().len()];
    for (row, &class) in labels.indices().iter().enumerate() {
        classes[class].push(row);
    }
    classes
        .sort_by_cached_key(|rows| find_class(order, labels.label(rows[0])).unwrap_or(usize::MAX));

    let mut random = JavaRandom::new(r.into());
    let (mut train_rows, mut test_rows) = (Vec::new(), Vec::new());
    for mut rows in classes {
        let in_train = rows.partition_point(|&row| row < train.len());
        for j in (1..rows.len()).rev() {
            rows.swap(j, random.next_int(j as u32 + 1) as usize);
        }
        train_rows.extend_from_slice(&rows[..in_train]);
        test_rows.extend_from_slice(&rows[in_train..]);
    }
    let part = |rows: &[usize]| {
        gather(train, test, rows)?.with_labels(rows.iter().map(|&row| labels.label(row)))
    };
    Ok((part(&train_rows)?, part(&test_rows)?))
}

fn check_channels(train: &Collection, test: &Collection) -> Result<(), Error> {
    let describe = |part: &Collection| match part.channel_names() {
        Some(names) => format!("the channels {}", names.join(", ")),
        None => format!("{} channels", part.channels()),
    };
    let names = |part: &Collection| Some(part.channel_names()?.join("\n").to_lowercase());
    let renamed =
        train.channels() > 1 && names(train).zip(names(test)).is_some_and(|(a, b)| a != b);
    if train.channels() == test.channels() && !renamed {
        return Ok(());
    }
    let (train, test) = (describe(train), describe(test));
    Err(Error::mismatch(format!("the training series have {train} and the test series {test}")))
}

/// The series at `rows`, which count through `train` and then `test`.
fn gather(train: &Collection, test: &Collection, rows: &[usize]) -> Result<Collection, Error> {
    let locate = |&row: &usize| row.checked_sub(train.len()).map_or((train, row), |i| (test, i));
    let mut part = train.emptied();
    let (mut ids, mut weights) = (Vec::new(), Vec::new());
    for (from, index) in rows.iter().map(locate) {
        part.share_series(from, index);
        ids.push(from.ids().map_or("", |ids| &ids[index]));
        weights.push(from.weights().map_or(1.0, |weights| weights[index]));
    }
    if train.weights().is_some() {
        part = part.with_weights(weights)?;
    }
    if train.ids().is_some() || test.ids().is_some() {
        part = part.with_ids(ids)?;
    }
    Ok(part)
}

/// The 48-bit linear congruential generator that `java.util.Random` specifies.
struct JavaRandom(u64);

impl JavaRandom {
    const MULTIPLIER: u64 = 0x5_DEEC_E66D;
    const MASK: u64 = (1 << 48) - 1;

    fn new(seed: u64) -> Self {
        Self((seed ^ Self::MULTIPLIER) & Self::MASK)
    }

    fn next_31_bits(&mut self) -> u32 {
        self.0 = self.0.wrapping_mul(Self::MULTIPLIER).wrapping_add(11) & Self::MASK;
        (self.0 >> 17) as u32
    }

    fn next_int(&mut self, bound: u32) -> u32 {
        if bound.is_power_of_two() {
            return ((u64::from(bound) * u64::from(self.next_31_bits())) >> 31) as u32;
        }
        // Draws past the last whole multiple of `bound` would favour small results.
        let fair = (1 << 31) / bound * bound;
        loop {
            let bits = self.next_31_bits();
            if bits < fair {
                return bits % bound;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::JavaRandom;

    #[test]
    fn draws_are_those_of_java() {
        let draws = |seed, bound| {
            let mut random = JavaRandom::new(seed);
            [(); 5].map(|()| random.next_int(bound))
        };
        assert_eq!(draws(42, 10), [0, 3, 8, 4, 0]);
        assert_eq!(draws(0, 100), [60, 48, 29, 47, 15]);
        // A power of two takes the high bits: `new Random(42).nextInt()` is 0xBA419D35.
        assert_eq!(draws(42, 256)[0], 0xBA);
    }
}
