//! Allele frequencies as text.

/// A fraction of at most 1, as C's `%g` writes it: six significant digits, less any last zeros.
pub fn write_fraction(count: u32, all: u32, text: &mut Vec<u8>) {
    if count == 0 || count == all {
        return text.push(if count == 0 { b'0' } else { b'1' });
    }
    let (mut scaled, all, mut places) = (u64::from(count), u64::from(all), 0);
    while scaled < 100_000 * all {
        (scaled, places) = (10 * scaled, places + 1);
    }
    // Exactly half-way, C goes by the nearest binary fraction.
    let digits = match (2 * (scaled % all)).cmp(&all) {
        std::cmp::Ordering::Equal => {
            let rounded = format!("{:.places$}", f64::from(count) / all as f64).replace('.', "");
            rounded.parse().expect("it is digits")
        }
        order => scaled / all + u64::from(order.is_gt()),
    };
    let (mut digits, mut places) = (digits, places);
    while digits % 10 == 0 && places > 0 {
        (digits, places) = (digits / 10, places - 1);
    }
    let length = digits.ilog10() as usize + 1;
    match places.checked_sub(length) {
        None => text.push(b'1'),
        Some(zeros @ ..=3) => {
            text.extend_from_slice(&b"0.000"[..2 + zeros]);
            itoap::write_to_vec(text, digits);
        }
        Some(zeros) => {
            let digits = digits.to_string();
            let point = if length > 1 { "." } else { "" };
            text.extend(
                format!("{}{point}{}e-{:02}", &digits[..1], &digits[1..], zeros + 1).bytes(),
            );
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn fractions_are_written_as_c_writes_them() {
        for (count, all, written) in [
            (0, 0, "0"),
            (7, 7, "1"),
            (1, 2, "0.5"),
            (2, 3, "0.666667"),
            (1, 464, "0.00215517"),
            (1, 1024, "0.000976562"),
            (3, 1024, "0.00292969"),
            (1, 10_000, "0.0001"),
            (1, 30_000, "3.33333e-05"),
            (1, 100_000, "1e-05"),
            (9_999_999, 10_000_000, "1"),
        ] {
            let mut text = Vec::new();
            super::write_fraction(count, all, &mut text);
            assert_eq!(text, written.as_bytes());
        }
    }
}
