//! What every command that reads a graph does before and after its own work.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anyhow::{Context as _, Result, bail, ensure};

use super::args::{Common, Source};
use super::progress::Progress;
use super::{process, usage};
use crate::graph::{Graph, Lengths};
use crate::input::{Input, Loaded, Notice, Options, Revisit, TextFormat};
use crate::output::Destination;
use crate::paths::Reference;
use crate::sites::Topology;
use crate::support::{Context, counted};

/// A destination that knows its name, for errors.
pub struct Output {
    destination: Destination,
    name: Option<String>,
}

impl Output {
    /// With no path, or `-`, it is standard output.
    pub fn create(path: Option<&Path>) -> Result<Output> {
        let Some(path) = path.filter(|&path| path != "-") else {
            return Ok(Output { destination: Destination::stdout(), name: None });
        };
        let name = path.display().to_string();
        let destination =
            Destination::create(path).with_context(|| format!("cannot write {name}"))?;
        Ok(Output { destination, name: Some(name) })
    }

    /// Returns whether all was taken. A reader that closes its pipe is no error.
    pub fn write(
        mut self,
        write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
    ) -> Result<bool> {
        match write(&mut self.destination).and_then(|()| self.destination.finish()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
            written => {
                let name = self.name.as_deref().unwrap_or("standard output");
                written.map(|()| true).with_context(|| format!("cannot write {name}"))
            }
        }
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

pub struct Run<'a> {
    pub graph_path: &'a Path,
    common: &'a Common,
    progress: Progress,
    /// Once the reader of the results has gone, the run ends quietly.
    is_cut_short: AtomicBool,
}

impl Source {
    pub fn path(&self) -> Result<PathBuf> {
        match self.graph.as_ref().or(self.classic_graph.as_ref()) {
            Some(path) => Ok(path.clone()),
            None if io::stdin().is_terminal() => bail!(usage::help()),
            None => Ok("-".into()),
        }
    }
}

impl<'a> Run<'a> {
    /// Does `work` on the threads that were asked for. It returns the closing summary.
    pub fn start(
        graph_path: &'a Path,
        common: &'a Common,
        work: impl FnOnce(&Run, Output) -> Result<String> + Send,
    ) -> Result<()> {
        check_apart(graph_path, [&common.output, &common.report_json])?;
        let output = Output::create(common.output.as_deref())?;
        let report =
            common.report_json.as_deref().map(|path| Output::create(Some(path))).transpose()?;
        let cores = || std::thread::available_parallelism().map_or(1, Into::into);
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(common.threads.unwrap_or_else(cores));
        let pool =
            pool.use_current_thread().build().context("cannot start threads; try a smaller -j")?;

        let progress = Progress::new(common.quiet, common.verbose, report.is_some());
        let run = Run { graph_path, common, progress, is_cut_short: AtomicBool::new(false) };
        let summary = pool.install(|| work(&run, output)).inspect_err(|_| run.progress.hide())?;
        let marks = run.progress.finish();
        if let Some(report) = report {
            report.write(|out| writeln!(out, "{marks:#}"))?;
        }
        run.note(summary);
        Ok(())
    }

    pub fn graph_name(&self) -> String {
        if self.graph_path == "-" {
            "standard input".into()
        } else {
            self.graph_path.display().to_string()
        }
    }

    pub fn context(&self) -> Context<'_> {
        Context { observer: &self.progress, ..Context::default() }
    }

    pub fn note(&self, message: String) {
        if !self.common.quiet && !self.is_cut_short.load(Relaxed) {
            self.progress.say(message);
        }
    }

    pub fn read(&self, options: Options) -> Result<(Input<'static>, Loaded)> {
        let file = if self.graph_path == "-" {
            process::standard_input()
        } else {
            File::open(self.graph_path)
        };
        let mut input = Input::from_file(file, &self.graph_name())?;
        let forced =
            [(self.common.gfa, TextFormat::Gfa), (self.common.edge_list, TextFormat::EdgeList)];
        let format =
            options.format.or(forced.into_iter().find_map(|(is, format)| is.then_some(format)));
        let loaded = input.load(Options { format, ..options }, self.context())?;
        self.tell(&loaded.notices)?;
        Ok((input, loaded))
    }

    pub fn reference(
        &self,
        topology: &Topology,
        asked: Option<&str>,
        input: &mut Revisit,
    ) -> Result<(Reference, Lengths)> {
        let (reference, lengths, notices) = topology.reference(asked.map(str::as_bytes), input)?;
        self.tell(&notices)?;
        Ok((reference, lengths))
    }

    pub fn tell(&self, notices: &[Notice]) -> Result<()> {
        for notice in notices {
            if notice.is_warning() {
                self.warn(notice)?;
            } else {
                self.note(format!("note: {}: {notice}", self.graph_name()));
            }
        }
        Ok(())
    }

    pub fn warn(&self, message: impl std::fmt::Display) -> Result<()> {
        let message = format!("{}: {message}", self.graph_name());
        if self.common.strict {
            bail!("{message}; --strict makes this an error");
        }
        self.progress.say(format!("warning: {message}"));
        Ok(())
    }

    /// Starts the last stage.
    pub fn write(
        &self,
        output: Output,
        write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
    ) -> Result<()> {
        self.context().stage("write");
        if output.name.is_none() {
            self.progress.hide();
        }
        self.is_cut_short.store(!output.write(write)?, Relaxed);
        Ok(())
    }
}

/// How every summary starts.
pub fn size_of(graph: &Graph) -> String {
    let (segments, links) = (graph.segment_count() as u64, graph.links().len() as u64);
    format!("{}, {}", counted(segments, "segment"), counted(links, "link"))
}
