//! The ways of fitting that every head has.

/// Gives a head's parameters `fit` and `fit_with`, given the model's type and the method that fits it
/// to a matrix and [`Targets`](crate::Targets).
macro_rules! fit_methods {
    ($model:ty, $fit:ident) => {
        /// Fits to `x`, which has a row for each label. Labels lie in `0..classes`.
        pub fn fit(
            &self,
            x: ArrayView2<f32>,
            labels: &[usize],
            classes: usize,
        ) -> Result<$model, Error> {
            self.fit_with(x, labels, classes, &|_| true)
        }

        /// As [`fit`](Self::fit), telling `progress` the share done. It cancels by returning `false`.
        pub fn fit_with(
            &self,
            x: ArrayView2<f32>,
            labels: &[usize],
            classes: usize,
            progress: &(dyn Fn(f64) -> bool + Sync),
        ) -> Result<$model, Error> {
            self.$fit(x, Targets::new(labels, classes), progress)
        }
    };
}

pub(crate) use fit_methods;
