//! Keeps names plain text in formats that give some characters a meaning. In those that must be
//! UTF-8, other bytes become U+FFFD.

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

fn for_graphviz(name: &[u8]) -> String {
    let text = String::from_utf8_lossy(name).replace(char::is_control, "\u{fffd}");
    text.replace('\\', "\\\\").replace('&', "&amp;")
}
