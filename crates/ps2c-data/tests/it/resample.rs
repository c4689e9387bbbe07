use std::fs;
use std::path::Path;

use ps2c_data::{Collection, Series, find_pair, read, resample};

fn dataset(name: &str) -> (Collection, Collection) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../datasets").join(name);
    let (train, test) = find_pair(folder).unwrap();
    (read(train).unwrap(), read(test).unwrap())
}

fn nearest_neighbour_accuracy(train: &Collection, test: &Collection) -> f64 {
    let distance = |a: Series<'_>, b: Series<'_>| -> f64 {
        a.channel(0).iter().zip(b.channel(0)).map(|(x, y)| (x - y) * (x - y)).sum()
    };
    let right = test.iter().zip(test.labels().unwrap().iter()).filter(|(series, label)| {
        let distances = train.iter().map(|other| distance(*series, other)).enumerate();
        let nearest = distances.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0;
        train.labels().unwrap().label(nearest) == *label
    });
    right.count() as f64 / test.len() as f64
}

/// The figure is that of Bagnall et al. (2017) for 1-NN with Euclidean distance.
#[test]
fn resamples_give_the_published_accuracy_on_coffee() {
    let (train, test) = dataset("Coffee");
    let accuracies = (0..100).map(|r| {
        let (train, test) = resample(&train, &test, r).unwrap();
        nearest_neighbour_accuracy(&train, &test)
    });
    assert!((accuracies.sum::<f64>() / 100.0 - 0.981_071_429).abs() < 1e-8);
}

#[test]
fn resamples_keep_the_size_of_each_class() {
    let (train, test) = dataset("ArrowHead");
    assert_eq!(resample(&train, &test, 0).unwrap(), (train.clone(), test.clone()));
    let (new_train, new_test) = resample(&train, &test, 7).unwrap();
    assert_ne!(new_train, train);
    assert_eq!(new_train.labels().unwrap().counts(), train.labels().unwrap().counts());
    assert_eq!(new_test.labels().unwrap().counts(), test.labels().unwrap().counts());
    assert!(resample(&train, &Collection::from_rows([[1.0]]).unwrap(), 1).is_err());
}

#[test]
fn a_folder_stands_for_its_pair() {
    let find = |files: &[&str]| {
        let folder = tempfile::tempdir().unwrap();
        files.iter().for_each(|file| fs::write(folder.path().join(file), "").unwrap());
        let name = |path: &Path| path.file_name().unwrap().to_str().unwrap().to_owned();
        find_pair(folder.path()).ok().map(|(train, test)| [name(&train), name(&test)].join(" "))
    };
    let formats =
        ["A_TRAIN.arff", "A_TEST.arff", "A_TRAIN.ts", "A_TEST.ts", "A_TRAIN.tsv", "A.txt"];
    assert_eq!(find(&formats).unwrap(), "A_TRAIN.ts A_TEST.ts");
    assert_eq!(find(&["train.csv.gz", "Test.CSV"]).unwrap(), "train.csv.gz Test.CSV");
    assert_eq!(find(&["A_TRAIN", "A_TEST"]).unwrap(), "A_TRAIN A_TEST");
    assert_eq!(find(&["A_TRAIN.ts", "B_TEST.ts"]), None);
    assert_eq!(find(&["A_TRAIN.ts", "A_TEST.ts", "B_TRAIN.ts", "B_TEST.ts"]), None);
}
