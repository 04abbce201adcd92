use crate::*;

#[test]
fn numbering_ignores_the_order_of_rows() {
    let mut rows = ["b,10", "9,B", "-1,99999999999", "007,b", "a,9", "20000000,10"];
    for _ in 0..rows.len() {
        rows.rotate_left(1);
        let network = read(rows.join("\n"));
        let labels: Vec<&str> = (0..network.nodes()).map(|node| network.label(node)).collect();
        assert_eq!(labels, ["-1", "007", "9", "10", "20000000", "99999999999", "B", "a", "b"]);
        assert_eq!(pairs(&network), "-1-99999999999 007-b 9-B 9-a 10-20000000 10-b");
        assert!(labels.iter().zip(0..).all(|(label, node)| network.find(label).unwrap() == node));
        assert_noted(&network, "`B` and `b` apart");
    }
}

#[test]
fn whole_numbers_written_as_floats() {
    assert_all_read_as(NUMBERS, &["1.0,2.0\n2,3.0\n1,10.00", "1,0;2,0\n2;3\n1;10", "1.000e+00 2\n2 3\n1 1e+01"]);
    assert_noted(&read("1.0,2.0\n2,3\n"), "whole numbers on line 1");
}

#[test]
fn one_name_in_several_spellings() {
    assert_all_read_as("Al-Bo Al-O'Neil Bo-O'Neil", &["from,to\nO'Neil,Al\nBo,O\u{2019}Neil\n\u{ff21}l,Bo"]);
    assert_noted(&read("from,to\nAl,Bo\nCy,Bo.\n"), "`Bo` and `Bo.` apart");
    assert_all_read_as("Al-José Li Bo-José Li", &["from,to\nJose\u{301} Li,Al\nBo,José\u{a0}Li\u{a0}"]);
}

#[test]
fn labels_with_a_hash() {
    assert_all_read_as("C#-F# F#-Room # 5", &["from,to\nC#,F#\nF#,Room # 5"]);
    let network = read("from,to\n#rust,#cargo\nferris,#rust\n#go,gopher\n");
    assert_eq!(pairs(&network), "#cargo-#rust #go-gopher #rust-ferris");
    assert_noted(&network, "as part of a label");
}

#[test]
fn text_among_numbers() {
    assert_refused("1,2\n2,NA\n3,4\n", None, Some(2), "`NA` stands in place");
    assert_refused("1,2\n#N/A,3\n3,4\n", None, Some(2), "spreadsheet error");
    assert_refused("from,to\n1,2\n2,3\nTotal,5\n", None, Some(4), "`Total`");
    assert_refused("1;2\n2;1.362\n", None, Some(2), "thousands separator");
    assert_noted(&read(chain(20, ' ') + "3 1O\n"), "`1O` on line 21");
    assert_noted(&read("ZA,NA\nZA,BW\n"), "`NA` on line 1 as a label");
}

#[test]
fn find_reads_a_label_as_a_cell() {
    let network = read("from,to\n7,Alice\n0042,Alice\n");
    for label in ["7", " 7 ", "7.0", "\"7\""] {
        assert_eq!(network.find(label).unwrap(), 0);
    }
    let message = |label| network.find(label).unwrap_err().to_string();
    assert!(message("alcie").ends_with("net.txt: no node is labelled `alcie`; did you mean `Alice`?"));
    assert!(message("42").ends_with("did you mean `0042`?"));
    assert!(message("8").ends_with("no node is labelled `8`"));
}
