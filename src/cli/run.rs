//! What every command that reads a graph does before and after its own work.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anyhow::{Context as _, Result, bail};

use super::args::{Common, Paths};
use super::files::{Output, check_apart, publish};
use super::process;
use super::progress::Progress;
use crate::graph::Graph;
use crate::input::{Input, Loaded, Notice, Options, Plan, TextFormat};
use crate::output::Destination;
use crate::pangenome::Pangenome;
use crate::support::{Context, counted, locked};

pub struct Run<'a> {
    pub graph_path: &'a Path,
    common: &'a Common,
    progress: Progress,
    /// Once the reader of the results has gone, the run ends quietly.
    is_cut_short: AtomicBool,
    /// Whole files, which replace earlier ones only when all are whole.
    finished: Mutex<Vec<Output>>,
}

impl<'a> Run<'a> {
    /// Does `work` on the threads that were asked for. It returns the closing summary.
    pub fn start(
        graph_path: &'a Path,
        common: &'a Common,
        work: impl FnOnce(&Run, Output) -> Result<String> + Send,
    ) -> Result<()> {
        check_apart(graph_path, [&common.output, &common.report_json])?;
        let create = |path| Output::create(path, common.compression_level.unwrap_or_default());
        let output = common.output.as_deref().map_or_else(|| Ok(Output::stdout()), create)?;
        let report = common.report_json.as_deref().map(create).transpose()?;
        let cores = || std::thread::available_parallelism().map_or(1, Into::into);
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(common.threads.unwrap_or_else(cores));
        let pool =
            pool.use_current_thread().build().context("cannot start threads; try a smaller -j")?;

        let progress = Progress::new(common.quiet, common.verbose, report.is_some());
        let run = Run {
            graph_path,
            common,
            progress,
            is_cut_short: AtomicBool::new(false),
            finished: Mutex::default(),
        };
        let summary = pool.install(|| work(&run, output)).inspect_err(|_| run.progress.hide())?;
        let marks = run.progress.finish();
        if let Some(report) = report {
            run.write_other(report, |out| writeln!(out, "{marks:#}"))?;
        }
        publish(std::mem::take(&mut locked(&run.finished)), graph_path)?;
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

    /// A file to write beside the results.
    pub fn create(&self, path: &Path) -> Result<Output> {
        Output::create(path, self.common.compression_level.unwrap_or_default())
    }

    /// The graph alone.
    pub fn read(&self, options: Options) -> Result<Loaded> {
        let loaded = self.input()?.load(self.options(options), self.context())?;
        self.tell(&loaded.notices)?;
        Ok(loaded)
    }

    /// The graph with its paths.
    pub fn open(&self, paths: &Paths, options: Options, plan: Plan) -> Result<Pangenome> {
        let (input, options) = (self.input()?, self.options(options));
        let pangenome =
            Pangenome::read(input, options, paths.options()?.plan(plan), self.context())?;
        self.tell_news(&pangenome)?;
        Ok(pangenome)
    }

    fn input(&self) -> Result<Input<'static>> {
        let file = if self.graph_path == "-" {
            process::standard_input()
        } else {
            File::open(self.graph_path)
        };
        Ok(Input::from_file(file, &self.graph_name())?)
    }

    /// A command's own options, with those that all commands have.
    fn options(&self, own: Options) -> Options {
        let forced =
            [(self.common.gfa, TextFormat::Gfa), (self.common.edge_list, TextFormat::EdgeList)];
        let format =
            own.format.or(forced.into_iter().find_map(|(is, format)| is.then_some(format)));
        Options { format, nodes: own.nodes || self.common.nodes, ..own }
    }

    /// Tells what the work so far has shown of the input.
    pub fn tell_news(&self, pangenome: &Pangenome) -> Result<()> {
        self.tell(&pangenome.take_notices())
    }

    fn tell(&self, notices: &[Notice]) -> Result<()> {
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

    /// Starts the last stage, with the results.
    pub fn write(
        &self,
        mut output: Output,
        write: impl FnOnce(&mut Destination) -> io::Result<()>,
    ) -> Result<()> {
        self.context().stage("write");
        if output.is_stdout() {
            self.progress.hide();
        }
        self.is_cut_short.store(!output.write(write)?, Relaxed);
        locked(&self.finished).push(output);
        Ok(())
    }

    /// Writes a file beside the results.
    pub fn write_other(
        &self,
        mut output: Output,
        write: impl FnOnce(&mut Destination) -> io::Result<()>,
    ) -> Result<()> {
        output.write(write)?;
        locked(&self.finished).push(output);
        Ok(())
    }
}

/// How every summary starts.
pub fn size_of(graph: &Graph) -> String {
    let (segments, links) = (graph.segment_count() as u64, graph.links().len() as u64);
    format!("{}, {}", counted(segments, "segment"), counted(links, "link"))
}
