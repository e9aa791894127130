use std::io::{Read, Write};

use super::*;

/// A seeded generator of numbers below a bound.
fn numbers(mut seed: u64) -> impl FnMut(usize) -> usize {
    move |bound| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as usize % bound
    }
}

#[test]
fn a_clob_is_edited_as_a_list_of_characters_would_be() {
    let mut below = numbers(7);
    let (mut clob, mut model) = (Clob::new(), Vec::<char>::new());
    let mut reached_disk = false;
    for step in 0..60 {
        let (earlier, earlier_model) = (clob.clone(), String::from_iter(&model));
        let at = if step % 3 == 0 { model.len() } else { below(model.len() + 1) };
        if step % 20 == 19 {
            clob.truncate(at as u64).unwrap();
            model.truncate(at);
        } else {
            let kinds = 1 + below(4);
            let new: Vec<_> =
                (0..below(150_000)).map(|_| ['a', '😀', 'é', '茶'][below(kinds)]).collect();
            assert_eq!(
                clob.set_string(at as u64 + 1, &String::from_iter(&new)).unwrap(),
                new.len()
            );
            model.splice(at..(at + new.len()).min(model.len()), new);
        }
        reached_disk |= clob.content().unwrap().is_on_disk();
        assert_eq!(clob.length().unwrap(), model.len() as u64);
        let from = below(model.len() + 1);
        let part = String::from_iter(model[from..].iter().take(below(90_000)));
        assert!(clob.get_sub_string(from as u64 + 1, part.chars().count()).unwrap() == part);
        let (text, start) = (String::from_iter(&model), below(from + 1));
        let rest = &text[model[..start].iter().map(|it| it.len_utf8()).sum()..];
        let expected = start + rest[..rest.find(&part).unwrap()].chars().count();
        assert_eq!(clob.position(&part, start as u64 + 1).unwrap(), Some(expected as u64 + 1));
        assert!(earlier.get_sub_string(1, usize::MAX).unwrap() == earlier_model);
    }
    assert!(reached_disk);
}

#[test]
fn a_pattern_is_found_across_the_end_of_a_page() {
    for before in pages::PAGE - 8..pages::PAGE + 2 {
        let blob =
            Blob::from_reader(std::io::repeat(0).take(before as u64).chain(&b"mocha"[..]), None);
        let blob = blob.unwrap();
        assert_eq!(blob.position(b"mocha", 2).unwrap(), Some(before as u64 + 1));
        assert_eq!(blob.position(b"mocha", before as u64 + 2).unwrap(), None);
        assert_eq!(blob.position(b"a", u64::MAX).unwrap(), None);
    }
}

#[test]
fn a_stated_length_takes_no_byte_more() {
    let mut source = "é😀茶rest".as_bytes();
    let clob = Clob::from_reader(&mut source, Some(3)).unwrap();
    assert_eq!((&*clob.get_sub_string(1, 9).unwrap(), source), ("é😀茶", &b"rest"[..]));
}

#[test]
fn a_writer_joins_a_split_character_and_never_hides_half_of_one() {
    let mut clob = Clob::new();
    let mut writer = clob.set_character_stream(1).unwrap();
    "é😀".bytes().for_each(|byte| writer.write_all(&[byte]).unwrap());
    assert_eq!(clob.get_sub_string(1, 9).unwrap(), "é😀");
    clob.set_character_stream(3).unwrap().write_all(&[0xc3]).unwrap();
    assert_eq!(clob.length().unwrap_err().sql_state(), "22021");
    clob.truncate(1).unwrap();
    assert!(clob.set_character_stream(2).unwrap().write_all(b"a\xffb").is_err());
    assert_eq!(clob.length().unwrap_err().sql_state(), "22021");
}

#[test]
fn only_a_whole_binary_literal_is_one() {
    let parse = |text: &str| {
        let content = Content::text().spool(&mut text.as_bytes(), None).unwrap();
        content.parse_blob_literal().unwrap().map(|blob| blob.load().unwrap())
    };
    assert_eq!(parse("X'00FF'"), Some(vec![0, 255]));
    assert_eq!(parse("X''"), Some(vec![]));
    for other in ["", "X'", "X'0'", "X'0g'", "X'00", "x'00'", "X'é'"] {
        assert_eq!(parse(other), None, "{other}");
    }
}
