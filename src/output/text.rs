//! The two ways in which text reaches a writer: a line at a time, or in parallel pieces.

use std::io::{self, Write};

use rayon::prelude::*;

pub type Out<'a> = &'a mut (dyn Write + Send);

/// Writes the text of each task, in order. One wave of tasks is formatted while the last is written.
pub fn write_in_order(
    out: Out,
    tasks: usize,
    format: impl Fn(usize, &mut Vec<u8>) + Sync,
) -> io::Result<()> {
    let wave = 4 * rayon::current_num_threads();
    let (mut ready, mut next) = (vec![Vec::new(); wave], vec![Vec::new(); wave]);
    for first in (0..tasks + wave).step_by(wave) {
        let write = || ready.iter().try_for_each(|text: &Vec<u8>| out.write_all(text));
        let fill = || {
            next.par_iter_mut().enumerate().with_max_len(1).for_each(|(i, buffer)| {
                // Neighbouring buffers' lengths share a cache line, so each grows on the stack.
                let mut text = std::mem::take(buffer);
                text.clear();
                if first + i < tasks {
                    format(first + i, &mut text);
                }
                *buffer = text;
            });
        };
        rayon::join(write, fill).0?;
        std::mem::swap(&mut ready, &mut next);
    }
    Ok(())
}

/// Text that is made by one thread.
pub struct Stream<'a> {
    pub text: Vec<u8>,
    out: Out<'a>,
}

impl<'a> Stream<'a> {
    pub fn new(out: Out<'a>) -> Self {
        Stream { text: Vec::new(), out }
    }

    pub fn put(&mut self, text: impl AsRef<[u8]>) -> &mut Self {
        self.text.extend_from_slice(text.as_ref());
        self
    }

    pub fn end_line(&mut self) -> io::Result<()> {
        self.text.push(b'\n');
        if self.text.len() >= 1 << 16 {
            self.out.write_all(&self.text)?;
            self.text.clear();
        }
        Ok(())
    }

    pub fn finish(self) -> io::Result<()> {
        self.out.write_all(&self.text)
    }
}
