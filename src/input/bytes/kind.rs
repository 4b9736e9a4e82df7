//! Files that are given by mistake, each with the way from it to a graph that can be read.

use crate::input::error::Problem;

pub const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// FASTA is known to be no graph only once no header has shown a link.
pub const FASTA: Problem = Problem::OtherKind {
    kind: "FASTA",
    advice: "build a graph from it, as with `pggb -i FILE` or `minigraph -cxggs FILE...`",
};
const FROM_VG: &str = "convert it with `vg convert -f FILE > graph.gfa`";

/// The tag, and then a version number, which tells it from text that starts with the same word.
pub fn is_gbz(head: &[u8]) -> bool {
    head.starts_with(b"GBZ ") && head.iter().skip(5).take(3).all(|&byte| byte == 0)
}

pub fn is_fasta(head: &[u8]) -> bool {
    text_of(head).starts_with(b">")
}

fn text_of(head: &[u8]) -> &[u8] {
    head.strip_prefix(BYTE_ORDER_MARK).unwrap_or(head).trim_ascii_start()
}

pub fn refuse_others(head: &[u8]) -> Result<(), Problem> {
    match other_kind(head) {
        Some((kind, advice)) if !is_gbz(head) => Err(Problem::OtherKind { kind, advice }),
        _ => Ok(()),
    }
}

fn other_kind(head: &[u8]) -> Option<(&'static str, &'static str)> {
    let starts = |magic: &[u8]| text_of(head).starts_with(magic);
    let tagged = |tag: &[u8]| head.windows(tag.len()).take(12).any(|window| window == tag);
    let has_magic = |magic: u32| head.starts_with(&magic.to_be_bytes());
    Some(if starts(b"@HD\t") || starts(b"@SQ\t") || starts(b"BAM\x01") || starts(b"CRAM") {
        ("an alignment file (SAM, BAM or CRAM)", "give the graph itself")
    } else if starts(b"@") {
        ("FASTQ", "assemble it into a graph first, as with `hifiasm FILE`")
    } else if starts(b"##fileformat=VCF") || starts(b"#CHROM") || starts(b"BCF\x02") {
        ("VCF", "convert it with `vg construct -r ref.fa -v FILE | vg convert -f - > graph.gfa`")
    } else if starts(b"version https://git-lfs") {
        ("a Git LFS pointer", "fetch the file itself with `git lfs pull`")
    } else if !head.iter().take(512).any(|&byte| byte < b'\t') {
        return None;
    } else if starts(b"GFAZ") {
        ("a compressed graph (GFAZ)", "convert it with `gfaz decompress FILE graph.gfa`")
    } else if has_magic(ODGI_MAGIC) {
        ("an odgi graph (.og)", "convert it with `odgi view -g -i FILE > graph.gfa`")
    } else if has_magic(XG_MAGIC) || starts(b"XG") || tagged(b"\x02XG") {
        ("an XG index (.xg)", FROM_VG)
    } else if VG_MAGICS.into_iter().any(has_magic) || tagged(b"\x02VG") {
        ("a vg graph (.vg)", FROM_VG)
    } else if starts(b"7k7k") || tagged(b"\x04GBWT") {
        ("a GBWT index", "make a GBZ with `vg gbwt -x GRAPH --gbz-format -g graph.gbz FILE`")
    } else if matches!(head, [9..=126, 0, 9..=126, 0, ..] | [0, 9..=126, 0, 9..=126, ..]) {
        ("UTF-16 text with no byte-order mark", "save it as UTF-8")
    } else if starts(b"PK\x03\x04") {
        ("a zip archive", "pipe the graph in with `unzip -p FILE`")
    } else if head.get(257..262) == Some(b"ustar") {
        ("a tar archive", "pipe the graph in with `tar -xOf FILE`")
    } else {
        (
            "binary data",
            "convert a .vg or .xg file with `vg convert -f FILE`, a .og file with `odgi view -g -i FILE`",
        )
    })
}

// Graphs that are saved through libhandlegraph start with a big-endian number for their kind.
const ODGI_MAGIC: u32 = 1_988_148_666;
const XG_MAGIC: u32 = 4_143_290_017;
/// PackedGraph and HashGraph.
const VG_MAGICS: [u32; 2] = [3_080_648_541, 676_155_192];
