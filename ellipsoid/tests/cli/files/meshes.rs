//! Molecules and meshes.

use super::{Is, Noted, Refused, check};

#[test]
fn the_position_of_an_atom_is_where_properties_puts_it() {
    let cases = [
        (
            "3\nLattice=\"9 0 0 0 9 0 0 0 9\" Properties=id:I:1:type:I:1:pos:R:3\n1 1 0.0 0.0 0.0\n2 1 0.0 0.0 2.0\n3 2 0.0 0.0 1.0\n",
            Is(1.0),
        ),
        (
            "2\nproperties = \"species:S:1:forces:R:3:pos:R:3\"\nH 9 9 9 0 0 0\nH 0 0 0 0 0 2\n",
            Is(1.0),
        ),
        (
            "1\nProperties=pos:R:3:Z:I:1\n0 0 0 8\n1\nProperties=name:S:1:id:I:1:pos:R:3\n\"a b\" 7 2 0 0\n",
            Noted(1.0, "2 frames"),
        ),
        (
            "2\nold_properties=a:I:1 properties of water\nO 0 0 0\nH 0 0 2\n",
            Is(1.0),
        ),
        (
            "1\nProperties=species:S:1:velo:R:3\nH 0 0 0\n",
            Refused("line 2: Properties has no pos"),
        ),
        (
            "1\nProperties=id:I:1:type:I:1:pos:R:3\n1 0 0 0 5 5\n",
            Refused("line 3"),
        ),
    ];
    check("ball a.xyz", &cases);
    check("ball a.txt", &cases);
}

#[test]
fn atoms_may_have_numbers_for_types_and_a_comment_of_numbers() {
    let cases = [
        (
            "3\nAtoms. Timestep: 0\n1 0.0 0.0 0.0\n3 0.0 0.0 2.0\n1 0.0 0.0 1.0\n",
            Noted(1.0, "types"),
        ),
        (
            "1\n Atoms. Timestep: 0\n0 0 0 0\n1\n Atoms. Timestep: 5\n200 2 0 0\n",
            Is(1.0),
        ),
        ("2\n\n8 0.0 0.0 0.0\n1 0.0 0.0 2.0\n", Is(1.0)),
        (
            "2\n1 0.0 10.5 3.2\nO 0.0 0.0 0.0\nH 0.0 0.0 2.0\n",
            Noted(1.0, "comment"),
        ),
        (
            "2\n1 0.0 10.5 3.2\n8 0.0 0.0 0.0\n1 0.0 0.0 2.0\n",
            Noted(1.0, "comment"),
        ),
        ("2\nE 0.0 10.5 3.2\nO 0.0 0.0 0.0\nH 0.0 0.0 2.0\n", Is(1.0)),
        (
            "3\n1 0.0 10.5 3.2\nO 0.0 0.0 0.0\nH 0.0 0.0 2.0\n",
            Refused("the 3 atoms"),
        ),
        ("2\nx y z i\n5 0.5 0.5 70\n7 0.5 0.5 90\n", Is(1.0)),
    ];
    check("ball a.xyz", &cases);
    check("ball a.txt", &cases);
}

#[test]
fn off_is_a_stream_of_words() {
    let qhull = "3\n4 4 6\n0 0 0\n2 0 0\n0 2 0\n0 0 2\n3 0 1 2\n3 0 1 3\n3 0 2 3\n3 1 2 3\n";
    let cases = [
        ("OFF\n3 1 3\n0 0 0  2 0 0\n1 0 0\n3 0 1 2\n", Is(1.0)),
        ("OFF\n3 1 0\n0 0 0\n6 8 0\n3 4 1\n3 0\n1\n2\n", Is(5.0)),
        (
            "OFF\n3\n1\n0\n0 0\n0 6 8 # two\n0 3\n4 1\n3 0 1 2 255 0 0\n",
            Is(5.0),
        ),
        ("OFF 3 2 0 0 0 0 6 8 0 3 4 1 3 0 1 2 3 2 1 0\n", Is(5.0)),
        ("NOFF\n2 0 0\n0 0 0\n9 9 9\n2 0 0\n9 9 9\n", Is(1.0)),
        (
            "COFF\n3 1 0\n0 0 0 9 9 9\n2 0 0 9 9 9\n1 0 0 9 9 9\n3 0 1 2\n",
            Is(1.0),
        ),
        (
            "OFF\n3 1\n0 0 0 9 9 9\n2 0 0 9 9 9\n1 0 0 9 9 9\n3 0 1 2\n",
            Is(1.0),
        ),
        // The circumradius of the equilateral face, whose side is √8.
        (qhull, Is((8.0_f64 / 3.0).sqrt())),
        ("2\n3 3 3\n0 0\n2 0\n1 1\n2 0 1\n2 1 2\n2 2 0\n", Is(1.0)),
        ("OFF\n3 1 0\n0 0 0\n1 0\n0 1 0\n3 1 2 0\n", Refused("line")),
        (
            "OFF\n3 1 0\n0 0 0\n1 0 0\n3 0 1 2\n",
            Refused("ends before"),
        ),
    ];
    check("ball a.off", &cases);
    check("ball a.txt", &cases);
}

#[test]
fn bytes_after_a_binary_stl_are_skipped_unless_they_are_triangles() {
    let numbers = [0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 6.0, 8.0, 0.0, 3.0, 4.0, 1.0];
    let triangle: Vec<u8> = numbers
        .into_iter()
        .flat_map(f32::to_le_bytes)
        .chain([0, 0])
        .collect();
    let model = [
        format!("{:80}", "part").as_bytes(),
        &1_u32.to_le_bytes(),
        &triangle,
    ]
    .concat();
    let with = |rest: &[u8]| [&model, rest].concat();
    check(
        "ball a.stl",
        &[
            (with(&[0; 92]), Noted(5.0, "bytes after")),
            (with(&[0xff; 100]), Is(5.0)),
            (with(&b"endsolid 1234 ".repeat(20)), Is(5.0)),
            (with(&[1, 2, 3]), Is(5.0)),
            (with(&triangle), Refused("more data follows")),
            (with(&model), Refused("more data follows")),
        ],
    );
}
