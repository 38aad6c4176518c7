//! `ellipsoid maxcut`: a heavy cut of the graph in a file.

use ellipsoid::formats::{GraphFormat, GraphOptions, read_graph_with};
use ellipsoid::quadratic::max_cut;
use ellipsoid::{Error, Status};

use super::settings::{SHOWN, Settings};
use crate::common::Table;
use crate::output::printable;

/// Split a graph in two by a heavy cut, and bound the heaviest
#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    settings: Settings,

    /// The file's format [default: by its extension or its first line]
    #[arg(long, value_enum, ignore_case = true, help_heading = "Reading")]
    format: Option<Format>,

    /// A table's two columns of nodes and perhaps that of weights, such as from,to,cost or 1-2
    #[arg(
        long,
        value_name = "LIST",
        value_delimiter = ',',
        help_heading = "Reading"
    )]
    columns: Vec<String>,

    #[command(flatten)]
    table: Table,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// The numbers of nodes and edges, then "i j weight" for each edge, as in the Gset and Biq Mac
    #[value(aliases = ["biqmac", "rudy"])]
    Gset,
    /// "p edge NODES EDGES", then "e i j" for each edge, with or without a weight
    #[value(aliases = ["col", "clq"])]
    Dimacs,
    /// A row for each edge: two nodes, by number or name, and perhaps a weight
    #[value(alias = "tsv")]
    Csv,
    /// A symmetric matrix of weights in Matrix Market's format
    Mtx,
}

pub fn run(arguments: &Arguments) -> Result<Status, Error> {
    let settings = &arguments.settings;
    // A file named .mtx that lacks the banner is some other list of edges.
    let by_extension: Option<Format> = settings
        .format_by_extension()
        .filter(|format| !matches!(format, Format::Mtx));
    let format: Option<Format> = arguments.format.or(by_extension);
    let mut options: GraphOptions = GraphOptions::default();
    options.format = format.map(|format| match format {
        Format::Gset => GraphFormat::Gset,
        Format::Dimacs => GraphFormat::Dimacs,
        Format::Csv => GraphFormat::Csv,
        Format::Mtx => GraphFormat::MatrixMarket,
    });
    options.columns.clone_from(&arguments.columns);
    options.header_line = arguments.table.header;
    options.decimal_comma = arguments.table.decimal;
    options.comments = arguments.table.comments;
    options.encoding.clone_from(&arguments.table.encoding);
    let file = settings
        .common
        .read(|input| read_graph_with(input, &options))?;
    let best = settings.solve(max_cut(&file.graph))?;

    let (nodes, edges) = (file.graph.node_count(), file.graph.edges().len());
    let mut details = format!("graph       {nodes} nodes, {edges} edges\n");
    for side in [1, -1] {
        let members = || (0..nodes).filter(|&node| best.x[node] == side);
        let name = |node: usize| {
            file.names
                .get(node)
                .map_or_else(|| (node + 1).to_string(), |name| printable(name))
        };
        let mut shown: Vec<String> = members().take(SHOWN).map(name).collect();
        if members().count() > SHOWN {
            shown.push(format!(
                "and {} more (--json lists all)",
                members().count() - SHOWN
            ));
        }
        details += &format!("side {side:+}     {}\n", shown.join(", "));
    }
    settings.print(&best, &file.names, &file.notes, &details)
}
