//! Records as VCF, field for field as `vg deconstruct` writes them.
//!
//! The thread that makes some records also formats them, while they are in its cache. What would be too
//! much text for one thread waits for its turn, and is then shared out in whole parts of [`lines`].

mod fraction;
mod header;
mod index;
mod lines;
mod names;

use std::io::{self, Write};

pub use self::header::Header;
pub use self::index::{Index, IndexFormat};
pub use self::lines::End;
use self::lines::{Cut, Lines, Text};
pub use self::names::{contig, encoded_segments, encodes, encodes_contig};
use crate::support::{Context, in_order};
use crate::variants::{Record, Task, Tasks, VcfError};

/// Takes the text, in order.
pub trait Sink: Send {
    fn take(&mut self, text: &[u8], ends: &[End]) -> io::Result<()>;
}

impl<W: Write + Send> Sink for W {
    fn take(&mut self, text: &[u8], _: &[End]) -> io::Result<()> {
        self.write_all(text)
    }
}

/// What a task leaves: the text of its first records, and the others.
#[derive(Default)]
struct Draft<'a> {
    text: Text,
    rest: Vec<Record<'a>>,
}

/// Writes the header, and the records of the tasks.
pub fn write<'a>(
    header: &Header,
    tasks: Tasks<'a>,
    sink: &mut dyn Sink,
    refuse: &(dyn Fn(VcfError) -> io::Error + Sync),
    context: Context,
) -> io::Result<()> {
    let text = header.text();
    sink.take(&text, &[End { at: text.len(), place: None }])?;
    let (lines, mut spare) = (Lines::new(header), Vec::new());
    // The most text that one thread makes of its own records, and the size of a share of the others.
    let [own_bytes, share_bytes] = [context.chunk_bytes * 3 / 2, context.chunk_bytes / 4];
    let make = |task: Task<'a>, Draft { text, rest }: &mut Draft<'a>| {
        let mut records = task().map_err(refuse)?;
        let own = cuts(&lines, &records, own_bytes).next().map_or(0, |[record, _]| record);
        *rest = records.split_off(own);
        text.bytes.clear();
        text.bytes.reserve(own_bytes);
        lines.write(&records, [[0, 0], [own, 0]], text);
        Ok(())
    };
    let take = |Draft { text, rest }: &Draft| {
        sink.take(&text.bytes, &text.ends)?;
        let mut last = [0, 0];
        let shares =
            cuts(&lines, rest, share_bytes).map(|cut| [std::mem::replace(&mut last, cut), cut]);
        let format = |share, text: &mut Text| {
            lines.write(rest, share, text);
            Ok(())
        };
        in_order(shares, &mut spare, format, |text| sink.take(&text.bytes, &text.ends))
    };
    in_order(tasks, &mut Vec::new(), make, take)
}

/// Where each share ends. One has at most so many bytes, unless it is a single part.
fn cuts<'a>(lines: &'a Lines, records: &'a [Record], most: usize) -> impl Iterator<Item = Cut> {
    let parts = records.iter().enumerate().flat_map(|(index, record)| {
        lines.sizes(record).enumerate().map(move |(part, bytes)| ([index, part], bytes))
    });
    let mut size = 0u64;
    let inner = parts.filter_map(move |(cut, bytes)| {
        size = size.saturating_add(bytes);
        (size > most as u64).then(|| {
            size = bytes;
            cut
        })
    });
    inner.chain(records.last().map(|_| [records.len(), 0]))
}
