//! What tells long alleles apart: their copies, their inverted bases and their read depth.

use hashbrown::HashSet;

use crate::graph::{Bases, Lengths, Segment, Side};
use crate::input::Depths;

/// How often some steps go round: the most times that they visit at least half of the bases that they
/// visit at all. So neither a short repeat nor the SNPs between the copies change it.
pub fn copies(steps: &[Side], lengths: &Lengths) -> Option<u32> {
    let mut segments: Vec<Segment> = steps.iter().map(|step| step.segment()).collect();
    segments.sort_unstable();
    let visits =
        segments.chunk_by(Segment::eq).map(|same| (same.len() as u32, lengths.of(same[0])));
    let mut visits: Vec<(u32, Bases)> = visits.filter(|&(_, bases)| bases != Bases(0)).collect();
    visits.sort_unstable();
    let [least, most] =
        [visits.first(), visits.last()].map(|end| end.map_or(0, |&(times, _)| times));
    if least == most {
        return Some(most);
    }
    let all = visits.iter().map(|&(_, bases)| bases).sum::<Bases>().known()?;
    let mut covered = 0;
    visits.iter().rev().find_map(|&(times, bases)| {
        covered += bases.0;
        (covered >= all.div_ceil(2)).then_some(times)
    })
}

/// The steps that run against a site's allele 0: it takes their segments only the other way.
pub struct InvertedSteps(HashSet<Side>);

impl InvertedSteps {
    pub fn new(allele_zero: &[Side]) -> Self {
        let mut inverted: HashSet<Side> = allele_zero.iter().map(|step| step.opposite()).collect();
        for step in allele_zero {
            inverted.remove(step);
        }
        InvertedSteps(inverted)
    }

    /// An overlap counts once, as it does in the allele's length.
    pub fn bases_in(&self, steps: &[Side], lengths: &Lengths) -> Bases {
        let (mut bases, mut last) = (Bases(0), None);
        for &step in steps {
            let inverted = self.0.contains(&step).then_some(step);
            if inverted.is_some() {
                let shared = last.map_or(0, |last| lengths.overlap(last, step.opposite()));
                bases += lengths.of(step.segment()).shifted(-i64::from(shared));
            }
            last = inverted;
        }
        bases
    }
}

/// The mean over the bases of some steps, if each segment has one.
pub fn depth(steps: &[Side], lengths: &Lengths, depths: &Depths) -> Option<f64> {
    if let [only] = steps {
        return depths.of(only.segment());
    }
    let (mut sum, mut bases) = (0.0, 0.0);
    for segment in steps.iter().map(|step| step.segment()) {
        let (depth, length) = (depths.of(segment)?, lengths.of(segment).known()? as f64);
        sum += depth * length;
        bases += length;
    }
    (bases > 0.0).then(|| sum / bases)
}
