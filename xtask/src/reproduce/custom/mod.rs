//! A researcher's own classifiers. `docs/extending.md` is the guide.
//!
//! Each is a file in this folder with a function `fit` of the type [`Fit`], and a line in the list
//! below. `--classifiers` then takes the file's name.

mod pipeline;
#[cfg(test)]
mod tests;

use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::{Result, anyhow, ensure};
use ps2c_data::Collection;
use ps2c_learn::ndarray::Array2;

macro_rules! classifiers {
    ($($name:ident),* $(,)?) => {
        $(mod $name;)*

        pub(super) const ALL: &[Custom] = &[$(Custom {
            name: stringify!($name),
            build: env!(
                concat!("XTASK_BUILD_CUSTOM_", stringify!($name)),
                "a listed classifier needs a file of its name in xtask/src/reproduce/custom/"
            ),
            fit: $name::fit,
        }),*];
    };
}

classifiers! {
    info_gain,
    slopes,
}

/// Learns from labelled series. The second argument is the seed, which is the resample's number.
type Fit = fn(&Collection, u64) -> Result<Predictor>;

/// Gives a row of probabilities for each series, with a column for each class of the training
/// labels, in their order.
type Predictor = Box<dyn Fn(&Collection) -> Result<Array2<f64>>>;

/// An entry of the list.
#[derive(Debug)]
pub(crate) struct Custom {
    pub(super) name: &'static str,
    /// A hash of its code and of all that the code uses. Saved runs of another build are stale.
    pub(super) build: &'static str,
    fit: Fit,
}

impl Custom {
    /// The entry called `name`, in any letter case and with `-` for `_`.
    pub(super) fn named(name: &str) -> Option<&'static Self> {
        ALL.iter().find(|custom| custom.name.eq_ignore_ascii_case(&name.replace('-', "_")))
    }

    /// Fits, and returns a predictor whose output is checked to have `classes` columns.
    pub(super) fn fit(
        &self,
        train: &Collection,
        classes: usize,
        seed: u64,
    ) -> Result<impl Fn(&Collection) -> Result<Array2<f64>>> {
        let predictor = without_panic(|| (self.fit)(train, seed))?;
        Ok(move |test: &Collection| {
            let probabilities = without_panic(|| predictor(test))?;
            let (got, expected) = (probabilities.dim(), (test.len(), classes));
            ensure!(got == expected, "its probabilities have the shape {got:?}, not {expected:?}");
            Ok(probabilities)
        })
    }
}

/// Turns a panic into an error, so that a bug on one dataset does not end a run of the archive.
fn without_panic<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or_else(|| panic.downcast_ref::<&str>().copied());
        Err(anyhow!("it panicked: {}", text.unwrap_or("without a message")))
    })
}
