//! Reports on small models, and the JSON behind them.

use ps2c::data::{Cutting, ReadOptions, Segmenting};
use ps2c::explain::Explainer;
use ps2c::{Collection, Cutter, Head, Model, Params, Preset};
use ps2c_report::{Report, Scorecard};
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
            assert!(shown.contains("8 series had a label that is not in the training data"));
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
    assert!(html.contains("On this data the model classified 11 of 12 series correctly"));
    assert_eq!(html.find("<h4>Row "), html.find("<h4>Row 7:"));
    assert_eq!(html.matches("<h4>Row ").count(), 12);
    assert!(text.contains("Misclassified series\n  row 7: predicted class c0"), "{text}");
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
fn a_guessing_model_says_so_first_and_nothing_of_the_classes() {
    let labels = (0..40).map(|row| ["a", "b"][row * row * 7 % 11 % 2]);
    let data = Collection::from_rows((0..40).map(|row| wave(row * row, row * 5 % 3, 40))).unwrap();
    let model = fit(&data.with_labels(labels).unwrap(), Head::Ridge);
    let (html, text) = (Report::new(&model).html().unwrap(), Report::new(&model).text().unwrap());
    assert!(text.starts_with("This model is not significantly better than chance"), "{text}");
    assert!(
        !text.contains("class a")
            && !html.contains("Class ")
            && html.contains("not significantly better than chance")
    );
}

#[test]
fn an_unfamiliar_series_is_marked_and_is_no_clear_case() {
    let model = fit(&waves(30, 2), Head::Ridge);
    let loud = Vec::from_iter(wave(0, 0, 40).iter().map(|value| 50.0 * value));
    let data = Collection::from_rows([loud, wave(2, 0, 40), wave(3, 1, 40)]).unwrap();
    let report = Report::new(&model).data(&data);
    let (html, text) = (report.html().unwrap(), report.text().unwrap());
    assert!(
        text.contains("Unfamiliar series\n  row 1:") && text.matches("  row 1:").count() == 1,
        "{text}"
    );
    assert_eq!(html.matches(">unfamiliar<").count(), 1);
}

#[test]
fn a_dated_log_is_told_by_its_dates() {
    let row = |t: usize| {
        let (class, minute, second) = (t / 80 % 2, t / 600, (t % 600) as f64 / 10.0);
        let value = (t as f64 / (1.0 + class as f64)).sin();
        format!("2024-03-01 09:{minute:02}:{second:04.1},{value:.3},c{class}\n")
    };
    let text = format!("time,x,label\n{}", String::from_iter((0..1600).map(row)));
    let log = ReadOptions::new().segmented(true).read_from(text.as_bytes(), "log.csv").unwrap();
    let cutting = Cutting::new().segment("4s".parse::<Segmenting>().unwrap());
    let segments = Cutter::for_training(&cutting, &log).unwrap().cut(log).unwrap();
    let model = fit(&segments, Head::Ridge);
    let page = Report::new(&model).data(&segments).html().unwrap();
    let axis = ">160</span><bdi>seconds from 2024-03-01 09:00:00</bdi>";
    assert!(page.contains(axis));
    let text = Report::new(&model).data(&segments.select(&[17])).text().unwrap();
    assert!(text.contains("4.0 s from 2024-03-01 09:01:08"), "{text}");
}

#[test]
fn ten_hours_make_a_small_page_with_a_timeline_in_seconds() {
    // At 10 Hz, in segments of 4 s. The label changes every eight seconds, which costs the most room.
    let log = |points: usize| {
        let row = |t: usize| {
            format!(
                "{},{:.3},c{}\n",
                t as f64 / 10.0,
                (t as f64 / (1.0 + (t / 80 % 2) as f64)).sin(),
                t / 80 % 2
            )
        };
        let text = format!("time,x,label\n{}", String::from_iter((0..points).map(row)));
        ReadOptions::new().segmented(true).read_from(text.as_bytes(), "log.csv").unwrap()
    };
    let (cutting, short) = (Cutting::new().segment("4s".parse::<Segmenting>().unwrap()), log(4000));
    let model =
        fit(&Cutter::for_training(&cutting, &short).unwrap().cut(short).unwrap(), Head::Ridge);
    let segments = model.cutter(&Cutting::new()).unwrap().cut(log(360_000)).unwrap();
    let mut card = Scorecard::new("<b>");
    card.add(&model, &segments, &model.assess(&segments).unwrap());
    let page = Report::new(&model).data(&segments).html().unwrap();
    assert!(page.contains(" Hz") && page.contains("This data includes training series"));
    for page in [page, card.html()] {
        assert!(page.len() < 1_000_000 && !page.contains("<b><"), "{}", page.len());
        let shown = [
            "9,000 segments",
            ">35000</span><bdi>seconds</bdi>",
            "True classes",
            "Familiarity, 0",
            "class=\"matrix\"",
        ];
        shown.iter().for_each(|text| assert!(page.contains(text), "{text}"));
    }
}

#[test]
fn spectra_are_drawn_on_their_own_axis() {
    let header = String::from_iter((0..64).map(|k| format!(",{}", 1100 + 10 * k)));
    let row = |row: usize| {
        let peak =
            |k: usize| (1.0 + 0.2 * (row % 2) as f64) * (-(k as f64 - 40.0).powi(2) / 8.0).exp();
        let values =
            (0..64).map(|k| format!(",{}", peak(k) + 0.01 * ((row * 64 + k) as f64).sin()));
        format!("c{}{}\n", row % 2, String::from_iter(values))
    };
    let text = format!("label{header}\n{}", String::from_iter((0..40).map(row)));
    let model =
        fit(&ReadOptions::new().read_from(text.as_bytes(), "nir.csv").unwrap(), Head::Ridge);
    let (html, text) = (Report::new(&model).html().unwrap(), Report::new(&model).text().unwrap());
    assert!(html.contains(">1100</span>") && html.contains("Difference from the other classes"));
    // Both classes have the peak, so neither is said to.
    assert!(
        text.contains("A sharper peak at positions 1480–1510") && !text.contains("has this peak"),
        "{text}"
    );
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
        assert_eq!(text.matches("if the series ").count(), rules);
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
    check(&json, "estimate score seen_in_training beats_chance evidence aligned");
    check(&json["classes"][0], "traits evidence");
    check(row, "by_channel familiarity");
    check(
        &row["account"],
        "rival lead intercept lines rest coverage by_channel by_stretch by_scale by_kind nearest",
    );
    check(&row["matches"][1], "shapelet channel start end distance contribution present");
    assert_eq!((&row["row"], &row["label"]), (&1.into(), &"c0".into()));
    assert_eq!(row["saliency"][0].as_array().unwrap().len(), 40);
}

#[test]
fn statistics_are_told_in_the_datas_units() {
    let series = (0..90).map(|row| {
        let level = [30.0, 31.5, 33.0][row % 3];
        [wave(row, 0, 40), wave(row, 0, 40).iter().map(|value| level + 0.01 * value).collect()]
    });
    let data = Collection::from_channels(series).unwrap().with_channel_names(["hum", "<flow>"]);
    let data = data.unwrap().with_labels(["off", "right", "off"].iter().cycle().take(90)).unwrap();
    let model = Params::default().shapelets(8).normalised(1.0).levels(0).fit(&data).unwrap();
    let report = Report::new(&model).data(&data);
    let (text, html) = (report.text().unwrap(), report.html().unwrap());
    let habit =
        "of channel <flow> is between 30.7 and 32.2: in 100% of this class's training series";
    let rounded_up = habit.replace("30.7", "30.8").replace("32.2", "32.3");
    assert!(text.contains(habit) || text.contains(&rounded_up), "{text}");
    assert!(
        text.contains(" (plus other statistics of that channel)") && text.contains("with trees on")
    );
    assert!(html.contains("of channel &lt;flow&gt; is between") && !html.contains("<flow>"));
}
