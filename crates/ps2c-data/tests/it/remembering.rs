//! A file is read as the training file was, without its options.

use ps2c_data::{DecimalMark, Encoding, Format, Hints, Provenance, ReadOptions};

use crate::check::{column, plain, reads, refuses};
use crate::recordings::{cut, log, read};

/// Options that know only what reading `train` with `given` left, after being saved.
pub(crate) fn after(given: ReadOptions, train: impl AsRef<[u8]>) -> ReadOptions {
    let data = given.read_from(train.as_ref(), "train").unwrap();
    let provenance = Provenance::from_json(&data.provenance().to_json()).unwrap();
    assert_eq!(&provenance, data.provenance());
    plain().hints(Hints::of(&data).provenance(&provenance))
}

#[test]
fn named_columns_keep_their_uses() {
    let given =
        plain().id(column("pump")).time(column("n")).label(column("worn")).channels(["c", "a"]);
    let options = after(given, "pump,n,a,b,c,worn\n7,1,1,2,3,1\n7,0,4,5,6,1\n");
    reads(
        &options,
        &[
            ("pump,n,a,b,c,worn\n8,1,1,2,3,0\n8,0,4,5,6,0\n", "8#0=6 3/4 1"),
            ("C;n;pump;a\n3;1;8;1\n6;0;8;4\n", "8#6 3/4 1"),
            ("a,c,heat\n4,6,20.5\n1,3,20.7\n", "6 3/4 1"),
            ("8,0,4,5,6\n8,1,1,2,3\n", "8#6 3/4 1"),
        ],
    );
    // A new column of whole numbers could be an id.
    refuses(&options, &[("unit,n,a,c\n1,0,4,6\n2,0,1,3\n", "unit")]);
    reads(&options.label(column("b")), &[("pump,n,a,b,c,worn\n8,0,1,2,3,0\n", "8#2=3/1")]);
}

#[test]
fn a_log_without_names_may_lack_its_label_or_all_but_its_channels() {
    let train = log(|p, label, x, y| format!("7,{label},{},{x},{y}", 20 * p));
    let (options, expected) = (after(cut(), &train).segmented(true), read(&cut(), &train));
    for file in
        [log(|p, _, x, y| format!("9,{},{x},{y}", 20 * p)), log(|_, _, x, y| format!("{x},{y}"))]
    {
        let data = read(&options, &file);
        assert_eq!((data.len(), data.series(0), data.labels()), (1, expected.series(0), None));
    }
}

#[test]
fn what_was_stated_is_used_only_where_it_fits() {
    let skipping = after(plain().skip(1), "Rate,100\na,0.5,1.5,0.25\nb,2.5,0.5,1.5\n");
    reads(
        &skipping,
        &[
            ("Rate,50\na,1.5,2,3\n", "a=1.5 2 3"),
            ("b,9.5,2,3\na,1.5,2,3\n", "b=9.5 2 3; a=1.5 2 3"),
        ],
    );

    let header = after(
        plain().header(true).label(column("none")),
        "400,410,420,430,440\n0.5,0.1,0.4,0.2,0.3\n",
    );
    reads(
        &header,
        &[("400,410,420,430,440\n1.5,2,1,2,1\n", "1.5 2 1 2 1"), ("1.5,2,1,2,1\n", "1.5 2 1 2 1")],
    );

    let comma = after(plain().decimal(DecimalMark::Comma), "a;999;1,001\n");
    reads(&comma, &[("a;998;2,002\n", "a=998 2.002"), ("a,0.5,1.25\n", "a=0.5 1.25")]);

    let text = encoding_rs::WINDOWS_1251.encode("Кошка,0.5,1.5\n").0;
    let cyrillic = after(plain().encoding("windows-1251".parse::<Encoding>().unwrap()), &text);
    reads(
        &cyrillic,
        &[(&text[..], "Кошка=0.5 1.5"), ("Кошка,2.5,1.5\n".as_bytes(), "Кошка=2.5 1.5")],
    );

    let wide = after(plain().format(Format::Wide), "id,f1,f2\np,1,2\np,3,4\n");
    reads(&wide, &[("id,f1,f2\nq,5,6\nq,7,8\n", "q#5 6; q#7 8")]);

    let ids = after(plain().id(column("1")).label(column("2")), "5,1,7,8\n9,2,3,4\n");
    reads(&ids, &[("6,2,1,1\n", "6#2=1 1"), ("6,5,5\n", "6#5 5")]);
}

#[test]
fn a_description_that_does_not_add_up_is_refused() {
    let json = read(&cut(), "time,x\n0,1\n1,2\n").provenance().to_json();
    assert!(Provenance::from_json(&json.replace(r#""values":[1]"#, r#""values":[2]"#)).is_err());
}

#[test]
fn a_default_label_is_for_whatever_has_none_and_is_remembered_only_for_scoring() {
    let (healthy, faulty) = ("time,x\n0,1\n1,2\n", "time,x,fault\n0,3,\n1,4,ok\n2,5,jam\n");
    let named = cut().recordings(true).label(column("fault"));
    refuses(&named, &[(healthy, "--default-label")]);
    let given = named.default_label("ok".to_owned());
    reads(&given, &[(healthy, "ok=1 2"), ("time,x,fault\n0,3,\n1,4,ok\n", "ok=3 4")]);
    reads(
        &plain().default_label("ok".to_owned()),
        &[("label,t0,t1\n,1,2\na,3,4\n", "ok=1 2; a=3 4")],
    );

    let model = after(given, healthy).segmented(true);
    reads(&model, &[(healthy, "1 2"), (faulty, "3 4 5")]);
    let scoring = model.require_labels(true);
    reads(&scoring, &[(healthy, "ok=1 2")]);
    let data = read(&scoring, faulty);
    let runs =
        data.recordings().unwrap()[0].runs.iter().map(|run| (run.start, run.label.as_deref()));
    assert_eq!(Vec::from_iter(runs), [(0, Some("ok")), (2, Some("jam"))]);
}
