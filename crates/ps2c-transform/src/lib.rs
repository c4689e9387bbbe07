//! The shapelet transform: describes each series by how it matches a set of shapelets (short
//! subsequences).
//!
//! ```
//! use ps2c_transform::{Feature, Shapelet, Transform};
//!
//! let spike = Shapelet::from_subsequence(&[0.0, 2.0, 0.0])?;
//! let transform = Transform::new(vec![spike], &[Feature::Distance])?;
//!
//! let series = [vec![0.0, 0.0, 2.0, 0.0, 0.0], vec![0.0; 5]];
//! let features = transform.univariate_matrix(&series)?; // `matrix` takes multivariate series
//! assert_eq!(features.column(0).to_vec(), [0.0, 2.0]);
//! # Ok::<(), ps2c_transform::Error>(())
//! ```
//!
//! A channel of a series becomes a [`Signal`], a [`Frame`] cuts that into [`Windows`], and a
//! [`Shapelet`] is compared with every window. A transform may also count patterns ([`Counter`]) and
//! take interval means ([`Level`]). A [`Statistic`] is a summary statistic of a channel, which a
//! [`Gauge`] standardises into a feature. The instruction set is chosen at run time: see [`SimdLevel`].

mod block;
mod channel;
mod counter;
mod error;
mod frame;
mod gauge;
mod lanes;
mod level;
mod limits;
mod moments;
mod scale;
mod shapelet;
mod signal;
mod simd;
mod statistic;
mod sweep;
mod tally;
mod transform;
mod view;
mod whitening;
mod windows;

pub use counter::{Counter, Spelling};
pub use error::Error;
pub use frame::Frame;
pub use gauge::Gauge;
pub use level::Level;
pub use limits::MAX_MAGNITUDE;
/// The version of `ndarray` whose arrays this crate takes and returns.
pub use ndarray;
pub use scale::{Scale, Scaling};
pub use shapelet::{Feature, Shapelet};
pub use signal::Signal;
pub use simd::SimdLevel;
pub use statistic::Statistic;
pub use transform::Transform;
pub use view::View;
pub use whitening::Whitening;
pub use windows::Windows;
