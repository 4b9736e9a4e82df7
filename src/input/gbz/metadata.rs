//! The names of a GBZ's paths.

use gbz::GENERIC_SAMPLE;
use gbz::headers::MetadataPayload;
use hashbrown::HashMap;

use super::require;
use super::sds::SdsReader;
use crate::graph::paths::{PathEntry, PathIndex, PathName};
use crate::graph::{NameList, Segment};
use crate::input::error::Failure;

#[derive(Default)]
pub struct Metadata {
    /// For each path: its sample, contig, haplotype and fragment.
    paths: Vec<[u32; 4]>,
    samples: NameList,
    contigs: NameList,
}

impl Metadata {
    pub fn read(reader: &mut SdsReader, paths: usize) -> Result<Metadata, Failure> {
        if reader.word()? == 0 {
            return Ok(Metadata::default());
        }
        reader.header::<MetadataPayload>()?;
        let names = reader.vector(16)?;
        let fields: Vec<u32> =
            names.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect();
        require(fields.is_empty() || fields.len() / 4 == paths, "the number of names is wrong")?;
        let mut dictionary = || reader.strings().and_then(|list| reader.integers().map(|_| list));
        Ok(Metadata {
            paths: fields.as_chunks().0.to_vec(),
            samples: dictionary()?,
            contigs: dictionary()?,
        })
    }

    /// `firsts` has the segment that each path starts with.
    pub fn path_index(
        &self,
        firsts: impl Iterator<Item = Option<Segment>>,
        samples: &[u8],
    ) -> PathIndex {
        // How many subpaths each contig has, and their greatest fragment.
        let mut subpaths: HashMap<&[u32], [u32; 2]> = HashMap::new();
        for path in &self.paths {
            let [count, greatest] = subpaths.entry(&path[..3]).or_default();
            (*count, *greatest) = (*count + 1, path[3].max(*greatest));
        }
        let entry = |(number, first): (usize, _)| {
            let Some(path @ &[sample, contig, haplotype, fragment]) = self.paths.get(number) else {
                let name = PathName::parse(number.to_string().as_bytes());
                return PathEntry { name, first, ..PathEntry::default() };
            };
            let (sample, contig) = (name_in(&self.samples, sample), name_in(&self.contigs, contig));
            let [count, greatest] = subpaths[&path[..3]];
            let is_generic = sample == GENERIC_SAMPLE.as_bytes();
            // A fragment is where a subpath starts, unless it only counts the subpaths. It is then the
            // fourth field of a name in GFA, which only a name with three others can have.
            let has_three_fields = !is_generic && haplotype != u32::MAX;
            let (contig, start) = match has_three_fields && count > 1 && greatest <= count {
                true => ([contig, fragment.to_string().into()].join(&b'#'), 0),
                false => (contig, fragment.into()),
            };
            let fields = [&sample[..], &haplotype.to_string().into_bytes(), &contig];
            let name = PathName::of_walk(fields, Some(start), None);
            PathEntry { name, first, is_generic, ..<_>::default() }
        };
        let samples = samples.split(u8::is_ascii_whitespace).filter(|sample| !sample.is_empty());
        PathIndex {
            paths: firsts.enumerate().map(entry).collect(),
            reference_samples: samples.map(<[u8]>::to_vec).collect(),
            ..PathIndex::default()
        }
    }
}

/// One that the file does not name goes by its number.
fn name_in(names: &NameList, number: u32) -> Vec<u8> {
    if (number as usize) < names.len() {
        names.get(number).to_vec()
    } else {
        number.to_string().into()
    }
}
