//! Fits a model, prints a summary of it and of its predictions, and writes the full report.
//!
//! ```text
//! cargo run --release -p ps2c-report --example report -- TRAIN TEST OUT.html [PRESET [HEAD]]
//! ```
#![expect(clippy::print_stdout)]

use std::error::Error;
use std::path::Path;

use ps2c::Params;
use ps2c::data::read;
use ps2c_report::Report;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [train, test, output, choices @ ..] = &arguments[..] else {
        return Err("usage: report TRAIN TEST OUT.html [PRESET [HEAD]]".into());
    };
    let mut params = Params::new(choices.first().map_or("default", String::as_str).parse()?);
    if let Some(head) = choices.get(1) {
        params = params.head(head.parse()?);
    }
    let (model, test) = (params.fit(&read(train)?)?, read(test)?);
    let title = Path::new(output).file_stem().unwrap_or_default().to_string_lossy();
    let report = Report::new(&model).data(&test).title(title);
    print!("{}", report.text()?);
    Ok(std::fs::write(output, report.html()?)?)
}
