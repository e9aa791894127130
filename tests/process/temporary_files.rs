//! An edit of a large object that fails for want of a temporary file changes nothing.

use std::error::Error;
use std::io::{self, Read, Write};
use std::{env, fs};

use libtest_mimic::Trial;
use odbridge::{Blob, Clob, SqlError, SqlXml};

use super::{child, output_of};

const PAGE: usize = 64 * 1024;
const MEGABYTE: usize = 16 * PAGE;

const SCENES: [(&str, fn()); 6] = [
    ("a_blob_outlasts_a_full_folder", a_blob_outlasts_a_full_folder),
    ("a_clob_outlasts_a_full_folder", a_clob_outlasts_a_full_folder),
    ("each_kind_outlasts_a_missing_folder", each_kind_outlasts_a_missing_folder),
    ("a_failed_write_can_be_repeated", a_failed_write_can_be_repeated),
    ("a_failed_edit_does_not_hide_half_a_character", a_failed_edit_does_not_hide_half_a_character),
    ("a_write_of_invalid_text_stores_none_of_it", a_write_of_invalid_text_stores_none_of_it),
];

pub fn trials() -> impl Iterator<Item = Trial> {
    SCENES.into_iter().map(|(scene, _)| {
        Trial::test(format!("temporary_files::{scene}"), move || {
            let folder = tempfile::tempdir()?;
            output_of(child(scene).env("TMPDIR", folder.path()));
            Ok(())
        })
    })
}

pub fn play(scene: &str) -> bool {
    SCENES.iter().find(|(name, _)| *name == scene).map(|(_, play)| play()).is_some()
}

fn limit_files_to(bytes: usize) {
    // SAFETY: `limit` is a valid place, and nothing else here handles the signal.
    unsafe {
        let mut limit = std::mem::zeroed();
        assert_eq!(libc::getrlimit(libc::RLIMIT_FSIZE, &mut limit), 0);
        limit.rlim_cur = limit.rlim_max.min(bytes as libc::rlim_t);
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
        assert_eq!(libc::setrlimit(libc::RLIMIT_FSIZE, &limit), 0);
    }
}

/// Repeats `edit` with ever more room until it succeeds, so that it fails at each of its pages.
fn edit_as_room_grows<T>(
    object: &mut T,
    edit: impl Fn(&mut T) -> odbridge::Result<usize>,
    check_unchanged: impl Fn(&T),
) {
    for pages in 0.. {
        limit_files_to(pages * PAGE);
        let Err(error) = edit(object) else {
            assert!(pages > 0, "the edit needed no file");
            return limit_files_to(usize::MAX);
        };
        assert_eq!(error.sql_state(), "53100");
        check_unchanged(object);
    }
}

fn bytes_of(blob: &Blob) -> Vec<u8> {
    blob.get_bytes(1, usize::MAX).unwrap()
}

fn text_of(clob: &Clob) -> String {
    let mut text = String::new();
    clob.get_character_stream().unwrap().read_to_string(&mut text).unwrap();
    text
}

fn state_of(error: io::Error) -> String {
    let cause: Box<dyn Error> = error.into_inner().unwrap();
    cause.downcast::<SqlError>().unwrap().sql_state().to_owned()
}

fn a_blob_outlasts_a_full_folder() {
    let (small, large) = (MEGABYTE - 100, MEGABYTE + 4 * PAGE + 100);
    let edits = [
        (0, 0, large),
        (small, small, 3 * PAGE),
        (small, 5, large),
        (large, 5, 3 * PAGE),
        (large, PAGE, 2 * PAGE),
        (large, large - 2 * PAGE, 2 * PAGE - 100),
        (large, large - 2 * PAGE, 5 * PAGE),
        (large, large - 50, 3 * PAGE),
        (large, large, 3 * PAGE),
    ];
    for (length, at, count) in edits {
        let mut model = Vec::from_iter((0..length).map(|at| (at % 251) as u8));
        let mut blob = Blob::from_reader(&model[..], None).unwrap();
        let new = vec![255; count];
        edit_as_room_grows(
            &mut blob,
            |blob| blob.set_bytes(at as u64 + 1, &new),
            |blob| assert!(bytes_of(blob) == model, "{count} at {at} of {length}"),
        );
        model.splice(at..length.min(at + count), new);
        assert!(bytes_of(&blob) == model, "{count} at {at} of {length}");
    }
}

/// Wider characters split each page that they replace, even without making the text longer.
fn a_clob_outlasts_a_full_folder() {
    let (small, large, count) = (MEGABYTE - 100, MEGABYTE + 4 * PAGE + 100, 2 * PAGE);
    for (length, at) in [(small, 5), (large, 5), (large, large - PAGE), (large, large)] {
        let mut model = "0123456".repeat(length)[..length].to_owned();
        let mut clob = Clob::from_reader(model.as_bytes(), None).unwrap();
        let new = "茶".repeat(count);
        edit_as_room_grows(
            &mut clob,
            |clob| clob.set_string(at as u64 + 1, &new),
            |clob| {
                assert_eq!(clob.length().unwrap(), length as u64);
                assert!(text_of(clob) == model, "at {at} of {length}");
            },
        );
        model.replace_range(at..length.min(at + count), &new);
        assert!(text_of(&clob) == model, "at {at} of {length}");
    }
}

fn each_kind_outlasts_a_missing_folder() {
    let long = "x".repeat(2 * MEGABYTE);
    let (mut blob, mut clob, mut xml) = (Blob::new(), Clob::new(), SqlXml::new());
    blob.set_bytes(1, b"mocha").unwrap();
    clob.set_string(1, "café").unwrap();
    fs::remove_dir(env::temp_dir()).unwrap();

    assert_eq!(blob.set_bytes(3, long.as_bytes()).unwrap_err().sql_state(), "58030");
    assert_eq!(clob.set_string(3, &long).unwrap_err().sql_state(), "58030");
    assert_eq!(xml.set_string(&long).unwrap_err().sql_state(), "58030");
    assert!(bytes_of(&blob) == b"mocha" && text_of(&clob) == "café");
    xml.set_string("<cup/>").unwrap();
    assert_eq!(xml.get_string().unwrap(), "<cup/>");

    // Truncating writes nothing.
    fs::create_dir(env::temp_dir()).unwrap();
    blob.set_bytes(3, long.as_bytes()).unwrap();
    limit_files_to(0);
    blob.truncate(4).unwrap();
    assert_eq!(bytes_of(&blob), b"moxx");
}

fn a_failed_write_can_be_repeated() {
    let text = format!("é{}", "x".repeat(2 * MEGABYTE));
    let write = |writer: &mut dyn Write| {
        // The first piece ends inside a character.
        let (first, rest) = text.as_bytes().split_at(1);
        writer.write_all(first).unwrap();
        limit_files_to(MEGABYTE + 4 * PAGE);
        assert_eq!(state_of(writer.write(rest).unwrap_err()), "53100");
        limit_files_to(usize::MAX);
        writer.write_all(rest).unwrap();
    };
    let mut blob = Blob::new();
    write(&mut blob.set_binary_stream(1).unwrap());
    assert!(bytes_of(&blob) == text.as_bytes());
    drop(blob);
    let mut clob = Clob::new();
    write(&mut clob.set_character_stream(1).unwrap());
    assert!(text_of(&clob) == text);
    drop(clob);
    let mut xml = SqlXml::new();
    write(&mut xml.set_character_stream().unwrap());
    assert!(xml.get_string().unwrap() == text);
}

fn a_failed_edit_does_not_hide_half_a_character() {
    let mut clob = Clob::new();
    clob.set_character_stream(1).unwrap().write_all(b"caf\xc3").unwrap();
    limit_files_to(0);
    assert_eq!(clob.set_string(1, &"x".repeat(2 * MEGABYTE)).unwrap_err().sql_state(), "53100");
    assert_eq!(clob.length().unwrap_err().sql_state(), "22021");
}

fn a_write_of_invalid_text_stores_none_of_it() {
    let mut clob = Clob::new();
    clob.set_string(1, "mocha").unwrap();
    let error = clob.set_character_stream(1).unwrap().write(b"te\xff").unwrap_err();
    assert_eq!(state_of(error), "22021");
    clob.truncate(5).unwrap();
    assert_eq!(text_of(&clob), "mocha");
}
