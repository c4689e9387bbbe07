//! Draws windows of background from a recording with events.

use std::ops::Range;

use rand::RngExt;

use crate::prepare::stretches::Stretches;
use crate::random::Random;

/// The points that are too near an `event` to be the middle of a window of background.
pub(crate) fn near_event(event: &Range<usize>, (length, hop): (usize, usize)) -> Range<usize> {
    let (middle, margin) = (event.start.midpoint(event.end), (2 * hop).min(length / 4));
    event.start.min(middle.saturating_sub(margin))..event.end.max(middle + margin + 1)
}

/// The middles of up to `most` windows with no event there. Every other one has an event off its
/// middle, since those are the hardest to tell from one.
pub(super) fn draw(
    stretches: &Stretches<'_>,
    mut events: Vec<(usize, Range<usize>)>,
    (length, hop): (usize, usize),
    most: usize,
    random: &mut Random,
) -> Vec<(usize, usize)> {
    let ends = (0..stretches.all.len()).scan(0, |sum, stretch| {
        *sum += stretches.length(stretch);
        Some(*sum)
    });
    let ends = Vec::from_iter(ends);
    // What is too near an event to be background, in order and without overlaps.
    events.sort_by_key(|(stretch, points)| (*stretch, points.start));
    let mut near = Vec::<(usize, Range<usize>)>::new();
    for (stretch, points) in &events {
        let own = near_event(points, (length, hop));
        match near.last_mut().filter(|last| last.0 == *stretch && own.start <= last.1.end) {
            Some((_, last)) => *last = last.start.min(own.start)..last.end.max(own.end),
            None => near.push((*stretch, own)),
        }
    }
    let total = ends.last().copied().unwrap_or(0);
    let draw = |turn: usize| {
        let (stretch, middle) = match near.get(random.random_range(0..near.len().max(1))) {
            Some((stretch, near)) if turn.is_multiple_of(2) => {
                let away = random.random_range(0..=length / 2);
                (
                    *stretch,
                    if random.random() {
                        near.end + away
                    } else {
                        near.start.checked_sub(away + 1)?
                    },
                )
            }
            _ => {
                let point = random.random_range(0..total);
                let stretch = ends.partition_point(|&end| end <= point);
                (stretch, point + stretches.length(stretch) - ends[stretch])
            }
        };
        let next = near.partition_point(|near| (near.0, near.1.end) <= (stretch, middle));
        let is_near =
            near.get(next).is_some_and(|near| near.0 == stretch && near.1.contains(&middle));
        (!is_near && middle < stretches.length(stretch)).then_some((stretch, middle))
    };
    let wanted = most.min(total / hop);
    (0..4 * wanted).filter_map(draw).take(wanted).collect()
}
