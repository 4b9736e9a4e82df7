//! What kind of variant a site is.

use super::reach::{Reach, reaches};
use super::{Site, SiteKind, Topology};

/// The fewest bases of a structural variant.
const SV_BASES: i64 = 50;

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
            SiteKind::Tipped => None,
            SiteKind::Cyclic => {
                Some(if reach.inverts() { Class::Inversion } else { Class::Repeat })
            }
            SiteKind::Ultrabubble => match site.walks.known()? {
                [least, most] if most >= SV_BASES || most - least >= SV_BASES => Some(Class::Sv),
                [least, most] if least < most => Some(Class::Indel),
                [_, 1] => Some(Class::Snp),
                [_, most] if most > 1 => Some(Class::Mnp),
                _ => None,
            },
        }
    }
}

impl Topology<'_> {
    /// The class of each site. A tipped one has none, nor has an ultrabubble whose length is unknown,
    /// or whose walks are equally long and hold no base.
    pub fn classes(&self, sites: &[Site]) -> Vec<Option<Class>> {
        let reaches = reaches(self.adjacency(), sites, false, |_| false);
        sites.iter().zip(reaches).map(|(site, reach)| Class::of(site, reach)).collect()
    }
}
