//! Line numbers that never fall, for warnings that can only be given at the end.

use std::ops::Range;

/// Only where a line does not follow the one before is anything stored, and then mostly two bytes.
#[derive(Default)]
pub struct LineLog {
    /// How many lines in a row are logged, and how many after them are not. Two zeros go back
    /// by one line, for a line with several records.
    runs: Vec<[u8; 2]>,
    /// The run that is not yet in `runs`.
    open: Range<u64>,
}

impl LineLog {
    #[inline(always)]
    pub fn push(&mut self, line: u64) {
        if line != self.open.end {
            let counts = [self.open.end - self.open.start, line.wrapping_sub(self.open.end)];
            match counts.map(u8::try_from) {
                [Ok(logged), Ok(others)] => self.runs.push([logged, others]),
                _ => self.end_long_run(line),
            }
            self.open = line..line;
        }
        self.open.end += 1;
    }

    fn end_long_run(&mut self, line: u64) {
        let mut counts = [self.open.end - self.open.start, line.saturating_sub(self.open.end)];
        while counts != [0, 0] {
            let logged = counts[0].min(255);
            let others = if counts[0] > logged { 0 } else { counts[1].min(255) };
            self.runs.push([logged as u8, others as u8]);
            counts = [counts[0] - logged, counts[1] - others];
        }
        self.runs.extend((line < self.open.end).then_some([0, 0]));
    }

    /// The line of the record with this index.
    pub fn line(&self, index: usize) -> u64 {
        let (mut line, mut left) = (0, index as u64);
        for [logged, others] in self.runs.iter().map(|run| run.map(u64::from)) {
            if left < logged {
                break;
            }
            (line, left) =
                (line + logged + others - u64::from(logged + others == 0), left - logged);
        }
        line + left
    }
}
