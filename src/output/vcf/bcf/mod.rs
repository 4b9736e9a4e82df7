//! Records as BCF. noodles encodes the header and all of a record but its genotypes.

mod genotypes;

use std::io;
use std::sync::Mutex;

use noodles_core::Position;
use noodles_vcf::header::StringMaps;
use noodles_vcf::variant::RecordBuf;
use noodles_vcf::variant::io::Write as _;
use noodles_vcf::variant::record_buf::info::field::Value;
use noodles_vcf::variant::record_buf::info::field::value::Array;

use self::genotypes::GenotypeEncoder;
use super::encoder::Encoder;
use super::fraction::write_fraction;
use super::header::Header;
use super::info::{self, Info, QUALITY, Values};
use super::tags::{AT, GT, Tag};
use crate::support::{Grouped, Quoted, locked};
use crate::variants::Record;

/// A position has 32 bits, with a sign, and `RD` lies one past a contig's last base.
const MOST_BASES: u64 = i32::MAX as u64 - 1;
const MOST_ALLELES: usize = u16::MAX as usize;
/// About what a record takes beside its alleles and genotypes.
const RECORD_BYTES: u64 = 80;

type RecordWriter = noodles_bcf::io::Writer<Vec<u8>>;

pub struct Bcf<'a> {
    header: &'a Header<'a>,
    /// The same, as noodles has it.
    parsed: noodles_vcf::Header,
    info: Info<'a>,
    genotypes: Option<GenotypeEncoder>,
    /// For each thread. One learns the header's names when it is first used.
    writers: Vec<Mutex<Option<RecordWriter>>>,
}

impl<'a> Bcf<'a> {
    pub fn new(header: &'a Header) -> io::Result<Self> {
        for (name, length) in header.contigs {
            if length.known().is_some_and(|bases| bases > MOST_BASES) {
                let (name, most) = (Quoted::new(name), Grouped(MOST_BASES));
                return Err(beyond_bcf(format!("{name} is longer than {most} bases")));
            }
        }
        let parsed = utf8(|text| *text = header.text())?.parse().map_err(io::Error::other)?;
        let names = StringMaps::try_from(&parsed).map_err(io::Error::other)?;
        let ploidies = Vec::from_iter(header.columns.samples.iter().map(|(_, all)| all.len()));
        let genotypes =
            names.strings().get_index_of(GT.key).map(|key| GenotypeEncoder::new(key, &ploidies));
        let writers = (0..rayon::current_num_threads()).map(|_| Mutex::default()).collect();
        Ok(Bcf { header, parsed, info: Info::new(header), genotypes, writers })
    }

    /// A writer that has written the header.
    fn writer(&self) -> io::Result<RecordWriter> {
        let mut writer = RecordWriter::from(Vec::new());
        writer.write_header(&self.parsed).map(|()| writer)
    }

    /// All but the genotypes.
    fn shared_fields(&self, record: &Record) -> io::Result<RecordBuf> {
        let contig = &self.header.contigs[record.contig as usize].0;
        let position = Position::MIN.checked_add(record.start as usize);
        let position = position.ok_or_else(|| beyond_bcf("a position is too large".into()))?;
        if record.alleles.len() > MOST_ALLELES {
            let (contig, most) = (Quoted::new(contig), Grouped(MOST_ALLELES as u64));
            return Err(beyond_bcf(format!("{contig} has over {most} alleles at {position}")));
        }
        let mut tags = TagValues(Vec::new());
        self.info.before_walks(record, &mut tags);
        if let [first, others @ ..] = info::walks(record) {
            tags.text(&AT, |text| {
                self.info.write_walk(first, text);
                for allele in others {
                    text.push(b',');
                    self.info.write_walk(allele, text);
                }
            });
        }
        self.info.after_walks(record, &mut tags);
        let tags = tags.0.into_iter().map(|(key, value)| Ok((key.to_owned(), Some(value?))));
        let alternatives = record.alleles[1..]
            .iter()
            .map(|allele| utf8(|text| allele.spell(self.header.sequences, text)).map(Some));
        Ok(RecordBuf::builder()
            .set_reference_sequence_name(utf8(|text| text.extend(contig))?)
            .set_variant_start(position)
            .set_ids([utf8(|text| self.info.write_id(record, text))?].into_iter().collect())
            .set_reference_bases(utf8(|text| record.alleles[0].spell(self.header.sequences, text))?)
            .set_alternate_bases(alternatives.collect::<io::Result<_>>()?)
            .set_quality_score(QUALITY.into())
            .set_info(tags.collect::<io::Result<_>>()?)
            .build())
    }
}

/// A record starts with its length, so it is a single part.
impl Encoder for Bcf<'_> {
    fn header(&self) -> io::Result<Vec<u8>> {
        Ok(self.writer()?.into_inner())
    }

    fn part_count(&self, _: &Record) -> usize {
        1
    }

    fn part_size(&self, record: &Record, _: usize) -> u64 {
        let alleles = record.alleles.iter().map(|allele| allele.length() + info::walk_size(allele));
        let genotypes = self.genotypes.as_ref().map_or(0, GenotypeEncoder::size);
        RECORD_BYTES + alleles.sum::<u64>() + genotypes
    }

    fn write_part(&self, record: &Record, _: usize, bytes: &mut Vec<u8>) -> io::Result<()> {
        let thread = rayon::current_thread_index().unwrap_or(0);
        let writer = &mut *locked(&self.writers[thread]);
        let writer = match writer {
            Some(writer) => writer,
            None => writer.insert(self.writer()?),
        };
        let (start, fields) = (bytes.len(), self.shared_fields(record)?);
        std::mem::swap(writer.get_mut(), bytes);
        let written = writer.write_variant_record(&self.parsed, &fields);
        std::mem::swap(writer.get_mut(), bytes);
        written?;
        match &self.genotypes {
            Some(genotypes) => genotypes.add_to_record(start, record, bytes),
            None => Ok(()),
        }
    }
}

fn beyond_bcf(problem: String) -> io::Error {
    io::Error::other(format!("{problem}, which BCF cannot hold; write VCF"))
}

fn utf8(write: impl FnOnce(&mut Vec<u8>)) -> io::Result<String> {
    let mut text = Vec::new();
    write(&mut text);
    String::from_utf8(text)
        .map_err(|_| beyond_bcf("a sample's or a segment's name is not UTF-8".into()))
}

/// Tags with their values, as noodles takes them.
struct TagValues(Vec<(&'static str, io::Result<Value>)>);

impl Values for TagValues {
    fn integer(&mut self, tag: &Tag, value: i64) {
        let small = i32::try_from(value).map_err(|_| beyond_bcf(format!("{} is {value}", tag.key)));
        self.0.push((tag.key, small.map(Value::Integer)));
    }

    fn integers(&mut self, tag: &Tag, values: &[u32]) {
        let values = values.iter().map(|&value| i32::try_from(value).ok());
        self.0.push((tag.key, Ok(Value::Array(Array::Integer(values.collect())))));
    }

    /// They are rounded as in the VCF, so that both formats pass the same filters.
    fn fractions(&mut self, tag: &Tag, counts: &[u32], all: u32) {
        let round = |&count| utf8(|text| write_fraction(count, all, text)).ok()?.parse().ok();
        self.0.push((tag.key, Ok(Value::Array(Array::Float(counts.iter().map(round).collect())))));
    }

    fn text(&mut self, tag: &Tag, write: impl FnOnce(&mut Vec<u8>)) {
        self.0.push((tag.key, utf8(write).map(Value::String)));
    }
}
