//! The files that a run writes.

use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Context as _, Result, ensure};

use super::{endings, usage};
use crate::output::Destination;
use crate::output::bgzip::Level;

/// The endings that tabix, bcftools, bgzip and samtools add to a file's name for its index.
const INDEX_ENDINGS: [&str; 4] = ["tbi", "csi", "gzi", "fai"];

/// A destination that knows its name.
pub struct Output {
    pub destination: Destination,
    path: Option<PathBuf>,
}

impl Output {
    pub fn stdout() -> Output {
        Output { destination: Destination::stdout(), path: None }
    }

    /// `-` is standard output. The level counts if the name asks for compression.
    pub fn create(path: &Path, level: Level) -> Result<Output> {
        if path == "-" {
            return Ok(Output::stdout());
        }
        let bgzip = endings::is_bgzip(path)?.then_some(level);
        let destination =
            Destination::create(path, bgzip).with_context(|| cannot_write(Some(path)))?;
        Ok(Output { destination, path: Some(path.into()) })
    }

    pub fn is_stdout(&self) -> bool {
        self.path.is_none()
    }

    /// Returns whether all was taken. A reader that closes its pipe is no error.
    pub fn write(
        &mut self,
        write: impl FnOnce(&mut Destination) -> io::Result<()>,
    ) -> Result<bool> {
        match write(&mut self.destination).and_then(|()| self.destination.finish()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
            written => written.map(|()| true).with_context(|| cannot_write(self.path.as_deref())),
        }
    }

    /// Where tools would look for an index of the file that this one replaces: beside the name that it
    /// was given, and beside the file that a symbolic link leads to.
    fn indices(&self) -> Vec<PathBuf> {
        let (Some(path), Some(target)) = (self.path.as_deref(), self.destination.target()) else {
            return Vec::new();
        };
        let beside = |file: &Path| INDEX_ENDINGS.map(|ending| file.with_added_extension(ending));
        [beside(path), beside(target)].concat()
    }
}

/// Puts whole files in their places. An earlier file's index would give wrong answers for the new one, so
/// it goes first, unless it is itself to be replaced.
pub fn publish(outputs: Vec<Output>, graph: &Path) -> Result<()> {
    let targets = outputs.iter().filter_map(|output| output.destination.target());
    let spared = Vec::from_iter(targets.chain([graph]).filter_map(|path| path.canonicalize().ok()));
    for index in outputs.iter().flat_map(Output::indices) {
        if index.canonicalize().is_ok_and(|file| file.is_file() && !spared.contains(&file)) {
            fs::remove_file(&index)
                .with_context(|| format!("cannot remove the outdated index {}", index.display()))?;
        }
    }
    for Output { destination, path } in outputs {
        destination.publish().with_context(|| cannot_write(path.as_deref()))?;
    }
    Ok(())
}

fn cannot_write(path: Option<&Path>) -> String {
    match path {
        Some(path) => format!("cannot write {}", path.display()),
        None => "cannot write standard output".into(),
    }
}

/// Refuses a call in which one file would replace the graph, or another of the outputs.
pub fn check_apart<'a>(
    graph: &Path,
    outputs: impl IntoIterator<Item = &'a Option<PathBuf>>,
) -> Result<()> {
    let graph = if graph == "-" { Path::new("/dev/stdin") } else { graph }.canonicalize().ok();
    let mut earlier = Vec::new();
    for path in outputs
        .into_iter()
        .flatten()
        .filter(|&path| path != "-" && (path.is_file() || !path.exists()))
    {
        let (name, file) =
            (path.display(), path.canonicalize().or_else(|_| std::path::absolute(path)).ok());
        ensure!(
            file != graph || !path.exists(),
            usage::error(format!("{name} is the graph itself; write to another file"))
        );
        ensure!(
            !earlier.contains(&file),
            usage::error(format!("{name} is named for two outputs; give each its own file"))
        );
        earlier.push(file);
    }
    Ok(())
}
