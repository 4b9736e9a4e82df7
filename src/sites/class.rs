//! What kind of variant a site is.

use super::reach::{Reach, reaches};
use super::{Kind, Site, Topology};

/// The fewest bases of a structural variant.
const SV_BASES: u64 = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Snp,
    Mnp,
    Indel,
    Sv,
    Inversion,
    Repeat,
}

impl Class {
    pub const ALL: [Class; 6] =
        [Class::Snp, Class::Mnp, Class::Indel, Class::Sv, Class::Inversion, Class::Repeat];

    pub fn name(self) -> &'static str {
        ["snp", "mnp", "indel", "sv", "inversion", "repeat"][self as usize]
    }

    fn of(site: &Site, reach: Reach) -> Option<Class> {
        match site.kind {
            Kind::Tipped => None,
            Kind::Cyclic => Some(if reach.inverts() { Class::Inversion } else { Class::Repeat }),
            Kind::Ultrabubble => Some(match [site.walks[0].known()?, site.walks[1].known()?] {
                [_, most] if most >= SV_BASES => Class::Sv,
                [least, most] if least < most => Class::Indel,
                [_, 1] => Class::Snp,
                _ => Class::Mnp,
            }),
        }
    }
}

impl Topology<'_> {
    /// The class of each site. A tipped one has none, nor has an ultrabubble of unknown length.
    pub fn classes(&self, sites: &[Site]) -> Vec<Option<Class>> {
        let reaches = reaches(self.adjacency(), sites, false, |_| false);
        sites.iter().zip(reaches).map(|(site, reach)| Class::of(site, reach)).collect()
    }
}
