//! The C that is written by hand, and how it is put together.

use crate::tables::Tables;

/// Some code, and an allowance for its bytes with the parts of the C library that it calls. Their sum
/// is above what `cortex-m4/run` measures.
#[derive(Clone, Copy)]
pub(crate) struct Part {
    text: &'static str,
    pub(crate) bytes: usize,
}

macro_rules! parts {
    ($($name:ident: $file:literal, $bytes:literal;)*) => {$(
        pub(crate) const $name: Part =
            Part { text: include_str!(concat!("../c/", $file)), bytes: $bytes };
    )*};
}

parts! {
    WINDOWS: "windows.h", 6144;
    BANDS: "bands.h", 3584;
    FEATURES: "features.h", 2560;
    STATISTICS: "statistics.h", 3072;
    HEAD: "head.h", 1024;
    FAMILIARITY: "familiarity.h", 3072;
    ANSWERS: "answers.h", 128;
    WHOLE: "whole.h", 256;
    LANES: "lanes.h", 512;
    SEGMENTS: "segments.h", 512;
    PLAIN: "plain.h", 128;
    SMOOTHING: "smoothing.h", 1536;
    EVENTS: "events.h", 1280;
    STREAM: "stream.h", 128;
    SELF_TEST: "self_test.h", 512;
}

/// The source with `prefix` in place of `ps2c_`, and with plain line ends.
pub(crate) fn renamed(source: &str, prefix: &str) -> String {
    let parts = source.lines().flat_map(|line| [line, "\n"]).collect::<String>();
    let parts = parts.split("ps2c_").map(|part| part.replace("PS2C_", &prefix.to_uppercase()));
    Vec::from_iter(parts).join(prefix)
}

/// `c/model.h` with its gaps filled. What fills them is not searched again, since it has users' text.
pub(crate) fn header(prefix: &str, tables: &Tables, parts: &[Part]) -> String {
    let own = |source: &str| renamed(source, prefix);
    let code = own(&Vec::from_iter(parts.iter().map(|part| part.text)).join("\n"));
    // FNV-1a, to tell two models apart.
    let bytes = tables.constants.bytes().chain(tables.text.bytes());
    let hash = bytes.fold(0xcbf2_9ce4_8422_2325, |hash: u64, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    });
    let fill = |line: &str| match line {
        "/* @constants */" => tables.constants.trim_start().to_owned(),
        "/* @interface */" => own(include_str!("../c/interface.h")),
        "/* @kinds */" => own(include_str!("../c/kinds.h")),
        "/* @tables */" => tables.text.clone(),
        "/* @code */" => code.clone(),
        _ => line.replace("@fingerprint", &format!("{:#x}", hash >> 1)) + "\n",
    };
    own(include_str!("../c/model.h")).lines().map(fill).collect()
}
