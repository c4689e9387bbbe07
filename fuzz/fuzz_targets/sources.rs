//! Any bytes, as a WAV, a workbook, a log or a file of labels, give an error or valid series.

#![no_main]

use libfuzzer_sys::fuzz_target;
use ps2c::Cutter;
use ps2c_data::{Cutting, Extent, LabelTable, ReadOptions, Segmenting};
use ps2c_sources::{Source, SourceOptions};

fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, file)) = bytes.split_first() else { return };
    if let Ok(table) = LabelTable::read(file, "labels", &mut ReadOptions::new()) {
        let _ = table.join(&[vec!["1".into()], vec!["a".into()]]);
    }
    let segments = [None, Some(Segmenting::Runs), Some(Segmenting::Every(Extent::Points(4)))];
    let cutting = Cutting::new()
        .segment(segments[usize::from(choice) % 3])
        .rate((choice & 4 > 0).then_some(50.0));
    let read = ReadOptions::new().live((choice & 8 > 0).then_some(4));
    let options = SourceOptions::new(read).segmented(cutting.segment.is_some());
    let copies = (0..=choice / 128).map(|_| Source::stream("input", file));
    for batch in options.open(copies).unwrap().flatten() {
        let Ok(cutter) = Cutter::for_training(&cutting, &batch) else { return };
        let Ok(series) = cutter.labelled(choice & 16 > 0).cut(batch) else { return };
        for series in series.iter() {
            assert!((0..series.channels()).flat_map(|c| series.channel(c)).all(|v| v.is_finite()));
        }
    }
});
