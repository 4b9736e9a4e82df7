//! Times whole jobs and their stages, and peers beside them. All programs take turns, so that a noisy
//! machine slows them alike. `cargo bench -- --help` lists the options.

mod cohort;
#[path = "../../src/testing/gbz_file.rs"]
mod gbz_file;
mod generate;
mod measure;

use std::env;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use flate2::Compression;
use flate2::write::GzEncoder;
use tempfile::NamedTempFile;

use generate::Shape;
use measure::{Cost, measure};

#[derive(Parser)]
struct Options {
    /// Graphs to time, in place of generated ones
    #[arg(long, num_args = 1..)]
    graphs: Vec<PathBuf>,
    #[arg(long, value_enum, value_delimiter = ',', default_value = "chain,knot,shuffled")]
    shapes: Vec<Shape>,
    #[arg(long, default_value_t = 1_000_000)]
    segments: u64,
    /// Of a cohort, beside its reference
    #[arg(long, default_value_t = 464)]
    haplotypes: usize,
    /// Each with its options, as in 'snarls,vcf --decompose' [default: those that suit the graph]
    #[arg(long, value_delimiter = ',')]
    commands: Vec<String>,
    /// The peers get the last of these
    #[arg(long, value_delimiter = ',', default_value = "1,2")]
    threads: Vec<u32>,
    /// The run with the median time is shown
    #[arg(long, default_value_t = 5)]
    runs: usize,
    /// The bubblefinder to time [default: the one that cargo has built]
    #[arg(long, value_parser = program)]
    program: Option<PathBuf>,
    /// A vg, to run beside 'sites --format vg' and 'deconstruct'
    #[arg(long, value_parser = program)]
    vg: Option<PathBuf>,
    /// A binary of the original BubbleFinder
    #[arg(long, value_parser = program)]
    original: Option<PathBuf>,
    /// The BubbleGun program
    #[arg(long, value_parser = program)]
    bubblegun: Option<PathBuf>,
    /// A run that takes more seconds is stopped
    #[arg(long, default_value_t = 600)]
    limit: u64,
    /// Keep the generated graphs in this folder, and use those that are there
    #[arg(long)]
    keep: Option<PathBuf>,
    /// Only make the graphs, in this folder.
    #[arg(long, hide = true)]
    make_in: Option<PathBuf>,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

/// What the original does too.
const FINDER_JOBS: [&str; 3] = ["snarls", "superbubbles", "ultrabubbles"];
/// The job that `vg snarls` does too.
const VG_SNARLS: &str = "sites --format vg";
/// What is timed on every graph, after the finders.
const SITE_JOBS: [&str; 2] = ["sites", VG_SNARLS];
/// What is timed on a cohort too. With `--index`, the output is a `.vcf.gz`.
const HAPLOTYPE_JOBS: [&str; 6] = [
    "vcf",
    "vcf --index",
    "vcf --decompose",
    "deconstruct -a -P ref",
    "alleles",
    "alleles --haplotypes",
];

/// These files are in the folder that the programs run in.
const STAGES: &str = "stages.json";
const STANDARD_OUTPUT: &str = "output";

struct Contender {
    name: String,
    command: Command,
    /// The file that it leaves its results in.
    output: &'static str,
    /// How many results the last run gave, if they are lines of text.
    results: Option<usize>,
    /// Each with the text of its stages.
    runs: Result<Vec<(Cost, String)>, String>,
}

/// Programs run in a folder of their own, so a path must be whole. A bare name is sought on `PATH`.
fn program(path: &str) -> io::Result<PathBuf> {
    if path.contains(std::path::is_separator) { std::path::absolute(path) } else { Ok(path.into()) }
}

fn main() -> Result<()> {
    let (options, scratch) = (Options::parse(), tempfile::tempdir()?);
    if let Some(folder) = &options.make_in {
        return options.shapes.iter().try_for_each(|&shape| make_graph(shape, &options, folder));
    }
    if !options.graphs.is_empty() {
        return options.graphs.iter().try_for_each(|graph| time_graph(graph, false, &options));
    }
    // A process starts with its parent's peak memory, so this one must stay small.
    let folder = options.keep.as_deref().unwrap_or(scratch.path());
    let mut maker = Command::new(env::current_exe()?);
    maker.args(env::args_os().skip(1)).arg("--make-in").arg(folder);
    ensure!(maker.status()?.success(), "the graphs could not be made");
    options.shapes.iter().try_for_each(|&shape| {
        time_graph(&graph_path(shape, &options, folder), shape.has_haplotypes(), &options)
    })
}

fn graph_path(
    shape: Shape,
    Options { segments, haplotypes, .. }: &Options,
    folder: &Path,
) -> PathBuf {
    folder.join(match shape {
        Shape::Chain => format!("chain-{segments}.gfa"),
        Shape::Knot => format!("knot-{segments}.gfa"),
        Shape::Shuffled => format!("shuffled-{segments}.gfa"),
        Shape::Cohort => format!("cohort-{segments}-{haplotypes}.gfa"),
        Shape::CohortGzip => format!("cohort-{segments}-{haplotypes}.gfa.gz"),
        Shape::CohortGbz => format!("cohort-{segments}-{haplotypes}.gbz"),
    })
}

/// Unless it is there.
fn make_graph(shape: Shape, options: &Options, folder: &Path) -> Result<()> {
    let (&Options { segments, haplotypes, .. }, path) =
        (options, graph_path(shape, options, folder));
    if path.exists() {
        return Ok(());
    }
    fs::create_dir_all(folder)?;
    let mut out = BufWriter::with_capacity(1 << 20, NamedTempFile::new_in(folder)?);
    match shape {
        Shape::CohortGbz => cohort::write_gbz(segments, haplotypes, &mut out)?,
        Shape::CohortGzip => {
            let mut archive = BufWriter::new(GzEncoder::new(&mut out, Compression::default()));
            write_gfa(shape, options, &mut archive)?;
            archive.into_inner().map_err(|error| error.into_error())?.finish()?;
        }
        _ => write_gfa(shape, options, &mut out)?,
    }
    Ok(out.into_inner().map_err(|error| error.into_error())?.persist(&path)?.sync_all()?)
}

fn write_gfa(shape: Shape, options: &Options, out: &mut impl Write) -> io::Result<()> {
    generate::write(shape, options.segments, out)?;
    if shape.has_haplotypes() {
        cohort::write_walks(options.segments, options.haplotypes, out)?;
    }
    Ok(())
}

fn time_graph(graph: &Path, has_haplotypes: bool, options: &Options) -> Result<()> {
    let graph = graph.canonicalize().with_context(|| graph.display().to_string())?;
    let megabytes = fs::metadata(&graph)?.len() / 1_000_000;
    println!("\n{} ({megabytes} MB)", graph.file_name().unwrap_or_default().display());
    let mut jobs = Vec::from_iter(options.commands.iter().map(|job| job.trim()));
    if jobs.is_empty() {
        jobs.extend(FINDER_JOBS.iter().chain(&SITE_JOBS));
        jobs.extend(HAPLOTYPE_JOBS.iter().filter(|_| has_haplotypes));
    }
    for job in jobs {
        let mut contenders = contenders(job, &graph, options);
        for _ in 0..options.runs {
            for contender in &mut contenders {
                contender.run(job, Duration::from_secs(options.limit))?;
            }
        }
        contenders.into_iter().for_each(|contender| contender.show(job));
    }
    Ok(())
}

fn contenders(job: &str, graph: &Path, options: &Options) -> Vec<Contender> {
    let words = Vec::from_iter(job.split_whitespace());
    let is_deconstruct = words.first() == Some(&"deconstruct");
    let is_finder = FINDER_JOBS.contains(&job);
    let file = if words.contains(&"--index") { "results.vcf.gz" } else { "results" };

    let mut all = Vec::new();
    let mut add = |name: String, program: &Path, before: &[&str], after: &[&str]| {
        let mut command = Command::new(program);
        command.args(before).arg(graph).args(after);
        let output = if after.contains(&file) { file } else { STANDARD_OUTPUT };
        all.push(Contender { name, command, output, results: None, runs: Ok(Vec::new()) });
    };
    let ours = options.program.as_deref().unwrap_or(env!("CARGO_BIN_EXE_bubblefinder").as_ref());
    // With `-g`, a finder's output is the original's, and so can be compared.
    let call = if is_finder { vec![job, "-g"] } else { words };
    let threads: Vec<String> = options.threads.iter().map(u32::to_string).collect();
    for threads in &threads {
        let after: &[&str] = if is_deconstruct {
            &["-t", threads]
        } else {
            &["-j", threads, "--report-json", STAGES, "-o", file]
        };
        add(format!("bubblefinder -j{threads}"), ours, &call, after);
    }

    let threads = threads.last().expect("the option takes at least one value");
    if let Some(original) = options.original.as_ref().filter(|_| is_finder) {
        add(format!("original -j{threads}"), original, &call, &["-j", threads, "-o", file]);
    }
    if let Some(bubblegun) = options.bubblegun.as_ref().filter(|_| job == "superbubbles") {
        add("BubbleGun".into(), bubblegun, &["-g"], &["bchains", "--bubble_json", file]);
    }
    if let Some(vg) = options.vg.as_ref().filter(|_| is_deconstruct || job == VG_SNARLS) {
        let call = if is_deconstruct { &call[..] } else { &["snarls"] };
        add(format!("vg -t{threads}"), vg, call, &["-t", threads]);
    }
    all
}

impl Contender {
    /// Runs it once more, in an empty folder, unless it has failed.
    fn run(&mut self, job: &str, limit: Duration) -> Result<()> {
        let Ok(runs) = &mut self.runs else { return Ok(()) };
        let scratch = tempfile::tempdir()?;
        let folder = scratch.path();
        self.command.current_dir(folder).stdout(File::create(folder.join(STANDARD_OUTPUT))?);
        let program = self.command.get_program().to_owned();
        match measure(&mut self.command, limit).with_context(|| program.display().to_string())? {
            Ok(cost) => runs.push((cost, stages(&folder.join(STAGES))?)),
            Err(failure) => self.runs = Err(failure),
        }
        if job != VG_SNARLS && !self.output.ends_with(".gz") {
            self.results = count_results(&folder.join(self.output));
        }
        Ok(())
    }

    fn show(self, job: &str) {
        let Contender { name, results, runs, .. } = self;
        let mut runs = match runs {
            Ok(runs) => runs,
            Err(failure) => return println!("  {job:<23}{name:<17} failed: {failure}"),
        };
        runs.sort_by(|a, b| a.0.seconds.total_cmp(&b.0.seconds));
        let Some((cost, stages)) = runs.get(runs.len() / 2) else { return };
        let Cost { seconds, processor_seconds, peak_bytes } = cost;
        let mebibytes = peak_bytes >> 20;
        let results = results.map(|count| format!("{count} results")).unwrap_or_default();
        println!(
            "  {job:<23}{name:<17}{seconds:8.3} s {processor_seconds:8.3} s CPU {mebibytes:6} MiB  {results}"
        );
        if !stages.is_empty() {
            println!("      {stages}");
        }
    }
}

fn stages(report: &Path) -> Result<String> {
    let Ok(text) = fs::read(report) else { return Ok(String::new()) };
    let report: serde_json::Value = serde_json::from_slice(&text)?;
    let stage = |mark: &serde_json::Value| {
        Some(format!("{} {:.3}", mark["label"].as_str()?, mark["seconds"].as_f64()?))
    };
    Ok(report["marks"]
        .as_array()
        .into_iter()
        .flatten()
        .filter_map(stage)
        .collect::<Vec<_>>()
        .join(", "))
}

/// One line is a count or a header. BubbleGun's JSON is a single line, and is not counted.
fn count_results(output: &Path) -> Option<usize> {
    let lines = BufReader::new(File::open(output).ok()?).split(b'\n').map_while(Result::ok);
    let count = lines.filter(|line| !line.starts_with(b"##")).count();
    (count > 1).then(|| count - 1)
}
