//! How the time grows with the number of series and with their length.

use anyhow::Result;

use super::process::Launcher;
use super::report::{Measure, Section, figure, table};

pub(super) fn measure(launcher: &Launcher, quick: bool) -> Result<Section> {
    let (series, points, few) = if quick { (30, 100, 12) } else { (5_000, 3_000, 200) };
    let (mut rows, mut measures) = (Vec::new(), Vec::new());
    for (name, sizes) in [
        ("Time for 10× the series", [(series, 128), (10 * series, 128)]),
        ("Time for 10× the length", [(few, points), (few, 10 * points)]),
    ] {
        let mut times = Vec::new();
        for (series, points) in sizes {
            let size = [series, points].map(|count: usize| count.to_string());
            let outcome = launcher.outcome(launcher.worker("generated").args(&size))?;
            times.push(outcome.seconds());
            rows.push(vec![
                size.join(" × "),
                figure(outcome.seconds()),
                outcome.times.len().to_string(),
                format!("{:.3}", outcome.accuracy),
                format!("{:.0}", outcome.peak_mib),
            ]);
        }
        measures.push(Measure::at_most(name, times[1] / times[0], "×", 13.0, Some(10.0)));
    }
    let header = ["Series × points", "Fit plus predict, s", "Runs", "Accuracy", "Peak, MiB"];
    Ok(Section { title: "Scaling".into(), measures, details: table(&header, rows) })
}
