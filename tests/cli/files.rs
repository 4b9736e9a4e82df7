//! Output files are whole or as they were.

use std::fs;
use std::io::{Read, Write};

use crate::harness::*;

#[test]
fn a_gz_name_gets_bgzip() {
    let ((_folder, path), graph) = (scratch("out.tsv.gz"), gfa(&nest(100_000)));
    out(&format!("sites -o {path}"), &graph);
    let mut text = String::new();
    noodles_bgzf::io::Reader::new(fs::File::open(path).unwrap()).read_to_string(&mut text).unwrap();
    assert!(text.replace('\t', " ") == out("sites", &graph));
}

#[test]
fn a_failed_run_leaves_the_earlier_file() {
    let (folder, path) = scratch("out.tsv");
    fs::write(&path, "earlier").unwrap();
    says(&format!("snarls -o {path}"), "L\t1\t+\n", 1, "ends too soon");
    assert_eq!(fs::read_to_string(path).unwrap(), "earlier");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_run_that_is_killed_while_it_writes_leaves_the_earlier_file() {
    let (_folder, path) = scratch("out.tsv.gz");
    fs::write(&path, "earlier").unwrap();
    let links: String = (2..100_000).map(|tip| format!("1+{tip}+ ")).collect();
    let mut child = command(&["snarls", "--pairs", "-v", "-o", &path]).spawn().unwrap();
    child.stdin.take().unwrap().write_all(gfa(&links).as_bytes()).unwrap();
    let stages = std::io::BufRead::lines(std::io::BufReader::new(child.stderr.take().unwrap()));
    assert!(stages.map(Result::unwrap).any(|stage| stage.starts_with("trees and passes")));
    std::thread::sleep(std::time::Duration::from_millis(200));
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success());
    assert_eq!(fs::read_to_string(path).unwrap(), "earlier");
}

#[test]
fn a_bad_output_path_fails_before_the_graph_is_read() {
    says("snarls no-such.gfa -o no-such/out.tsv", "", 1, "cannot write no-such/out.tsv");
    says("snarls no-such.gfa -o .", "", 1, "cannot write .");
}

#[test]
fn the_graph_is_never_overwritten() {
    let (_folder, path) = scratch("graph.gfa");
    fs::write(&path, gfa(SMALL)).unwrap();
    says(&format!("snarls {path} -o {path}"), "", 2, "is the graph itself");
}

#[cfg(unix)]
#[test]
fn two_outputs_never_share_a_file_however_it_is_named() {
    let (folder, path) = scratch("out");
    shell(&folder, "mkdir inner && ln -s . here && ln -s out link");
    for other in ["inner/../out", "here/out", "link"] {
        let other = folder.path().join(other);
        let call = format!("vcf {EXAMPLE} -o {path} --fasta {}", other.display());
        says(&call, "", 2, "is named for two outputs");
    }
}

#[cfg(unix)]
#[test]
fn standard_output_that_is_open_only_for_reading_is_an_error() {
    let done = command(&["snarls", EXAMPLE])
        .stdout(fs::File::open("/dev/null").unwrap())
        .output()
        .unwrap();
    assert_eq!(done.status.code(), Some(1));
    assert!(done.stderr.starts_with(b"error: cannot write standard output"));
}

#[cfg(unix)]
#[test]
fn a_symbolic_link_is_followed_and_permissions_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let (folder, link) = scratch("link");
    let target = folder.path().join("target");
    symlink("target", &link).unwrap();
    out(&format!("superbubbles -T -o {link}"), gfa(SMALL));
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    out(&format!("superbubbles -o {link}"), gfa(SMALL));
    assert_eq!(fs::read_to_string(&target).unwrap(), "1+\t4-\n5+\t7-\n");
    assert_eq!(fs::metadata(target).unwrap().permissions().mode() & 0o777, 0o640);
}

#[cfg(target_os = "linux")]
#[test]
fn a_device_is_written_directly() {
    assert_eq!(out("superbubbles -o /dev/stdout", gfa(SMALL)), "1+ 4-\n5+ 7-\n");
    says("snarls -o /dev/full", gfa(SMALL), 1, "cannot write /dev/full: No space left");
}

#[cfg(target_os = "linux")]
#[test]
fn running_out_of_memory_leaves_the_earlier_file() {
    let (_folder, path) = scratch("out.tsv");
    fs::write(&path, "earlier").unwrap();
    let endless = "ulimit -d 60000; yes 'L 1 + 2 +' | \"$0\" snarls -j 1 -o \"$1\"";
    let mut shell = std::process::Command::new("sh");
    let done =
        shell.args(["-c", endless, env!("CARGO_BIN_EXE_bubblefinder"), &path]).output().unwrap();
    assert_eq!(done.status.code(), Some(1));
    assert!(done.stderr.starts_with(b"error: out of memory\n"));
    assert_eq!(fs::read_to_string(path).unwrap(), "earlier");
}

#[test]
fn two_outputs_never_share_a_file() {
    says("ultrabubbles -o same.txt --clsd-trees ./same.txt", "", 2, "named for two outputs");
}

#[cfg(target_os = "linux")]
#[test]
fn the_graph_is_not_overwritten_when_it_is_standard_input() {
    let (_folder, path) = scratch("graph.gfa");
    fs::write(&path, gfa(SMALL)).unwrap();
    let done = command(&["snarls", "-o", &path]).stdin(fs::File::open(&path).unwrap()).output();
    assert_eq!(done.unwrap().status.code(), Some(2));
}

#[test]
fn a_closed_pipe_on_one_output_leaves_the_others_whole() {
    let (_folder, path) = scratch("out.tsv");
    let mut child = command(&["ultrabubbles", "--clsd-trees", "-", "-o", &path]).spawn().unwrap();
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(gfa(SMALL).as_bytes()).unwrap();
    assert!(child.wait().unwrap().success());
    assert_eq!(fs::read_to_string(path).unwrap(), "1+\t4-\n5+\t7-\n");
}

#[test]
fn a_run_with_two_outputs_replaces_neither_if_one_fails() {
    let (_folder, path) = scratch("trees");
    std::fs::write(&path, "earlier").unwrap();
    says(&format!("ultrabubbles -o /dev/full --clsd-trees {path}"), gfa(SMALL), 1, "cannot write");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "earlier");
}

#[test]
fn messages_do_not_land_on_results_that_share_their_file() {
    let (_folder, path) = scratch("log");
    let log = std::fs::File::create(&path).unwrap();
    let mut call = command(&["superbubbles", EXAMPLE, "-o", "/dev/stdout"]);
    assert!(call.stdout(log.try_clone().unwrap()).stderr(log).status().unwrap().success());
    assert!(
        std::fs::read_to_string(&path).unwrap().starts_with("1+\t4-\n4+\t9-\n5+\t8-\n13 segments")
    );
    says("snarls -o /dev/fd/99", gfa(SMALL), 1, "cannot write /dev/fd/99");
}

#[test]
fn many_threads_run_in_a_small_address_space() {
    let script = format!(
        "ulimit -v 250000; exec '{}' vcf -j 12 '{EXAMPLE}'",
        env!("CARGO_BIN_EXE_bubblefinder")
    );
    let done = std::process::Command::new("sh").args(["-c", &script]).output().unwrap();
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
}

#[test]
fn a_folder_is_called_that() {
    let (folder, _) = scratch("");
    says(&format!("sites {}", folder.path().display()), "", 1, ": is a directory");
}
