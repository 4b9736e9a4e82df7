//! The two ways in which text reaches a writer: a line at a time, or in parallel tasks.

use std::io::{self, Write};

use crate::support::in_order;

pub type Out<'a> = &'a mut (dyn Write + Send);

/// Writes the text of each task, in order.
pub fn write_in_order<T: Send>(
    out: Out,
    tasks: impl Iterator<Item = T> + Send,
    format: impl Fn(T, &mut Vec<u8>) + Sync,
) -> io::Result<()> {
    let make = |task, text: &mut Vec<u8>| {
        text.clear();
        format(task, text);
        Ok(())
    };
    in_order(tasks, &mut Vec::new(), make, |text| out.write_all(text))
}

/// Text that is made by one thread.
pub struct TextWriter<'a> {
    pub text: Vec<u8>,
    out: Out<'a>,
}

impl<'a> TextWriter<'a> {
    pub fn new(out: Out<'a>) -> Self {
        TextWriter { text: Vec::new(), out }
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
