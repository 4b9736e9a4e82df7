//! What the name of an output asks for: `sites.bed.gz` is BED, compressed with bgzip.

use std::ffi::OsStr;
use std::path::Path;

use clap::ValueEnum;

use super::usage::{self, UsageError};

const BGZIP: [&str; 3] = ["gz", "bgz", "bgzf"];
const OTHER_COMPRESSIONS: [&str; 11] =
    ["zst", "zstd", "xz", "lzma", "lz", "lz4", "bz2", "bz", "br", "zip", "7z"];

/// Whether the file gets bgzip. The ending of any other compression is refused.
pub fn is_bgzip(path: &Path) -> Result<bool, UsageError> {
    match last_ending(path) {
        Some(ending) if OTHER_COMPRESSIONS.contains(&&*ending) => Err(usage::error(format!(
            "{}: .{ending} is not written; end the name in .gz for bgzip, or pipe the output to \
             the compressor",
            path.display()
        ))),
        ending => Ok(ending.is_some_and(|ending| BGZIP.contains(&&*ending))),
    }
}

/// The format that is `asked` for; or else the one whose name or alias the file's name ends in; or else
/// the default.
pub fn format<F: ValueEnum + Default>(
    asked: Option<F>,
    path: Option<&Path>,
) -> Result<F, UsageError> {
    let (None, Some(path)) = (&asked, path) else { return Ok(asked.unwrap_or_default()) };
    let plain = if is_bgzip(path)? { path.with_extension("") } else { path.into() };
    let Some(ending) = last_ending(&plain) else { return Ok(F::default()) };
    match F::from_str(&ending, false) {
        Ok(format) => Ok(format),
        // Text may go by any name, but a tool would take this file for binary.
        Err(_) if ending == "bcf" => {
            Err(usage::error(format!("{}: this command does not write BCF", path.display())))
        }
        Err(_) => Ok(F::default()),
    }
}

fn last_ending(path: &Path) -> Option<String> {
    path.extension().and_then(OsStr::to_str).map(str::to_ascii_lowercase)
}
