//! The one path from files to series, whole or streamed, and what is built on it.

mod feed;
mod loader;
mod settings;
mod tasks;

pub use feed::Feed;
pub use loader::Loader;
pub use settings::reword;
pub use tasks::Fitted;
