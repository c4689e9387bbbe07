//! The formats that have a feature, on the files that `fixtures/write.py` wrote.

mod annotations;
mod channels;
mod damage;
mod fixtures;
mod parquet;
mod sound;
mod streaming;
mod values;
