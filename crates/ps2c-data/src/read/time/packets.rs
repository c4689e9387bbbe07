//! Rows that a device sends in packets, and that are stamped when they arrive.

/// A step of more than so many usual ones ends a packet.
const BETWEEN_PACKETS: f64 = 5.0;
/// A wait of more than so many usual waits between packets is a pause in the recording.
const PAUSE: f64 = 5.0;
/// It takes so many packets to show the pattern, and a packet has at most so many rows.
const LEAST_PACKETS: usize = 16;
const MOST_ROWS: usize = 32;

/// How to space such rows evenly.
#[derive(Clone, Copy)]
pub(crate) struct Packets {
    /// Rows in a second.
    pub(crate) rate: f64,
    /// In seconds, the longest step that is no pause.
    pub(crate) pause: f64,
}

impl Packets {
    /// What the `steps` from row to row show, in seconds, if most are tiny and the others regular.
    pub(crate) fn find(steps: &[f64]) -> Option<Self> {
        // A packet of two rows has as many long steps as short ones.
        let short = quantile(steps.iter().copied().filter(|&step| step >= 0.0).collect(), 0.4)?;
        let ends_packet = |step: f64| step > BETWEEN_PACKETS * short;
        let wait =
            quantile(steps.iter().copied().filter(|&step| ends_packet(step)).collect(), 0.5)?;
        let pause = PAUSE * wait;
        let (mut packets, mut rows, mut seconds) = (0, 0, 0.0);
        // The first packet may be partial, and one before a pause or a restart has no length.
        for packet in steps.split_inclusive(|&step| step < 0.0 || ends_packet(step)).skip(1) {
            if packet.last().is_some_and(|&last| ends_packet(last) && last <= pause) {
                (packets, rows) = (packets + 1, rows + packet.len());
                seconds += packet.iter().sum::<f64>();
            }
        }
        let is_pattern =
            packets >= LEAST_PACKETS && (packets * 3 / 2..=packets * MOST_ROWS).contains(&rows);
        let rate = rows as f64 / seconds;
        // A clock that only drops rows now and then keeps about the rate of its short steps.
        (is_pattern && rate * short < 0.5).then_some(Self { rate, pause })
    }
}

fn quantile(mut values: Vec<f64>, share: f64) -> Option<f64> {
    let rank = (values.len().checked_sub(1)? as f64 * share) as usize;
    Some(*values.select_nth_unstable_by(rank, f64::total_cmp).1)
}

/// Gives each row of one recording its evenly spaced time.
#[derive(Clone, Copy, Default)]
pub(crate) struct Spacer {
    /// The stamp of the last row, in seconds.
    last: Option<f64>,
    /// The time at which the recording last went on after a break, and the rows since.
    resumed: f64,
    rows: f64,
}

impl Spacer {
    /// The time of the next row, which has this `stamp`. A pause or a restart stays a break.
    pub(crate) fn next(&mut self, stamp: f64, packets: Packets) -> f64 {
        let before = self.resumed + self.rows / packets.rate;
        match self.last.replace(stamp).map(|last| stamp - last) {
            None => self.resumed = stamp,
            Some(step) if step < 0.0 => (self.resumed, self.rows) = (before + step, 0.0),
            Some(step) if step > packets.pause => {
                (self.resumed, self.rows) = (stamp.max(before + packets.pause), 0.0)
            }
            Some(_) => self.rows += 1.0,
        }
        self.resumed + self.rows / packets.rate
    }
}
