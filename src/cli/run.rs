//! What every command that reads a graph does before and after its own work.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context as _, Result, bail};

use super::args::{CommonArgs, PathArgs};
use super::files::{self, Files};
use super::process;
use super::progress::Progress;
use crate::graph::Graph;
use crate::input::{Input, Loaded, Notice, Options, Plan, TextFormat};
use crate::output::Destination;
use crate::pangenome::Pangenome;
use crate::support::{Context, counted};

pub struct Run<'a> {
    pub context: Context<'a>,
    /// How the graph is read. A command may add its own to those that all commands have.
    pub options: Options,
    /// As messages have it.
    pub graph_name: String,
    pub files: Files,
    /// Where the results go.
    pub output: Destination,
    /// Whole files beside the results. They replace earlier ones only when all are whole.
    others: Vec<Destination>,
    graph_path: &'a Path,
    common: &'a CommonArgs,
    progress: &'a Progress,
    /// Once the reader of the results has gone, the run ends quietly.
    is_quiet: bool,
}

impl Run<'_> {
    /// Does `work` on the threads that were asked for. It returns the closing summary.
    pub fn start(
        graph_path: &Path,
        common: &CommonArgs,
        work: impl FnOnce(&mut Run) -> Result<String> + Send,
    ) -> Result<()> {
        let mut files = Files::new(graph_path, common.compression_level.unwrap_or_default());
        let output = files.create(common.output())?;
        let report = common.report_json.as_deref().map(|path| files.create(path)).transpose()?;
        let cores = || std::thread::available_parallelism().map_or(1, Into::into);
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(common.threads.unwrap_or_else(cores));
        let pool =
            pool.use_current_thread().build().context("cannot start threads; try a smaller -j")?;

        let progress = &Progress::new(common.quiet, common.verbose, report.is_some());
        let format = common.gfa.then_some(TextFormat::Gfa);
        let format = format.or(common.edge_list.then_some(TextFormat::EdgeList));
        let name = if graph_path == "-" { Path::new("standard input") } else { graph_path };
        let mut run = Run {
            context: Context { observer: progress, ..Context::default() },
            options: Options { format, nodes: common.nodes, directed: false },
            graph_name: name.display().to_string(),
            files,
            output,
            others: Vec::new(),
            graph_path,
            common,
            progress,
            is_quiet: common.quiet,
        };
        let summary = pool.install(|| work(&mut run)).inspect_err(|_| progress.hide())?;
        let marks = progress.finish();
        if let Some(report) = report {
            run.write_other(report, |out| writeln!(out, "{marks:#}"))?;
        }
        run.files.publish([run.output].into_iter().chain(run.others).collect())?;
        if !run.is_quiet {
            progress.say(summary);
        }
        Ok(())
    }

    /// The graph alone.
    pub fn read(&self) -> Result<Loaded> {
        let loaded = self.input()?.load(self.options, self.context)?;
        self.show(&loaded.notices)?;
        Ok(loaded)
    }

    /// The graph with its paths.
    pub fn open(&self, paths: &PathArgs, plan: Plan) -> Result<Pangenome> {
        let pangenome =
            Pangenome::read(self.input()?, self.options, plan, paths.selection()?, self.context)?;
        self.show_notices(&pangenome)?;
        Ok(pangenome)
    }

    fn input(&self) -> Result<Input<'static>> {
        let path = self.graph_path;
        let file = if path == "-" { process::standard_input() } else { File::open(path) };
        Ok(Input::from_file(file, &self.graph_name)?)
    }

    /// Tells what the work so far has shown of the input.
    pub fn show_notices(&self, pangenome: &Pangenome) -> Result<()> {
        self.show(&pangenome.take_notices())
    }

    fn show(&self, notices: &[Notice]) -> Result<()> {
        for notice in notices {
            if notice.is_warning() {
                self.warn(notice)?;
            } else if !self.is_quiet {
                self.progress.say(format!("note: {}: {notice}", self.graph_name));
            }
        }
        Ok(())
    }

    pub fn warn(&self, message: impl std::fmt::Display) -> Result<()> {
        let message = format!("{}: {message}", self.graph_name);
        if self.common.strict {
            bail!("{message}; --strict makes this an error");
        }
        self.progress.say(format!("warning: {message}"));
        Ok(())
    }

    /// Starts the last stage, with the results. What `fill` returns is for the summary.
    pub fn write<T: Default>(
        &mut self,
        fill: impl FnOnce(&mut Destination) -> io::Result<T>,
    ) -> Result<T> {
        self.context.stage("write");
        if self.output.path == *"-" {
            self.progress.hide();
        }
        let written = files::write(&mut self.output, fill)?;
        self.is_quiet |= written.is_none();
        Ok(written.unwrap_or_default())
    }

    /// Writes a file beside the results.
    pub fn write_other(
        &mut self,
        mut output: Destination,
        fill: impl FnOnce(&mut Destination) -> io::Result<()>,
    ) -> Result<()> {
        files::write(&mut output, fill)?;
        self.others.push(output);
        Ok(())
    }
}

/// How every summary starts.
pub fn graph_size(graph: &Graph) -> String {
    let (segments, links) = (graph.segment_count() as u64, graph.links().len() as u64);
    format!("{}, {}", counted(segments, "segment"), counted(links, "link"))
}
