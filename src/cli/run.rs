//! What every command that reads a graph does before and after its own work.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail};

use super::args::{Common, Source};
use super::progress::Progress;
use super::{process, usage};
use crate::graph::Graph;
use crate::input::{Input, Loaded, Notice, Options, TextFormat};
use crate::output::Destination;
use crate::support::{Context, counted};

/// A destination that knows its name, for errors.
pub struct Output {
    destination: Destination,
    name: String,
}

impl Output {
    pub fn create(path: Option<&Path>, graph: &Path) -> Result<Output> {
        let Some(path) = path.filter(|&path| path != "-") else {
            return Ok(Output {
                destination: Destination::stdout(),
                name: "standard output".into(),
            });
        };
        let name = path.display().to_string();
        if path.is_file() && path.canonicalize().ok() == graph.canonicalize().ok() {
            bail!(usage::error(format!("{name} is the graph itself; write to another file")));
        }
        let destination =
            Destination::create(path).with_context(|| format!("cannot write {name}"))?;
        Ok(Output { destination, name })
    }

    pub fn write(
        mut self,
        write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
    ) -> Result<()> {
        let written = write(&mut self.destination).and_then(|()| self.destination.finish());
        written.with_context(|| format!("cannot write {}", self.name))
    }
}

pub struct Run<'a> {
    pub graph_path: &'a Path,
    common: &'a Common,
    progress: Progress,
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
        let output = Output::create(common.output.as_deref(), graph_path)?;
        let report =
            common.report_json.as_deref().map(|path| Output::create(Some(path), graph_path));
        let report = report.transpose()?;
        let cores = || std::thread::available_parallelism().map_or(1, Into::into);
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(common.threads.unwrap_or_else(cores));
        let pool =
            pool.use_current_thread().build().context("cannot start threads; try a smaller -j")?;

        let progress = Progress::new(common.quiet, common.verbose, report.is_some());
        let run = Run { graph_path, common, progress };
        let summary = pool.install(|| work(&run, output)).inspect_err(|_| run.progress.hide())?;
        let marks = run.progress.finish();
        if let Some(report) = report {
            report.write(|out| writeln!(out, "{marks:#}"))?;
        }
        run.note(summary);
        Ok(())
    }

    pub fn context(&self) -> Context<'_> {
        Context { observer: &self.progress, ..Context::default() }
    }

    pub fn note(&self, message: String) {
        if !self.common.quiet {
            self.progress.say(message);
        }
    }

    pub fn read(&self, options: Options) -> Result<(Input<'static>, Loaded)> {
        let mut input = if self.graph_path == "-" {
            Input::from_file(process::standard_input(), "standard input")?
        } else {
            Input::open(self.graph_path)?
        };
        let forced =
            [(self.common.gfa, TextFormat::Gfa), (self.common.edge_list, TextFormat::EdgeList)];
        let format =
            options.format.or(forced.into_iter().find_map(|(is, format)| is.then_some(format)));
        let loaded = input.load(Options { format, ..options }, self.context())?;
        self.tell(&input.name, &loaded.notices)?;
        Ok((input, loaded))
    }

    pub fn tell(&self, file: &str, notices: &[Notice]) -> Result<()> {
        for notice in notices {
            if !notice.is_warning() {
                self.note(format!("note: {file}: {notice}"));
            } else if self.common.strict {
                bail!("{file}: {notice}; --strict makes this an error");
            } else {
                self.progress.say(format!("warning: {file}: {notice}"));
            }
        }
        Ok(())
    }

    /// Starts the last stage.
    pub fn write(
        &self,
        output: Output,
        write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
    ) -> Result<()> {
        self.context().stage("write");
        if self.common.output.is_none() && io::stdout().is_terminal() {
            self.progress.hide();
        }
        output.write(write)
    }
}

/// How every summary starts.
pub fn size_of(graph: &Graph) -> String {
    let (segments, links) = (graph.segment_count() as u64, graph.links().len() as u64);
    format!("{}, {}", counted(segments, "segment"), counted(links, "link"))
}
