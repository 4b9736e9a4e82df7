//! Names from the file, as the page shows them and as a shell takes them.

use crate::output::svg::shortened;

const LONGEST_NAME: usize = 120;

/// With `\xff` for a byte that is no UTF-8, so that different names stay different.
pub fn text(bytes: &[u8]) -> String {
    let chunks = bytes.utf8_chunks();
    chunks.map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii())).collect()
}

pub fn name(bytes: &[u8]) -> String {
    shortened(&text(bytes), LONGEST_NAME)
}

/// A contig's name in a command. One that is too long for the page is left for the reader to fill in.
pub fn argument(name: &[u8]) -> String {
    if name.len() <= LONGEST_NAME { quoted(name) } else { "CONTIG".into() }
}

/// One word of a command, whatever it holds.
pub fn quoted(word: &[u8]) -> String {
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_./:,+".contains(byte);
    match str::from_utf8(word) {
        Ok(text) if !word.is_empty() && word.iter().all(is_plain) => text.into(),
        Ok(text) if !text.contains(char::is_control) => {
            format!("'{}'", text.replace('\'', r"'\''"))
        }
        _ => format!("$'{}'", word.escape_ascii()),
    }
}
