//! The names of paths, and the offsets that they hold. Every format's names are parsed here.

use crate::graph::Bases;
use crate::support::number;

/// The samples and the haplotype that stand for none.
const NO_SAMPLE: [&[u8]; 2] = [b"*", b"_gbwt_ref"];
const NO_HAPLOTYPE: u64 = u32::MAX as u64;

/// How the names start of paths that are no genome: vg's for the single alleles of a VCF,
/// Minigraph-Cactus's backbone, and vg's copy of a reference.
const AUXILIARY_PREFIXES: [&[u8]; 3] = [b"_alt_", b"_MINIGRAPH_", COPY_PREFIX];
const COPY_PREFIX: &[u8] = b"gref_";

/// A start, and perhaps an end.
type Range = (u64, Option<u64>);

/// Which ranges at the end of a name are offsets.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum RangeSyntax {
    #[default]
    Any,
    /// To vg, `chr6:100-200` is a whole name.
    BracketsOnly,
}

/// `sample#haplotype#contig`, `sample#contig` or just a name; then perhaps a fourth field, and ranges.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PathName {
    written: Vec<u8>,
    /// Without the sample or the haplotype, where they stand for none.
    plain: Vec<u8>,
    /// A word gets its number from the path index, which knows the sample's other haplotypes.
    pub(super) haplotype: u64,
    /// How much of `plain` comes before the fourth field, and before the ranges.
    sequence_end: usize,
    fragment_end: usize,
    fragment: Option<u64>,
    /// The sum of the starts of all ranges but the last.
    outer_start: Bases,
    range: Option<Range>,
    /// A `W` line's own start and end.
    walk: [Option<u64>; 2],
}

impl PathName {
    pub fn parse(written: &[u8]) -> PathName {
        PathName::parse_with(written, RangeSyntax::Any)
    }

    pub(super) fn parse_with(written: &[u8], syntax: RangeSyntax) -> PathName {
        let plain = match written.splitn(3, is_separator).collect::<Vec<_>>()[..] {
            [_, _, []] => written.to_vec(),
            [sample, haplotype, contig] if NO_SAMPLE.contains(&sample) && !is_word(haplotype) => {
                contig.to_vec()
            }
            [sample, haplotype, contig] if number(haplotype) == Some(NO_HAPLOTYPE) => {
                [sample, contig].join(&b'#')
            }
            _ => written.to_vec(),
        };
        let (mut stem, mut range, mut outer_start) = (&plain[..], None, Bases(0));
        while let Some((before, found)) = split_range(stem, syntax) {
            stem = before;
            match range {
                None => range = Some(found),
                Some(_) => outer_start += Bases(found.0),
            }
        }
        let (sequence_end, fragment) = match stem.split(is_separator).collect::<Vec<_>>()[..] {
            [_, _, _, last] if number(last).is_some() => {
                (stem.len() - last.len() - 1, number(last))
            }
            _ => (stem.len(), None),
        };
        PathName {
            written: written.to_vec(),
            haplotype: PathName::split(stem).1,
            sequence_end,
            fragment_end: stem.len(),
            fragment,
            outer_start,
            range,
            walk: [None; 2],
            plain,
        }
    }

    /// The name of a `W` line or of a GBZ's path.
    pub fn of_walk(fields: [&[u8]; 3], start: Option<u64>, end: Option<u64>) -> PathName {
        PathName { walk: [start, end], ..PathName::parse(&fields.join(&b'#')) }
    }

    /// What it would be if the file had this name in its place. A `W` line keeps its start.
    pub(super) fn rewritten(&self, written: &[u8], syntax: RangeSyntax) -> PathName {
        PathName { walk: self.walk, ..PathName::parse_with(written, syntax) }
    }

    /// The same offsets on another sequence.
    pub(super) fn with_sequence(&self, sequence: &[u8]) -> PathName {
        let plain = [sequence, &self.plain[self.sequence_end..]].concat();
        PathName {
            written: plain.clone(),
            plain,
            haplotype: PathName::split(sequence).1,
            sequence_end: sequence.len(),
            fragment_end: sequence.len() + (self.fragment_end - self.sequence_end),
            ..*self
        }
    }

    /// The name with its offsets, and without a sample or a haplotype that stands for none.
    pub(super) fn plain(&self) -> &[u8] {
        &self.plain
    }

    pub fn written(&self) -> &[u8] {
        &self.written
    }

    /// Whether it is that of a `W` line or of a GBZ's path, with a start or an end of its own.
    pub fn is_of_walk(&self) -> bool {
        self.walk != [None; 2]
    }

    /// The name without its offsets.
    pub fn sequence(&self) -> &[u8] {
        &self.plain[..self.sequence_end]
    }

    /// The name with its fourth field, for when that only counts the subpaths.
    pub fn fragment_name(&self) -> &[u8] {
        &self.plain[..self.fragment_end]
    }

    pub fn fragment(&self) -> Option<u64> {
        self.fragment
    }

    pub fn sample(&self) -> &[u8] {
        PathName::split(self.sequence()).0
    }

    /// The sample, and the haplotype's number, which is 0 where there is none.
    pub fn haplotype(&self) -> (&[u8], u64) {
        (self.sample(), self.haplotype)
    }

    pub(super) fn has_haplotype_field(&self) -> bool {
        fields(self.sequence()).1.is_some()
    }

    /// Whether the name is of a kind that tools give to paths that are no genome.
    pub(super) fn is_auxiliary(&self) -> bool {
        AUXILIARY_PREFIXES.iter().any(|prefix| self.starts_with(prefix))
    }

    /// Whether it is one of the walks that vg makes up to index a graph that has no haplotypes.
    pub(super) fn is_path_cover(&self) -> bool {
        self.sample().strip_prefix(b"path_cover_").and_then(number).is_some()
    }

    /// The sample that this path is vg's copy of.
    pub(super) fn copied_sample(&self) -> Option<&[u8]> {
        self.sample().strip_prefix(COPY_PREFIX)
    }

    /// The sample, the haplotype and the contig of a printed name. A haplotype that is no number is 0.
    pub fn split(name: &[u8]) -> (&[u8], u64, &[u8]) {
        let (sample, haplotype, contig) = fields(name);
        (sample, haplotype.and_then(number).unwrap_or(0), contig)
    }

    /// The haplotype of a printed name, if it is a word such as `mat`.
    pub(super) fn haplotype_word(name: &[u8]) -> Option<&[u8]> {
        fields(name).1.filter(|field| is_word(field))
    }

    /// Whether this is the name, or the name less some last fields or ranges, as a sample is.
    pub fn answers_to(&self, wanted: &[u8]) -> bool {
        let ranges = self.plain.len() - self.fragment_end;
        [&self.written, &self.plain].iter().any(|name| match name.strip_prefix(wanted) {
            Some([] | [b'#', ..]) => true,
            Some(rest @ [b':' | b'[', ..]) => rest.len() <= ranges,
            _ => false,
        }) || self.is_walk_named(wanted)
    }

    /// Other tools put a walk's start into its name: vg lists `A#1#c[100]` or `A#1#c#100`.
    fn is_walk_named(&self, wanted: &[u8]) -> bool {
        let Some(start) = self.walk[0].filter(|_| wanted.starts_with(&self.plain)) else {
            return false;
        };
        let wanted = PathName::parse(wanted);
        wanted.sequence() == self.plain && wanted.start(Bases::UNKNOWN) == Bases(start)
    }

    pub fn starts_with(&self, prefix: &[u8]) -> bool {
        self.written.starts_with(prefix) || self.plain.starts_with(prefix)
    }

    /// Whether [`PathName::start`] or the meaning of a fourth field depends on the path's length.
    pub fn needs_length(&self) -> bool {
        self.fragment.is_some()
            || matches!(self.range, Some((1.., Some(_))))
            || matches!(self.walk, [None, Some(_)])
    }

    /// The sum of all offsets, for a path of this length.
    pub fn start(&self, length: Bases) -> Bases {
        self.start_in_fragment(length) + Bases(self.fragment.unwrap_or(0))
    }

    /// The same without the fourth field. The last range counts from 1 if the path is one base longer
    /// than its ends are apart.
    pub(super) fn start_in_fragment(&self, length: Bases) -> Bases {
        let in_range = match self.range {
            Some((start @ 1.., Some(end))) if length.known() == Some(end - (start - 1)) => {
                start - 1
            }
            range => range.map_or(0, |(start, _)| start),
        };
        let in_walk = match self.walk {
            [None, Some(end)] => length.known().and_then(|length| end.checked_sub(length)),
            [start, _] => start.or(Some(0)),
        };
        self.outer_start + Bases(in_range) + in_walk.map_or(Bases::UNKNOWN, Bases)
    }

    /// The fewest and the most bases that the name promises.
    pub fn stated_length(&self) -> Option<[u64; 2]> {
        match (self.walk, self.range) {
            ([Some(start), Some(end)], _) => Some([end.saturating_sub(start); 2]),
            ([None | Some(0), None], Some((start, Some(end)))) => {
                Some([end - start, (end - start).saturating_add(1)])
            }
            _ => None,
        }
    }
}

fn is_separator(byte: &u8) -> bool {
    *byte == b'#'
}

fn is_word(haplotype: &[u8]) -> bool {
    !matches!(haplotype, b"" | b"*") && number(haplotype).is_none()
}

/// The sample, the haplotype and the contig. The whole name stands for a sample or a contig that it
/// lacks, so neither is ever empty.
fn fields(name: &[u8]) -> (&[u8], Option<&[u8]>, &[u8]) {
    let mut all = name.splitn(3, is_separator);
    match (all.next(), all.next(), all.next()) {
        (None | Some([]), ..) => (name, None, name),
        (Some(sample), None | Some([]), None) => (sample, None, name),
        (Some(sample), Some(contig), None) => (sample, None, contig),
        (Some(sample), haplotype, Some([])) => (sample, haplotype, name),
        (Some(sample), haplotype, Some(contig)) => (sample, haplotype, contig),
    }
}

/// Takes `name:100-200`, `name[100-200]` and `name[100]`.
fn split_range(name: &[u8], syntax: RangeSyntax) -> Option<(&[u8], Range)> {
    let (text, opener) = match name.strip_suffix(b"]") {
        Some(text) => (text, b'['),
        None if syntax == RangeSyntax::Any => (name, b':'),
        None => return None,
    };
    let stem = memchr::memrchr(opener, text).filter(|&stem| stem > 0)?;
    let mut numbers = text[stem + 1..].splitn(2, |&byte| byte == b'-').map(number);
    let range = match (numbers.next()??, numbers.next()) {
        (start, Some(Some(end))) if start <= end => (start, Some(end)),
        (start, None) if opener == b'[' => (start, None),
        _ => return None,
    };
    Some((&name[..stem], range))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offsets_add_up_and_are_no_part_of_the_name() {
        for (written, sequence, haplotype, start) in [
            ("chr1", "chr1", ("chr1", 0), 0),
            ("A#chr1[7]", "A#chr1", ("A", 0), 7),
            ("A#2#c:100-110", "A#2#c", ("A", 2), 100),
            ("A#2#c:101-110", "A#2#c", ("A", 2), 100),
            ("A#2#c:1000-5000[20][3-13]", "A#2#c", ("A", 2), 1023),
            ("A#2#c#50:3-13", "A#2#c", ("A", 2), 53),
            ("A#mat#c#50", "A#mat#c", ("A", 0), 50),
            ("#a", "#a", ("#a", 0), 0),
            ("A#4294967295#c", "A#c", ("A", 0), 0),
            ("*#0#chr1:5-15", "chr1", ("chr1", 0), 5),
            ("_gbwt_ref#4294967295#B#1#c", "B#1#c", ("B", 1), 0),
            ("HLA-A*01:01", "HLA-A*01:01", ("HLA-A*01:01", 0), 0),
        ] {
            let name = PathName::parse(written.as_bytes());
            assert_eq!(name.sequence(), sequence.as_bytes());
            assert_eq!(name.haplotype(), (haplotype.0.as_bytes(), haplotype.1));
            assert_eq!(name.start(Bases(10)), Bases(start), "{written}");
            assert!([written, sequence, haplotype.0].iter().all(|n| name.answers_to(n.as_bytes())));
        }
        assert!(!PathName::parse(b"HLA-A*01:01").answers_to(b"HLA-A*01"));
        let ends_known = PathName::of_walk([b"A", b"1", b"c:100-900"], None, Some(50));
        assert_eq!(ends_known.start(Bases(10)), Bases(140));
    }
}
