use ps2c_eval::{CompareParams, Comparison};

use crate::scores;

/// Classifiers that come in the same order on every dataset.
fn ordered(names: &[&str], datasets: usize) -> Comparison {
    let row: Vec<f64> = (0..names.len()).map(|place| -(place as f64)).collect();
    CompareParams::new().compare(&scores(names, vec![row; datasets])).unwrap()
}

fn attribute<'a>(element: &'a str, name: &str) -> &'a str {
    element.split(&format!(" {name}=\"")).nth(1).unwrap().split('"').next().unwrap()
}

fn bar_heights(svg: &str) -> Vec<&str> {
    let bars = svg.lines().filter(|line| line.contains("stroke-width=\"4\""));
    bars.map(|bar| attribute(bar, "points").rsplit(',').next().unwrap()).collect()
}

#[test]
fn no_bar_is_drawn_when_all_pairs_differ() {
    assert_eq!(bar_heights(&ordered(&["a", "b", "c"], 50).diagram_svg("")), [""; 0]);
}

#[test]
fn overlapping_cliques_get_their_own_rows() {
    let comparison = ordered(&["a", "b", "c", "d", "e"], 6);
    assert_eq!(comparison.cliques(), [["a", "b", "c"], ["b", "c", "d"], ["c", "d", "e"]]);
    assert_eq!(bar_heights(&comparison.diagram_svg("")), ["12.0", "21.0", "30.0"]);
}

#[test]
fn the_picture_grows_with_a_name() {
    let svg = ordered(&[&"W".repeat(100), "b"], 5).diagram_svg("");
    let left: f64 = attribute(&svg, "viewBox").split(' ').next().unwrap().parse().unwrap();
    assert!(left < -100.0 * 13.0, "{left}");
}

#[test]
fn names_and_captions_stay_text() {
    let name = "<script>&\x07";
    let comparison = ordered(&[name, "b"], 5);
    for svg in [comparison.diagram_svg(name), comparison.scatter_svg(name, "b", name).unwrap()] {
        assert!(svg.contains("&lt;script&gt;&amp;"));
        assert!(!svg.contains("<script") && !svg.contains('\x07'));
    }
}

#[test]
fn every_dot_lies_within_the_axes() {
    for (low, high) in [(0.0, 0.0), (1.0, 1.0), (0.31, 0.97), (1e-3, 4e3), (-1e308, 1e308)] {
        let scores = scores(&["a", "b"], [vec![low, high], vec![high, low]]);
        let comparison = CompareParams::new().compare(&scores).unwrap();
        let svg = comparison.scatter_svg("a", "b", "").unwrap();
        let dots: Vec<_> = svg.lines().filter(|line| line.starts_with("<circle")).collect();
        assert_eq!(dots.len(), 2);
        for dot in dots {
            assert!((0.0..=380.0).contains(&attribute(dot, "cx").parse::<f64>().unwrap()), "{dot}");
        }
    }
}
