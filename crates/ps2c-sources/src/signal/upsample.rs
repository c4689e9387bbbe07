//! Brings channels of different sampling rates to the highest by linear interpolation, which works at
//! any ratio of rates.

use std::mem;

pub(super) struct Upsampler {
    /// For each channel, its samples in a frame and those that are held back.
    channels: Vec<(usize, Vec<f64>)>,
    /// The points in a frame of the result.
    pub(super) per_frame: usize,
}

impl Upsampler {
    pub(super) fn new(per_frame: impl Iterator<Item = usize>) -> Self {
        let channels = Vec::from_iter(per_frame.map(|samples| (samples, Vec::new())));
        Self { per_frame: channels.iter().map(|channel| channel.0).max().unwrap_or(1), channels }
    }

    pub(super) fn is_needed(&self) -> bool {
        self.channels.iter().any(|channel| channel.0 != self.per_frame)
    }

    /// The points of these frames. The last frame waits for the sample that follows it.
    pub(super) fn push(&mut self, block: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
        if !self.is_needed() || block.is_empty() {
            return block;
        }
        self.channels.iter_mut().zip(block).for_each(|(channel, new)| channel.1.extend(new));
        self.give(1)
    }

    /// The points that were held back. After its last sample, a channel keeps that value.
    pub(super) fn finish(&mut self) -> Vec<Vec<f64>> {
        self.give(0)
    }

    fn give(&mut self, kept_frames: usize) -> Vec<Vec<f64>> {
        let most = self.per_frame as u64;
        let stretch = |(samples, held): &mut (usize, Vec<f64>)| {
            let frames = (held.len() / *samples).saturating_sub(kept_frames);
            let kept = held[frames * *samples..].to_vec();
            let all = mem::replace(held, kept);
            let at = |point: u64| {
                let place = point * *samples as u64;
                let (before, share) =
                    ((place / most) as usize, (place % most) as f64 / most as f64);
                match all.get(before + 1) {
                    Some(after) if share > 0.0 => all[before] + share * (after - all[before]),
                    _ => all[before],
                }
            };
            (0..frames as u64 * most).map(at).collect()
        };
        self.channels.iter_mut().map(stretch).collect()
    }
}
