//! How the time grows with the number of series, their length and their channels.

use anyhow::Result;

use super::process::Launcher;
use super::report::{Measure, Section, figure, table};

pub(super) fn measure(launcher: &Launcher, quick: bool) -> Result<Section> {
    let (series, points, few) = if quick { (30, 100, 12) } else { (5_000, 3_000, 200) };
    let (mut rows, mut measures) = (Vec::new(), Vec::new());
    for (name, sizes) in [
        ("Time for 10× the series", [[series, 1, 128], [10 * series, 1, 128]]),
        ("Time for 10× the length", [[few, 1, points], [few, 1, 10 * points]]),
        ("Time for 10× the channels", [[few, 20, 128], [few, 200, 128]]),
    ] {
        let mut times = Vec::new();
        for size in sizes {
            let size = size.map(|count: usize| count.to_string());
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
        measures.push(Measure::at_most(name, times[1] / times[0], "×", 12.0, Some(10.0)));
    }
    let header =
        ["Series × channels × points", "Fit plus predict, s", "Runs", "Accuracy", "Peak, MiB"];
    Ok(Section { title: "Scaling".into(), measures, details: table(&header, rows) })
}
