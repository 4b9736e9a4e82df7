//! Each part of `src/` uses only those above it in the table of `docs/architecture.md`.

use std::fs;
use std::path::Path;

fn code_in(path: &Path) -> String {
    match path.read_dir() {
        Ok(entries) => entries.map(|entry| code_in(&entry.unwrap().path())).collect(),
        Err(_) => {
            let text = fs::read_to_string(path).unwrap();
            let product = text.split("#[cfg(test)]\nmod tests").next().unwrap();
            product.lines().filter(|line| !line.trim_start().starts_with("//")).collect()
        }
    }
}

#[test]
fn no_part_uses_one_below_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let page = fs::read_to_string(root.join("docs/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| Part |")).skip(2);
    let parts: Vec<&str> = table.map_while(|row| row.split('`').nth(1)).collect();
    for folder in root.join("src").read_dir().unwrap().map(Result::unwrap) {
        let name = format!("{}/", folder.file_name().display());
        assert!(!folder.path().is_dir() || name == "testing/" || parts.contains(&&*name), "{name}");
    }
    for (place, part) in parts.iter().enumerate() {
        let code = code_in(&root.join("src").join(part));
        for lower in &parts[place + 1..] {
            let module = lower.trim_end_matches('/').trim_end_matches(".rs");
            assert!(!code.contains(&format!("crate::{module}::")), "{part} uses {lower}");
        }
    }
}
