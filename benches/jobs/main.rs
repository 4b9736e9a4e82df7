//! Times whole jobs and their stages, and peers beside them. All programs take turns, so that a noisy
//! machine slows them alike. `cargo bench -- --help` lists the options.

mod cohort;
#[path = "../../src/testing/gbz_file.rs"]
mod gbz_file;
mod generate;
mod measure;

use std::env;
use std::fs::{self, File};
use std::io::{BufRead, BufReader, BufWriter};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::Parser;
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
    #[arg(long, value_delimiter = ',', default_value = "snarls,superbubbles,ultrabubbles,sites")]
    commands: Vec<String>,
    /// The peers get the last of these
    #[arg(long, value_delimiter = ',', default_value = "1,2")]
    threads: Vec<u32>,
    /// The run with the median time is shown
    #[arg(long, default_value_t = 5)]
    runs: usize,
    /// A binary of the original BubbleFinder
    #[arg(long)]
    original: Option<PathBuf>,
    /// The BubbleGun program
    #[arg(long)]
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
const SHARED_JOBS: [&str; 3] = ["snarls", "superbubbles", "ultrabubbles"];

struct Contender {
    name: String,
    command: Command,
    /// Each with the text of its stages.
    runs: Result<Vec<(Cost, String)>, String>,
}

fn main() -> Result<()> {
    let (options, scratch) = (Options::parse(), tempfile::tempdir()?);
    if let Some(folder) = &options.make_in {
        return options.shapes.iter().try_for_each(|&shape| make_graph(shape, &options, folder));
    }
    let mut graphs = options.graphs.clone();
    if graphs.is_empty() {
        // A process starts with its parent's peak memory, so this one must stay small.
        let folder = options.keep.as_deref().unwrap_or(scratch.path());
        let mut maker = Command::new(env::current_exe()?);
        maker.args(env::args_os().skip(1)).arg("--make-in").arg(folder);
        ensure!(maker.status()?.success(), "the graphs could not be made");
        graphs.extend(options.shapes.iter().map(|&shape| graph_path(shape, &options, folder)));
    }
    graphs.iter().try_for_each(|graph| time_graph(graph, &options, scratch.path()))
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
        Shape::CohortGbz => format!("cohort-{segments}-{haplotypes}.gbz"),
    })
}

/// Unless it is there.
fn make_graph(shape: Shape, options: &Options, folder: &Path) -> Result<()> {
    let (&Options { segments, haplotypes, .. }, path) =
        (options, graph_path(shape, options, folder));
    if !path.exists() {
        let mut out = BufWriter::with_capacity(1 << 20, NamedTempFile::new_in(folder)?);
        match shape {
            Shape::CohortGbz => cohort::write_gbz(segments, haplotypes, &mut out)?,
            _ => generate::write(shape, segments, &mut out)?,
        }
        if shape == Shape::Cohort {
            cohort::write_walks(segments, haplotypes, &mut out)?;
        }
        out.into_inner().map_err(|error| error.into_error())?.persist(&path)?.sync_all()?;
    }
    Ok(())
}

fn time_graph(graph: &Path, options: &Options, scratch: &Path) -> Result<()> {
    println!(
        "\n{} ({} MB)",
        graph.file_name().unwrap_or_default().display(),
        fs::metadata(graph)?.len() / 1_000_000
    );
    let report = scratch.join("report.json");
    for job in &options.commands {
        let mut contenders = contenders(job, &graph.canonicalize()?, options, scratch);
        for _ in 0..options.runs {
            for contender in &mut contenders {
                let Ok(runs) = &mut contender.runs else { continue };
                match measure(
                    contender.command.current_dir(scratch),
                    Duration::from_secs(options.limit),
                )? {
                    Ok(cost) => runs.push((cost, take_stages(&report)?)),
                    Err(failure) => contender.runs = Err(failure),
                }
            }
        }
        for (index, contender) in contenders.into_iter().enumerate() {
            show(job, contender, &scratch.join(index.to_string()));
        }
    }
    Ok(())
}

/// Each writes its results to a file that is named for its place in the list.
fn contenders(job: &str, graph: &Path, options: &Options, scratch: &Path) -> Vec<Contender> {
    let mut all = Vec::new();
    let mut add = |name: String, program: &Path, before: &[&str], after: &[&str]| {
        let mut command = Command::new(program);
        command.args(before).arg(graph).args(after).arg(scratch.join(all.len().to_string()));
        all.push(Contender { name, command, runs: Ok(Vec::new()) });
    };
    let threads: Vec<String> = options.threads.iter().map(u32::to_string).collect();
    for threads in &threads {
        // With `-g`, a finder's output is the original's, and so can be compared.
        let after = ["-j", threads, "--report-json", "report.json", "-o"];
        add(
            format!("bubblefinder -j{threads}"),
            env!("CARGO_BIN_EXE_bubblefinder").as_ref(),
            &[job, "-g"],
            &after,
        );
    }
    if let (Some(original), Some(threads), true) =
        (&options.original, threads.last(), SHARED_JOBS.contains(&job))
    {
        add(format!("original -j{threads}"), original, &[job, "-g"], &["-j", threads, "-o"]);
    }
    if let (Some(bubblegun), "superbubbles") = (&options.bubblegun, job) {
        add("BubbleGun".into(), bubblegun, &["-g"], &["bchains", "--bubble_json"]);
    }
    all
}

fn take_stages(report: &Path) -> Result<String> {
    let Ok(text) = fs::read(report) else { return Ok(String::new()) };
    fs::remove_file(report)?;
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

fn show(job: &str, Contender { name, runs, .. }: Contender, output: &Path) {
    let mut runs = match runs {
        Ok(runs) => runs,
        Err(failure) => return println!("  {job:<13}{name:<17} failed: {failure}"),
    };
    runs.sort_by(|a, b| a.0.seconds.total_cmp(&b.0.seconds));
    let Some((Cost { seconds, processor_seconds, peak_bytes }, stages)) = runs.get(runs.len() / 2)
    else {
        return;
    };
    // One line is a count or a header. BubbleGun's JSON is a single line, and is not counted.
    let is_counted = |line: &Vec<u8>| !line.starts_with(b"##");
    let lines = File::open(output).map_or(0, |file| {
        BufReader::new(file).split(b'\n').map_while(Result::ok).filter(is_counted).count()
    });
    let count = (lines > 1).then(|| format!("{} results", lines - 1));
    let (mebibytes, count) = (peak_bytes >> 20, count.unwrap_or_default());
    println!(
        "  {job:<13}{name:<17}{seconds:8.3} s {processor_seconds:8.3} s CPU {mebibytes:6} MiB  {count}"
    );
    if !stages.is_empty() {
        println!("      {stages}");
    }
}
