//! The files that a run writes, and what their names ask for: `sites.bed.gz` is BED, compressed with bgzip.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Context as _, Result, ensure};
use clap::ValueEnum;

use super::{UsageError, usage_error};
use crate::output::bgzip::BgzipLevel;
use crate::output::{Destination, real_path};

const BGZIP: [&str; 3] = ["gz", "bgz", "bgzf"];
const OTHER_COMPRESSIONS: [&str; 11] =
    ["zst", "zstd", "xz", "lzma", "lz", "lz4", "bz2", "bz", "br", "zip", "7z"];
/// The endings that tabix, bcftools, bgzip and samtools add to a file's name for its index.
const INDEX_ENDINGS: [&str; 4] = ["tbi", "csi", "gzi", "fai"];

/// Keeps a run's files apart from the graph and from one another.
pub struct Files {
    /// It counts where a name asks for compression.
    pub level: BgzipLevel,
    graph: Option<PathBuf>,
    created: Vec<PathBuf>,
}

impl Files {
    pub fn new(graph: &Path, level: BgzipLevel) -> Files {
        let graph = if graph == "-" { Path::new("/dev/stdin") } else { graph };
        Files { level, graph: graph.canonicalize().ok(), created: Vec::new() }
    }

    /// `-` is standard output. No file may replace the graph, or another of the outputs.
    pub fn create(&mut self, path: &Path) -> Result<Destination> {
        if path != "-"
            && (path.is_file() || !path.exists())
            && let Some(file) = real_path(path)
        {
            let name = path.display();
            ensure!(
                self.graph.as_ref() != Some(&file),
                usage_error(format!("{name} is the graph itself; write to another file"))
            );
            ensure!(
                !self.created.contains(&file),
                usage_error(format!("{name} is named for two outputs; give each its own file"))
            );
            self.created.push(file);
        }
        let bgzip = is_bgzip(path)?.then_some(self.level);
        Destination::create(path, bgzip).with_context(|| cannot_write(path))
    }

    /// Puts whole files in their places. An earlier file's index would give wrong answers for the new one, so
    /// it goes first, unless it is itself to be replaced.
    pub fn publish(self, outputs: Vec<Destination>) -> Result<()> {
        let targets = outputs.iter().filter_map(Destination::target);
        let spared = Vec::from_iter(targets.filter_map(real_path).chain(self.graph));
        // Tools look beside the name that was given, and beside the file that a symbolic link leads to.
        let names = outputs.iter().filter_map(|output| Some([&output.path, output.target()?]));
        for name in names.flatten() {
            for index in INDEX_ENDINGS.map(|ending| name.with_added_extension(ending)) {
                if index.canonicalize().is_ok_and(|file| file.is_file() && !spared.contains(&file))
                {
                    let failure =
                        || format!("cannot remove the outdated index {}", index.display());
                    fs::remove_file(&index).with_context(failure)?;
                }
            }
        }
        for mut output in outputs {
            output.publish().with_context(|| cannot_write(&output.path))?;
        }
        Ok(())
    }
}

/// Has `fill` write all of an output. It gives nothing if the reader closes its pipe, which is no error.
pub fn write<T>(
    output: &mut Destination,
    fill: impl FnOnce(&mut Destination) -> io::Result<T>,
) -> Result<Option<T>> {
    match fill(output).and_then(|made| output.finish().map(|()| made)) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(None),
        written => written.map(Some).with_context(|| cannot_write(&output.path)),
    }
}

/// For a command that reads no graph.
pub fn print(text: &[u8]) -> Result<()> {
    let path = Path::new("-");
    let mut output = Destination::create(path, None).with_context(|| cannot_write(path))?;
    write(&mut output, |out| io::Write::write_all(out, text)).map(drop)
}

fn cannot_write(path: &Path) -> String {
    match path == "-" {
        true => "cannot write standard output".into(),
        false => format!("cannot write {}", path.display()),
    }
}

/// Whether the file gets bgzip. The ending of any other compression is refused.
fn is_bgzip(path: &Path) -> Result<bool, UsageError> {
    let ending = last_ending(path);
    if OTHER_COMPRESSIONS.contains(&&*ending) {
        return Err(usage_error(format!(
            "{}: .{ending} is not written; end the name in .gz for bgzip, or pipe the output to \
             the compressor",
            path.display()
        )));
    }
    Ok(BGZIP.contains(&&*ending))
}

/// The format whose name or alias the file's name ends in, or else the default.
pub fn format_of<F: ValueEnum + Default>(path: &Path) -> Result<F, UsageError> {
    let ending = last_ending(&if is_bgzip(path)? { path.with_extension("") } else { path.into() });
    match F::from_str(&ending, false) {
        // Text may go by any name, but a tool would take this file for binary.
        Err(_) if ending == "bcf" => {
            Err(usage_error(format!("{}: this command does not write BCF", path.display())))
        }
        format => Ok(format.unwrap_or_default()),
    }
}

fn last_ending(path: &Path) -> String {
    path.extension().and_then(OsStr::to_str).unwrap_or_default().to_ascii_lowercase()
}
