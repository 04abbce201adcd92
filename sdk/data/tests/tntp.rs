//! TNTP files as the collection has them, read through the public API.

use std::path::Path;

use warphost_data::Error;
use warphost_data::tntp::{Net, Nodes, Trips};

fn read<T>(reader: fn(&Path) -> Result<T, Error>, text: &str) -> Result<T, Error> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("town.tntp");
    std::fs::write(&path, text).unwrap();
    reader(&path)
}

#[track_caller]
fn assert_refused<T>(reader: fn(&Path) -> Result<T, Error>, text: &str, line: Option<usize>, phrase: &str) {
    let error = read(reader, text).err().expect(phrase);
    let message = error.to_string();
    assert!(message.contains("town.tntp") && message.contains(phrase), "no {phrase:?} in {message:?}");
    assert_eq!(error.line(), line, "{message}");
}

fn links(net: &Net) -> Vec<(u32, u32, f64, f64, f64)> {
    net.links.iter().map(|link| (link.from, link.to, link.capacity, link.length, link.free_flow_time)).collect()
}

#[test]
fn spacing_case_and_extra_columns_do_not_matter() {
    for file in [
        "<NUMBER OF LINKS> 2\t\t\n<FIRST THRU NODE> 2\n<ORIGINAL HEADER>~ \tTail\tHead\n<END OF METADATA>\n\n\
         ~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\t;\n\
         \t1\t2\t900\t0\t0\t4\t;\n\t2\t3\t1800\t45.5\t2\t4\t;\n",
        "<first thru node>2\r\n<End of Metadata>\r\n 1   \t2 \t \t900.000 \t 0.0 \t0.0 \t; \r\n2 3 1.8E+03 45.5 2;",
        "\u{feff}<First_Thru_Node> 2\nFrom To Cap Len Time\n1.0 2.0 900 0 0 x y ~ a connector\n\
         ~ shut: 2 1\n2 3 1800 45.5 2 x y\n",
        "<FIRST THRU NODE> 2\n~ Toll\tFrom\tTo\tLength (m)\tFree Flow Time\tCapacity\n\
         7\t1\t2\t0\t0\t900\n7\t2\t3\t45.5\t2\t1800\n",
        "<FIRST THRU NODE> 2;;;;\n;;;;\n1;2;900;0;0\n2;3;1800;45.5;2\n",
    ] {
        let net = read(Net::read, file).unwrap();
        assert_eq!(links(&net), [(1, 2, 900.0, 0.0, 0.0), (2, 3, 1800.0, 45.5, 2.0)], "{file:?}");
        assert_eq!((net.first_thru_node, &net.notes[..]), (2, &[][..]), "{file:?}");
    }
}

#[test]
fn a_blank_length_does_not_shift_the_columns() {
    let net = read(Net::read, "<FIRST THRU NODE> 1\n\t1\t2\t900\t\t3\t4\t;\n\t2\t3\t900\t50\t2\t4\t;\n").unwrap();
    assert_eq!(links(&net), [(1, 2, 900.0, 0.0, 3.0), (2, 3, 900.0, 50.0, 2.0)]);
    assert_eq!(net.notes, ["took a blank length or free-flow time for 0 on line 2"]);
}

#[test]
fn doubts_about_a_net_are_noted() {
    let net = read(Net::read, "<NUMBER OF LINKS> 3\n1 2 900 5 1 4\n1 2 900 5 1\n").unwrap();
    assert_eq!(net.links.iter().map(|link| link.line).collect::<Vec<_>>(), [2, 3]);
    assert_eq!(
        net.notes,
        [
            "took the fields missing on line 3 to be the last ones",
            "<NUMBER OF LINKS> is 3, but the file has 2 links",
            "there is no <FIRST THRU NODE>, so routes may pass through every node"
        ]
    );
}

#[test]
fn a_bad_link_is_refused_with_its_line() {
    for (row, phrase) in [
        ("2 3 900 5", "has 4 fields"),
        ("2 3 900 -5 1", "the length is -5, which is negative"),
        ("2 3 900 5,5 1", "decimal point"),
        ("2 3 900 5 NaN", "the free-flow time is `NaN`"),
        ("2 3.5 900 5 1", "the second node is `3.5`"),
        ("a b 900 5 1", "the first node is `a`"),
        ("<FIRST THRU NODE> many", "<FIRST THRU NODE> is `many`"),
        ("<FIRST THRU NODE 3", "no closing `>`"),
    ] {
        assert_refused(Net::read, &format!("1 2 900 5 1\n\n{row}\n"), Some(3), phrase);
    }
    assert_refused(Net::read, "x7 y7 900 5 1\n1 2 900 5 1\n", Some(1), "the first node is `x7`");
    assert_refused(Net::read, "<END OF METADATA>\n~ from to\n", None, "has no links");
    assert_refused(Net::read, "Origin 1\n2 : 1.0; 3 : 1.0;\n", Some(1), "a file of trips");
}

#[test]
fn trips_are_read_however_they_are_spaced() {
    for file in [
        "<TOTAL OD FLOW> 9.5 \n<END OF METADATA>\n\nOrigin \t1 \n  1 :  0.0;  2 :  1.5;\n 3 : 5;\n\n\
         Origin 2\n\nOrigin 3\n1 \t: \t3; \t",
        "ORIGIN 3\r\n1:3\r\n~ the rest\r\norigin1\r\n3:5e0;2:1.5;",
        "Origin: 1 2 : 1.5 3 : 5\nOrigin 3: 1 : 3\n",
    ] {
        let trips = read(Trips::read, file).unwrap();
        let flows: Vec<_> = trips.flows.iter().map(|flow| (flow.origin, flow.destination, flow.trips)).collect();
        assert_eq!(flows, [(1, 2, 1.5), (1, 3, 5.0), (3, 1, 3.0)], "{file:?}");
        assert!(trips.notes.is_empty(), "{:?}", trips.notes);
    }
}

#[test]
fn repeated_pairs_and_a_wrong_total_are_noted() {
    let trips = read(Trips::read, "<TOTAL OD FLOW> 10\nOrigin 1\n2 : 1;\n2 : 3;\n").unwrap();
    assert_eq!((trips.flows.len(), trips.flows[0].trips, trips.flows[0].line), (1, 4.0, 3));
    let total = "<TOTAL OD FLOW> is 10, but the flows add up to 4.00";
    assert_eq!(trips.notes, ["added up the flows of a pair that is repeated on line 4", total]);
}

#[test]
fn a_bad_entry_is_refused_with_its_line() {
    for (row, phrase) in [
        ("2 : 1; 3 :", "an entry such as `2 : 13.5;` at `3`"),
        ("2 1.0; 3 1.0;", "an entry such as"),
        ("2 : -1;", "negative"),
        ("2 : 1,5;", "decimal point"),
        ("Origin", "the origin is ``"),
    ] {
        assert_refused(Trips::read, &format!("Origin 1\n{row}\n"), Some(2), phrase);
    }
    assert_refused(Trips::read, "1 2 900 5 1 ;\n", Some(1), "such as `Origin 1`");
    assert_refused(Trips::read, "\n", None, "has no origins");
}

#[test]
fn nodes_are_read_with_or_without_a_header() {
    for file in [
        "Node\tX\tY\t;\n1\t-96.5\t43\t;\n7\t2\t0\t;\n",
        "7     \t2.000 \t \t0.000 \t \t; \n1 -96.5 43\n7 2 0\n",
        "LAT LON node\n43 -96.5 1\n0 2 7\n",
    ] {
        let nodes = read(Nodes::read, file).unwrap();
        assert_eq!([1, 2, 7].map(|node| nodes.place(node)), [Some([-96.5, 43.0]), None, Some([2.0, 0.0])], "{file:?}");
        assert_eq!(nodes.nodes.len(), 2);
    }
    assert_refused(Nodes::read, "1 0 0\n2 5\n", Some(2), "has 2 fields");
    assert_refused(Nodes::read, "1 0 0\n2 5 5\n1 0 1\n", Some(3), "node 1 has another place on line 1");
}
