//! Archives and pipes, whose paths wait in a temporary file.

use std::fs;

use crate::harness::{EXAMPLE, command, out, says, scratch};

#[test]
fn each_command_writes_from_an_archive_or_a_pipe_what_it_does_from_a_file() {
    let (text, (_folder, archive)) = (fs::read(EXAMPLE).unwrap(), scratch("example.gfa.zst"));
    let packed = zstd::encode_all(&text[..], 1).unwrap();
    fs::write(&archive, &packed).unwrap();
    let sites = out(&format!("sites {EXAMPLE} --columns id"), "");
    let extract = format!("extract GRAPH {}", sites.lines().nth(1).unwrap());
    for call in ["sites GRAPH --columns id,alleles", "vcf GRAPH", &extract] {
        let records = |graph: &str, input: &[u8]| {
            let written = out(&call.replace("GRAPH", graph), input);
            Vec::from_iter(written.lines().filter(|line| !line.starts_with("##")).map(String::from))
        };
        let expected = records(EXAMPLE, b"");
        assert!(expected.len() > 1, "{call}");
        assert_eq!(records(&archive, b""), expected, "{call}");
        assert_eq!(records("-", &text), expected, "{call}");
        assert_eq!(records("-", &packed), expected, "{call}");
    }
}

#[test]
fn a_temporary_file_that_cannot_be_written_is_named_as_the_cause() {
    let (folder, archive) = scratch("long.gfa.zst");
    let walk = ">1>900".repeat(300_000);
    let text = format!("S\t1\tA\nS\t900\tC\nW\ts\t1\tc\t*\t*\t{walk}\n");
    fs::write(&archive, zstd::encode_all(text.as_bytes(), 1).unwrap()).unwrap();
    let missing = folder.path().join("missing");
    let done = command(&["sites", &archive]).env("TMPDIR", &missing).output().unwrap();
    let said = String::from_utf8_lossy(&done.stderr);
    assert_eq!(done.status.code(), Some(1), "{said}");
    assert!(said.contains(&format!("{} (TMPDIR moves it)", missing.display())), "{said}");
}

#[test]
fn a_window_that_is_too_large_is_a_lack_of_memory_and_no_damage() {
    // The frame's header asks for a window of 2^32 bytes.
    says("snarls -", [0x28, 0xb5, 0x2f, 0xfd, 0, 22 << 3, 1, 0, 0], 1, "out of memory");
}

#[test]
fn utf_16_with_no_byte_order_mark_is_named() {
    let text = Vec::from_iter("S\t1\tA\n".encode_utf16().flat_map(u16::to_le_bytes));
    says("snarls -", text, 1, "UTF-16 text with no byte-order mark");
}
