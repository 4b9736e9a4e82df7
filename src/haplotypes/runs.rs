//! A fast path for *runs*: sites of a chain that a path crosses one after another, each by a traversal
//! that is known and crosses no child. Nearly all crossings are so, and it halves the time of `vcf` on a cohort.
//!
//! Up to a site with children, a chain's rows follow one another. So the next site is known before its
//! steps are read, and so is the [stride](Key) that it most likely takes. No crossing waits for the one before.

use std::hint::cold_path;

use super::CrossedSites;
use super::traversals::{Key, Symbol, Traversals};
use crate::graph::Side;

/// How many sides ahead the table of ends is fetched. In a sorted graph, the next parent needs those.
const AHEAD: isize = 256;
/// A traversal of more steps is left to the caller.
const MOST_STEPS: usize = 32;

/// The first step enters a site. Returns the index of the step that the run ends with: 0 if it crosses no site.
/// Inside another site, what comes after the first step is added to its `symbols`.
#[inline(always)]
pub fn cross_run(
    traversals: &Traversals,
    steps: &[Side],
    mut symbols: Option<&mut Vec<Symbol>>,
    crossed: &mut CrossedSites,
) -> usize {
    let mut rest = steps;
    while let Some(site) = traversals.ends.at(rest[0]) {
        let (row, before) = (site.row as usize, rest.len());
        rest = match (site.is_second, &mut symbols) {
            (false, None) => cross_rows::<false>(traversals, row, rest, crossed, |_| {}),
            (true, None) => cross_rows::<true>(traversals, row, rest, crossed, |_| {}),
            (false, Some(all)) => cross_rows::<false>(traversals, row, rest, crossed, |more| {
                all.extend_from_slice(more)
            }),
            (true, Some(all)) => cross_rows::<true>(traversals, row, rest, crossed, |more| {
                all.extend_from_slice(more)
            }),
        };
        if rest.len() == before {
            break;
        }
    }
    steps.len() - rest.len()
}

/// Goes on while the rows follow one another. Returns the steps from the last that it has taken.
#[inline(never)]
fn cross_rows<'s, const IS_BACKWARD: bool>(
    traversals: &Traversals,
    first_row: usize,
    mut steps: &'s [Side],
    crossed: &mut CrossedSites,
    mut add_symbols: impl FnMut(&[Symbol]),
) -> &'s [Side] {
    let table = &*traversals.ends;
    let sites = table.by_row();
    let (slots, mut row) = (&traversals.slots()[..sites.len()], first_row);
    while let Some(((ends, _), own)) = sites.get(row).zip(slots.get(row))
        && let Some(four) = steps.first_chunk::<4>()
    {
        if four[0] != ends[usize::from(IS_BACKWARD)] {
            cold_path();
            if !table.is_plain_link(four[0], four[1]) {
                break;
            }
            add_symbols(&[Symbol::step(four[1])]);
            steps = &steps[1..];
            continue;
        }
        let exit = ends[usize::from(!IS_BACKWARD)].opposite();
        table.prefetch(exit, if IS_BACKWARD { -AHEAD } else { AHEAD });
        let mut stride = own.usual_stride();
        if four[stride] != exit {
            cold_path();
            stride = four[1..].iter().position(|&step| step == exit).map_or(0, |at| at + 1);
        }
        // A traversal is known as read from the site's first end.
        let inside = match IS_BACKWARD {
            false => [four[1], four[2]],
            true => [four[stride % 2 + 1].opposite(), four[stride % 2].opposite()],
        };
        let short = own.find(Key::short(inside, stride)).map(|traversal| (traversal, stride));
        let unusual = || find_unusual(traversals, row, IS_BACKWARD, steps, exit);
        let Some((traversal, stride)) = short.or_else(unusual) else { break };
        add_symbols(&[Symbol::child(traversal), Symbol::step(exit)]);
        crossed.add_traversal(row as u32, traversal);
        steps = &steps[stride..];
        row = if IS_BACKWARD { row.wrapping_sub(1) } else { row + 1 };
    }
    let rows = if IS_BACKWARD { row.wrapping_add(1)..first_row + 1 } else { first_row..row };
    if !rows.is_empty() {
        crossed.add_span(rows.start as u32..rows.end as u32);
    }
    steps
}

/// The number and the stride of a known traversal that no slot holds as it stands, if its site has no children.
#[cold]
#[inline(never)]
fn find_unusual(
    traversals: &Traversals,
    row: usize,
    is_backward: bool,
    steps: &[Side],
    exit: Side,
) -> Option<(u32, usize)> {
    if traversals.ends.has_children(row as u32) {
        traversals.prefetch(row as u32);
        return None;
    }
    let mut walk = [Symbol::JUMP; MOST_STEPS];
    let length = walk.iter_mut().zip(&steps[1..]).position(|(symbol, &step)| {
        *symbol = Symbol::step(step);
        step == exit
    })?;
    let traversal = traversals.find(row as u32, is_backward, &mut walk[..length]).ok()?;
    Some((traversal, length + 1))
}
