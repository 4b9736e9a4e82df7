//! The variable `PARSER` keeps a run to one parser: `gfa`, `unitigs`, `fastg`, `edge-list`, `gbz` or
//! `packed`.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};

fn parser_for(bytes: &[u8]) -> &'static str {
    match bytes {
        [b'G', b'B', b'Z', b' ', ..] => "gbz",
        [0x1f, 0x8b, ..] | [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => "packed",
        [b'>', ..] if bytes.windows(2).any(|two| two == b";\n") => "fastg",
        [b'>', ..] => "unitigs",
        [b'0'..=b'9', ..] => "edge-list",
        _ => "gfa",
    }
}

fuzz_target!(|bytes: &[u8]| -> Corpus {
    if std::env::var("PARSER").is_ok_and(|wanted| wanted != parser_for(bytes)) {
        return Corpus::Reject;
    }
    bubblefinder::fuzzing::check(bytes);
    Corpus::Keep
});
