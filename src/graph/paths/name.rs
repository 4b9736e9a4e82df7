//! The names of paths, and the offsets that they hold. Every format's names are parsed here.

use crate::graph::Bases;
use crate::support::number;

/// The samples and the haplotype that stand for none.
const NO_SAMPLE: [&[u8]; 2] = [b"*", b"_gbwt_ref"];
const NO_HAPLOTYPE: u64 = u32::MAX as u64;

/// A start, and perhaps an end.
type Range = (u64, Option<u64>);

/// `sample#haplotype#contig`, `sample#contig` or just a name; then perhaps a fourth field, and ranges.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PathName {
    written: Vec<u8>,
    /// Without the sample or the haplotype, where they stand for none.
    plain: Vec<u8>,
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
        let plain = match written.splitn(3, is_separator).collect::<Vec<_>>()[..] {
            [sample, haplotype, contig] if NO_SAMPLE.contains(&sample) && is_count(haplotype) => {
                contig.to_vec()
            }
            [sample, haplotype, contig] if number(haplotype) == Some(NO_HAPLOTYPE) => {
                [sample, contig].join(&b'#')
            }
            _ => written.to_vec(),
        };
        let (mut stem, mut range, mut outer_start) = (&plain[..], None, Bases(0));
        while let Some((before, found)) = split_range(stem) {
            stem = before;
            match range {
                None => range = Some(found),
                Some(_) => outer_start += Bases(found.0),
            }
        }
        let (sequence_end, fragment) = match stem.split(is_separator).collect::<Vec<_>>()[..] {
            [_, haplotype, _, last] if number(haplotype).and(number(last)).is_some() => {
                (stem.len() - last.len() - 1, number(last))
            }
            _ => (stem.len(), None),
        };
        let (written, fragment_end, walk) = (written.to_vec(), stem.len(), [None; 2]);
        PathName { written, plain, sequence_end, fragment_end, fragment, outer_start, range, walk }
    }

    /// The name of a `W` line or of a GBZ's path.
    pub fn of_walk(fields: [&[u8]; 3], start: Option<u64>, end: Option<u64>) -> PathName {
        PathName { walk: [start, end], ..PathName::parse(&fields.join(&b'#')) }
    }

    pub fn written(&self) -> &[u8] {
        &self.written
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
        let (sample, haplotype, _) = PathName::split(self.sequence());
        (sample, haplotype)
    }

    /// Whether it has a field for the haplotype, which is no number.
    pub fn is_unnumbered(&self) -> bool {
        let mut fields = self.sequence().splitn(3, is_separator).skip(1);
        fields.next().is_some_and(|haplotype| number(haplotype).is_none())
            && fields.next().is_some()
    }

    /// The sample, the haplotype and the contig of a printed name.
    pub fn split(name: &[u8]) -> (&[u8], u64, &[u8]) {
        let mut fields = name.splitn(3, is_separator);
        let sample = fields.next().unwrap_or(name);
        match (fields.next().map(number), fields.next()) {
            (Some(Some(haplotype)), Some(contig)) => (sample, haplotype, contig),
            (Some(_), _) => (sample, 0, &name[sample.len() + 1..]),
            (None, _) => (sample, 0, name),
        }
    }

    /// Whether this is the name, or the name less some last fields or ranges, as a sample is.
    pub fn answers_to(&self, wanted: &[u8]) -> bool {
        let ranges = self.plain.len() - self.fragment_end;
        [&self.written, &self.plain].iter().any(|name| match name.strip_prefix(wanted) {
            Some([] | [b'#', ..]) => true,
            Some(rest @ [b':' | b'[', ..]) => rest.len() <= ranges,
            _ => false,
        })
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

    /// The sum of all offsets but the fourth field. The last range counts from 1 if the path is one
    /// base longer than its ends are apart.
    pub fn start(&self, length: Bases) -> Bases {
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

fn is_count(field: &[u8]) -> bool {
    field == b"*" || number(field).is_some()
}

/// Takes `name:100-200`, `name[100-200]` and `name[100]`.
fn split_range(name: &[u8]) -> Option<(&[u8], Range)> {
    let (text, opener) = name.strip_suffix(b"]").map_or((name, b':'), |text| (text, b'['));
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
            ("A#4294967295#c", "A#c", ("A", 0), 0),
            ("*#0#chr1:5-15", "chr1", ("chr1", 0), 5),
            ("_gbwt_ref#4294967295#B#1#c", "B#1#c", ("B", 1), 0),
            ("HLA-A*01:01", "HLA-A*01:01", ("HLA-A*01:01", 0), 0),
        ] {
            let name = PathName::parse(written.as_bytes());
            assert_eq!(name.sequence(), sequence.as_bytes());
            assert_eq!(name.haplotype(), (haplotype.0.as_bytes(), haplotype.1));
            assert_eq!(name.start(Bases(10)).0 + name.fragment().unwrap_or(0), start, "{written}");
            assert!([written, sequence, haplotype.0].iter().all(|n| name.answers_to(n.as_bytes())));
        }
        assert!(!PathName::parse(b"HLA-A*01:01").answers_to(b"HLA-A*01"));
        let ends_known = PathName::of_walk([b"A", b"1", b"c:100-900"], None, Some(50));
        assert_eq!(ends_known.start(Bases(10)), Bases(140));
    }
}
