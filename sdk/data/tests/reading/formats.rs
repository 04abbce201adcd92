use crate::*;

const BANNER: &str = "%%MatrixMarket matrix coordinate pattern symmetric\n";

#[test]
fn snap() {
    let network = read("# Nodes: 5 Edges: 6\n# FromNodeId\tToNodeId\n1\t2\n2\t1\n2\t3\n10\t1\n7\t7\n1\t2\n");
    assert_eq!((network.nodes(), network.pairs(), pairs(&network).as_str()), (5, 3, NUMBERS));
    assert_eq!(network.neighbours(network.find("7").unwrap()), [0; 0]);
    assert_eq!(network.notes(), ["dropped 1 self-loop", "dropped 2 repeats of a pair, in either direction"]);

    assert_all_read_as(NUMBERS, &["# FromNodeId\tToNodeId\tSign\n1\t2\t-1\n2\t3\t1\n1\t10\t1\n"]);
    assert_noted(&read("# Nodes: 9 Edges: 20\n1 2\n"), "declares 20 edges, but the file has 1");
}

#[test]
fn konect() {
    assert_all_read_as(
        NUMBERS,
        &[
            "% sym unweighted\n% 3 4 4\n1 2 \n2 3 \n1 10 \n",
            "% asym positive\n1 2  1 1247608800\n2 3\n1 10  5 1247608900\n",
            "% sym positive\n1 2\t1\t99\n2 3\t1\t99\n1 10\t1\t99\n",
        ],
    );
    assert_noted(&read("% sym unweighted\n% 1 9 9\n1 2\n"), "declares 9 nodes");
    assert_refused("% sym unweighted\n1 2\n2 x\n", None, Some(3), "two node numbers");
}

#[test]
fn a_bipartite_file_has_two_sets_of_nodes() {
    let network = read("% bip unweighted\n% 3 2 2\n1 1\n1 2\n2 1\n");
    assert_eq!(pairs(&network), "L1-R1 L1-R2 L2-R1");
    assert_noted(&network, "bipartite");
    assert!(network.find("1").unwrap_err().to_string().ends_with("did you mean `L1`?"));
}

#[test]
fn matrix_market() {
    for file in [
        &format!("{BANNER}% A comment\n10 10 3\n2 1\n3 2\n10 1\n"),
        "%MatrixMarket matrix coordinate pattern symmetric \n10 10 3\n2 1\n3 2\n10 1\n",
        "%%matrixmarket matrix coordinate real general\n 10 10 5\n1 2 .5\n2 1 .5\n3 2 -1e3\n1 10 2\n4 4 1\n",
        "10 10 3\n2 1\n3 2\n10 1\n",
    ] {
        let network = read_named("net.mtx", file, None).unwrap();
        assert_eq!((network.nodes(), pairs(&network).as_str()), (10, NUMBERS), "{file}");
        assert_eq!(network.label(8), "9");
    }
    assert_eq!(read(format!("{BANNER}4 4 0\n")).nodes(), 4);
}

#[test]
fn faulty_matrices() {
    for (body, line, phrase) in [
        ("3 3 2\n2 1\n", 2, "declares 2 entries, but the file has 1"),
        ("3 3 1\n2 1\n3 1\n", 2, "declares 1 entries, but the file has 2"),
        ("3 4 1\n2 1\n", 2, "square"),
        ("2 1\n3 1\n", 2, "size line"),
        ("3 3 2\n2 1\n4 1\n", 4, "from 1 to 3"),
        ("3 3 1\n0 1\n", 3, "from 1 to 3"),
        ("2000000000 2000000000 1\n2 1\n", 2, "too many"),
        ("2000000000 2000000000 9000000000000\n2 1\n", 2, "cut short"),
    ] {
        assert_refused(format!("{BANNER}{body}"), None, Some(line), phrase);
    }
    assert_refused("%%MatrixMarket matrix array real general\n1 1\n0\n", None, Some(1), "dense");
    assert_refused(format!("{BANNER}3 3 1\n2 1\n"), Some("2,3"), None, "columns 1 and 2");
}
