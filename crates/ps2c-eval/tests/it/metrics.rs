use std::path::Path;
use std::time::Duration;

use ps2c_eval::{Predictions, RunInfo};

use crate::assert_close;

#[test]
fn metrics_of_labels() {
    let run = Predictions::from_labels(["a", "a", "a", "b"], ["a", "a", "c", "b"]).unwrap();
    assert_eq!(run.accuracy(), 0.75);
    assert_close(run.balanced_accuracy(), 5.0 / 6.0, 1e-15);
    assert_eq!(run.classes(), ["a", "b", "c"]);
    assert_eq!(run.confusion_matrix(), [[2, 0, 1], [0, 1, 0], [0, 0, 0]]);
}

#[test]
fn log_loss_matches_scikit_learn() {
    let values = [0.7, 0.2, 0.1, 1.0, 0.0, 0.0, 0.25, 0.25, 0.5];
    let run = Predictions::from_probabilities(["a", "b", "c"], ["a", "b", "c"], values).unwrap();
    assert_close(run.log_loss(), 12.364491837871945, 1e-12);
}

#[test]
fn an_unseen_class_is_a_certain_mistake() {
    let run = Predictions::from_probabilities(["a", "b"], ["z"], [0.5, 0.5]).unwrap();
    assert_eq!(run.accuracy(), 0.0);
    assert_close(run.log_loss(), 36.04365338911715, 1e-12);
}

#[test]
fn bad_probabilities_are_refused() {
    for (values, expected) in [
        (vec![1.0], "must be 1 series × 2 classes, got 1"),
        (vec![0.5, 0.25], "must be 1, got 0.75"),
        (vec![f64::NAN, 1.0], "must be from 0 to 1, got NaN"),
    ] {
        let error = Predictions::from_probabilities(["a", "b"], ["a"], values).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
    assert!(Predictions::from_labels(["a"], ["a", "b"]).is_err());
    assert!(Predictions::from_labels([""; 0], [""; 0]).is_err());
    assert!(Predictions::from_probabilities(["a", "a"], ["a"], [0.5, 0.5]).is_err());
}

#[test]
fn tsml_files_number_classes_as_text() {
    let run = Predictions::from_probabilities(["2", "10"], ["2", "10"], [0.75, 0.25, 1.0, 0.0]);
    let info = RunInfo::new("a,b", "Set", 3)
        .parameters("two\nlines")
        .times(Duration::from_millis(1500), Duration::from_micros(250));
    assert_eq!(info.path(), Path::new("a_b/Predictions/Set/testResample3.csv"));
    assert_eq!(
        run.unwrap().to_tsml(&info),
        "Set,a_b,TEST,3,MILLISECONDS,ps2c-eval\ntwo lines\n0.5,1500,0.25,-1,-1,2,,-1,-1\n\
         1,1,,0.25,0.75\n0,1,,0.0,1.0\n"
    );
}
