//! The `.graph` format: a line `n m`, then `m` lines `u v`, each an arc that joins `u+` and `v-`.

use super::bytes::Content;
use super::error::{Failure, Problem};
use super::format::Loaded;
use super::naming::Named;
use super::notice::{Notice, NoticeKind};
use super::text::{Fields, Line, Lines, Need};
use crate::graph::{Pattern, Sign};
use crate::support::{Context, number};

/// The fields of a line that is neither blank nor a comment. A name may start with `#` too, so a line
/// that looks like an arc is one.
fn fields(line: Line) -> Option<Fields> {
    let fields = Fields::new(line.text());
    let is_comment =
        fields.rest().starts_with(b"# ") || fields.rest().starts_with(b"#") && fields.count() != 2;
    (!fields.rest().is_empty() && !is_comment).then_some(fields)
}

/// The lines of the head, from the first that is no comment.
fn head_lines(head: &[u8]) -> impl Iterator<Item = (Line<'_>, Fields<'_>)> {
    let lines = Lines::new(head).filter_map(|line| Some((line, fields(line)?)));
    lines.skip_while(|(_, fields)| fields.rest().starts_with(b"#"))
}

/// How many vertices and arcs the first line promises, if it is two numbers.
pub fn promises(head: &[u8]) -> Option<[u64; 2]> {
    let (_, mut first) = head_lines(head).next()?;
    let counts = [number(first.next()?)?, number(first.next()?)?];
    first.next().is_none().then_some(counts)
}

pub fn read(content: Content, context: Context) -> Result<Loaded, Failure> {
    let mut head = head_lines(&content.head);
    let (header, _) = head.next().ok_or(Problem::Empty)?;
    let [vertices, promised] = promises(&content.head).ok_or_else(|| {
        let expected = "the numbers of vertices and arcs, as in '4 5'";
        Problem::bad_field("the first line", header.text(), expected).on_line(header.number)
    })?;
    let first_name = head.next().and_then(|(_, mut fields)| fields.next());
    let pattern = first_name.map_or_else(Pattern::plain, Pattern::of);

    let header_start = (content.head.len() - header.onward.len()) as u64;
    let named =
        Named::<()>::read(content.body, &|_| Need::Names, pattern, context, |lines, out| {
            while let Some(line) = lines.next() {
                if let Some(fields) =
                    fields(line).filter(|_| lines.span_of(line).start > header_start)
                {
                    out.add_named_link(arc(fields)?, line.number)?;
                }
            }
            Ok(())
        })?;

    let found = named.link_count() as u64;
    if found < promised {
        return Err(Problem::ArcCount { promised, found }.into());
    }
    let names = (named.names.len() as u64).saturating_sub(vertices);
    let extras = [(NoticeKind::ExtraArc, found - promised), (NoticeKind::ExtraVertex, names)];
    let extras = extras.map(|(kind, count)| Notice { kind, count, line: None, name: None });
    // No line of this format defines a vertex, so none is undefined.
    let notices = extras.into_iter().filter(|extra| extra.count > 0).collect();
    Ok(Loaded { is_directed: true, notices, ..named.into_graph(false)? })
}

fn arc(mut fields: Fields<'_>) -> Result<[(&[u8], Sign); 2], Problem> {
    const EXPECTED: &str = "two names, as in '1 2'";
    let arc = [(fields.require(EXPECTED)?, Sign::Plus), (fields.require(EXPECTED)?, Sign::Minus)];
    match fields.next() {
        Some(third) => Err(Problem::bad_field("a third field", third, "only two names")),
        None => Ok(arc),
    }
}
