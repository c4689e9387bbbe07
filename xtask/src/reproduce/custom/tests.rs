use ps2c_sampler::Measure;

use super::info_gain::InformationGain;
use super::*;

#[test]
fn information_gain_has_its_textbook_values() {
    let gain = |holders: [usize; 2], sizes: [usize; 2]| InformationGain.quality(&holders, &sizes);
    assert_eq!(gain([14, 0], [14, 14]), 1.0);
    assert_eq!(gain([7, 7], [14, 14]), 0.0);
    // Humidity in Quinlan's weather table: high on 3 of the 9 days of play, and on 4 of the other 5.
    assert!((gain([3, 4], [9, 5]) - 0.152).abs() < 5e-4);
}

#[test]
fn no_extension_beats_the_bound_on_information_gain() {
    let sizes = [4, 0, 6, 3];
    let up_to = |most: [usize; 4]| {
        let pairs = (0..=most[0]).flat_map(move |a| (0..=most[2]).map(move |b| (a, b)));
        pairs.flat_map(move |(a, b)| (0..=most[3]).map(move |c| [a, 0, b, c]))
    };
    for holders in up_to(sizes) {
        let bound = InformationGain.bound(&holders, &sizes);
        assert!(
            up_to(holders).all(|fewer| InformationGain.quality(&fewer, &sizes) <= bound + 1e-12)
        );
    }
}

#[test]
fn a_faulty_classifier_gives_an_error_that_names_the_fault() {
    let data = Collection::from_rows([[0.0], [1.0], [2.0]]).unwrap();
    let faults: [(Fit, &str); 3] = [
        (|_, seed| panic!("seed {seed}"), "it panicked: seed 7"),
        (|_, _| Ok(Box::new(|_| panic!("late"))), "it panicked: late"),
        (|_, _| Ok(Box::new(|_| Ok(Array2::zeros((2, 3))))), "the shape (2, 3), not (3, 2)"),
    ];
    for (fit, expected) in faults {
        let custom = Custom { name: "faulty", build: "", fit };
        let error = custom.fit(&data, 2, 7).and_then(|predict| predict(&data)).unwrap_err();
        assert!(error.to_string().ends_with(expected), "{error}");
    }
}
