//! The caller's say in whether work goes on.

use crate::Error;

/// Asked between small units of work, from any thread.
pub(crate) type KeepGoing<'a> = &'a (dyn Fn() -> bool + Sync);

pub(crate) fn check(keep_going: KeepGoing) -> Result<(), Error> {
    if keep_going() { Ok(()) } else { Err(Error::Cancelled) }
}
