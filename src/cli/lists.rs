//! The lists of names that options take, as an editor or a spreadsheet saves them.

use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context as _, Result, bail, ensure};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::support::{Quoted, counted};

/// A name a line.
pub fn read_samples(file: &Path) -> Result<Vec<String>> {
    let rows = read(file, "one sample's name")?;
    let mut first_lines = HashMap::new();
    for ListRow { line, names: [name] } in &rows {
        if let Some(first) = first_lines.insert(name, line) {
            bail!("{}:{line}: {} is on line {first} too", file.display(), quoted(name));
        }
    }
    Ok(rows.into_iter().map(|ListRow { names: [name], .. }| name).collect())
}

/// A path's name and its new one a line.
pub fn read_new_names(file: &Path) -> Result<BTreeMap<Vec<u8>, Vec<u8>>> {
    let rows = read(file, "a path's name and its new one")?;
    let mut earlier = HashMap::new();
    for ListRow { line, names: [old, new] } in &rows {
        let (first, other) = *earlier.entry(old).or_insert((line, new));
        ensure!(
            other == new,
            "{}:{line}: {} has another new name on line {first}",
            file.display(),
            quoted(old)
        );
    }
    Ok(rows.into_iter().map(|row| row.names.map(String::into_bytes).into()).collect())
}

/// A line that is not blank, with its number.
struct ListLine {
    number: usize,
    text: String,
}

#[derive(PartialEq)]
struct ListRow<const N: usize> {
    line: usize,
    names: [String; N],
}

/// The number of a line, and what is wrong with it.
type BadLine = (usize, String);

fn read<const N: usize>(file: &Path, expected: &str) -> Result<Vec<ListRow<N>>> {
    let mut decoder = DecodeReaderBytesBuilder::new();
    let (decoder, mut bytes) = (decoder.utf8_passthru(true).strip_bom(true), Vec::new());
    File::open(file)
        .and_then(|file| decoder.build(file).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {}", file.display()))?;
    match lines(&bytes).and_then(|lines| rows(&lines, expected)) {
        Ok(rows) if rows.is_empty() => bail!("{}: the list is empty", file.display()),
        Ok(rows) => Ok(rows),
        Err((line, problem)) => bail!("{}:{line}: {problem}", file.display()),
    }
}

fn lines(bytes: &[u8]) -> Result<Vec<ListLine>, BadLine> {
    let text = String::from_utf8_lossy(bytes).replace("\r\n", "\n");
    let mut lines = Vec::new();
    for (number, line) in (1..).zip(text.split(['\n', '\r'])) {
        let line = line.trim_matches(is_blank);
        if line.contains(|c: char| c == char::REPLACEMENT_CHARACTER || c.is_control() && c != '\t')
        {
            return Err((number, "this is not UTF-8 text; save the list as CSV in UTF-8".into()));
        }
        // A name may start with '#', and a comment has a blank after it. Excel may name its separator.
        let is_comment = line.split(is_blank).next() == Some("#");
        let names_separator = number == 1 && line.starts_with("sep=");
        if !line.is_empty() && !is_comment && !names_separator {
            lines.push(ListLine { number, text: line.to_owned() });
        }
    }
    Ok(lines)
}

/// Tabs separate the cells if there are any. Otherwise commas or semicolons do, or else spaces.
fn rows<const N: usize>(lines: &[ListLine], expected: &str) -> Result<Vec<ListRow<N>>, BadLine> {
    let is_used = |separator| cells(lines, separator).iter().any(|row| row.len() > 1);
    let split_at = |separator| {
        let all = lines.iter().zip(cells(lines, separator));
        all.filter_map(|(line, cells)| row(line, &cells, expected).transpose()).collect()
    };
    match [b'\t', b',', b';'].map(is_used) {
        [false, true, true] => match [b',', b';'].map(split_at) {
            [Ok::<Vec<_>, BadLine>(one), Ok(other)] if one != other => {
                let differing = one.iter().zip(&other).find(|(one, other)| one != other);
                let line = differing.map_or(lines[0].number, |(row, _)| row.line);
                Err((line, "either commas or semicolons may separate the names; use tabs".into()))
            }
            [Ok(rows), _] | [_, Ok(rows)] => Ok(rows),
            [Err(one), Err(other)] => Err(one.max(other)),
        },
        [false, true, false] => split_at(b','),
        [false, false, true] => split_at(b';'),
        [false, false, false] if N > 1 => split_at(b' '),
        _ => split_at(b'\t'),
    }
}

/// The cells of each line. A quote that is not closed joins its line to the next ones.
fn cells(lines: &[ListLine], separator: u8) -> Vec<csv::StringRecord> {
    let text: String = lines.iter().flat_map(|line| [&line.text, "\n"]).collect();
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(separator);
    let records = builder.from_reader(text.as_bytes()).into_records();
    records.map(|record| record.expect("the text is in memory, and is UTF-8")).collect()
}

/// Empty cells count for nothing, so a line of them is no row.
fn row<const N: usize>(
    line: &ListLine,
    cells: &csv::StringRecord,
    expected: &str,
) -> Result<Option<ListRow<N>>, BadLine> {
    let refuse = |problem: &str| {
        let problem = format!("{} {problem}, expected {expected}", quoted(&line.text));
        (line.number, problem)
    };
    let names = cells.iter().map(|cell| unquoted(cell.trim_matches(is_blank)));
    let names: Vec<String> = names.filter(|name| !name.is_empty()).map(String::from).collect();
    if cells.as_slice().contains('\n') || names.iter().any(|name| name.contains(['"', '\t'])) {
        return Err(refuse("has a quote or a tab out of place"));
    }
    let count = names.len() as u64;
    match names.try_into() {
        Ok(names) => Ok(Some(ListRow { line: line.number, names })),
        Err(_) if count == 0 => Ok(None),
        Err(_) => Err(refuse(&format!("holds {}", counted(count, "name")))),
    }
}

/// CSV takes quotes only right after the separator, and knows no curly ones.
fn unquoted(cell: &str) -> &str {
    let inside = cell.strip_prefix(['"', '“']).and_then(|rest| rest.strip_suffix(['"', '”']));
    inside.unwrap_or(cell)
}

/// The two others have no width, and come with joined files and pasted text.
fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}')
}

fn quoted(name: &str) -> Quoted {
    Quoted::new(name.as_bytes())
}
