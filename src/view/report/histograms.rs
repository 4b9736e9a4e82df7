//! All sites, counted by class, by size and by depth.

use super::Unit;
use crate::sites::{Class, Site, SiteKind};

/// So many sites have a value in this range, which holds both its ends.
pub struct Bin {
    pub from: u64,
    pub to: u64,
    pub count: u64,
}

pub struct Histograms {
    /// A site with no class goes by its type.
    pub classes: Vec<(&'static str, u64)>,
    pub sizes: Vec<Bin>,
    pub depths: Vec<Bin>,
}

/// Each number below this has a bucket to itself. Then come powers of ten for sizes, and of two for
/// depths.
const SINGLE_SIZES: u64 = 3;
const SINGLE_DEPTHS: u64 = 4;

impl Histograms {
    pub fn new(sites: &[Site], classes: &[Option<Class>], unit: Unit) -> Histograms {
        let (mut by_class, mut by_kind) = ([0; Class::ALL.len()], [0; SiteKind::ALL.len()]);
        let (mut sizes, mut depths) = (buckets(SINGLE_SIZES, 10), buckets(SINGLE_DEPTHS, 2));
        for (site, class) in sites.iter().zip(classes) {
            match *class {
                Some(class) => by_class[class as usize] += 1,
                None => by_kind[site.kind as usize] += 1,
            }
            count(&mut sizes, unit.size_of(site));
            count(&mut depths, site.depth.into());
        }
        let names =
            Class::ALL.map(Class::name).into_iter().chain(SiteKind::ALL.map(SiteKind::name));
        let classes =
            names.zip(by_class.into_iter().chain(by_kind)).filter(|&(_, count)| count > 0);
        Histograms { classes: classes.collect(), sizes: trimmed(sizes), depths: trimmed(depths) }
    }
}

fn buckets(singles: u64, factor: u64) -> Vec<Bin> {
    let powers = std::iter::successors(Some(1), |power: &u64| power.checked_mul(factor));
    let starts = Vec::from_iter((0..=singles).chain(powers.filter(|&power| power > singles)));
    let ends = starts.iter().skip(1).map(|next| next - 1).chain([u64::MAX]);
    starts.iter().zip(ends).map(|(&from, to)| Bin { from, to, count: 0 }).collect()
}

fn count(buckets: &mut [Bin], value: u64) {
    buckets.iter_mut().find(|bucket| value <= bucket.to).expect("the last has no limit").count += 1;
}

/// Without the empty ones at either end.
fn trimmed(mut buckets: Vec<Bin>) -> Vec<Bin> {
    while buckets.pop_if(|bucket| bucket.count == 0).is_some() {}
    buckets.into_iter().skip_while(|bucket| bucket.count == 0).collect()
}
