//! Generated series, and the files that hold them.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

pub(crate) const LENGTH: usize = 48;

/// A label and its values.
pub(crate) type Row = (String, Vec<f64>);

/// Noise with a bump at a random place. The classes `up` and `down` take turns.
pub(crate) fn bumps(seed: u64, count: usize) -> Vec<Row> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let row = |row: usize| {
        let (label, height) = [("up", 3.0), ("down", -3.0)][row % 2];
        let centre: f64 = random.random_range(12.0..28.0);
        let bump = |t: usize| height * (-(t as f64 - centre).powi(2) / 12.0).exp();
        let values = (0..LENGTH).map(|t| bump(t) + random.random_range(-0.2..0.2));
        (label.to_owned(), values.collect())
    };
    (0..count).map(row).collect()
}

pub(crate) fn labels(rows: &[Row]) -> Vec<String> {
    rows.iter().map(|row| row.0.clone()).collect()
}

pub(crate) fn relabel(rows: Vec<Row>, up: &str, down: &str) -> Vec<Row> {
    let rename = |(label, values): Row| (if label == "up" { up } else { down }.into(), values);
    rows.into_iter().map(rename).collect()
}

pub(crate) fn join(values: &[f64], delimiter: &str) -> String {
    values.iter().map(|value| format!("{value:?}")).collect::<Vec<_>>().join(delimiter)
}

pub(crate) fn ucr(rows: &[Row]) -> String {
    rows.iter().map(|(label, values)| format!("{label}\t{}\n", join(values, "\t"))).collect()
}

pub(crate) fn unlabelled(rows: &[Row]) -> String {
    rows.iter().map(|(_, values)| join(values, "\t") + "\n").collect()
}

/// Wide CSV, with ids that are `id_prefix` and the row.
pub(crate) fn wide(rows: &[Row], id_prefix: &str) -> String {
    let times: String = (0..LENGTH).map(|t| format!("t{t},")).collect();
    let line = |(row, (label, values)): (usize, &Row)| {
        format!("\"{id_prefix}{row}\",{},\"{}\"\n", join(values, ","), label.replace('"', "\"\""))
    };
    format!("id,{times}label\n{}", rows.iter().enumerate().map(line).collect::<String>())
}

/// Long CSV. The channel `signal` holds the values, and any other is constant.
pub(crate) fn long(rows: &[Row], channels: &[&str]) -> String {
    let mut text = format!("id,time,{},label\n", channels.join(","));
    for (row, (label, values)) in rows.iter().enumerate() {
        for (time, &value) in values.iter().enumerate() {
            let cells = channels.iter().map(|&name| if name == "signal" { value } else { 0.5 });
            text +=
                &format!("m{row:02},{time},{},{label}\n", join(&cells.collect::<Vec<_>>(), ","));
        }
    }
    text
}
