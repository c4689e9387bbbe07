//! What the decoder of a format provides: a header, and then blocks of samples.

use ps2c_data::message::Note;
use ps2c_data::{Annotation, ColumnRole, Error};

/// A block has about so many samples, unless the file comes slowly or has larger units.
pub(crate) const BLOCK_SAMPLES: usize = 1 << 16;

#[derive(Clone)]
pub(crate) struct Channel {
    /// Empty if the format has no names.
    pub(crate) name: String,
    /// Other names that select the channel, such as the name of its matrix.
    pub(crate) aliases: Vec<String>,
    pub(crate) unit: String,
    /// Its samples in each frame, at least 1.
    pub(crate) per_frame: usize,
    /// Whether it is read only when asked for.
    pub(crate) optional: bool,
}

impl Channel {
    pub(crate) fn new(name: &str, unit: &str) -> Self {
        let (name, unit) = (name.trim().to_owned(), unit.trim().to_owned());
        Self { name, aliases: Vec::new(), unit, per_frame: 1, optional: false }
    }
}

/// What a file says before its samples. A frame is a span of time in which every channel has a
/// whole number of them.
#[derive(Default)]
pub(crate) struct Header {
    pub(crate) format: &'static str,
    pub(crate) channels: Vec<Channel>,
    /// Frames in a second.
    pub(crate) rate: Option<f64>,
    /// The number of frames that the file claims to have.
    pub(crate) frames: Option<u64>,
    /// Whether the samples are sound, which has no missing values and no breaks.
    pub(crate) sound: bool,
    /// The variable that holds the times, if one does.
    pub(crate) time: Option<ColumnRole>,
    pub(crate) notes: Vec<Note>,
}

impl Header {
    pub(crate) fn of_sound(format: &'static str, channels: usize, rate: u32) -> Self {
        let channels = vec![Channel::new("", ""); channels];
        Self { format, channels, rate: Some(rate.into()), sound: true, ..Self::default() }
    }
}

/// Whole frames, which may be none.
#[derive(Default)]
pub(crate) struct Block {
    /// The values of each channel that was picked, with NaN for one that is missing.
    pub(crate) channels: Vec<Vec<f64>>,
    /// The time of the first frame in seconds, if it does not follow the last one.
    pub(crate) restart: Option<f64>,
    /// The time of each frame, in a file that has no rate but these.
    pub(crate) times: Vec<f64>,
    pub(crate) annotations: Vec<Annotation>,
    pub(crate) notes: Vec<Note>,
}

impl Block {
    pub(crate) fn of(channels: impl IntoIterator<Item = Vec<f64>>) -> Option<Self> {
        Some(Self { channels: channels.into_iter().collect(), ..Self::default() })
    }
}

pub(crate) trait Decoder {
    /// The next frames of the channels `picked`, which are the same at each call, or None at the end.
    /// Unless it is `patient`, it waits for no more input than it must.
    fn read(&mut self, picked: &[usize], patient: bool) -> Result<Option<Block>, Error>;

    /// The date and time of the first frame in seconds since 1970, if the file gives it. It is exact
    /// once that frame has been read.
    fn start_time(&self) -> Option<f64> {
        None
    }
}

pub(crate) type Opened<'a> = (Header, Box<dyn Decoder + 'a>);
