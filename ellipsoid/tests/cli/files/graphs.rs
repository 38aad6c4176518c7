//! Names of nodes, networkx's lists, DIMACS and Matrix Market.

use super::{Is, Noted, Refused, check};

#[test]
fn names_that_may_be_one_node_are_never_merged_or_split_silently() {
    // In code page 866, the last letter of Александра is the byte of a no-break space.
    let russian: &[u8] = b"source,target\n\x80\xab\xa5\xaa\xe1\xa0\xad\xa4\xe0,\x80\xab\xa5\xaa\xe1\xa0\xad\xa4\xe0\xa0\n\
                           \x80\xab\xa5\xaa\xe1\xa0\xad\xa4\xe0\xa0,\x88\xa2\xa0\xad\n";
    let houses: &[u8] = b"1;1\xa0;2\n1\xa0;2;3\n";
    // The bytes of рад are also UTF-8.
    let chance: &[u8] = b"\xe0\xa0\xa4,a,1\n\xe0\xa0\xa4,\x88,1\na,\x88,1\n";
    check(
        "maxcut a.csv",
        &[
            (russian, Refused("--encoding")),
            (houses, Refused("--encoding")),
            (chance, Refused("--encoding")),
            (b"\x88\xa2\xa0\xad \x8f\xa5\xe2\xe0 1\n", Refused("--")),
            (
                b"K\xf6ln;Bonn;2\nBonn;M\xfcnchen;3\n",
                Noted(5.0, "--encoding"),
            ),
            (
                b"Mill,ford,1\nford,weir,1\nweir,mill,1\n",
                Noted(3.0, "letter case"),
            ),
            (
                "mill,ford,1\nford,Ｍill.,1\n".as_bytes(),
                Noted(2.0, "two nodes"),
            ),
            (b"1,2,1\n2,3,1\n3,01,1\n", Noted(2.0, "same number")),
            (b"a,b,1\nb,c,1\na,b,2\n", Noted(4.0, "add up")),
        ],
    );
    check(
        "maxcut a.csv --encoding cp866",
        &[(russian, Is(2.0)), (houses, Is(5.0)), (chance, Is(2.0))],
    );
    check(
        "maxcut a.csv --encoding utf-8",
        &[(russian, Refused("not UTF-8"))],
    );
    check(
        "ball a.csv --encoding morse",
        &[("1,2\n", Refused("not a known encoding"))],
    );
    check(
        "ball a.csv --encoding cp866 --columns ша",
        &[(b"\xe8 \xe8\xa0\n0 0\n9 2\n", Is(1.0))],
    );
}

#[test]
fn the_columns_of_an_edge_are_named_or_noted() {
    let costs = "from,to,cost,time\na,b,2,7\n";
    check(
        "maxcut a.csv",
        &[
            (costs, Refused("--columns")),
            ("from,to,year\na,b,2020\n", Noted(2020.0, "--columns")),
            ("from,to,color\na,b,red\n", Noted(1.0, "each edge weighs 1")),
            (
                "source_id,target_id,color,Weight (kg)\n1,2,red,3\n",
                Is(3.0),
            ),
            ("Von,Nach\na,b\nb,c\n", Noted(3.0, "--header 1")),
            (
                "\"from\" \"to\" \"weight\"\n\"1\" \"a\" \"b\" 2\n\"2\" \"b\" \"c\" 3\n",
                Is(5.0),
            ),
            ("# FromNodeId\tToNodeId\n7\t8\n8\t9\n", Is(2.0)),
            (
                "New York,Route 66\nRoute 66,Room 1\nRoom 1,New York\n",
                Is(2.0),
            ),
            ("Smith, J\tDoe, J\nDoe, J\tRoe, K\n", Is(2.0)),
            ("source,weight\na,2\n", Refused("expected two nodes")),
            ("(1, 2)\n(2, 3)\n", Refused("brackets")),
            ("from,to,cost\na,b,EUR 5\n", Refused("the weight")),
            ("a -> b\nb -> c\n", Refused("line 2")),
        ],
    );
    check("maxcut a.csv --columns from,to,time", &[(costs, Is(7.0))]);
    check(
        "maxcut a.txt --columns 1-2",
        &[(costs, Is(1.0)), ("1 2 5 1700\n2 3 5 1701\n", Is(2.0))],
    );
    check(
        "maxcut a.csv --columns 1,1",
        &[(costs, Refused("two columns of nodes"))],
    );
    check(
        "maxcut a.csv --header 1",
        &[("Von,Nach\na,b\nb,c\n", Is(2.0))],
    );
}

#[test]
fn the_weight_is_read_from_the_attributes_of_networkx() {
    check(
        "maxcut a.edgelist",
        &[
            ("0 1 {}\n0 4 {}\n1 2 {}\n2 3 {}\n3 4 {}\n", Is(4.0)),
            ("a b {'weight': 2.5}\nb c {}\n", Is(3.5)),
            (
                "c p {'color': 'red, \\'weight\\': 9', 'weight': 2}\np e {'weight': np.float64(3.0)}\n",
                Is(5.0),
            ),
            (
                "0,1,{'at': {'weight': 9, 'b': 1}, 'weight': 2}\n1,2,{'weight': 3}\n",
                Is(5.0),
            ),
            ("0\t1\t{'capacity': 7}\n", Noted(1.0, "no 'weight'")),
            ("0 1 {'weight': 'heavy'}\n", Refused("line 1: the weight")),
            ("0 1 {'weight': 2}\n1 2 {'weight': 2", Refused("line 2")),
        ],
    );
}

#[test]
fn the_optional_lines_of_dimacs_are_passed() {
    let geometric = "c geometric\np edge 3 2\nd 2 L2\nv 0 0\nv 0 1\nv 1 1\nx MAXLENGTH 1\nn 1 5\ne 1 2\ne 2 3\n";
    for command in ["maxcut a.col", "maxcut a.txt"] {
        check(
            command,
            &[
                (geometric.into(), Is(2.0)),
                (geometric.replace("e 2", "q 2"), Refused("line 10")),
            ],
        );
    }
}

#[test]
fn matrix_market_is_a_graph_with_its_counts_checked() {
    let file = |kind: &str, body: &str| format!("%%MatrixMarket matrix {kind}\n%\n{body}");
    let pattern = |body| file("coordinate pattern symmetric", body);
    let general = |body| file("coordinate real general", body);
    for command in ["maxcut a.mtx", "maxcut a.txt --format csv"] {
        check(
            command,
            &[
                (pattern("4 4 4\n2 1\n3 1\n3 2\n4 3\n"), Is(3.0)),
                (
                    pattern("4 4 5\n2 1\n3 1\n3 2\n4 3\n"),
                    Refused("line 3: 5 edges are declared"),
                ),
                (pattern("4 4 1\n5 1\n"), Refused("line 4: node 5")),
                (pattern("4 4 1\n2 1 7\n"), Refused("line 4")),
                (pattern("4 5 1\n2 1\n"), Refused("square")),
                (
                    general("3 3 5\n1 2 1.5\n2 1 1.5\n2 3 2\n3 2 2\n3 3 9\n"),
                    Is(3.5),
                ),
                (general("3 3 2\n1 2 1.5\n2 3 2\n"), Is(3.5)),
                (general("2 2 2\n1 2 1\n2 1 2\n"), Refused("not symmetric")),
                (
                    file("array integer symmetric", "3 3\n0\n2\n0\n0\n3\n0\n"),
                    Is(5.0),
                ),
                (file("array real general", "2 2\n0\n2\n2\n0\n"), Is(2.0)),
                (
                    file("array real general", "2 2\n0\n2\n2\n"),
                    Refused("ends before"),
                ),
                (
                    file("coordinate complex hermitian", "2 2 1\n2 1 1 1\n"),
                    Refused("complex"),
                ),
            ],
        );
    }
    check(
        "ball a.mtx",
        &[
            (
                general("2 2 4\n1 1 1.005E2\n1 2 2E2\n2 1 1.025E2\n2 2 2E2\n"),
                Refused("Matrix Market"),
            ),
            (
                file("array real general", "2 2\n0\n2\n2\n0\n"),
                Refused("Matrix Market"),
            ),
            (file("array real general", "2 1\n0\n2\n"), Is(1.0)),
        ],
    );
}
