//! From the crossings that a format tells of to the strips of [`Genotypes`].

use super::Genotypes;
use super::strip::{Along, Strip};
use crate::haplotypes::{Call, Calls, Crossed, Run, SiteCalls, SiteListener};
use crate::support::NONE;

impl Calls for Genotypes {
    fn of_path(&self, path: u32, crossed: &[Crossed]) {
        let haplotype = self.columns.of_path[path as usize];
        if haplotype == NONE {
            return;
        }
        let strip = Strip::new(self.block_size());
        let mut filler = PathFiller { genotypes: self, haplotype, strip, block: 0 };
        for crossed in crossed {
            match crossed {
                Crossed::One(call) => filler.add(*call),
                Crossed::Run(run) => filler.add_run(run),
            }
        }
        filler.finish_strip();
    }

    fn by_site(&self) -> SiteListener<'_> {
        let count = self.columns.haplotype_count();
        let (strip, present) = (Strip::new(count), vec![0; count]);
        let mut filler = SiteFiller { genotypes: self, strip, present, is_each_once: None };
        Box::new(move |site| filler.add(&site))
    }
}

/// Makes strips of one haplotype's crossings, a block at a time.
struct PathFiller<'a> {
    genotypes: &'a Genotypes,
    haplotype: u32,
    strip: Strip,
    block: usize,
}

impl PathFiller<'_> {
    /// Turns to the block of a site that is kept, and returns its place there.
    #[inline(always)]
    fn turn_to(&mut self, row: u32) -> Option<usize> {
        let (block, site) = self.genotypes.place(row)?;
        if block != self.block {
            self.finish_strip();
            self.genotypes.prefetch(block);
            self.block = block;
        }
        Some(site)
    }

    fn finish_strip(&mut self) {
        let along = Along::Sites { haplotype: self.haplotype };
        self.genotypes.append(self.block, &mut self.strip, along);
    }

    #[inline(always)]
    fn add(&mut self, Call { row, walk }: Call) {
        if let Some(site) = self.turn_to(row) {
            self.strip.add(site, walk);
        }
    }

    #[inline(always)]
    fn add_run(&mut self, run: &Run) {
        let in_line = self.genotypes.in_line(run.lowest_row);
        if in_line < run.count {
            self.add_parts(run, in_line);
        } else if let Some(site) = self.turn_to(run.lowest_row)
            && !self.strip.add_run(site, run)
        {
            run.for_each(|call| self.add(call));
        }
    }

    /// It goes no deeper than a run is long.
    #[inline(never)]
    fn add_parts(&mut self, run: &Run, in_line: u8) {
        run.split(in_line).iter().for_each(|part| self.add_run(part));
    }
}

/// Makes a strip of each site's crossings. Most haplotypes take one walk, and are the same ones from site
/// to site. So only the others are dealt with one by one.
struct SiteFiller<'a> {
    genotypes: &'a Genotypes,
    strip: Strip,
    /// For each haplotype, all ones if the current company has a path of it.
    present: Vec<u8>,
    /// Whether none has two. With neither answer, `present` is of an earlier company.
    is_each_once: Option<bool>,
}

impl SiteFiller<'_> {
    fn add(&mut self, calls: &SiteCalls) {
        let SiteFiller { genotypes, strip, present, is_each_once } = self;
        *is_each_once = is_each_once.filter(|_| calls.is_same_company);
        let Some((block, site)) = genotypes.place(calls.row) else { return };
        let of_path = &genotypes.columns.of_path[..];
        let haplotypes = |paths| haplotypes(paths, of_path);
        let everyone = calls.takers().flat_map(|(_, paths)| haplotypes(paths));
        if *is_each_once.get_or_insert_with(|| mark_each_once(everyone, present)) {
            let usual = calls.takers().max_by_key(|(_, paths)| paths.len()).map(|(walk, _)| walk);
            let usual = usual.filter(|&walk| strip.set_all(present, walk));
            for (walk, paths) in calls.takers().filter(|&(walk, _)| Some(walk) != usual) {
                strip.set(haplotypes(paths), walk);
            }
        } else {
            for (walk, paths) in calls.takers() {
                haplotypes(paths).for_each(|haplotype| strip.add(haplotype, walk));
            }
        }
        genotypes.append(block, strip, Along::Haplotypes { site: site as u16 });
    }
}

#[inline(always)]
fn haplotypes(paths: &[u32], of_path: &[u32]) -> impl Iterator<Item = usize> {
    let all = paths.iter().map(|&path| of_path[path as usize]);
    all.filter(|&haplotype| haplotype != NONE).map(|haplotype| haplotype as usize)
}

/// Returns whether none comes twice.
fn mark_each_once(haplotypes: impl Iterator<Item = usize>, marks: &mut [u8]) -> bool {
    marks.fill(0);
    haplotypes.fold(0, |again, at| again | std::mem::replace(&mut marks[at], u8::MAX)) == 0
}
