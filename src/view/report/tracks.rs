//! Gives each site a place on a track, and counts the sites along each.
//!
//! A track is a contig of the reference. A site that the reference does not cross borrows the place
//! of the nearest one around it. Where there is none, its component is a track, along which its
//! sites are laid end to end.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;

use super::Unit;
use crate::graph::paths::Region;
use crate::graph::{Bases, Segment};
use crate::haplotypes::Crossing;
use crate::sites::{Class, Site, SiteKind};
use crate::support::NONE;
use crate::view::GraphWithSites;

const MOST_TRACKS: usize = 2000;
/// The tracks share so many bins, by their numbers of sites. None has much fewer than the least.
const BINS: u64 = 100_000;
const LEAST_BINS: u64 = 50;
/// The index has no more places than this, which take under a megabyte of the page.
const MOST_INDEXED: usize = 250_000;

#[derive(Clone, Copy)]
pub enum Category {
    Small,
    Large,
    Tangled,
}

#[derive(Clone, Copy)]
pub struct TrackInterval {
    /// An index into the tracks.
    pub track: u32,
    pub start: u64,
    pub end: u64,
    /// Whether it is that of a site around this one.
    pub is_borrowed: bool,
}

#[derive(Clone, Copy)]
pub enum Title {
    /// The contig of this subpath of the reference.
    Contig(usize),
    /// The component of this segment.
    Component(Segment),
}

pub struct Track {
    pub title: Title,
    pub start: u64,
    pub end: u64,
    pub sites: u64,
    /// Bins count from 0, and the first here is that of `start`. A track that is left out has none.
    pub bin_width: u64,
    /// How many sites of each [`Category`] start in it, each as often as the reference crosses it.
    pub bins: Vec<[u32; 3]>,
}

pub struct Tracks {
    /// The contigs in the reference's order, and then the components.
    pub all: Vec<Track>,
    /// By their rows, of the sites that were asked for. A site has one for each crossing by the
    /// reference, in their order, and at least one.
    pub places: HashMap<u32, Vec<TrackInterval>>,
    /// There is none if it would be too large.
    pub index: Option<PlaceIndex>,
    pub region_track: Option<u32>,
}

/// The places of all sites, by which a page counts those that it does not show.
pub struct PlaceIndex {
    /// Sorted by row.
    pub places: Vec<(u32, TrackInterval)>,
    /// Whether it has only those that overlap the page's region.
    pub is_of_region: bool,
}

struct Placer<'a> {
    source: GraphWithSites<'a>,
    unit: Unit,
    tracks: Vec<Track>,
    /// For each subpath of the reference and each component, its track or [`NONE`].
    of_subpath: Vec<u32>,
    of_component: Vec<u32>,
}

impl Tracks {
    /// `rows` and `region` are what the page shows one by one.
    pub fn new(
        source: GraphWithSites,
        classes: &[Option<Class>],
        unit: Unit,
        rows: &[u32],
        region: Option<&Region>,
    ) -> Tracks {
        let GraphWithSites { table, topology, reference, .. } = source;
        let (tracks, of_subpath) = contigs(source);
        let of_component = vec![NONE; topology.components().count];
        let mut placer = Placer { source, unit, tracks, of_subpath, of_component };
        let mut place_count = table.crossings.len();
        placer.for_each(|row, place, track| {
            track.sites += 1;
            track.end = track.end.max(place.end).max(place.start.saturating_add(1));
            place_count += usize::from(table.first_crossing(row as u32).is_none());
        });
        let is_of_region = |track: &Track| match (track.title, region) {
            (Title::Contig(first), Some(region)) => reference.subpaths[first].name == region.name,
            _ => false,
        };
        let region_track = placer.tracks.iter().position(is_of_region).map(|track| track as u32);
        make_bins(&mut placer.tracks, region_track);

        let is_index_whole = place_count <= MOST_INDEXED;
        let is_in_region = |&TrackInterval { track, start, end, .. }: &TrackInterval| {
            let overlaps =
                |region: &Region| region.overlaps(&region.name, Bases(start), Bases(end));
            Some(track) == region_track && region.is_some_and(overlaps)
        };
        let mut is_asked_for = FixedBitSet::with_capacity(table.sites.len());
        is_asked_for.extend(rows.iter().map(|&row| row as usize));
        let (mut places, mut indexed) = (HashMap::<_, Vec<_>>::new(), Vec::new());
        let mut add = |row: usize, place: TrackInterval, track: &mut Track| {
            track.count(place.start, Category::of(&table.sites[row], classes[row]));
            if is_asked_for.contains(row) {
                places.entry(row as u32).or_default().push(place);
            }
            if is_index_whole || is_in_region(&place) && indexed.len() <= MOST_INDEXED {
                indexed.push((row as u32, place));
            }
        };
        placer.for_each(&mut add);
        // Each further copy of a repeat varies as the first does.
        let crossings = table.crossings.iter().enumerate();
        for (_, at) in crossings.filter(|&(index, at)| table.first_index(at.row) != Some(index)) {
            if let Some(place) = placer.of_crossing(at) {
                add(at.row as usize, place, &mut placer.tracks[place.track as usize]);
            }
        }
        indexed.sort_by_key(|&(row, _)| row);
        let has_index = is_index_whole || region_track.is_some() && indexed.len() <= MOST_INDEXED;
        let index =
            has_index.then_some(PlaceIndex { places: indexed, is_of_region: !is_index_whole });
        Tracks { all: placer.tracks, places, index, region_track }
    }

    /// Those that are not left out, with their numbers.
    pub fn drawn(&self) -> impl Iterator<Item = (u32, &Track)> {
        (0..).zip(&self.all).filter(|(_, track)| !track.bins.is_empty())
    }
}

impl Category {
    fn of(site: &Site, class: Option<Class>) -> Category {
        match (site.kind, class) {
            (SiteKind::Ultrabubble, Some(Class::Sv)) => Category::Large,
            (SiteKind::Ultrabubble, _) => Category::Small,
            _ => Category::Tangled,
        }
    }
}

impl Track {
    fn new(title: Title, start: u64, end: u64) -> Track {
        Track { title, start, end, sites: 0, bin_width: 1, bins: Vec::new() }
    }

    fn count(&mut self, at: u64, category: Category) {
        if !self.bins.is_empty() {
            let bin =
                at.clamp(self.start, self.end - 1) / self.bin_width - self.start / self.bin_width;
            self.bins[bin as usize][category as usize] += 1;
        }
    }

    pub fn is_contig(&self) -> bool {
        matches!(self.title, Title::Contig(_))
    }
}

/// The tracks of the contigs that have a known start, and for each subpath, its track.
fn contigs(GraphWithSites { reference, lengths, .. }: GraphWithSites) -> (Vec<Track>, Vec<u32>) {
    let (mut tracks, mut of_subpath) = (Vec::new(), Vec::new());
    for subpaths in reference.subpaths.chunk_by(|a, b| a.name == b.name) {
        let known_end = subpaths.iter().filter_map(|subpath| subpath.end(lengths).known()).max();
        let track = subpaths[0].start.known().map_or(NONE, |start| {
            let title = Title::Contig(of_subpath.len());
            tracks.push(Track::new(title, start, known_end.unwrap_or(start)));
            tracks.len() as u32 - 1
        });
        of_subpath.extend(subpaths.iter().map(|_| track));
    }
    (tracks, of_subpath)
}

/// The region's track and those with most sites get bins, whose width is a round number.
fn make_bins(tracks: &mut [Track], region_track: Option<u32>) {
    let sites: u64 = tracks.iter().map(|track| track.sites).sum();
    let mut drawn = Vec::from_iter((0..).zip(tracks).filter(|(_, track)| track.start < track.end));
    drawn.sort_by_key(|(number, track)| Reverse((Some(*number) == region_track, track.sites)));
    for (_, track) in drawn.into_iter().take(MOST_TRACKS) {
        let most = (BINS * track.sites / sites.max(1)).max(LEAST_BINS);
        let least_width = (track.end - track.start).div_ceil(most);
        let power = 10u64.pow(least_width.ilog10());
        let mut round = [1, 2, 5].into_iter().map(|digit| digit * power);
        track.bin_width = round.find(|&width| width >= least_width).unwrap_or(10 * power);
        let count = (track.end - 1) / track.bin_width - track.start / track.bin_width + 1;
        track.bins = vec![[0; 3]; count as usize];
    }
}

impl Placer<'_> {
    /// Shows each site's row, place and track, in order.
    fn for_each(&mut self, mut visit: impl FnMut(usize, TrackInterval, &mut Track)) {
        // The places of the sites around this one. On a component, `start` is how far it is filled.
        let mut around: Vec<TrackInterval> = Vec::new();
        let mut filled = vec![0; self.of_component.len()];
        let table = self.source.table;
        for (row, site) in table.sites.iter().enumerate() {
            around.truncate(site.depth as usize);
            let crossed = table.first_crossing(row as u32).and_then(|at| self.of_crossing(at));
            let place = match (crossed, around.last_mut()) {
                (Some(place), _) => place,
                (None, Some(outer)) => match self.tracks[outer.track as usize].title {
                    Title::Contig(_) => TrackInterval { is_borrowed: true, ..*outer },
                    Title::Component(_) => self.next_in_line(site, outer.track, &mut outer.start),
                },
                (None, None) => {
                    let entry = site.ends[0].segment();
                    let component = self.source.topology.components().of(entry);
                    if self.of_component[component] == NONE {
                        self.of_component[component] = self.tracks.len() as u32;
                        self.tracks.push(Track::new(Title::Component(entry), 0, 0));
                    }
                    self.next_in_line(site, self.of_component[component], &mut filled[component])
                }
            };
            visit(row, place, &mut self.tracks[place.track as usize]);
            around.push(place);
        }
    }

    fn of_crossing(&self, crossing: &Crossing) -> Option<TrackInterval> {
        let (start, end) = (crossing.start.known()?, crossing.end.known()?);
        let track = self.of_subpath[crossing.subpath as usize];
        Some(TrackInterval { track, start, end, is_borrowed: false })
    }

    fn next_in_line(&self, site: &Site, track: u32, filled: &mut u64) -> TrackInterval {
        let entry = match self.unit {
            Unit::Bases => self.source.lengths.of(site.ends[0].segment()).0,
            Unit::Segments => 1,
        };
        let start = filled.saturating_add(entry).min(u64::MAX - 1);
        *filled = start.saturating_add(self.unit.size_of(site));
        TrackInterval { track, start, end: *filled, is_borrowed: false }
    }
}
