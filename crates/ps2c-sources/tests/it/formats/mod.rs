//! The formats that have a feature, on the files that `fixtures/write.py` wrote.

mod channels;
mod damage;
mod fixtures;
mod streaming;
mod values;
