//! GB 2312 in its EUC form. `encoding_rs` has only GBK, which adds codes and reads two otherwise.

use encoding_rs::GBK;

/// A character of GB 2312, and the one that GBK has at its code.
const REASSIGNED: [(char, char); 2] = [('\u{30FB}', '\u{B7}'), ('\u{2015}', '\u{2014}')];

/// Only decoding tells whether the bytes stand for the text.
pub(super) fn encode_unchecked(text: &str) -> Vec<u8> {
    let in_gbk = |c| REASSIGNED.iter().find(|pair| pair.0 == c).map_or(c, |pair| pair.1);
    GBK.encode(&text.chars().map(in_gbk).collect::<String>()).0.into_owned()
}

pub(super) fn decode(bytes: &[u8]) -> Option<String> {
    let mut rest = bytes.iter().copied();
    while let Some(row) = rest.find(|byte| !byte.is_ascii()) {
        rest.next().filter(|&cell| is_assigned(row, cell))?;
    }
    let ours = |c| REASSIGNED.iter().find(|pair| pair.1 == c).map_or(c, |pair| pair.0);
    let text = GBK.decode_without_bom_handling_and_without_replacement(bytes)?;
    Some(text.chars().map(ours).collect())
}

fn is_assigned(row: u8, cell: u8) -> bool {
    matches!(
        (row, cell),
        (0xA1 | 0xA3 | 0xB0..=0xD6 | 0xD8..=0xF7, 0xA1..=0xFE)
            | (0xA2, 0xB1..=0xE2 | 0xE5..=0xEE | 0xF1..=0xFC)
            | (0xA4, 0xA1..=0xF3)
            | (0xA5, 0xA1..=0xF6)
            | (0xA6, 0xA1..=0xB8 | 0xC1..=0xD8)
            | (0xA7, 0xA1..=0xC1 | 0xD1..=0xF1)
            | (0xA8, 0xA1..=0xBA | 0xC5..=0xE9)
            | (0xA9, 0xA4..=0xEF)
            | (0xD7, 0xA1..=0xF9)
    )
}
