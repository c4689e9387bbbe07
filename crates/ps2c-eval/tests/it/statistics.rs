//! Values said to be SciPy's come from version 1.15.3.

use proptest::prelude::*;
use ps2c_eval::{CompareParams, PostHoc, critical_difference, holm, wilcoxon};

use crate::{assert_close, scores, seeded};

#[test]
fn demsar_example() {
    // Any ranks with the sums of Demšar's Table 6 (44, 28, 40.5 and 27.5) give his statistics.
    let rows = [
        (1, [1.0, 4.0, 3.0, 2.0]),
        (4, [2.0, 1.0, 3.0, 4.0]),
        (8, [4.0, 2.0, 3.0, 1.0]),
        (1, [3.0, 4.0, 1.5, 1.5]),
    ];
    let rows = rows.iter().flat_map(|(times, row)| vec![row.to_vec(); *times]);
    let scores = scores(&["plain", "m", "cf", "m+cf"], rows);
    let params = CompareParams::new().lower_is_better(true);
    let comparison = params.compare(&scores).unwrap();
    assert_close(comparison.friedman().chi2, 9.28, 0.01);
    assert_close(comparison.friedman().f, 3.69, 0.01);
    assert_close(comparison.critical_difference(), 1.25, 0.005);
    assert_eq!(comparison.cliques(), [["m+cf", "m", "cf", "plain"]]);
    let lenient = params.alpha(0.1).compare(&scores).unwrap();
    assert_eq!(lenient.cliques(), [vec!["m+cf", "m", "cf"], vec!["cf", "plain"]]);
}

#[test]
fn friedman_matches_scipy() {
    let score =
        |i: usize, j: usize| ((i * 7 + j * j * 3 + i * j) % 5) as f64 + (j * (j % 2)) as f64 / 2.0;
    let rows = (0..12).map(|i| (0..4).map(|j| score(i, j)).collect());
    let test =
        CompareParams::new().compare(&scores(&["a", "b", "c", "d"], rows)).unwrap().friedman();
    assert_close(test.tie_corrected_chi2, 8.947826086956539, 1e-10);
    assert_close(test.chi2, 8.575, 1e-10);
    assert_close(test.p, 0.02787153886794208, 1e-10);
}

#[test]
fn friedman_at_its_extremes() {
    let test = |row: Vec<f64>| {
        CompareParams::new().compare(&scores(&["a", "b", "c"], vec![row; 3])).unwrap().friedman()
    };
    let agreed = test(vec![1.0, 2.0, 3.0]);
    assert_eq!(agreed.f, f64::INFINITY);
    assert_close(agreed.p, 1.0 / 36.0, 1e-15);
    let tied = test(vec![0.3, 0.1 + 0.2, 0.3]);
    assert_eq!((tied.chi2, tied.tie_corrected_chi2, tied.p), (0.0, 0.0, 1.0));
}

#[test]
fn studentized_range_matches_scipy() {
    for (k, alpha, q) in [
        (2, 0.05, 2.771807648699355),
        (3, 0.5, 1.5877877504463476),
        (4, 0.1, 3.240446220927359),
        (10, 0.05, 4.474124221725907),
        (50, 0.01, 6.228392608582205),
        (200, 0.001, 7.669357235739161),
        (1000, 1e-6, 9.943163192103498),
    ] {
        let scale = (k as f64 * (k as f64 + 1.0) / 12.0).sqrt();
        assert_close(critical_difference(k, 1, alpha).unwrap() / scale, q, 1e-6);
    }
    for alpha in [0.0, 1.0, f64::NAN] {
        assert!(critical_difference(3, 10, alpha).is_err());
    }
}

#[test]
fn wilcoxon_matches_scipy() {
    let untied = vec![6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75];
    let tied = vec![1, 1, -1, 2, 2, 3, -3, 4, 0, 5, 5, 6];
    let many = (0..80).map(|i| i * 37 % 23 - 8).collect();
    for (differences, statistic, p) in [
        (untied, 24.0, 0.041259765625),
        (tied, 8.5, 0.0302734375),
        (many, 853.5, 0.0009911462721674622),
        (vec![0; 60], 0.0, 1.0),
    ] {
        // Varied bases make equal differences unequal in their last bits.
        let b: Vec<f64> = (0..differences.len()).map(|i| 0.1 + i as f64 / 300.0).collect();
        let a: Vec<f64> = b.iter().zip(differences).map(|(b, d)| b + f64::from(d) / 1e3).collect();
        let test = wilcoxon(&a, &b).unwrap();
        assert_eq!(test.statistic, statistic);
        assert_close(test.p, p, 1e-10);
    }
    assert!(wilcoxon(&[1.0], &[]).is_err());
    assert!(wilcoxon(&[1.0], &[f64::NAN]).is_err());
}

#[test]
fn holm_steps_down_and_never_falls() {
    assert_eq!(holm(&[0.75, 0.0625, 0.078125, 0.625]).unwrap(), [1.0, 0.25, 0.25, 1.0]);
    for p in [f64::NAN, -0.1, 1.5] {
        let error = holm(&[0.5, p]).unwrap_err();
        assert_eq!(error.to_string(), format!("a p-value must be from 0 to 1, got {p}"));
    }
}

#[test]
fn post_hoc_tests_are_parsed_from_their_names() {
    for &test in PostHoc::ALL {
        assert_eq!(test.to_string().to_uppercase().parse::<PostHoc>().unwrap(), test);
    }
    let error = "tukey".parse::<PostHoc>().unwrap_err();
    assert_eq!(error.to_string(), "the post-hoc test must be nemenyi or wilcoxon-holm, got tukey");
}

#[test]
fn pairs_are_seen_from_the_first() {
    let scores = scores(&["a", "b"], [vec![2.0, 1.0], vec![3.0, 1.0], vec![1.0, 1.0]]);
    for (lower, expected) in [(false, (2, 1, 0)), (true, (0, 1, 2))] {
        let comparison = CompareParams::new().lower_is_better(lower).compare(&scores).unwrap();
        let pair = comparison.pair("a", "b").unwrap();
        assert_eq!((pair.wins, pair.ties, pair.losses), expected);
        assert_eq!(comparison.pair("a", "a"), None);
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn cliques_are_the_maximal_runs_without_a_difference(
        noise in prop::collection::vec(prop::collection::vec(0..8_u8, 6), 2..30),
        post_hoc in prop::sample::select(vec![PostHoc::Nemenyi, PostHoc::WilcoxonHolm]),
    ) {
        let rows = noise.iter().map(|row| (0..).zip(row).map(|(j, x)| f64::from(j + x)).collect());
        let scores = scores(&["a", "b", "c", "d", "e", "f"], rows);
        let comparison = CompareParams::new().post_hoc(post_hoc).compare(&scores).unwrap();
        let order: Vec<&str> = comparison.standings().iter().map(|s| &*s.classifier).collect();
        let alike = |run: &[&str]| {
            run.iter().all(|a| run.iter().all(|b| comparison.pair(a, b).is_none_or(|p| !p.differ)))
        };
        let mut expected = Vec::new();
        for start in 0..6 {
            for end in start + 2..=6 {
                let grows = (start > 0 && alike(&order[start - 1..end]))
                    || (end < 6 && alike(&order[start..=end]));
                if alike(&order[start..end]) && !grows {
                    expected.push(order[start..end].to_vec());
                }
            }
        }
        prop_assert_eq!(comparison.cliques(), expected);
    }
}
