//! The sections of an LP file, and how CPLEX, Gurobi, Xpress and SCIP spell their headings.

use super::tokens::Token;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Section {
    Objective,
    Constraints,
    Bounds,
    Binaries,
    Integers,
    /// A list of variables of a kind that a model does not have.
    Variables(&'static str),
    /// Anything else that a model cannot express.
    Unsupported(&'static str),
    End,
}

/// Spellings between commas, with a space between their tokens.
const HEADINGS: [(Section, &str); 13] = [
    (
        Section::Constraints,
        "subject to,such that,subjectto,suchthat,subject,such,st,s.t.,st.,s.t",
    ),
    (
        Section::Constraints,
        "lazy constraints,user cuts,delayed rows,model cuts",
    ),
    (Section::Bounds, "bounds,bound"),
    (Section::Binaries, "binaries,binary,bins,bin"),
    (
        Section::Integers,
        "generals,general,gens,gen,integers,integer,ints,int",
    ),
    (
        Section::Variables("semi-integer"),
        "semi - integer,semi - integers,semi integer,semi integers,s.i.",
    ),
    (
        Section::Variables("semi-continuous"),
        "semi - continuous,semi continuous,semicontinuous,semis,semi,s.c.",
    ),
    (
        Section::Variables("partial integer"),
        "partial integer,partial integers,p.i.",
    ),
    (
        Section::Unsupported("general constraints"),
        "general constraints,general constraint,gencons,g.c.",
    ),
    (
        Section::Unsupported("special ordered sets (SOS)"),
        "sos,sos1,sos2",
    ),
    (
        Section::Unsupported("piecewise linear functions"),
        "pwlobj,pwl",
    ),
    (
        Section::Unsupported("multiple objectives"),
        "minimize,minimise,maximize,maximise",
    ),
    (Section::End, "end"),
];

impl Section {
    /// The section with the longest heading that `tokens` start with, and the tokens in that.
    pub fn named(tokens: &[Token]) -> Option<(Self, usize)> {
        let length = |heading: &str| {
            let mut line = tokens
                .iter()
                .take_while(|token| token.line == tokens[0].line);
            let is_next = |word: &str| {
                line.next()
                    .is_some_and(|token| token.text.eq_ignore_ascii_case(word))
            };
            heading
                .split(' ')
                .all(is_next)
                .then(|| heading.split(' ').count())
        };
        let longest = |&(section, spellings): &(Self, &str)| {
            Some((section, spellings.split(',').filter_map(length).max()?))
        };
        HEADINGS
            .iter()
            .filter_map(longest)
            .max_by_key(|&(_, length)| length)
    }

    /// Whether the section is a list of names.
    pub fn is_list(self) -> bool {
        matches!(self, Self::Binaries | Self::Integers | Self::Variables(_))
    }
}
