//! Any bytes, as a file of an instrument, give an error or valid series.
//!
//! An input that starts with `r ` is a WFDB record: its header, samples and annotations, with `|`
//! between them.

#![no_main]

use std::{env, fs, process};

use libfuzzer_sys::fuzz_target;
use ps2c_sources::{Source, SourceOptions};

fuzz_target!(|bytes: &[u8]| {
    let record = env::temp_dir().join(format!("ps2c-fuzz-{}/r", process::id()));
    let source = if bytes.starts_with(b"r ") {
        fs::create_dir_all(record.parent().unwrap()).unwrap();
        let mut parts = bytes.splitn(3, |&byte| byte == b'|');
        for ending in ["hea", "dat", "atr"] {
            fs::write(record.with_extension(ending), parts.next().unwrap_or(&[0; 2])).unwrap();
        }
        Source::from(&record)
    } else {
        Source::stream("input", bytes)
    };
    let options = SourceOptions::default().segmented(bytes.len().is_multiple_of(2));
    for batch in options.open([source]).unwrap().take(1000).flatten() {
        for series in batch.iter() {
            assert!((0..series.channels()).flat_map(|c| series.channel(c)).all(|v| v.is_finite()));
        }
    }
});
