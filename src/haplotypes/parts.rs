//! A walk's parts one by one, for a reader that passes over some child sites.

use std::io;

use super::Walks;
use crate::graph::Side;

#[derive(Clone, Copy)]
pub enum Part {
    Step(Side),
    Jump,
    /// A walk through the site that the last step has entered.
    Child {
        entry: Side,
        number: u32,
    },
}

/// How to go on after a [`Part`].
pub enum Next {
    On,
    /// Without the parts of this child.
    Past,
    Stop,
}

impl Walks {
    /// Shows `visit` what lies between the ends of a walk, as taken from `entry`.
    #[inline]
    pub fn parts(
        &self,
        entry: Side,
        number: u32,
        mut visit: impl FnMut(Part) -> Next,
    ) -> io::Result<()> {
        let (mut last, mut waiting) = (entry, Vec::new());
        self.unfold(entry, number, &mut waiting)?;
        while let Some(symbol) = waiting.pop() {
            let child = symbol.as_walk().map(|number| Part::Child { entry: last, number });
            let part = symbol.as_step().map(Part::Step).or(child).unwrap_or(Part::Jump);
            match (part, visit(part)) {
                (_, Next::Stop) => break,
                (Part::Step(step), _) => last = step,
                (Part::Child { entry, number }, Next::On) => {
                    self.unfold(entry, number, &mut waiting)?
                }
                _ => {}
            }
        }
        Ok(())
    }
}
