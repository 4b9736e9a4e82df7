//! The GBWT's records.
//!
//! A record starts with its edges: each a node, and the offset there of the first visit that comes
//! from here. Then come the visits, in runs that take the same edge. Visits keep their order along an
//! edge, so a path's next offset is that edge's, plus the visits before it that take the edge too.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use hashbrown::HashMap;

use super::require;
use super::sds::damaged;
use crate::graph::Side;
use crate::input::error::Failure;

/// From this many edges on, a run's edge and its length are stored apart.
const MANY_EDGES: usize = 255;
/// A record of more bytes that is read so often is decoded once and for all, and searched from then on.
/// To read it from its first byte for each of its visits would be quadratic.
const LARGE_RECORD: u64 = 256;
const MANY_READINGS: u32 = 32;

/// A visit to a strand of a node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Position {
    pub node: Side,
    pub offset: u32,
}

#[derive(Clone, Copy)]
pub struct Successor {
    /// With none, paths end here.
    pub node: Option<Side>,
    pub offset: u32,
}

pub struct GbwtRecords {
    bytes: Vec<u8>,
    /// The low 32 bits of where each starts, and then of where the last ends.
    bounds: Vec<u32>,
    /// For each further 2^32 bytes, the first bound that lies beyond them.
    wraps: Vec<usize>,
    /// By their numbers.
    large: HashMap<usize, LargeRecord>,
    /// By how much the number of a node's strand in the file is above that of its record.
    shift: u64,
    count: u64,
    strands: usize,
    /// Of all paths on both strands.
    pub visits: u64,
}

#[derive(Default)]
struct LargeRecord {
    readings: AtomicU32,
    runs: OnceLock<DecodedRuns>,
}

pub struct DecodedRuns {
    /// For each run of a record, the offset that it ends before, and where its first visit leads.
    runs: Vec<(u32, Successor)>,
    /// The run at every so many offsets, about a run's length apart, and then the number of runs.
    /// A search of all runs would take most of the time in a repeat, waiting for memory.
    samples: Vec<u32>,
    spacing: u32,
}

impl DecodedRuns {
    fn new(mut record: GbwtRecord, edges: &mut [Successor]) -> DecodedRuns {
        let (mut runs, mut end) = (Vec::new(), 0u32);
        while let Some((edge, length)) = record.next_run() {
            end = end.saturating_add(length);
            runs.push((end, edges[edge]));
            edges[edge].offset = edges[edge].offset.saturating_add(length);
        }
        let (mut samples, spacing) = (Vec::new(), end.div_ceil(runs.len().max(1) as u32).max(1));
        for (index, (end, _)) in (0..).zip(&runs) {
            samples.resize(end.div_ceil(spacing) as usize, index);
        }
        samples.push(runs.len() as u32);
        DecodedRuns { runs, samples, spacing }
    }

    /// Where a visit leads, and how many visits from this one on take the same edge.
    pub fn after(&self, offset: u32) -> Result<(Option<Position>, u32), Failure> {
        let around = self.samples.get((offset / self.spacing) as usize..);
        let [from, to] = around.and_then(<[u32]>::first_chunk).ok_or_else(no_visit)?;
        let near = &self.runs[*from as usize..*to as usize];
        let index = *from as usize + near.partition_point(|&(end, _)| end <= offset);
        let &(end, edge) = self.runs.get(index).ok_or_else(no_visit)?;
        let start = index.checked_sub(1).map_or(0, |before| self.runs[before].0);
        let next = |node| Position { node, offset: edge.offset.saturating_add(offset - start) };
        Ok((edge.node.map(next), end - offset))
    }
}

/// The runs of a record, as the index of an edge and a length.
#[derive(Clone)]
pub struct GbwtRecord<'a> {
    bytes: &'a [u8],
    edges: usize,
    /// A run this long in its byte goes on in the next ones.
    long_run: u32,
}

impl GbwtRecords {
    pub fn new(shift: u64, count: u64, strands: usize, visits: u64) -> GbwtRecords {
        GbwtRecords {
            bytes: Vec::new(),
            bounds: vec![0],
            wraps: Vec::new(),
            large: HashMap::new(),
            shift,
            count,
            strands,
            visits,
        }
    }

    pub fn reserve(&mut self, bytes: usize) {
        self.bytes.reserve(bytes);
    }

    /// Adds the records of these lengths that `bytes` starts with.
    pub fn extend(&mut self, bytes: &[u8], lengths: &[u64]) {
        let (start, mut end) = (self.bytes.len() as u64, self.bytes.len() as u64);
        for length in lengths {
            end += length;
            if *length > LARGE_RECORD {
                self.large.insert(self.bounds.len() - 1, LargeRecord::default());
            }
            if end >> 32 > self.wraps.len() as u64 {
                self.wraps.resize((end >> 32) as usize, self.bounds.len());
            }
            self.bounds.push(end as u32);
        }
        self.bytes.extend_from_slice(&bytes[..(end - start) as usize]);
    }

    pub fn shrink_to_fit(&mut self) {
        self.bytes.shrink_to_fit();
        self.bounds.shrink_to_fit();
    }

    #[inline(always)]
    fn bytes_of(&self, record: usize) -> &[u8] {
        if self.wraps.is_empty() {
            return &self.bytes[self.bounds[record] as usize..self.bounds[record + 1] as usize];
        }
        let bound = |at: usize| {
            let wraps = self.wraps.iter().take_while(|&&first| first <= at).count() as u64;
            (wraps << 32 | u64::from(self.bounds[at])) as usize
        };
        &self.bytes[bound(record)..bound(record + 1)]
    }

    /// `edges` is overwritten.
    #[inline(always)]
    pub fn of(&self, node: Side, edges: &mut Vec<Successor>) -> Result<GbwtRecord<'_>, Failure> {
        GbwtRecord::decode(self.bytes_of(node.index() + 1), self, edges)
    }

    /// A node's runs, if its record is large and is asked for often.
    #[inline(always)]
    pub fn decoded(&self, node: Side) -> Result<Option<&DecodedRuns>, Failure> {
        let is_large = self.bytes_of(node.index() + 1).len() as u64 > LARGE_RECORD;
        if is_large { self.decoded_if_frequent(node) } else { Ok(None) }
    }

    #[cold]
    fn decoded_if_frequent(&self, node: Side) -> Result<Option<&DecodedRuns>, Failure> {
        let LargeRecord { readings, runs } = &self.large[&(node.index() + 1)];
        if runs.get().is_none() && readings.fetch_add(1, Relaxed) >= MANY_READINGS {
            let mut edges = Vec::new();
            let record = self.of(node, &mut edges)?;
            runs.get_or_init(|| DecodedRuns::new(record, &mut edges));
        }
        Ok(runs.get())
    }

    pub fn starts(&self) -> Result<Vec<[Option<Position>; 2]>, Failure> {
        let (mut starts, mut edges) = (Vec::new(), Vec::new());
        if self.count == 0 {
            return Ok(Vec::new());
        }
        let mut record = GbwtRecord::decode(self.bytes_of(0), self, &mut edges)?;
        while let Some((edge, length)) = record.next_run() {
            require(
                length as usize <= self.strands - starts.len(),
                "the number of paths is wrong",
            )?;
            let Successor { node, offset } = &mut edges[edge];
            for _ in 0..length {
                starts.push(node.map(|node| Position { node, offset: *offset }));
                *offset = offset.saturating_add(1);
            }
        }
        require(starts.len() == self.strands, "the number of paths is wrong")?;
        Ok(starts.as_chunks().0.to_vec())
    }

    /// The nodes of one strand of one path.
    pub fn nodes_from(
        &self,
        mut next: Option<Position>,
    ) -> impl Iterator<Item = Result<Side, Failure>> {
        // A path in a damaged file may come round to the same visit, which Brent's method notices.
        let (mut edges, mut mark, mut count) = (Vec::new(), None, 0u64);
        std::iter::from_fn(move || {
            let at = next.take()?;
            count += 1;
            if mark == Some(at) || count > self.visits {
                return Some(Err(damaged("a path does not end")));
            }
            mark = if count.is_power_of_two() { Some(at) } else { mark };
            Some(self.after(at, &mut edges).map(|after| next = after).map(|()| at.node))
        })
    }

    fn after(&self, at: Position, edges: &mut Vec<Successor>) -> Result<Option<Position>, Failure> {
        if let Some(runs) = self.decoded(at.node)? {
            return Ok(runs.after(at.offset)?.0);
        }
        let (mut record, mut left) = (self.of(at.node, edges)?, at.offset);
        loop {
            let (edge, length) = record.next_run().ok_or_else(no_visit)?;
            let Successor { node, offset } = &mut edges[edge];
            *offset = offset.saturating_add(length.min(left));
            if left < length {
                return Ok(node.map(|node| Position { node, offset: *offset }));
            }
            left -= length;
        }
    }
}

#[cold]
pub fn no_visit() -> Failure {
    damaged("a path leads to a visit that is not there")
}

impl<'a> GbwtRecord<'a> {
    #[inline(always)]
    pub fn decode(
        bytes: &'a [u8],
        all: &GbwtRecords,
        edges: &mut Vec<Successor>,
    ) -> Result<Self, Failure> {
        let mut record = GbwtRecord { bytes, edges: 0, long_run: 0 };
        record.decode_edges(all, edges).ok_or_else(|| damaged("a record is inconsistent"))?;
        Ok(GbwtRecord { edges: edges.len(), long_run: 256 / edges.len().max(1) as u32, ..record })
    }

    #[inline(always)]
    fn decode_edges(&mut self, all: &GbwtRecords, edges: &mut Vec<Successor>) -> Option<()> {
        edges.clear();
        let mut number = 0u64;
        for _ in 0..self.number()? {
            number = number.checked_add(self.number()?)?;
            let node = match number {
                0 => None,
                _ => Some(number.checked_sub(all.shift).filter(|at| (1..all.count).contains(at))?),
            };
            let offset = self.number()?.try_into().ok()?;
            edges.push(Successor { node: node.map(|record| Side(record as u32 - 1)), offset });
        }
        Some(())
    }

    /// Seven bits a byte, the lowest first.
    #[inline(always)]
    fn number(&mut self) -> Option<u64> {
        let (mut value, mut shift) = (0, 0);
        loop {
            let byte = *self.bytes.split_off_first()?;
            value |= u64::from(byte & 0x7f).checked_shl(shift)?;
            if byte < 0x80 {
                return Some(value);
            }
            shift += 7;
        }
    }

    /// A run that is damaged ends the record.
    #[inline(always)]
    pub fn next_run(&mut self) -> Option<(usize, u32)> {
        let (edge, length) = if self.edges >= MANY_EDGES {
            (self.number()? as usize, self.number()?.checked_add(1)?)
        } else {
            let byte = u32::from(*self.bytes.split_off_first()?);
            let (edge, length) = match self.edges as u32 {
                0 => return None,
                1 => (0, byte + 1),
                2 => (byte % 2, byte / 2 + 1),
                edges => (byte % edges, byte / edges + 1),
            };
            let more = if length == self.long_run { self.number()? } else { 0 };
            (edge as usize, more.checked_add(length.into())?)
        };
        Some((edge, length.try_into().ok()?)).filter(|_| edge < self.edges)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decoded_runs_lead_each_visit_where_counting_does() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in 0..200 {
            let runs = (0..count).map(|_| (random.u8(..2), random.u8(..127) >> random.u8(..8)));
            let runs = Vec::from_iter(runs);
            let bytes = Vec::from_iter(runs.iter().map(|(edge, more)| 2 * more + edge));
            let mut edges = [0, 1].map(|node| Successor { node: Some(Side(node)), offset: 0 });
            let record = GbwtRecord { bytes: &bytes, edges: 2, long_run: 128 };
            let (decoded, mut taken) = (DecodedRuns::new(record, &mut edges), [0, 0]);
            for (edge, more) in runs {
                for left in (1..=u32::from(more) + 1).rev() {
                    let next = Position { node: Side(edge.into()), offset: taken[edge as usize] };
                    assert!(decoded.after(taken[0] + taken[1]).ok() == Some((Some(next), left)));
                    taken[edge as usize] += 1;
                }
            }
            assert!((0..300).all(|past| decoded.after(taken[0] + taken[1] + past).is_err()));
        }
    }
}
