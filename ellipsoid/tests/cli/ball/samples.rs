//! The same three points in every format.

use ellipsoid::formats::PointFormat::{self, *};

pub const POINTS: [f64; 9] = [0.5, 0.0, -1.0, 3.0, 0.25, 2.0, 8.0, 0.0, 4.0];

pub const MOLECULE: &str = "3\nwater, 1 2 3\nO 0.5 0 -1\nH 3 0.25 2\nH 8 0 4\n";
pub const OBJ: &str = "# model\nmtllib a.mtl\nv 0.5 0 -1\nvn 9 9 9\nv 3 0.25 \\\n 2 1.0\n\
                       V 8 0 4 # last\nf 1 2 3\n";
pub const OFF: &str = "OFF\n# comment\n3 1 0\n0.5 0 -1\n3 0.25 2\n8 0 4\n3 0 1 2\n";
pub const PLY: &str = "ply\nformat ascii 1.0\ncomment one\nelement vertex 3\nproperty float nx\n\
                       property float x\nproperty float y\nproperty float z\nelement face 1\n\
                       property list uchar int vertex_indices\nend_header\n\
                       nan 0.5 0 -1\n9 3 0.25 2\n9 8 0 4\n3 0 1 2\n";
pub const STL: &str = "solid a\nfacet normal 0 0 1\n outer loop\n  vertex 0.5 0 -1\n  \
                       vertex 3 0.25 2\n  vertex 8 0 4\n endloop\nendfacet\nendsolid a\n";
pub const TSPLIB: &str = "NAME: a\nDIMENSION : 3\nEDGE_WEIGHT_TYPE: EUC_3D\nNODE_COORD_SECTION\n\
                          1 0.5 0 -1\n2 3 2.5e-1 2\n3 8 0 4\nDEMAND_SECTION\n1 7\nEOF\n";

pub fn binary_stl() -> Vec<u8> {
    let mut file = format!("{:80}", "solid, although it is binary").into_bytes();
    file.extend(1_u32.to_le_bytes());
    file.extend(
        [9.0; 3]
            .iter()
            .chain(&POINTS)
            .flat_map(|&x| (x as f32).to_le_bytes()),
    );
    file.extend([0, 0]);
    file
}

/// Faces come first, and each vertex has a color.
pub fn binary_ply(order: &str, bytes: fn(f64) -> [u8; 8]) -> Vec<u8> {
    let mut file = format!(
        "ply\r\nformat binary_{order}_endian 1.0\r\nelement face 1\r\n\
         property list uchar char vertex_indices\r\nelement vertex 3\r\nproperty double x\r\n\
         property double y\r\nproperty double z\r\nproperty uchar red\r\nend_header\r\n"
    )
    .into_bytes();
    file.extend([3, 0, 1, 2]);
    for point in POINTS.chunks(3) {
        file.extend(point.iter().flat_map(|&x| bytes(x)).chain([b'\n']));
    }
    file
}

pub fn npy(
    kind: &str,
    by_columns: &str,
    shape: &str,
    body: impl IntoIterator<Item = u8>,
) -> Vec<u8> {
    let header =
        format!("{{'descr': {kind}, 'fortran_order': {by_columns}, 'shape': {shape}, }}\n");
    let start = b"\x93NUMPY\x01\x00"
        .iter()
        .copied()
        .chain((header.len() as u16).to_le_bytes());
    start.chain(header.into_bytes()).chain(body).collect()
}

pub fn texts() -> Vec<(PointFormat, &'static str)> {
    vec![
        (
            Table,
            "Sites\n\nname;x;y;z\n\"a;\nb\";0,5;0;-1\n# c\nd;3;0,25;2\n;;;\ne;8;0;4\n",
        ),
        (Table, "3 3\n0.5 0 -1\n3 0.25 2\n8 0 4\n// end\n"),
        (Xyz, MOLECULE),
        (Table, "0,1,2\n0.5,0.0,-1.0\n3.0,0.25,2.0\n8.0,0.0,4.0\n"),
        (
            Xyz,
            "3\nProperties=id:I:2:pos:R:3\n1 1 0.5 0 -1\n2 1 3 0.25 2\n3 1 8 0 4\n",
        ),
        (Off, "3\n3 1 3\n0.5 0 -1\n3 0.25 2\n8 0 4\n3 0 1 2\n"),
        (Off, "OFF 3 1 0 0.5 0\n-1 3 0.25 2 8 0 4\n3 0\n1 2\n"),
        (Obj, OBJ),
        (Off, OFF),
        (Off, "nOFF 3\n3 0 0\n0.5 0 -1\n3 0.25 2\n8 0 4\n"),
        (
            Off,
            "C4OFF3 0 0\n1 0 -2 2 9 9 9 9\n3 0.25 2 1 9 9 9 9\n8 0 4 1 9 9 9 9\n",
        ),
        (Ply, PLY),
        (Stl, STL),
        (Tsplib, TSPLIB),
    ]
}

pub fn all() -> Vec<(PointFormat, Vec<u8>)> {
    let transposed = (0..9).flat_map(|i| (POINTS[i % 3 * 3 + i / 3] as f32).to_be_bytes());
    let mut all = vec![
        (Stl, binary_stl()),
        (Ply, binary_ply("little", f64::to_le_bytes)),
        (Ply, binary_ply("big", f64::to_be_bytes)),
        (
            Npy,
            npy(
                "'<f8'",
                "False",
                "(3, 3)",
                POINTS.into_iter().flat_map(f64::to_le_bytes),
            ),
        ),
        (Npy, npy("'>f4'", "True", "(3L, 3L)", transposed)),
    ];
    all.extend(
        texts()
            .into_iter()
            .map(|(format, text)| (format, text.into())),
    );
    all
}
