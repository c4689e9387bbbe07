use ndarray::{Array3, array};
use ps2c_data::{Collection, Labels, find_class, guard_formula, limits};

use crate::check::show;

const NAN: f64 = f64::NAN;

#[test]
fn padding_is_dropped_and_gaps_are_filled() {
    let data =
        Collection::from_rows([[NAN, 1.0, NAN, 3.0, NAN], [7.0, NAN, NAN, NAN, NAN]]).unwrap();
    assert_eq!(show(&data), "1 1 2 3; 7");
    assert_eq!((data.missing(), data.min_length(), data.max_length()), (2, 1, 4));
    assert_eq!(data.select(&[1]).missing(), 0);

    let data = Collection::from_channels([[[1.0, 2.0, NAN], [5.0, NAN, NAN]]]).unwrap();
    assert_eq!((show(&data).as_str(), data.missing()), ("1 2/5 5", 1));
}

#[test]
fn filling_neither_overflows_nor_roughens_a_flat_stretch() {
    let data = Collection::from_rows([[f64::MAX, NAN, f64::MIN]]).unwrap();
    assert_eq!(data.series(0).channel(0)[1], 0.0);
    let data = Collection::from_rows([[0.1, NAN, NAN, NAN, NAN, NAN, NAN, 0.1]]).unwrap();
    assert_eq!(data.series(0).channel(0), [0.1; 8]);
}

#[test]
fn bad_series_are_refused_by_row() {
    let two = || Collection::from_rows([[1.0], [2.0]]).unwrap();
    let huge = array![0.0];
    let cases = [
        (Collection::from_rows([[1.0], [f64::INFINITY]]), "row 2 holds an infinite value"),
        (Collection::from_rows([&[1.0][..], &[]]), "row 2 has no values"),
        (Collection::from_channels([[[1.0], [NAN]]]), "row 1 has no values in channel 1"),
        (Collection::from_channels([[&[1.0][..], &[1.0, 2.0]]]), "must have the same length"),
        (Collection::from_channels([vec![[1.0]], vec![[1.0]; 2]]), "row 2 has 2 channels"),
        (Collection::from_array2(huge.broadcast((1 << 20, 1 << 20)).unwrap()), "limit"),
        (two().with_labels(["a"]), "got 1 labels for 2 series"),
        (two().with_labels(["a", " "]), "row 2 has an empty label"),
        (two().with_ids(["a"]), "got 1 ids for 2 series"),
        (two().with_channel_names(["x", "y"]), "got 2 channel names"),
    ];
    for (result, part) in cases {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(part), "{message}");
    }
    assert!(Labels::new((0..=limits::MAX_CLASSES).map(|class| class.to_string())).is_err());
}

#[test]
fn arrays_are_read_in_any_memory_order() {
    let array = Array3::from_shape_fn((3, 2, 2), |(t, c, s)| (s * 100 + c * 10 + t) as f64);
    let data = Collection::from_array3(array.view().reversed_axes()).unwrap();
    assert_eq!(show(&data), "0 1 2/10 11 12; 100 101 102/110 111 112");
    assert_eq!(
        show(&Collection::from_array2(array![[1.0, 2.0], [3.0, 4.0]].t()).unwrap()),
        "1 3; 2 4"
    );
}

#[test]
fn numeric_labels_compare_as_exact_numbers() {
    let (odd, even) = ("9007199254740993", "9007199254740992");
    let typed =
        ["10", "1.0", "b", "-2", "1", "1.0e+00", odd, "9", even, "-0", "0", "-10", "Café", ".5"];
    let labels = Labels::new(typed).unwrap();
    assert_eq!(
        labels.classes(),
        ["-10", "-2", "-0", ".5", "1.0", "9", "10", even, odd, "Café", "b"]
    );
    assert_eq!(labels.counts(), [1, 1, 2, 1, 3, 1, 1, 1, 1, 1, 1]);
    assert_eq!(labels.label(4), "1.0");
    let found =
        ["1e1", "b", "B", "9007199254740993.0", "2"].map(|l| find_class(labels.classes(), l));
    assert_eq!(found, [Some(6), Some(10), None, Some(8), None]);
}

#[test]
fn selection_keeps_labels_and_ids_with_their_series() {
    let data = Collection::from_rows([[1.0], [2.0], [3.0]]).unwrap();
    let data = data.with_labels(["c", "b", "a"]).unwrap().with_ids(["x", "y", "z"]).unwrap();
    let selected = data.select(&[2, 0, 0]);
    assert_eq!(show(&selected), "z#a=3; x#c=1; x#c=1");
    assert_eq!(selected.labels().unwrap().classes(), ["a", "c"]);
}

#[test]
fn formulas_stay_text() {
    for text in ["=1+1", "@SUM(A1)", "-2+3", "+A1", " =x", "\tx", "-inf"] {
        assert_eq!(guard_formula(text), format!("'{text}"));
    }
    for text in ["-1", "+1", "-1.5e3", "-", "a,b", "Café", "a=b"] {
        assert_eq!(guard_formula(text), text);
    }
}
