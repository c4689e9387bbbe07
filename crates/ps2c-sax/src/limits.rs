/// The largest alphabet: one symbol for each letter from `a` to `z`.
pub const MAX_ALPHABET: usize = 26;
