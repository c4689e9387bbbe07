//! The order in which NumPy's `RandomState(seed).shuffle` leaves things.

const WORDS: usize = 624;

/// `0..count` in that order.
pub(crate) fn shuffled(count: usize, seed: u32) -> Vec<usize> {
    let (mut items, mut twister) = (Vec::from_iter(0..count), Twister::new(seed));
    for last in (1..count).rev() {
        // Draws of as many bits as `last` has, until one is no larger.
        let mask = u32::MAX >> (last as u32).leading_zeros();
        let mut draws = std::iter::repeat_with(|| (twister.draw() & mask) as usize);
        items.swap(last, draws.find(|&draw| draw <= last).unwrap_or(last));
    }
    items
}

/// MT19937, whose state is renewed a word at a time.
struct Twister {
    state: [u32; WORDS],
    next: usize,
}

impl Twister {
    fn new(seed: u32) -> Self {
        let mut state = [seed; WORDS];
        for i in 1..WORDS {
            let before = state[i - 1] ^ (state[i - 1] >> 30);
            state[i] = before.wrapping_mul(1_812_433_253).wrapping_add(i as u32);
        }
        Self { state, next: 0 }
    }

    fn draw(&mut self) -> u32 {
        let ahead = |steps: usize| self.state[(self.next + steps) % WORDS];
        let joined = (ahead(0) & 0x8000_0000) | (ahead(1) & 0x7FFF_FFFF);
        let mut word = ahead(397) ^ (joined >> 1) ^ ((joined & 1) * 0x9908_B0DF);
        self.state[self.next] = word;
        self.next = (self.next + 1) % WORDS;
        word ^= word >> 11;
        word ^= (word << 7) & 0x9D2C_5680;
        word ^= (word << 15) & 0xEFC6_0000;
        word ^ (word >> 18)
    }
}

#[test]
fn the_order_is_that_of_numpy() {
    assert_eq!(shuffled(10, 1), [2, 9, 6, 4, 0, 3, 1, 7, 8, 5]);
    // Past the first renewal of the whole state.
    assert_eq!(shuffled(1000, 42)[..5], [521, 737, 740, 660, 411]);
}
