/// Which parameters were set, even if to their preset's value, of those whose default depends on the
/// task. It is no part of what parameters equal.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Given {
    pub(crate) clip: bool,
    pub(crate) head: bool,
}

impl Given {
    pub(super) fn note(&mut self, name: &str) {
        self.clip |= name == "clip";
        self.head |= name == "head";
    }
}

impl PartialEq for Given {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
