//! The two ways in which text reaches a writer: a line at a time, or in parallel pieces.

use std::io::{self, Write};

use rayon::prelude::*;

pub type Out<'a> = &'a mut (dyn Write + Send);

/// Writes the text of each task, in order.
pub fn write_in_order(
    out: Out,
    tasks: usize,
    format: impl Fn(usize, &mut Vec<u8>) + Sync,
) -> io::Result<()> {
    let make = |task, text: &mut Vec<u8>| {
        text.clear();
        format(task, text);
        Ok(())
    };
    in_order(tasks, &mut Vec::new(), make, |text| out.write_all(text))
}

/// Has each task `make` its result in the room of an earlier one, and shows them to `take` in order.
/// `spare` keeps the rooms for a later call. One wave of tasks is made while the last is taken.
pub fn in_order<T: Default + Send + Sync>(
    tasks: usize,
    spare: &mut Vec<T>,
    make: impl Fn(usize, &mut T) -> io::Result<()> + Sync,
    mut take: impl FnMut(&T) -> io::Result<()> + Send,
) -> io::Result<()> {
    let wave = 4 * rayon::current_num_threads();
    let (mut ready, mut next) = (Vec::new(), Vec::new());
    for first in (0..tasks + wave).step_by(wave) {
        next.resize_with(tasks.saturating_sub(first).min(wave), || spare.pop().unwrap_or_default());
        let fill = || {
            next.par_iter_mut().enumerate().with_max_len(1).try_for_each(|(i, room)| {
                // Neighbouring buffers' lengths share a cache line, so each grows on the stack.
                let mut made = std::mem::take(room);
                make(first + i, &mut made).map(|()| *room = made)
            })
        };
        let (taken, filled) = rayon::join(|| ready.iter().try_for_each(&mut take), fill);
        taken.and(filled)?;
        spare.append(&mut ready);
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
