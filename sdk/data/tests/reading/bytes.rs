use std::io::Write;

use warphost_data::ErrorKind;

use crate::*;

const ACCENTED: &str = "source,target\nZoë,José\nJosé,Al\n";
const ACCENTED_PAIRS: &str = "Al-José José-Zoë";

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

#[test]
fn line_ends_and_byte_order_marks() {
    assert_all_read_as(
        NUMBERS,
        &["1 2\r\n2 3\r\n1 10\r\n", "1 2\r2 3\r1 10", "\u{feff}1 2\n\u{feff}2 3\r\n1 10\n\x1a"],
    );
    assert_refused("1 2\r\n\r\n2 3\r4\r\n", None, Some(4), "column 2 is empty");
}

#[test]
fn utf16_with_and_without_a_mark() {
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        assert_eq!(pairs(&read(utf16(&format!("\u{feff}{ACCENTED}"), order))), ACCENTED_PAIRS);
        let unmarked = read(gzip(utf16(ACCENTED, order)));
        assert_eq!(pairs(&unmarked), ACCENTED_PAIRS);
        assert_noted(&unmarked, "UTF-16");
    }
    assert_refused(b"\xff\xfe1\0 \x002", None, None, "UTF-16 text is cut short");
}

#[test]
fn a_legacy_code_page_is_noted() {
    let network = read(b"source,target\nZo\xeb,Jos\xe9\nJos\xc3\xa9,Al\n");
    assert_eq!(pairs(&network), ACCENTED_PAIRS);
    assert_noted(&network, "line 2) as Windows-1252");
}

#[test]
fn gzip_in_members_and_layers() {
    assert_eq!(pairs(&read([gzip("1 2\n2 "), gzip("3\n1 10\n"), vec![0; 9]].concat())), NUMBERS);
    assert_eq!(pairs(&read(gzip(gzip("1 2\n2 3\n1 10\n")))), NUMBERS);
    let whole = gzip(chain(100, ' '));
    for length in [5, whole.len() / 2, whole.len() - 1] {
        assert_refused(&whole[..length], None, None, "cut short");
    }
}

#[test]
fn other_formats_are_named() {
    assert_refused(b"PK\x03\x04\x14\0", None, None, "xlsx");
    assert_refused(b"BZh91AY&SY", None, None, "bzip2");
    assert_refused(gzip([&[0; 257][..], b"ustar\0"].concat()), None, None, "tar archive");
    assert_refused((0..=255).collect::<Vec<u8>>(), None, None, "binary");
    assert_refused("1 2\n2 \x003\n", None, Some(2), "NUL");
    assert_refused("<!DOCTYPE html>\n<html lang=en>\n", None, None, "web page");
    assert_refused("[[1, 2],\n[2, 3]]\n", None, None, "JSON");
    assert_refused("(1, 2)\n(2, 3)\n", None, None, "tuples");
    assert_refused("*Vertices 2\n1 a\n2 b\n", None, None, "Pajek");
    assert_refused("graph [\n directed 0\n", None, None, "GML");
}

#[test]
fn files_with_no_data() {
    assert_refused("", None, None, "is empty");
    assert_refused(" \n,,\n\n", None, None, "is empty");
    assert_refused("# one\n% two\n", None, None, "only comments");
    assert_refused("from,to\nfrom,to\n", None, None, "no rows");
    assert_refused("source,target\n", None, None, "no rows");
}

#[test]
fn a_wrong_path_gets_a_suggestion() {
    let folder = tempfile::tempdir().unwrap();
    let real = folder.path().join("data").join("contacts.csv.gz");
    std::fs::create_dir(real.parent().unwrap()).unwrap();
    std::fs::write(&real, "").unwrap();
    let suggestion = |name: &str| match Network::read(&folder.path().join(name), None).unwrap_err().kind() {
        ErrorKind::NotFound { suggestion } => suggestion.clone(),
        other => panic!("{other}"),
    };
    for name in ["data/contcats.csv.gz", "data/contacts", "Data_/contacts.csv.gz"] {
        assert_eq!(suggestion(name).as_deref(), real.to_str());
    }
    assert_eq!(suggestion("data/roads.txt"), None);
    assert!(matches!(Network::read(folder.path(), None).unwrap_err().kind(), ErrorKind::Directory));
}
