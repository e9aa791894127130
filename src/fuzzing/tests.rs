//! A quick search with the fuzzers' seeds, damaged in the same ways on each run.
//!
//! `ODBRIDGE_MUTATIONS` sets the number of inputs for each parser.

use std::panic::catch_unwind;

use fastrand::Rng;

const PIECES: &str = "' \" ` \\ { } ( ) [ ] ? : ; , . - + = < > & $$ /* */ -- # \n \0 \t é 😀 \u{301} \
                      0 9 e E 99999999999999999999 2147483648 -1 NULL";

/// A sample after a few cuts, insertions, and splices from another.
fn mutate(random: &mut Rng, samples: &[&str]) -> String {
    let mut text: Vec<char> = random.choice(samples).unwrap().chars().collect();
    for _ in 0..random.usize(1..4) {
        let start = random.usize(..=text.len());
        let end = text.len().min(start + random.choice([0, 0, 1, 1, 3, 30]).unwrap());
        let new: Vec<char> = match random.u8(..4) {
            0 => Vec::new(),
            1 => {
                let other = random.choice(samples).unwrap();
                other.chars().skip(random.usize(..other.len())).take(random.usize(..30)).collect()
            }
            _ => random.choice(Vec::from_iter(PIECES.split(' '))).unwrap().chars().collect(),
        };
        text.splice(start..end, new);
    }
    String::from_iter(text)
}

/// `accepts` asserts what holds of an input, and says whether the parser took it.
fn search(samples: &[&str], usual_count: u64, accepts: fn(&str) -> bool) {
    let count = std::env::var("ODBRIDGE_MUTATIONS").map_or(usual_count, |it| it.parse().unwrap());
    for sample in samples {
        assert!(accepts(sample), "{sample}");
    }
    let mut taken = 0;
    for seed in 0..count {
        let input = mutate(&mut Rng::with_seed(seed), samples);
        let outcome = catch_unwind(|| accepts(&input));
        taken += u64::from(outcome.unwrap_or_else(|_| panic!("seed {seed}: {input:?}")));
    }
    assert!(0 < taken && taken < count, "{taken} of {count} inputs were taken");
}

#[test]
fn damaged_sql_keeps_its_markers() {
    search(&Vec::from_iter(include_str!("../../fuzz/seeds/sql.txt").lines()), 20_000, super::sql);
}

#[test]
fn damaged_urls_never_show_the_password() {
    search(&Vec::from_iter(include_str!("../../fuzz/seeds/url.txt").lines()), 20_000, super::url);
}

#[test]
fn damaged_literals_read_back() {
    search(
        &Vec::from_iter(include_str!("../../fuzz/seeds/literals.txt").lines()),
        20_000,
        super::literals,
    );
}

#[test]
fn damaged_numbers_and_dates_read_back() {
    search(
        &Vec::from_iter(include_str!("../../fuzz/seeds/scalars.txt").lines()),
        20_000,
        super::scalars,
    );
}

#[test]
fn damaged_row_sets_read_back() {
    let sample = include_str!("../../tests/stored/web_row_set_1.xml");
    search(&[sample], 2_000, |xml| super::web_row_set(xml.as_bytes()));
}
