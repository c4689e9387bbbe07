//! Finds a bump in a series, whatever its height and level.
#![allow(clippy::print_stdout)]

use ps2c_transform::{Error, Feature, Frame, Scale, Shapelet, Signal, Transform, View, Windows};

fn bump(centre: f64, height: f64) -> Vec<f64> {
    (0..200).map(|t| height * (-((f64::from(t) - centre) / 8.0).powi(2)).exp()).collect()
}

fn main() -> Result<(), Error> {
    let mut frame = Frame::new(9);
    (frame.dilation, frame.normalised, frame.padded) = (4, true, true);

    let source = Signal::new(&bump(100.0, 1.0), View::Values, Scale::default())?;
    let windows = Windows::new(&source, frame)?;
    let values = windows.get(windows.centred_on(100)).unwrap_or_default();
    let shapelet = Shapelet::new(frame, values)?.with_threshold(1.0)?.with_home(0.5)?;
    let transform = Transform::new(vec![shapelet], &[Feature::Distance, Feature::Drift])?;

    for (centre, height) in [(40.0, 5.0), (150.0, 0.1), (150.0, -1.0)] {
        let row = transform.row(&[&bump(centre, height)])?;
        let (distance, drift) = (row[0], row[1] * 200.0);
        println!("height {height} at {centre}: distance {distance:.2}, {drift:.0} points from 100");
    }
    Ok(())
}
