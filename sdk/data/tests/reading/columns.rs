use crate::*;

#[test]
fn known_names_mark_the_ends() {
    let names = ["source,target", "Target,Source", "FROM,TO", "i,j", "node1,node2", "id1,id2", "Node 1,Node 2"];
    for names in names.into_iter().chain(["src_id,dst_id", "user_a,user_b", "FromNodeId,ToNodeId"]) {
        assert_all_read_as(NUMBERS, &[&format!("time,{names},weight\n5,1,2,1\n6,2,3,1\n7,1,10,1")]);
        assert_all_read_as(NAMES, &[&format!("{names}\nAnn,Bob\nAnn,Cy\nBob,Di")]);
    }
}

#[test]
fn exports_of_common_programs() {
    assert_all_read_as(
        NUMBERS,
        &[
            "Source,Target,Type,Id,Label,Weight\n1,2,Undirected,0,,1\n2,3,Undirected,1,,1\n1,10,Undirected,2,,1",
            ",source,target\n0,1,2\n1,2,3\n2,1,10",
            ",who,whom\n0,1,2\n1,2,3\n2,1,10",
            ",0,1\n0,1,2\n1,2,3\n2,1,10",
            "\"\",\"V1\",\"V2\"\n\"1\",1,2\n\"2\",2,3\n\"3\",1,10",
            "\"from\" \"to\"\n\"1\" 1 2\n\"2\" 2 3\n\"3\" 1 10",
            "t i j Ci Cj\n20 1 2 A A\n40 2 3 A B\n60 1 10 A B",
            "# timestamp,user_a,user_b,rssi\n0,1,2,-80\n0,2,3,-70\n0,1,10,-60",
            "source_name,source,target_name,target\na,1,b,2\nb,2,c,3\na,1,d,10",
        ],
    );
}

#[test]
fn unmarked_columns_are_ambiguous() {
    for (file, likely) in [
        ("140 1 2\n160 2 3\n160 1 10\n", "2,3"),
        ("140\t1\t2\t3A\t3B\n160\t2\t3\t3B\t3A\n", "2,3"),
        ("1 2 0.5\n2 3 1.5\n", "1,2"),
        ("1 2 1082040961\n2 3 1082155839\n", "1,2"),
        ("6,2,4,1289241911\n2,5,2,1289241941\n", "1,2"),
        ("Ann knows Bob\nBob likes Cy\n", "1,3"),
        ("day,who,whom\n1,Ann,Bob\n2,Bob,Cy\n", "2,3"),
        ("id1,id2,id3\n1,2,7\n2,3,8\n", "1,2"),
        ("source,target,from,to\n1,2,3,4\n", "1,2"),
    ] {
        let first_row = file.lines().next().unwrap().replace('\t', " ");
        let phrase = format!("`{first_row}`; set `network_columns`, probably network_columns={likely}");
        assert_refused(file, None, Some(1), &phrase);
    }
    assert_refused("from to\n7 1 2\n8 2 3\n", None, Some(2), "ambiguous");
    assert_refused("# edges from A to B\n7 1 2\n8 2 3\n", None, Some(2), "ambiguous");
}

#[test]
fn columns_by_number_or_by_name() {
    for columns in ["2,3", "3, 2", "2 3", "[2, 3]", "who,whom", "WHO, 3"] {
        for top in ["day,who,whom", "A title\nday,who,whom", "# day who whom"] {
            let network = read_named("net.csv", format!("{top}\n5,1,2\n6,2,3\n7,1,10"), Some(columns));
            assert_eq!(pairs(&network.unwrap()), NUMBERS);
        }
    }
    let overridden = read_named("net.csv", "source,target,a,b\n7,7,1,2\n7,8,2,3\n7,9,1,10", Some("a,b"));
    assert_eq!(pairs(&overridden.unwrap()), NUMBERS);
}

#[test]
fn wrong_columns_are_explained() {
    for (columns, phrase) in [
        ("2", "two column numbers"),
        ("1,2,3", "two column numbers"),
        ("0,1", "counted from 1"),
        ("2,2", "different columns"),
        ("2,source", "different columns"),
        ("2,4", "has 3 columns"),
        ("source,targte", "did you mean `target`?"),
    ] {
        assert_refused("day,source,target\n5,1,2\n", Some(columns), None, phrase);
    }
}

#[test]
fn a_first_row_that_may_be_a_header() {
    assert_noted(&read("who,whom\n1,2\n2,3\n1,10"), "took line 1 as the header");
    assert_all_read_as(NAMES, &["Name,Friend\nAnn,Bob\nAnn,Cy\nBob,Di", "Ann,Bob\nAnn,Cy\nBob,Di"]);

    let doubtful = "who,whom\nAnn,Bob\nAnn,Cy\nBob,Di";
    assert_eq!(read(doubtful).pairs(), 4);
    assert_noted(&read(doubtful), "if it is a header, give those two names as `network_columns`");
    assert_eq!(pairs(&read_named("net.csv", doubtful, Some("who,whom")).unwrap()), NAMES);
}

#[test]
fn labels_that_look_like_names_stay_data() {
    assert_all_read_as("node1-node2 node3-node4", &["node1,node2\nnode3,node4"]);
    assert_all_read_as("a-b i-j x-y", &["a b\ni j\nx y"]);
    assert_all_read_as("from-to the-to", &["from to\nto the"]);
    assert_all_read_as("1-hub 2-hub 3-hub", &["hub,1\nhub,2\nhub,3"]);
}
