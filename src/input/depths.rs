//! Read depths, as assemblers state them in tags and names.

use crate::graph::{Lengths, Segment};

/// Each segment's mean read depth. It is empty unless the [`Plan`](super::Plan) asked for it.
#[derive(Default)]
pub struct Depths(Vec<Option<f64>>);

impl Depths {
    /// Of two depths for one segment, the first stays.
    pub fn gather<'a>(
        lines: impl Iterator<Item = (Segment, &'a Option<Depth>)>,
        lengths: &Lengths,
    ) -> Depths {
        let mut depths = Vec::new();
        for (segment, depth) in lines.filter_map(|(segment, &depth)| Some((segment, depth?))) {
            depths.resize(lengths.segment_count(), None);
            let length = lengths.of(segment).known().filter(|&length| length > 0);
            depths[segment.index()] = depths[segment.index()].or(match depth {
                Depth::Mean(mean) => Some(mean),
                Depth::Total(total) => length.map(|length| total / length as f64),
            });
        }
        Depths(depths)
    }

    pub fn of(&self, segment: Segment) -> Option<f64> {
        *self.0.get(segment.index())?
    }
}

/// What a record says of its segment's depth.
#[derive(Clone, Copy)]
pub enum Depth {
    Mean(f64),
    /// A count of k-mers or reads, to be shared among the bases.
    Total(f64),
}

impl Depth {
    pub fn of_tags<'a>(tags: impl Iterator<Item = &'a [u8]> + Clone) -> Option<Depth> {
        let value = |key: &[u8; 2]| {
            tags.clone().find_map(|tag| match tag.strip_prefix(key)? {
                [b':', b'f' | b'i', b':', text @ ..] => amount(text),
                _ => None,
            })
        };
        let mean = [b"DP", b"dp", b"ll", b"rd", b"km"].into_iter().find_map(value);
        let total = || [b"KC", b"RC"].into_iter().find_map(value);
        mean.map(Depth::Mean).or_else(|| total().map(Depth::Total))
    }

    /// From a FASTG name, such as `EDGE_1_length_80_cov_4.5`.
    pub fn of_name(name: &[u8]) -> Option<Depth> {
        let mut words = name.split(|&byte| byte == b'_').skip_while(|&word| word != b"cov");
        words.nth(1).and_then(amount).map(Depth::Mean)
    }
}

fn amount(text: &[u8]) -> Option<f64> {
    let value: f64 = str::from_utf8(text).ok()?.parse().ok()?;
    (value.is_finite() && value >= 0.0).then_some(value)
}
