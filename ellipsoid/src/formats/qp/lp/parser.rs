//! A place among the tokens of an LP file, and the expressions that can be read from there.

use std::collections::HashMap;
use std::fmt::Display;

use super::section::Section;
use super::tokens::{Kind, Relation, Token};
use crate::Error;
use crate::formats::text::{error_at, is_any, quote};
use crate::quadratic::{Model, Quadratic, Variable};

/// By custom, a limit this large stands for none.
const INFINITE: f64 = 1e20;

pub(super) struct Parser<'a> {
    tokens: &'a [Token],
    pub place: usize,
    pub model: Model,
    pub names: Vec<String>,
    pub notes: Vec<String>,
    /// The current section, and how far its heading is indented.
    section: Section,
    margin: usize,
    /// Whether the heading begins with a capital letter.
    capital: bool,
    variables: HashMap<&'a str, Variable>,
}

impl<'a> Parser<'a> {
    pub fn new(tokens: &'a [Token]) -> Self {
        Self {
            tokens,
            place: 0,
            model: Model::new(),
            names: Vec::new(),
            notes: Vec::new(),
            section: Section::Objective,
            margin: tokens.first().map_or(0, |token| token.indent),
            capital: false,
            variables: HashMap::new(),
        }
    }

    pub fn peek(&self) -> Option<&'a Token> {
        self.tokens.get(self.place)
    }

    fn kind(&self, ahead: usize) -> Option<Kind> {
        self.tokens.get(self.place + ahead).map(|token| token.kind)
    }

    /// Passes the next token if it is of this kind.
    pub fn accept(&mut self, kind: Kind) -> bool {
        let found = self.kind(0) == Some(kind);
        self.place += usize::from(found);
        found
    }

    /// Passes the next token if it is one of these words, in any letter case.
    pub fn accept_word(&mut self, words: &[&str]) -> bool {
        let found: bool = self.peek().is_some_and(|token| is_any(&token.text, words));
        self.place += usize::from(found);
        found
    }

    /// An error on the line of the next token.
    pub fn error(&self, cause: impl Display) -> Error {
        error_at(
            self.peek()
                .or(self.tokens.last())
                .map_or(1, |token| token.line),
            cause,
        )
    }

    pub fn expected(&self, what: &str) -> Error {
        match self.peek() {
            Some(token) => self.error(format_args!(
                "expected {what}, but found {}",
                quote(&token.text)
            )),
            None => self.error(format_args!("the file ends before {what}")),
        }
    }

    /// The section whose heading starts here, and the number of its tokens. A word that may also
    /// be a variable or a label is told by what is around it, and by how it is indented and
    /// capitalized.
    pub fn heading(&self) -> Option<(Section, usize)> {
        let first: &Token = self.peek().filter(|token| token.starts_line)?;
        let rest: &[Token] = &self.tokens[self.place..];
        let (section, length) = Section::named(rest)?;
        let on_line = |ahead: usize| {
            rest.get(ahead)
                .filter(|next| !next.starts_line)
                .map(|next| next.kind)
        };
        let is_variable: bool = length == 1 && self.variables.contains_key(&*first.text);
        let is_indented: bool = first.indent > self.margin;
        let is_other_case: bool = self.section.is_list() && first.is_capital() != self.capital;
        let before: Kind = self.tokens[self.place - 1].kind;
        let opens_constraints: bool =
            self.section == Section::Objective && section == Section::Constraints;
        let labels_row = || {
            let mut below = rest
                .iter()
                .skip(2)
                .take_while(|token| token.line == rest[2].line);
            section != Section::Bounds
                && below.any(|token| matches!(token.kind, Kind::Relation(_) | Kind::Sign(_)))
        };
        let is_heading: bool = match on_line(length) {
            _ if length > 1 => true,
            _ if matches!(before, Kind::Sign(_) | Kind::Mark('*' | '[')) => false,
            None => !(is_variable && (is_indented || is_other_case)) || rest.len() == 1,
            Some(Kind::Mark(':')) => {
                opens_constraints || on_line(2).is_none() && !is_indented && !labels_row()
            }
            Some(Kind::Name) => !is_variable,
            Some(Kind::Relation(_)) => false,
            Some(_) => {
                !is_variable && (opens_constraints || section == Section::Bounds && !is_indented)
            }
        };
        is_heading.then_some((section, length))
    }

    /// Passes the heading that starts here, with its colon or its level.
    pub fn enter(&mut self, section: Section, length: usize) -> Result<(), Error> {
        let [before, first]: [&Token; 2] = [&self.tokens[self.place - 1], &self.tokens[self.place]];
        self.place += length;
        // Where nothing is indented, a variable alone on a line of a list looks like a heading.
        let is_flat: bool = self
            .peek()
            .is_some_and(|next| next.indent.max(before.indent) <= first.indent);
        if self.section.is_list()
            && is_flat
            && length == 1
            && self.variables.contains_key(&*first.text)
        {
            let name: String = quote(&first.text);
            let cause = format_args!(
                "{name} may be a variable or a heading; indent the variables, or rename it"
            );
            return Err(error_at(first.line, cause));
        }
        let has_level: bool = section == Section::Constraints && self.section != Section::Objective;
        (self.section, self.margin, self.capital) = (section, first.indent, first.is_capital());
        self.accept(Kind::Mark(':'));
        // Gurobi writes `Lazy Constraints 2`, where the level says when they are enforced.
        let is_on_line = |token: &&Token| token.line == first.line;
        let rest: Vec<Kind> = self.tokens[self.place..]
            .iter()
            .take_while(is_on_line)
            .map(|token| token.kind)
            .collect();
        if has_level
            && matches!(
                rest[..],
                [Kind::Number(_)] | [Kind::Sign(_), Kind::Number(_)]
            )
        {
            self.place += rest.len();
        }
        Ok(())
    }

    /// Refuses a new word that stands where and as a heading would, before it becomes a variable.
    pub fn refuse_unknown_heading(&mut self) -> Result<(), Error> {
        /// A shorter word is surely a variable.
        const SHORTEST: usize = 3;
        let is_known = |token: &Token| self.variables.contains_key(&*token.text);
        let [before, word, rest @ ..] = &self.tokens[self.place - 1..] else {
            return Ok(());
        };
        let Some(next) = rest
            .first()
            .filter(|_| word.kind == Kind::Name && !is_known(word))
        else {
            return Ok(());
        };
        let is_letter = |character: char| character.is_alphabetic() || character == '.';
        let is_word: bool = word.text.len() >= SHORTEST && word.text.chars().all(is_letter);
        let stands_out: bool = next.indent.max(before.indent) > word.indent;
        let is_heading: bool = match self.section.is_list() {
            true => {
                stands_out
                    || rest
                        .iter()
                        .find(|it| it.starts_line || is_known(it))
                        .is_some_and(is_known)
            }
            false => {
                next.starts_line
                    && (stands_out || next.kind == Kind::Name && !is_any(&next.text, &["free"]))
            }
        };
        let (name, line): (String, usize) = (quote(&word.text), word.line);
        if is_word && word.starts_line && word.indent <= self.margin && is_heading {
            let cause = format_args!("{name} is neither a known section nor a variable");
            return Err(error_at(line, cause));
        } else if self.section.is_list() && self.notes.is_empty() {
            self.notes.push(format!(
                "{name} on line {line} is read as a variable that nothing else names"
            ));
        }
        Ok(())
    }

    /// Whether the current section has more in it.
    pub fn in_section(&self) -> bool {
        self.peek().is_some() && self.heading().is_none()
    }

    pub fn at_label(&self) -> bool {
        matches!(self.kind(0), Some(Kind::Name | Kind::Number(_)))
            && self.kind(1) == Some(Kind::Mark(':'))
    }

    pub fn skip_label(&mut self) {
        self.place += 2 * usize::from(self.at_label());
    }

    /// The variable that the next token names, which is added if it is new.
    pub fn variable(&mut self) -> Option<(Variable, &'a Token)> {
        let token = self.peek().filter(|token| token.kind == Kind::Name)?;
        if self.at_label() || self.heading().is_some() {
            return None;
        }
        self.place += 1;
        let variable = self.variables.entry(&token.text).or_insert_with(|| {
            self.names.push(token.text.clone());
            self.model.variable(0.0..)
        });
        Some((*variable, token))
    }

    pub fn relation(&mut self) -> Option<Relation> {
        let Some(Kind::Relation(relation)) = self.kind(0) else {
            return None;
        };
        self.place += 1;
        Some(relation)
    }

    fn signs(&mut self) -> Option<f64> {
        let mut product = None;
        while let Some(Kind::Sign(sign)) = self.kind(0) {
            product = Some(sign * product.unwrap_or(1.0));
            self.place += 1;
        }
        product
    }

    fn number(&mut self) -> Option<f64> {
        let Some(Kind::Number(number)) = self.kind(0).filter(|_| !self.at_label()) else {
            return None;
        };
        self.place += 1;
        Some(number)
    }

    /// A signed number or infinity. Nothing is passed if there is none.
    pub fn limit(&mut self) -> Option<f64> {
        let start = self.place;
        let sign = self.signs().unwrap_or(1.0);
        let number = self
            .number()
            .or_else(|| self.accept_word(&["inf", "infinity"]).then_some(INFINITE));
        if number.is_none() {
            self.place = start;
        }
        number.map(|number| {
            sign * if number < INFINITE {
                number
            } else {
                f64::INFINITY
            }
        })
    }

    /// A sum of terms and of groups of terms in brackets, which may be empty.
    pub fn expression(&mut self, in_objective: bool) -> Result<Quadratic, Error> {
        self.sum(&mut |parser| match parser.accept(Kind::Mark('[')) {
            true => parser.group(in_objective).map(Some),
            false => parser.term(false),
        })
    }

    fn sum(
        &mut self,
        part: &mut dyn FnMut(&mut Self) -> Result<Option<Quadratic>, Error>,
    ) -> Result<Quadratic, Error> {
        let mut sum = Quadratic::default();
        let mut sign = self.signs();
        loop {
            match part(self)? {
                Some(part) => sum += sign.unwrap_or(1.0) * part,
                None if sign.is_some() => return Err(self.expected("a term")),
                None => return Ok(sum),
            }
            sign = self.signs();
            if sign.is_none() {
                return Ok(sum);
            }
        }
    }

    /// The terms after an opening bracket, and the divisor after the closing one.
    fn group(&mut self, in_objective: bool) -> Result<Quadratic, Error> {
        let sum = self.sum(&mut |parser| parser.term(true))?;
        if !self.accept(Kind::Mark(']')) {
            return Err(self.expected("+, - or ] after a term of degree two at most"));
        }
        if self.accept(Kind::Mark('/')) {
            let halved = self.accept(Kind::Number(2.0));
            return halved
                .then(|| 0.5 * sum)
                .ok_or_else(|| self.expected("2 after ] /"));
        } else if in_objective {
            self.place -= 1;
            return Err(self.error(
                "the brackets of an objective must be followed by / 2, or else readers disagree \
                 on whether to halve their terms",
            ));
        }
        Ok(sum)
    }

    /// A coefficient and up to two variables. In brackets, a product needs no `*`.
    fn term(&mut self, in_brackets: bool) -> Result<Option<Quadratic>, Error> {
        let number = self.number();
        if number.is_some() && self.in_section() {
            self.refuse_unknown_heading()?;
        }
        let starred = number.is_some() && self.accept(Kind::Mark('*'));
        let Some((first, _)) = self.variable() else {
            return if starred {
                Err(self.expected("a variable"))
            } else {
                Ok(number.map(Quadratic::from))
            };
        };
        let linear = number.unwrap_or(1.0) * first;
        let second = if self.accept(Kind::Mark('^')) {
            let squared = self.accept(Kind::Number(2.0));
            Some(
                squared
                    .then_some(first)
                    .ok_or_else(|| self.expected("the exponent 2"))?,
            )
        } else if self.accept(Kind::Mark('*')) {
            Some(
                self.variable()
                    .ok_or_else(|| self.expected("a variable"))?
                    .0,
            )
        } else {
            in_brackets
                .then(|| self.variable())
                .flatten()
                .map(|(second, _)| second)
        };
        Ok(Some(match second {
            Some(second) => linear * second,
            None => linear.into(),
        }))
    }
}
