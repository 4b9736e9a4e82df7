//! What a picture shows, in words. Places count as in BED.

use itertools::Itertools;

use super::sites::write_id;
use crate::graph::paths::{Region, Subpath};
use crate::graph::{Bases, Lengths, Names, Side};
use crate::support::Grouped;
use crate::view::excerpt::Excerpt;

/// A line for the region, and one for each snarl.
pub fn of_excerpt(
    Excerpt { whole, subject, reference, .. }: &Excerpt,
) -> impl DoubleEndedIterator<Item = String> {
    let region = subject.region.iter().map(of_region);
    let snarls = subject.snarls.iter().map(|&ends| {
        let place = reference.iter().find_map(|subpath| place(ends, subpath, whole.lengths));
        of_site(ends, place, whole.graph.names())
    });
    region.chain(snarls)
}

/// Each of those lines takes a search along the reference, and a picture shows only the ends of a long
/// title. So those between are left out.
pub fn in_one_line(excerpt: &Excerpt) -> String {
    /// So many of the shortest lines are longer than any title that is shown whole.
    const LINES: usize = 12;
    let mut lines = of_excerpt(excerpt);
    let last = lines.by_ref().rev().take(LINES).collect_vec();
    lines.take(LINES).chain(last.into_iter().rev()).join("; ")
}

fn of_region(Region { name, start, end }: &Region) -> String {
    match (*start, *end) {
        (0, u64::MAX) => String::from_utf8_lossy(name).into_owned(),
        (_, u64::MAX) => format!("{} from {}", String::from_utf8_lossy(name), Grouped(*start)),
        _ => stretch(name, *start, *end),
    }
}

pub fn of_site(ends: [Side; 2], place: Option<(&[u8], [Bases; 2])>, names: &Names) -> String {
    let place = place.and_then(|(name, [start, end])| {
        Some(format!(" at {}", stretch(name, start.known()?, end.max(start).known()?)))
    });
    format!("site {}{}", String::from_utf8_lossy(&id(ends, names)), place.unwrap_or_default())
}

pub fn id(ends: [Side; 2], names: &Names) -> Vec<u8> {
    let mut id = Vec::new();
    write_id(ends, names, &mut id);
    id
}

fn stretch(name: &[u8], start: u64, end: u64) -> String {
    format!("{}: {}-{}", String::from_utf8_lossy(name), Grouped(start), Grouped(end))
}

fn place<'a>(
    ends: [Side; 2],
    subpath: &'a Subpath,
    lengths: &Lengths,
) -> Option<(&'a [u8], [Bases; 2])> {
    let steps = &subpath.steps;
    let (first, &entry) = steps.iter().enumerate().find(|(_, step)| ends.contains(step))?;
    let exit = ends.into_iter().find(|&end| end != entry)?.opposite();
    let left = first + steps[first..].iter().position(|&step| step == exit)?;
    let entered = steps[..left].iter().rposition(|&step| step == entry)?;
    let place = |at| subpath.places(lengths).nth(at);
    Some((&subpath.name, [place(entered)?[1], place(left)?[0]]))
}
