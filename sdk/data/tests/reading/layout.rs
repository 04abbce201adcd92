use crate::*;

#[test]
fn a_plain_file_needs_no_notes() {
    assert_eq!(read("# A comment\n1 2\n2 3\n").notes(), [""; 0]);
    assert_eq!(read("Ann,Bob\nBob,Cy\n").notes(), [""; 0]);
}

#[test]
fn delimiters_and_padding() {
    assert_all_read_as(
        NUMBERS,
        &[
            "1,2\n2,3\n1,10",
            "1;2\n2;3\n1;10",
            "1|2\n2|3\n1|10",
            "1 , 2\n2 , 3\n1 , 10",
            "1,\t2\n2,\t3\n1,\t10",
            "   1    2 \n   2    3 \n   1   10 \n",
            "1\t2\n2 3\n1\t\t10",
            "1 2\t\n2 3\t\n1 10\t\n",
            "sep=;\nsource;target\n1;2\n2;3\n1;10",
            "\"1\", \"2\"\n\"2\" ,\"3\"\n\"1\",\" 10 \"",
            ",,\n1,2,\n\n,,\n  \n2,3,\n1,10,\n,,",
            ",1,2\n,2,3\n,1,10",
            "from;to;weight\n1;2;0,5\n2;3;1,5\n1;10;2,5",
            "from to weight\n1 2 0,5\n2 3 1,5\n1 10 2,5",
            "from,to,tags\n1,2,a;b\n2,3,a;c\n1,10,b;c",
            "1 2 {'w': 1, 'c': 2}\n2 3 {}\n1 10 {'w': 1, 'c': 2}",
        ],
    );
}

#[test]
fn spaces_far_down_a_file_of_tabs() {
    let network = read(chain(500, '\t') + "1 501\n");
    assert_eq!((network.nodes(), network.pairs()), (501, 501));
    assert_noted(&network, "spaces for tabs on line 501");
}

#[test]
fn comments_anywhere() {
    assert_all_read_as(
        NUMBERS,
        &[
            "```csv\n1,2\n2,3\n1,10\n```",
            "# it's \"odd\n1 2 # first\n  % aside\n2 3 #second\n#3 4\n// note\n1 10",
            "\"# one, two\",\n1,2 # first\n#3,4\n2,3\n1,10",
        ],
    );
    assert_all_read_as(NAMES, &["from,to\nAnn,Bob\n#Ann,Di\nAnn,Cy\n# a note, too\nBob,Di"]);
}

#[test]
fn titles_are_skipped_and_noted() {
    assert_all_read_as(
        NUMBERS,
        &[
            "Contacts, 2015\n1,2\n2,3\n1,10",
            "Contacts\n1 2\n2 3\n1 10",
            "Edges from A to B\n1 2\n2 3\n1 10",
            "Contacts in week 1\nsource target\n1 2\n2 3\n1 10",
            "Office contacts,,\n,,\nsource,target,weight\n1,2,1\n2,3,1\n1,10,1",
            "Contacts, 2024\nsource;target\n1;2\n2;3\n1;10",
            "Report\nExported,2024-01-01\nBy,Ann\n\nsource,target\n1,2\n2,3\n1,10",
        ],
    );
    assert_all_read_as(NAMES, &["Who knows whom\nAnn,Bob\nAnn,Cy\nBob,Di", "Who knows whom\nAnn Bob\nAnn Cy\nBob Di"]);
    let network = read(format!("Contacts 2015\n{}", chain(20, ' ')));
    assert_eq!(network.pairs(), 20);
    assert_noted(&network, "skipped line 1 as a title: `Contacts 2015`");
}

#[test]
fn a_header_repeated_in_joined_files() {
    let network = read("source,target\n1,2\n2,3\nsource,target\n1,10\n");
    assert_eq!(pairs(&network), NUMBERS);
    assert_noted(&network, "repeat of the header on line 4");
}

#[test]
fn quotes() {
    assert_all_read_as(
        "Al \"Ace\"-Lee, Cy",
        &[
            "from,to\n\"Lee, Cy\",\"Al \"\"Ace\"\"\"",
            "from\tto\nLee, Cy\tAl \"Ace\"",
            "\"from\" \"to\"\n\"Lee, Cy\" \"Al \\\"Ace\\\"\"",
            "from,note,to\n\"Lee, Cy\",\"two\nlines, here\",Al \"Ace\"",
        ],
    );
    assert_refused("from,to,note\na,b,\"two\nlines\"\n\"c,d,e\nf,g,h\n", None, Some(4), "never closed");
    assert_refused("from,to\n\"a,b\nc\",d\n", None, Some(2), "not closed until a later line");
}

#[test]
fn bad_lines_are_located() {
    assert_refused("1 2\n2 3\n4\n5 6\n", None, Some(3), "column 2 is empty: `4`");
    assert_refused(",4\n1,2\n2,3\n", None, Some(1), "column 1 is empty");
    assert_refused("1 2\n2 3\noops,bad\n", None, Some(3), "column 2 is empty");
    assert_refused("4\n1 2\n2 3\n", None, Some(1), "column 2 is empty");
    assert_refused("1 2\n2 3\n3 4 5\n", None, Some(3), "3 cells where other rows have 2");
    assert_refused("from,to\nAnn,Bob\nLee, Cy,Ann\nBob,Di\n", None, Some(3), "quote labels that hold commas");
    assert_refused("from,to\nAnn,Bob\n,Ann\n", None, Some(3), "column 1 is empty");
    assert_refused("20 1 2 A A\n40 2 3 A B\n1 3 A B\n", Some("2,3"), Some(3), "4 cells");
    assert_refused("1\n2\n3\n", None, Some(1), "two ends");
    assert_refused(chain(20, ' ') + "bad line\n", None, Some(21), "every other label is a number");
}
