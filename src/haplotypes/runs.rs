//! Crosses one site of a chain after another, for as long as each walk is known and crosses no child.
//! Nearly all crossings are so.
//!
//! Up to a site with children, a chain's rows follow one another. So the next site is known before its
//! steps are read, and so is the [stride](Key) that it most likely takes. No crossing waits for the one before.

use std::hint::cold_path;

use super::Walks;
use super::calls::{Crossed, RUN, Run};
use super::ends::Bounds;
use super::key::Key;
use super::symbol::Symbol;
use crate::graph::Side;

/// How many sides ahead the table of ends is fetched. In a sorted graph, the next parent needs those.
const AHEAD: isize = 256;
/// A walk of more steps is left to the follower.
const MOST_STEPS: usize = 32;

/// The first step enters a site. If that `IS_NESTED`, all that comes after it goes to `symbols`. Returns
/// the steps from the last that it has taken.
#[inline(never)]
pub fn along_chain<'s, const IS_NESTED: bool>(
    walks: &Walks,
    mut steps: &'s [Side],
    crossed: &mut Vec<Crossed>,
    symbols: &mut Vec<Symbol>,
) -> &'s [Side] {
    while let Some(site) = walks.ends.at(steps[0]) {
        let (lowest_row, is_backward) = (site.row, site.is_second);
        let mut run = Run { walks: [0; RUN], lowest_row, offset: 0, count: 0, is_backward };
        let goes_on = match is_backward {
            false => fill_run::<IS_NESTED, false>(walks, &mut run, &mut steps, symbols),
            true => fill_run::<IS_NESTED, true>(walks, &mut run, &mut steps, symbols),
        };
        if run.count > 0 {
            crossed.push(Crossed::Run(run));
        }
        if !goes_on {
            break;
        }
    }
    steps
}

/// The run is empty, and its row is the first to be crossed. Returns whether another run may follow.
#[inline(always)]
fn fill_run<const IS_NESTED: bool, const IS_BACKWARD: bool>(
    walks: &Walks,
    run: &mut Run,
    rest: &mut &[Side],
    symbols: &mut Vec<Symbol>,
) -> bool {
    let (table, mut steps, mut count) = (&*walks.ends, *rest, 0);
    let first_row = run.lowest_row as usize;
    let rows = match IS_BACKWARD {
        false => first_row..table.site_count().min(first_row + RUN),
        true => (first_row + 1).saturating_sub(RUN)..first_row + 1,
    };
    let (mut bounds, mut slots) = (&table.bounds()[rows.clone()], &walks.slots()[rows]);
    let goes_on = loop {
        let Some((Bounds { ends, .. }, later_bounds)) = next::<_, IS_BACKWARD>(bounds) else {
            break true;
        };
        let Some((own, later_slots)) = next::<_, IS_BACKWARD>(slots) else { break true };
        let Some(four) = steps.first_chunk::<4>() else { break false };
        if four[0] != ends[usize::from(IS_BACKWARD)] {
            cold_path();
            if !table.is_plain_link(four[0], four[1]) {
                break true;
            }
            symbols.extend(IS_NESTED.then_some(Symbol::step(four[1])));
            steps = &steps[1..];
            continue;
        }
        let exit = ends[usize::from(!IS_BACKWARD)].opposite();
        table.prefetch(exit, if IS_BACKWARD { -AHEAD } else { AHEAD });
        let mut stride = own.usual_stride();
        if four[stride] != exit {
            cold_path();
            stride = (1..4).find(|&stride| four[stride] == exit).unwrap_or(0);
        }
        let walk = if let Some(walk) = own.find(short_key(four, stride, IS_BACKWARD)) {
            steps = &steps[stride..];
            walk
        } else {
            cold_path();
            let row = if IS_BACKWARD { first_row - count } else { first_row + count };
            let Some((walk, stride)) = find_unusual(walks, row, IS_BACKWARD, steps, exit) else {
                break false;
            };
            steps = &steps[usize::from(stride)..];
            walk.into()
        };
        if IS_NESTED {
            symbols.extend_from_slice(&[Symbol::walk(walk), Symbol::step(exit)]);
        }
        run.walks[if IS_BACKWARD { RUN - 1 - count } else { count } % RUN] = walk as u8 + 1;
        (bounds, slots, count) = (later_bounds, later_slots, count + 1);
    };
    (run.count, *rest) = (count as u8, steps);
    if IS_BACKWARD {
        (run.lowest_row, run.offset) = (run.lowest_row + 1 - count as u32, (RUN - count) as u8);
    }
    goes_on
}

#[inline(always)]
fn next<T, const IS_BACKWARD: bool>(items: &[T]) -> Option<(&T, &[T])> {
    if IS_BACKWARD { items.split_last() } else { items.split_first() }
}

/// Of the walk that lies between the first of four steps and the one a `stride` after it.
#[inline(always)]
fn short_key(four: &[Side; 4], stride: usize, is_backward: bool) -> Key {
    match is_backward {
        false => Key::short([four[1], four[2]], stride),
        true => Key::short_backward([four[stride % 2], four[stride % 2 + 1]], stride),
    }
}

/// The number and the stride of a walk that no slot holds as it stands, if its site has no children.
#[cold]
#[inline(never)]
fn find_unusual(
    walks: &Walks,
    row: usize,
    is_backward: bool,
    steps: &[Side],
    exit: Side,
) -> Option<(u8, u8)> {
    if walks.ends.has_children(row) {
        walks.prefetch(row);
        return None;
    }
    let mut walk = [Symbol::JUMP; MOST_STEPS];
    let length = walk.iter_mut().zip(&steps[1..]).position(|(symbol, &step)| {
        *symbol = Symbol::step(step);
        step == exit
    })?;
    let number = walks.find(row as u32, is_backward, &mut walk[..length]).ok()?;
    (number < u8::MAX.into()).then_some((number as u8, length as u8 + 1))
}
