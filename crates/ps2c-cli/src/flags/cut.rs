use clap::Args;
use ps2c::data::{Cutting, Extent, Segmenting};

// A flag for each setting of `Cutting`.
#[derive(Args)]
#[command(next_help_heading = "Cutting recordings (a model remembers these)")]
pub(crate) struct CutFlags {
    /// Cut recordings into segments of so many points (128), of a duration (2.5s), or into the runs
    /// of one label (runs)
    #[arg(long, value_name = "LENGTH")]
    segment: Option<Segmenting>,
    /// From the start of one segment to the next, such as 64 or 500ms [default: the segment's length]
    #[arg(long, value_name = "LENGTH")]
    hop: Option<Extent>,
    /// In hertz: the rate of files that have no times, and for training, the rate to resample the
    /// others to
    #[arg(long, value_name = "HZ", value_parser = hertz, allow_negative_numbers = true)]
    rate: Option<f64>,
    /// A label that means none, such as 0. It may be given more than once
    #[arg(long, alias = "unlabeled", value_name = "LABEL", allow_negative_numbers = true)]
    unlabelled: Vec<String>,
}

fn hertz(text: &str) -> Result<f64, &'static str> {
    let number = text.to_lowercase().trim_end_matches("hz").trim().parse();
    number.or(Err("it must be a number of hertz, such as 50"))
}

impl CutFlags {
    pub(crate) fn cutting(&self) -> Cutting {
        Cutting::new()
            .segment(self.segment)
            .hop(self.hop)
            .rate(self.rate)
            .unlabelled(&self.unlabelled)
    }
}
