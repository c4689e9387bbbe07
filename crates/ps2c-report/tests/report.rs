//! Reports on small models, and the JSON behind them.

use ps2c::explain::Explainer;
use ps2c::{Collection, Head, Model, Params, Preset};
use ps2c_report::Report;
use serde_json::Value;

/// A wave whose period depends on its class, and whose phase on its row.
fn wave(row: usize, class: usize, length: usize) -> Vec<f64> {
    (0..length).map(|t| (t as f64 / (1.5 + class as f64) + row as f64).sin()).collect()
}

fn waves(rows: usize, classes: usize) -> Collection {
    let data = Collection::from_rows((0..rows).map(|row| wave(row, row % classes, 40))).unwrap();
    data.with_labels((0..rows).map(|row| format!("c{}", row % classes))).unwrap()
}

fn fit(train: &Collection, head: Head) -> Model {
    let params = Params::new(Preset::Default).shapelets(24).candidates(None).trees(10);
    params.head(head).fit(train).unwrap()
}

#[test]
fn hostile_text_stays_text() {
    let hostile =
        |kind: &str| format!("{kind}\"'></title></svg><script>x&amp;\u{1b}[2J\r\n\u{202e}");
    let data = Collection::from_channels((0..8).map(|row| [0, 1].map(|_| wave(row, row % 2, 40))));
    let data = data.unwrap().with_ids((0..8).map(|row| hostile(&format!("id{row}")))).unwrap();
    let data = data.with_channel_names([hostile("left"), hostile("right")]).unwrap();
    let train = data.clone().with_labels([hostile("fast"), hostile("slow")].iter().cycle().take(8));
    let test = data.with_labels(vec![hostile("unseen"); 8]).unwrap();
    for &head in Head::ALL {
        let model = fit(train.as_ref().unwrap(), head);
        let report = Report::new(&model).data(&test).title(hostile("title")).rows(4);
        let (html, text) = (report.html().unwrap(), report.text().unwrap());
        assert!(!html.contains("<script") && !html.contains("\"'>") && !html.contains("x&amp;\\"));
        for kind in ["title", "fast", "slow", "unseen"] {
            assert!(html.contains(&format!("{kind}&quot;'&gt;&lt;/title&gt;")), "{kind}");
        }
        for shown in [&html, &text] {
            assert!(!shown.contains(['\u{1b}', '\r', '\u{202e}']));
            assert!(shown.contains("8 series had a label that it never saw"));
            assert!(shown.contains("channel left") || shown.contains("channel right"));
        }
        assert_eq!(report.iframe().unwrap().matches('<').count(), 2);
    }
}

#[test]
fn mistakes_come_first() {
    let model = fit(&waves(12, 2), Head::Ridge);
    let labels = (0..12).map(|row| if row % 2 == 0 && row != 6 { "c0" } else { "c1" });
    let test = waves(12, 2).with_labels(labels).unwrap();
    let report = Report::new(&model).data(&test);
    let (html, text) = (report.html().unwrap(), report.text().unwrap());
    assert!(html.contains("It got 11 of 12 series right"));
    assert_eq!(html.find("<h4>Row "), html.find("<h4>Row 7:"));
    assert_eq!(html.matches("<h4>Row ").count(), 12);
    assert!(text.contains("Mistakes\n  row 7: class c0"), "{text}");
}

#[test]
fn the_page_does_not_grow_with_the_rows_or_their_length() {
    let model = fit(&waves(12, 3), Head::Ridge);
    let size = |data: &Collection| Report::new(&model).data(data).html().unwrap().len();
    assert!(size(&waves(3000, 3)) < size(&waves(30, 3)) * 11 / 10);
    let long = |length| Collection::from_rows([wave(0, 0, length)]).unwrap();
    assert!(size(&long(50_000)) < size(&long(1000)) + 10_000);
}

#[test]
fn a_tree_shows_its_rules_without_data() {
    for &head in Head::ALL {
        let model = fit(&waves(12, 3), head);
        let (html, text) =
            (Report::new(&model).html().unwrap(), Report::new(&model).text().unwrap());
        let rules = Explainer::new(&model).rules().len();
        assert_eq!(rules >= 3, head == Head::Tree);
        assert_eq!(html.matches("<h4>Predict ").count(), rules);
        assert_eq!(text.matches("if it ").count(), rules);
        assert!(
            !html.contains("#predictions") && !html.contains("http:") && !html.contains("src=")
        );
    }
}

#[test]
fn odd_data_and_limits_give_finite_pictures() {
    let rows = [vec![1.0], vec![2.0; 9], vec![1e90, -1e90, 0.0], wave(0, 0, 40), wave(0, 3, 300)];
    let odd = Collection::from_rows(rows).unwrap().with_labels(["a", "b", "c", "d", "d"]).unwrap();
    for train in [&odd, &waves(40, 20)] {
        for &head in Head::ALL {
            let model = fit(train, head);
            for (data, most) in [(&odd, usize::MAX), (&odd, 0), (&odd.select(&[]), 1)] {
                let report = Report::new(&model).data(data).rows(most).shapelets_per_class(most);
                let shown = report.html().unwrap() + &report.text().unwrap();
                assert!(!shown.contains("NaN") && !shown.contains("inf"));
                assert_eq!(shown.matches("<h4>Row ").count(), most.min(data.len()));
            }
        }
    }
}

#[test]
fn the_json_keeps_its_documented_keys() {
    let data = waves(12, 2);
    let model = fit(&data, Head::Tree);
    let explanation = Explainer::new(&model).matches(2).explain(Some(&data)).unwrap();
    let json = serde_json::to_value(explanation).unwrap();
    let check = |value: &Value, keys: &str| {
        keys.split(' ').for_each(|key| assert!(value.get(key).is_some(), "{key} in {value}"));
    };
    let shapelet = "index source_row source_id source_label channel start end values pattern";
    check(&json["shapelets"][0], shapelet);
    check(&json["classes"][0]["shapelets"][0], shapelet);
    check(&json["classes"][0]["shapelets"][0], "speaks importance duplicates separation");
    check(&json["rules"][0]["conditions"][0], "shapelet feature above threshold");
    let row = &json["rows"][0];
    check(row, "probability runner_up actual margin intercept remainder unplaced");
    check(&row["matches"][1], "shapelet channel start end distance contribution present");
    assert_eq!((&row["row"], &row["label"]), (&1.into(), &"c0".into()));
    assert_eq!(row["saliency"][0].as_array().unwrap().len(), 40);
}
