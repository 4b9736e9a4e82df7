//! An excerpt as GFA 1.0, valid by itself.

use std::io;

use hashbrown::HashSet;

use super::text::{Out, Stream};
use crate::excerpt::Excerpt;
use crate::graph::{Lengths, Names, Side};
use crate::input::{LinkText, Texts};
use crate::paths::Piece;

pub struct Gfa<'a> {
    pub excerpt: &'a Excerpt,
    pub names: &'a Names,
    pub lengths: &'a Lengths,
    pub texts: &'a Texts,
    pub paths: &'a [Piece],
    pub reference_sample: Option<&'a [u8]>,
}

impl Gfa<'_> {
    pub fn write(&self, out: Out) -> io::Result<()> {
        let mut stream = Stream::new(out);
        stream.put("H\tVN:Z:1.0");
        if let Some(sample) = self.reference_sample {
            stream.put("\tRS:Z:").put(sample);
        }
        stream.end_line()?;
        self.write_segments(&mut stream)?;
        self.write_links(&mut stream)?;
        self.write_paths(&mut stream)?;
        stream.finish()
    }

    fn write_segments(&self, stream: &mut Stream) -> io::Result<()> {
        for &segment in &self.excerpt.segments {
            let text = self.texts.segments.get(&segment);
            let sequence = text.and_then(|text| text.sequence.as_deref());
            let tags = text.map_or(&[][..], |text| &text.tags);
            self.names.write(segment, &mut stream.put("S\t").text);
            stream.put("\t").put(sequence.unwrap_or(b"*"));
            let shows_length = sequence.is_some() || tags.iter().any(|tag| tag.starts_with(b"LN:"));
            if let Some(bases) = self.lengths.of(segment).known().filter(|_| !shows_length) {
                stream.put(format!("\tLN:i:{bases}"));
            }
            tags.iter().for_each(|tag| _ = stream.put("\t").put(tag));
            stream.end_line()?;
        }
        Ok(())
    }

    fn write_links(&self, stream: &mut Stream) -> io::Result<()> {
        for link in &self.excerpt.links {
            let bare = LinkText { sides: link.sides(), overlap: b"0M".into(), tags: Vec::new() };
            let LinkText { sides: [from, to], overlap, tags } =
                self.texts.links.get(link).unwrap_or(&bare);
            stream.put("L");
            for step in [*from, to.opposite()] {
                self.names.write(step.segment(), &mut stream.put("\t").text);
                stream.put([b'\t', step.sign().byte()]);
            }
            [overlap].into_iter().chain(tags).for_each(|field| _ = stream.put("\t").put(field));
            stream.end_line()?;
        }
        Ok(())
    }

    /// A piece is named for its range, so that the excerpt has the coordinates of the whole.
    fn write_paths(&self, stream: &mut Stream) -> io::Result<()> {
        let name_of = |&segment| {
            let mut name = Vec::new();
            self.names.write(segment, &mut name);
            name
        };
        let mut taken: HashSet<Vec<u8>> = self.excerpt.segments.iter().map(name_of).collect();
        for (number, Piece { name, start, steps }) in self.paths.iter().enumerate() {
            let end = (*start + self.lengths.of_walk(steps)).known();
            let range = end.map(|end| format!(":{}-{end}", start.0)).unwrap_or_default();
            let mut name = name.clone();
            while !taken.insert([&name, range.as_bytes()].concat()) {
                name.extend(format!("#piece{number}").bytes());
            }
            stream.put("P\t").put(name).put(range);
            let mut write =
                |before, &step: &Side| self.names.write_side(step, &mut stream.put(before).text);
            steps
                .iter()
                .enumerate()
                .for_each(|(i, step)| write(if i == 0 { "\t" } else { "," }, step));
            stream.put("\t*").end_line()?;
        }
        Ok(())
    }
}
