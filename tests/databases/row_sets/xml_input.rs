//! Documents as others save them, and ones that are wrong.

use std::io::{Read, repeat};

use odbridge::jiff::tz::{Offset, TimeZone};
use odbridge::*;

use super::{from_xml, shown};
use crate::support::Failure;

/// What a user has stored: it never changes.
const STORED: &str = include_str!("../../stored/web_row_set_1.xml");
const ROWS: &str = "1,Café\n<noir>,2031-03-03 09:30:00.000000007,00ff 3,,NULL,NULL";

#[track_caller]
fn assert_whole(xml: impl AsRef<[u8]>) {
    let mut rows = from_xml(xml).unwrap();
    assert_eq!(shown(&mut rows), ROWS);
    let originals = "1,Mocha,2031-03-03 09:30:00.000000007,00ff 2,NULL,NULL,NULL";
    assert_eq!(shown(&mut rows.get_original().unwrap()), originals);
    assert_eq!(rows.get_table_name(), Some("coffees"));
}

#[test]
fn version_1_opens() {
    assert_whole(STORED);
    from_xml(STORED.replace("odbridge:version=\"1\"", "odbridge:version=\"2\""))
        .fails_naming("version 2");
}

/// Gives one byte at a time.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, out: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut out[..1])
    }
}

#[test]
fn other_programs_may_have_saved_it() {
    let wide = |text: String, bytes: fn(u16) -> [u8; 2]| {
        Vec::from_iter(text.encode_utf16().flat_map(bytes))
    };
    let narrow = |label| Vec::from_iter(STORED.replace("UTF-8", label).chars().map(|it| it as u8));
    assert_whole(format!("\u{feff}{STORED}"));
    assert_whole(wide(format!("\u{feff}{STORED}"), u16::to_le_bytes));
    assert_whole(wide(STORED.replace("UTF-8", "UTF-16"), u16::to_be_bytes));
    assert_whole(STORED.replace("UTF-8", "UTF-16"));
    assert_whole(narrow("ISO-8859-1"));
    assert_whole(narrow("windows-1252"));
    from_xml(narrow("UTF-8")).fails_naming("not valid UTF-8");
    from_xml(narrow("klingon")).fails_naming("klingon");
    for (old, new) in [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("  ", "\t"),
        (">\n", "><!-- a <note> --><?tool x?>"),
        ("Café\n&lt;noir&gt;", "C<!-- -->af&#xE9;<![CDATA[\n<noir>]]>"),
        ("<null/>", "\n <null></null>\n"),
        (">1<", "> 1\n<"),
        ("<columnValue></columnValue>", "<columnValue><emptyString/></columnValue>"),
        ("updateRow", "updateValue"),
        ("\"", "'"),
        ("<webRowSet", "<!DOCTYPE webRowSet SYSTEM \"missing.dtd\">\n<webRowSet"),
    ] {
        assert!(STORED.contains(old), "{old}");
        assert_whole(STORED.replace(old, new));
    }
    let mut rows = WebRowSet::new();
    let windows = wide(format!("\u{feff}{}", STORED.replace('\n', "\r\n")), u16::to_le_bytes);
    rows.read_xml(Trickle(&windows)).unwrap();
    assert_eq!(shown(&mut rows), ROWS);
}

#[test]
fn a_fault_is_named_with_its_line_and_changes_nothing() {
    let mut rows = from_xml(STORED).unwrap();
    for (old, new, words) in [
        (">Mocha</columnValue>", ">Mocha</column>", "columnValue"),
        ("Mocha", "&bean;", "&bean;"),
        ("Mocha", "a & b", "ill-formed"),
        ("Mocha", "&#1;", "U+0001"),
        ("Mocha", "<b>x</b>", "<b>"),
        ("<columnValue>2<", "<columnValue>2.5<", "column 1 (id)"),
        (">AP8=<", ">AP8<", "base64"),
        ("</deleteRow>", "<columnValue/></deleteRow>", "more than 4"),
        ("</deleteRow>", "stray</deleteRow>", "text"),
        ("<deleteRow", "<currentRow/><deleteRow", "0 values"),
        (">1930296600000<", ">9223372036854775807<", "out of range"),
        ("<column-count>4", "<column-count>99999999", "32,767"),
        ("<columnValue>2<", "<columnValue odbridge:type='3'>1e99999<", "exponent"),
        ("<max-rows>0", "<max-rows>-1", "max-rows"),
        ("</webRowSet>", "</webRowSet><more/>", "<more>"),
    ] {
        let line = 1 + STORED[..STORED.find(old).expect(old)].matches('\n').count();
        let document = STORED.replacen(old, new, 1).replace("coffees", "teas");
        let error = rows.read_xml(document.as_bytes()).fails_naming(words);
        assert!(error.message().starts_with(&format!("line {line}: ")), "{line}, {error}");
    }
    for end in (0..STORED.trim_end().len()).filter(|&end| STORED.is_char_boundary(end)) {
        rows.read_xml(&STORED.as_bytes()[..end]).fails_with("22");
    }
    assert_eq!((shown(&mut rows).as_str(), rows.get_table_name()), (ROWS, Some("coffees")));
}

#[test]
fn the_users_settings_win_and_an_earlier_documents_do_not() {
    let mut rows = from_xml(STORED).unwrap();
    let other = STORED.replace("odbc:shop", "odbc:depot").replace("<column>1", "<column>2");
    rows.read_xml(other.as_bytes()).unwrap();
    assert_eq!((rows.get_url(), rows.get_key_columns()), (Some("jdbc:odbc:depot"), &[2][..]));
    rows.set_data_source_name("mine");
    rows.set_key_columns(&[3]).unwrap();
    rows.read_xml(STORED.as_bytes()).unwrap();
    assert_eq!((rows.get_url(), rows.get_key_columns()), (None, &[3][..]));
}

#[test]
fn no_entity_is_resolved() {
    let secret = tempfile::NamedTempFile::new().unwrap();
    let doctype = format!(
        "<!DOCTYPE a [<!ENTITY it SYSTEM 'file://{}'>]><webRowSet",
        secret.path().display()
    );
    from_xml(STORED.replace("<webRowSet", &doctype).replace("Mocha", "&it;"))
        .fails_naming("not resolved");
}

#[test]
fn endless_input_is_refused() {
    let before = |words| &STORED.as_bytes()[..STORED.find(words).unwrap()];
    for (start, more) in [
        (before("<metadata>"), &b"<!--"[..]),
        (before("<data>"), b"<a b='"),
        (before("Mocha"), b""),
    ] {
        WebRowSet::new().read_xml(start.chain(more).chain(repeat(b'x'))).fails_with("54000");
    }
    from_xml(STORED.replace("<map>", &"<map>".repeat(100_000))).fails_naming("deeper than 32");
}

#[test]
fn a_document_without_our_attributes_is_read_as_the_jdk_means_it() {
    let document = |jdbc_type: JdbcType, value: &str| {
        format!(
            "<webRowSet><metadata><column-definition><column-type>{}</column-type></column-definition>\
             </metadata><data><currentRow><columnValue>{value}</columnValue></currentRow></data></webRowSet>",
            jdbc_type.code()
        )
    };
    let mut rows = WebRowSet::new();
    rows.set_time_zone(TimeZone::fixed(Offset::constant(9)));
    rows.read_xml(document(JdbcType::Date, "-32400000").as_bytes()).unwrap();
    assert_eq!(shown(&mut rows), "1970-01-01");
    rows.read_xml(document(JdbcType::Date, "0").as_bytes()).fails_naming("set_time_zone");
    for lost in [JdbcType::VarBinary, JdbcType::Clob] {
        rows.read_xml(document(lost, "").as_bytes()).fails_naming("the JDK writes none");
    }
}
