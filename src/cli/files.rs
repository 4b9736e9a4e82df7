//! The files that a run writes.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};

use super::usage;
use crate::output::Destination;

/// A destination that knows its name, for errors.
pub struct Output {
    pub destination: Destination,
    name: Option<String>,
}

impl Output {
    /// With no path, or `-`, it is standard output.
    pub fn create(path: Option<&Path>) -> Result<Output> {
        let Some(path) = path.filter(|&path| path != "-") else {
            return Ok(Output { destination: Destination::stdout(), name: None });
        };
        let name = path.display().to_string();
        let destination = Destination::create(path).with_context(|| cannot_write(Some(&name)))?;
        Ok(Output { destination, name: Some(name) })
    }

    pub fn is_stdout(&self) -> bool {
        self.name.is_none()
    }

    /// Returns whether all was taken. A reader that closes its pipe is no error.
    pub fn write(
        &mut self,
        write: impl FnOnce(&mut Destination) -> io::Result<()>,
    ) -> Result<bool> {
        match write(&mut self.destination).and_then(|()| self.destination.finish()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
            written => written.map(|()| true).with_context(|| cannot_write(self.name.as_deref())),
        }
    }

    pub fn publish(self) -> Result<()> {
        self.destination.publish().with_context(|| cannot_write(self.name.as_deref()))
    }
}

fn cannot_write(name: Option<&str>) -> String {
    format!("cannot write {}", name.unwrap_or("standard output"))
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
