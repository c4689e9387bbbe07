/// Whether the clip was set, even if to its preset's value. It is no part of what parameters equal.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Given {
    pub(crate) clip: bool,
}

impl Given {
    pub(super) fn note(&mut self, name: &str) {
        self.clip |= name == "clip";
    }
}

impl PartialEq for Given {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
