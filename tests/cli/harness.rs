//! Runs the binary, and writes small graphs.

use std::io::Write;
use std::process::{Command, Stdio};

pub const EXAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/data/example.gfa");

/// `1 → {2, 3} → 4 → 5 → {6, –} → 7 → {8, 9}`
pub const SMALL: &str = "1+2+ 1+3+ 2+4+ 3+4+ 4+5+ 5+6+ 6+7+ 5+7+ 7+8+ 7+9+";

/// A GFA from links such as `1+2-`. Each segment is one base long.
pub fn gfa(links: &str) -> String {
    let (mut names, mut lines) = (Vec::new(), String::new());
    for link in links.split_whitespace() {
        lines += "L";
        for step in link.split_inclusive(['+', '-']) {
            let (name, sign) = step.split_at(step.len() - 1);
            lines += &format!("\t{name}\t{sign}");
            names.push(format!("S\t{name}\tA\n"));
        }
        lines += "\t0M\n";
    }
    names.sort();
    names.dedup();
    names.concat() + &lines
}

/// A graph in which segment 3 is a `C`, with `P` lines such as `r 1+,2+`. Those marked `@` are circular.
pub fn with_paths(links: &str, paths: &[&str]) -> String {
    let line = |path: &&str| {
        let tag = if path.contains('@') { "\tTP:Z:circular" } else { "" };
        format!("P\t{}\t*{tag}\n", path.replace(' ', "\t").replace('@', ""))
    };
    gfa(links).replace("S\t3\tA", "S\t3\tC") + &String::from_iter(paths.iter().map(line))
}

/// Links for bubbles within bubbles.
pub fn nest(depth: usize) -> String {
    let level = |i| {
        format!(
            "{i}+{}+ {}+{}+ {i}+{}+ ",
            i + 1,
            2 * depth + 1 - i,
            2 * depth + 2 - i,
            2 * depth + 2 - i
        )
    };
    (1..=depth).map(level).collect()
}

pub fn command(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bubblefinder"));
    command.args(args).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub struct Done {
    pub status: Option<i32>,
    /// With spaces for tabs.
    pub out: String,
    pub err: String,
}

pub fn run(args: &[&str], input: impl AsRef<[u8]>) -> Done {
    let mut child = command(args).spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Done {
        status: output.status.code(),
        out: text(&output.stdout).replace('\t', " "),
        err: text(&output.stderr),
    }
}

/// The output of a call that must succeed. Spaces separate its arguments.
#[track_caller]
pub fn out(call: &str, input: impl AsRef<[u8]>) -> String {
    let done = run(&call.split(' ').collect::<Vec<_>>(), input);
    assert_eq!(done.status, Some(0), "{call}: {}", done.err);
    done.out
}

/// Checks a call's exit status, and that its messages hold some words.
#[track_caller]
pub fn says(call: &str, input: impl AsRef<[u8]>, status: i32, words: &str) {
    let done = run(&call.split(' ').collect::<Vec<_>>(), input);
    assert_eq!(done.status, Some(status), "{call}: {}", done.err);
    assert!(done.err.contains(words) && !done.err.contains("panicked"), "{call}: {}", done.err);
}

/// A folder that goes away, and the path of a file in it.
pub fn scratch(name: &str) -> (tempfile::TempDir, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name).to_str().unwrap().to_owned();
    (folder, path)
}

/// Runs a shell line in a folder. It must succeed and say nothing on standard error.
pub fn shell(folder: &tempfile::TempDir, line: &str) -> String {
    let done = Command::new("sh").args(["-c", line]).current_dir(folder).output().unwrap();
    let said = String::from_utf8_lossy(&done.stderr);
    assert!(done.status.success() && said.is_empty(), "{line}: {said}");
    String::from_utf8(done.stdout).unwrap()
}
