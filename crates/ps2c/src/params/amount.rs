//! A parameter that is a number or `auto`.

use super::text::Text;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Amount {
    Auto,
    Given(usize),
}

impl From<usize> for Amount {
    fn from(count: usize) -> Self {
        Self::Given(count)
    }
}

impl Text for Amount {
    fn expected() -> String {
        format!("{}, or auto", usize::expected())
    }

    fn read(text: &str) -> Option<Self> {
        match text {
            "auto" => Some(Self::Auto),
            "none" => Some(Self::Given(0)),
            _ => usize::read(text).map(Self::Given),
        }
    }

    fn write(&self) -> String {
        if let Self::Given(count) = self { count.write() } else { "auto".into() }
    }
}
