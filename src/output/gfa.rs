//! An excerpt as GFA 1, valid by itself.

use std::collections::BTreeSet;
use std::io;

use itertools::Itertools;

use super::text::{Out, TextWriter};
use crate::graph::paths::{Junction, PathName, Subpath};
use crate::graph::{Link, Names, Side};
use crate::input::{LinkText, Texts};
use crate::support::Quoted;
use crate::view::excerpt::{Excerpt, PathNames};

pub struct ExcerptGfa<'a> {
    pub excerpt: &'a Excerpt<'a>,
    pub texts: Texts,
    pub named: PathNames,
}

impl ExcerptGfa<'_> {
    pub fn write(&self, out: Out) -> io::Result<()> {
        let (mut stream, jumps) = (TextWriter::new(out), self.jumps());
        stream.put(if !jumps.is_empty() {
            "H\tVN:Z:1.2"
        } else if self.named.paths.iter().any(|(name, _)| name.is_of_walk()) {
            "H\tVN:Z:1.1"
        } else {
            "H\tVN:Z:1.0"
        });
        if let Some(sample) = &self.named.sample {
            stream.put("\tRS:Z:").put(sample);
        }
        stream.end_line()?;
        self.write_marks(&mut stream)?;
        self.write_segments(&mut stream)?;
        self.write_links(&mut stream)?;
        for link in jumps {
            self.write_sides("J", link.sides(), &mut stream);
            stream.put("\t*").end_line()?;
        }
        self.write_paths(&mut stream)?;
        stream.finish()
    }

    fn names(&self) -> &Names {
        self.excerpt.whole.graph.names()
    }

    fn overlap(&self, from: Side, to: Side) -> u32 {
        self.excerpt.whole.lengths.overlap(from, to)
    }

    /// Their distances are left to the paths, which may differ in them.
    fn jumps(&self) -> BTreeSet<Link> {
        let all = self.named.paths.iter().flat_map(|(_, Subpath { steps, junctions, .. })| {
            let jumps = junctions.iter().filter(|(_, kind)| matches!(kind, Junction::Jump(_)));
            jumps.map(|&(at, _)| Link::new(steps[at - 1], steps[at].opposite()))
        });
        all.collect()
    }

    /// A line can have each tag only once.
    fn write_marks(&self, stream: &mut TextWriter) -> io::Result<()> {
        let PathNames { paths, misplaced, marked, .. } = &self.named;
        if marked.as_ref().is_some_and(Vec::is_empty) {
            stream.put("H\trp:Z:*").end_line()?;
        }
        for &path in marked.iter().flatten() {
            stream.put("H\trp:Z:").put(paths[path].0.written()).end_line()?;
        }
        for (written, Subpath { name, start, .. }) in misplaced.iter().map(|&path| &paths[path]) {
            let start = start.known().map_or("*".into(), |start| start.to_string());
            stream.put("H\tpl:Z:").put(written.written());
            stream.put(format!(" {start} ")).put(name).end_line()?;
        }
        Ok(())
    }

    fn write_segments(&self, stream: &mut TextWriter) -> io::Result<()> {
        for &segment in &self.excerpt.segments {
            let text = self.texts.segments.get(&segment);
            let sequence = text.and_then(|text| text.sequence.as_deref());
            let tags = text.map_or(&[][..], |text| &text.tags);
            self.names().write(segment, &mut stream.put("S\t").text);
            stream.put("\t").put(sequence.unwrap_or(b"*"));
            let shows_length = sequence.is_some() || tags.iter().any(|tag| tag.starts_with(b"LN:"));
            if let Some(bases) =
                self.excerpt.whole.lengths.of(segment).known().filter(|_| !shows_length)
            {
                stream.put(format!("\tLN:i:{bases}"));
            }
            for tag in tags {
                match tag.strip_prefix(b"SN:Z:").and_then(|name| self.named.renamed.get(name)) {
                    Some(name) => stream.put("\tSN:Z:").put(name),
                    None => stream.put("\t").put(tag),
                };
            }
            stream.end_line()?;
        }
        Ok(())
    }

    fn write_sides(&self, kind: &str, [from, to]: [Side; 2], stream: &mut TextWriter) {
        stream.put(kind);
        for step in [from, to.opposite()] {
            self.names().write(step.segment(), &mut stream.put("\t").text);
            stream.put([b'\t', step.sign().byte()]);
        }
    }

    fn write_links(&self, stream: &mut TextWriter) -> io::Result<()> {
        for link in &self.excerpt.links {
            if let Some(LinkText { sides, overlap, tags }) = self.texts.links.get(link) {
                self.write_sides("L", *sides, stream);
                [overlap].into_iter().chain(tags).for_each(|field| _ = stream.put("\t").put(field));
            } else {
                let [from, to] = link.sides();
                self.write_sides("L", [from, to], stream);
                stream.put(format!("\t{}M", self.overlap(from, to)));
            }
            stream.end_line()?;
        }
        Ok(())
    }

    fn write_paths(&self, stream: &mut TextWriter) -> io::Result<()> {
        for (name, subpath) in &self.named.paths {
            match name.is_of_walk() {
                true => self.write_walk(name, subpath, stream)?,
                false => self.write_path(name, subpath, stream),
            }
            stream.put(if subpath.is_circular { "\tTP:Z:circular" } else { "" }).end_line()?;
        }
        Ok(())
    }

    fn write_path(&self, name: &PathName, subpath: &Subpath, stream: &mut TextWriter) {
        let steps = &subpath.steps;
        stream.put("P\t").put(name.written());
        for (at, &step) in steps.iter().enumerate() {
            stream.put(match subpath.junction(at) {
                _ if at == 0 => "\t",
                Some(Junction::Jump(_)) => ";",
                _ => ",",
            });
            self.names().write_side(step, &mut stream.text);
        }
        let junction = |at: usize| match subpath.junction(at) {
            Some(Junction::Jump(bases)) => format!("{bases}J"),
            Some(Junction::Overlap(bases)) => format!("{bases}M"),
            None => format!("{}M", self.overlap(steps[at - 1], steps[at].opposite())),
        };
        match subpath.junctions[..] {
            [] => stream.put("\t*"),
            _ => stream.put("\t").put((1..steps.len()).map(junction).join(",")),
        };
    }

    /// For a path through a segment whose name no `P` line can hold.
    fn write_walk(
        &self,
        name: &PathName,
        subpath: &Subpath,
        stream: &mut TextWriter,
    ) -> io::Result<()> {
        stream.put("W");
        for field in name.written().splitn(3, |&byte| byte == b'#') {
            stream.put("\t").put(field);
        }
        stream.put("\t0\t*\t");
        for &step in &subpath.steps {
            let segment = self.excerpt.whole.graph.name(step.segment());
            if segment.iter().any(|byte| b"<> ".contains(byte)) {
                return Err(io::Error::other(format!(
                    "neither a P line nor a W line can hold the names of the segments of {}, such \
                     as {}; --exclude-prefix leaves the path out",
                    Quoted::new(&subpath.name),
                    Quoted::new(&segment)
                )));
            }
            self.names().write_step(step, &mut stream.text);
        }
        Ok(())
    }
}
