use std::path::{Path, PathBuf};
use std::process::Command;

use crate::harness::*;

fn example() -> String {
    std::fs::read_to_string(EXAMPLE).unwrap()
}

#[test]
fn the_page_is_the_same_for_any_number_of_threads() {
    assert_eq!(out("report -j 1", example()), out("report -j 3", example()));
    says("report", example(), 0, "5 sites, 5 with a picture");
}

#[test]
fn the_page_has_the_counts_of_stats() {
    let counts: String = out("stats --format json", example()).split_whitespace().collect();
    assert!(out("report", example()).contains(&format!("\"stats\":{counts}")));
}

#[test]
fn options_choose_the_sites_that_are_shown() {
    says("report --max-sites 2", example(), 0, "5 sites, 2 with a picture");
    says("report --region chr1:1015-1020", example(), 0, "5 sites, 1 with a picture");
    says("report --region chr2", example(), 1, "no contig of the reference");
    says("report --max-sites 0", example(), 2, "--max-sites");
}

#[test]
fn long_names_cost_sites_and_do_not_make_the_page_larger() {
    let name = |i: usize| format!("{i}{}", "<".repeat(10_000));
    let site =
        |i: usize| format!("{0}+{1}+ {1}+{2}+ {0}+{2}+ ", name(2 * i), 2 * i + 1, name(2 * i + 2));
    let done = run(&["report"], gfa(&(0..100).map(site).collect::<String>()));
    assert!((5_000_000..=10_000_000).contains(&done.out.len()), "{}", done.out.len());
    assert!(done.err.contains("100 sites, ") && !done.err.contains("100 with"), "{}", done.err);
}

#[test]
fn by_default_the_table_has_fewer_sites_if_they_are_large() {
    let done = run(&["report"], gfa(&nest(1000)));
    let shown = done.err.split_once("1,000 sites, ").unwrap().1.split(' ').next().unwrap();
    assert!((100..300).contains(&shown.parse::<u32>().unwrap()), "{}", done.err);
    says("report --max-sites 1000", gfa(&nest(1000)), 0, "1,000 sites, 1,000 with");
}

#[test]
fn lengths_may_be_unknown_or_vast() {
    for length in ["", "\tLN:i:18446744073709551614", "\tLN:i:4611686018427387904", "\tLN:i:0"] {
        let graph = gfa(SMALL).replace("\tA\n", &format!("\t*{length}\n"));
        for paths in ["", "P\tp\t1+,2+,4+,5+,6+,7+\t*\n"] {
            says("report", graph.clone() + paths, 0, "3 sites, 3 with");
            says("extract - >5>7 --format svg", graph.clone() + paths, 0, "3 segments");
        }
    }
}

#[test]
fn deep_nesting_is_no_burden() {
    let steps = Vec::from_iter((1..=100_001).map(|segment| format!("{segment}+")));
    let graph = format!("{}P\tp\t{}\t*\n", gfa(&nest(50_000)), steps.join(","));
    says("report --max-sites 200", graph, 0, "50,000 sites, 200 with a picture");
}

fn on_path(names: &[&str]) -> Option<PathBuf> {
    let folders = Vec::from_iter(std::env::split_paths(&std::env::var_os("PATH")?));
    let mut paths =
        names.iter().flat_map(|name| folders.iter().map(move |folder| folder.join(name)));
    paths.find(|path| path.is_file())
}

/// Runs the tests of `tests/page/` in the first of these browsers that is there.
fn test_in_browser(variable: &str, names: &[&str]) {
    let browser = on_path(names).unwrap_or_else(|| panic!("none of {names:?} is on PATH"));
    let done = Command::new("node")
        .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/page/page.test.js"))
        .env("BUBBLEFINDER", env!("CARGO_BIN_EXE_bubblefinder"))
        .env_remove("FIREFOX")
        .env(variable, browser)
        .output()
        .expect("Node is not on PATH");
    let output = [done.stdout, done.stderr].concat();
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&output));
}

#[test]
#[ignore = "needs Chromium, Node and 'npm ci --prefix tests/page'"]
fn the_page_works_in_chromium() {
    test_in_browser("CHROMIUM", &["chromium", "chromium-browser", "google-chrome"]);
}

#[test]
#[ignore = "needs Firefox, Node and 'npm ci --prefix tests/page'"]
fn the_page_works_in_firefox() {
    test_in_browser("FIREFOX", &["firefox-esr", "firefox"]);
}
