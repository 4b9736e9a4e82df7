//! Records as VCF, field for field as `vg deconstruct` writes them, or as BCF.
//!
//! The thread that makes some records also encodes and compresses them, while they are in its cache. What
//! would be too many bytes for one thread waits for its turn, and is then shared out. Neither a task nor a
//! share depends on the number of threads, so the blocks of a compressed file do not.

mod bcf;
mod encoder;
mod fraction;
mod header;
mod index;
mod info;
mod lines;
mod names;
mod tags;

use std::io;

use self::bcf::Bcf;
use self::encoder::{Encoded, Encoder, share_ends};
pub use self::header::Header;
pub use self::index::{IndexFormat, VcfIndex};
use self::lines::VcfLines;
pub use self::names::{contig, encoded_segments, encodes, encodes_contig, value};
use super::bgzip::{self, BgzipLevel};
use super::text::Out;
use crate::support::{Context, in_order};
use crate::variants::{Record, Task, Tasks, VcfError};

#[derive(Clone, Copy)]
pub enum VcfEncoding {
    Vcf,
    BgzipVcf(BgzipLevel),
    Bcf(BgzipLevel),
}

/// A file that takes a header and records.
pub struct VcfWriter<'a> {
    pub encoding: VcfEncoding,
    pub out: Out<'a>,
    /// It is told where each record is, if the file is compressed.
    pub index: Option<&'a mut VcfIndex>,
}

/// What a task leaves: the bytes of its first records, and the others.
#[derive(Default)]
struct TaskOutput {
    first: Encoded,
    rest: Vec<Record>,
}

/// Words a task's failure.
type Explain<'a> = &'a (dyn Fn(VcfError) -> io::Error + Sync);

impl VcfWriter<'_> {
    /// Writes the whole file.
    pub fn write(
        self,
        header: &Header,
        tasks: Tasks,
        explain: Explain,
        context: Context,
    ) -> io::Result<()> {
        match self.encoding {
            VcfEncoding::Bcf(_) => self.encode(&Bcf::new(header)?, tasks, explain, context),
            _ => self.encode(&VcfLines::new(header), tasks, explain, context),
        }
    }

    fn encode<'a>(
        mut self,
        encoder: &impl Encoder,
        tasks: Tasks<'a>,
        explain: Explain,
        context: Context,
    ) -> io::Result<()> {
        let level = match self.encoding {
            VcfEncoding::Vcf => None,
            VcfEncoding::BgzipVcf(level) | VcfEncoding::Bcf(level) => Some(level),
        };
        self.put(&Encoded::of_header(encoder.header()?, level)?)?;

        // The most bytes that one thread makes of its own records, and the size of a share of the others.
        let [own_bytes, share_bytes] = [context.chunk_bytes * 3 / 2, context.chunk_bytes / 4];
        let make = |task: Task<'a>, TaskOutput { first, rest }: &mut TaskOutput| {
            let mut records = task().map_err(explain)?;
            let own =
                share_ends(encoder, &records, own_bytes).next().map_or(0, |[record, _]| record);
            *rest = records.split_off(own);
            first.reserve(own_bytes);
            first.fill(encoder, &records, [[0, 0], [own, 0]], level)
        };
        let mut spare = Vec::new();
        let take = |TaskOutput { first, rest }: &TaskOutput| {
            self.put(first)?;
            let mut last = [0, 0];
            let shares = share_ends(encoder, rest, share_bytes)
                .map(|cut| [std::mem::replace(&mut last, cut), cut]);
            let fill = |share, encoded: &mut Encoded| encoded.fill(encoder, rest, share, level);
            in_order(shares, &mut spare, fill, |encoded| self.put(encoded))
        };
        in_order(tasks, &mut Vec::new(), make, take)?;
        if level.is_some() { bgzip::write_end(self.out) } else { Ok(()) }
    }

    fn put(&mut self, encoded: &Encoded) -> io::Result<()> {
        let Some(blocks) = &encoded.blocks else { return self.out.write_all(&encoded.bytes) };
        if let Some(index) = &mut self.index {
            index.add(&encoded.ends, blocks)?;
        }
        self.out.write_all(blocks.bytes())
    }
}
