//! In a `console` block of the README or the manual, a line with `$` is run, and the lines after it
//! are its output.
#![cfg(unix)]

use std::path::Path;
use std::process::Command;

fn examples(page: &str) -> Vec<(&str, &str)> {
    let blocks = page.split("```console").skip(1).map(|block| block.split("```").next().unwrap());
    let examples = blocks.flat_map(|block| block.split("\n$ ").skip(1));
    examples.map(|example| example.split_once('\n').unwrap_or((example, ""))).collect()
}

fn words(text: &str) -> Vec<Vec<&str>> {
    text.lines().map(|line| line.split_whitespace().collect()).collect()
}

#[test]
fn examples_print_what_the_pages_show() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let binaries = Path::new(env!("CARGO_BIN_EXE_bubblefinder")).parent().unwrap();
    let search_path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let manual = root.join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut count = 0;
    for path in manual
        .filter(|path| path.extension().is_some_and(|ending| ending == "md"))
        .chain([root.join("README.md")])
    {
        for (call, shown) in examples(&std::fs::read_to_string(&path).unwrap()) {
            let script = format!("exec 2>&1; {call}");
            let done = Command::new("sh")
                .args(["-c", &script])
                .current_dir(root)
                .env("PATH", &search_path)
                .output()
                .unwrap();
            assert_eq!(
                words(&String::from_utf8_lossy(&done.stdout)),
                words(shown),
                "{}: {call}",
                path.display()
            );
            count += 1;
        }
    }
    assert!(count >= 3);
}
