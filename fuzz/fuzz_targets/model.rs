//! Any body with a valid header gives an error, or a model that predicts and explains.
//!
//! The header is made here, since the fuzzer would never get past its checksum.

#![no_main]

use libfuzzer_sys::fuzz_target;
use ps2c::explain::Explainer;
use ps2c::{Collection, FORMAT_VERSION, Model};

fuzz_target!(|body: &[u8]| {
    let fields = [&FORMAT_VERSION.to_le_bytes()[..], &(body.len() as u64).to_le_bytes()].concat();
    let checksum = crc32fast::hash(&[&fields, body].concat()).to_le_bytes();
    let file = [b"\x89PS2C\r\n\x1a", &fields[..], &checksum, body].concat();
    let Ok(model) = Model::from_bytes(&file) else { return };
    let data = Collection::from_channels([vec![[0.5, 2.0, -1.0, 0.0]; model.channels()]]).unwrap();
    if let Ok(probabilities) = model.predict_proba(&data) {
        assert!((probabilities.sum() - 1.0).abs() < 1e-6);
    }
    let _ = Explainer::new(&model).explain(Some(&data));
});
