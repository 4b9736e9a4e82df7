//! The `.graph` format: a line `n m`, then `m` lines `u v`, each an arc that joins `u+` and `v-`.

use super::collect::{Collector, Keys};
use super::error::{Failure, Problem};
use super::notice::{Notice, Oddity};
use super::resolve::{Unresolved, resolve};
use super::text::{Fields, Line, Lines, LongLines, Scan, number};
use super::{Loaded, bytes::Content};
use crate::graph::{Pattern, Sign};
use crate::support::Context;

/// The fields of a line that is neither blank nor a comment.
fn fields(line: Line) -> Option<Fields> {
    let fields = Fields::new(line.text());
    (!fields.rest().is_empty() && !fields.rest().starts_with(b"# ")).then_some(fields)
}

/// How many arcs the first line promises, if it is two numbers.
pub fn promised_arcs(head: &[u8]) -> Option<u64> {
    let mut first = Lines::new(head, 0).find_map(fields)?;
    let (_, arcs) = (number(first.next()?)?, number(first.next()?)?);
    first.next().is_none().then_some(arcs)
}

pub fn read(content: Content, context: Context) -> Result<Loaded, Failure> {
    let mut head = Lines::new(&content.head, 0).filter_map(|line| Some((line, fields(line)?)));
    let (header, _) = head.next().ok_or(Problem::Empty)?;
    let promised = promised_arcs(&content.head).ok_or_else(|| {
        let expected = "the numbers of vertices and arcs, as in '4 5'";
        Failure::Invalid(
            Some(header.place.line),
            Problem::bad_field("the first line", header.text(), expected),
        )
    })?;
    let first_name = head.next().and_then(|(_, mut fields)| fields.next());
    let keys = Keys::new(first_name.map_or_else(Pattern::plain, Pattern::of));

    // The first chunk is made to hold the first line, so that it is known by its place.
    let context = Context {
        chunk_bytes: context
            .chunk_bytes
            .max(content.head.len() - header.onward.len() + header.text().len() + 2),
        ..context
    };
    let scan = Scan { long_lines: LongLines::StartOnly, context };
    let (collectors, lines) = scan.run(content.body, |collector: &mut Collector, lines| {
        collector.collect(&keys, lines.place().chunk, |batch| {
            lines.filter(|line| line.place != header.place).try_for_each(|line| {
                match fields(line) {
                    Some(fields) => batch.add_named_link(arc(fields)?, line.place),
                    None => Ok(()),
                }
            })
        })
    })?;

    let found = collectors.iter().map(|collector| collector.links.len() as u64).sum();
    if found < promised {
        return Err(Problem::ArcCount { promised, found }.into());
    }
    let unresolved =
        Unresolved { keys, collectors, lines, directed: false, defines_segments: false };
    let mut loaded = resolve(unresolved, context)?;
    let extra =
        Notice { oddity: Oddity::ExtraArc, count: found - promised, line: None, name: None };
    loaded.notices.extend((extra.count > 0).then_some(extra));
    Ok(Loaded { is_directed: true, ..loaded })
}

fn arc(mut fields: Fields<'_>) -> Result<[(&[u8], Sign); 2], Problem> {
    const EXPECTED: &str = "two names, as in '1 2'";
    let arc = [(fields.require(EXPECTED)?, Sign::Plus), (fields.require(EXPECTED)?, Sign::Minus)];
    match fields.next() {
        Some(third) => Err(Problem::bad_field("a third field", third, "only two names")),
        None => Ok(arc),
    }
}
