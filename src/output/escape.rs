//! Keeps names plain text in formats that give some characters a meaning. In those that must be
//! UTF-8, other bytes become U+FFFD.

use std::fmt::{self, Write};

/// Makes a JSON string of what `write` appends.
pub fn json(out: &mut Vec<u8>, write: impl FnOnce(&mut Vec<u8>)) {
    let start = out.len();
    out.push(b'"');
    write(out);
    if out[start + 1..].iter().all(|byte| matches!(byte, b' '..=b'~') && !b"\"\\".contains(byte)) {
        out.push(b'"');
    } else {
        let text = serde_json::Value::from(String::from_utf8_lossy(&out[start + 1..])).to_string();
        out.truncate(start);
        out.extend_from_slice(text.as_bytes());
    }
}

/// Text for a quoted Graphviz label, where `\N` and `&lt;` would otherwise stand for something.
pub fn dot(name: &[u8]) -> String {
    for_graphviz(name).replace('"', "\\\"")
}

/// Text for a Graphviz label that is a table.
pub fn html(name: &[u8]) -> String {
    for_graphviz(name).replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// Text for XML or HTML, also in an attribute. XML has no way to write a control character.
pub struct Markup<'a>(pub &'a str);

impl fmt::Display for Markup<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\'' => f.write_str("&#39;"),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => f.write_char('\u{fffd}'),
            _ => f.write_char(character),
        })
    }
}

fn for_graphviz(name: &[u8]) -> String {
    let text = String::from_utf8_lossy(name).replace(char::is_control, "\u{fffd}");
    text.replace('\\', "\\\\").replace('&', "&amp;")
}
