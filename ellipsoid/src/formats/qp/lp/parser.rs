//! A place among the tokens of an LP file, and the expressions that can be read from there.

use std::collections::HashMap;
use std::fmt::Display;

use super::Section;
use super::tokens::{Kind, Relation, Token};
use crate::Error;
use crate::formats::text::{error_at, quote};
use crate::quadratic::{Model, Quadratic, Variable};

/// By custom, a limit this large stands for none.
const INFINITE: f64 = 1e20;

pub(super) struct Parser<'a> {
    tokens: &'a [Token],
    pub place: usize,
    pub model: Model,
    pub names: Vec<String>,
    variables: HashMap<&'a str, Variable>,
}

impl<'a> Parser<'a> {
    pub fn new(tokens: &'a [Token]) -> Self {
        Self {
            tokens,
            place: 0,
            model: Model::new(),
            names: Vec::new(),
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
        let found = self.peek().is_some_and(|token| {
            words
                .iter()
                .any(|word| token.text.eq_ignore_ascii_case(word))
        });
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

    /// The section whose heading starts here, and the number of its tokens. The name of a
    /// variable is a heading only if it has the line to itself.
    pub fn heading(&self) -> Option<(Section, usize)> {
        let first = self
            .peek()
            .filter(|token| token.starts_line && token.kind == Kind::Name)?;
        let rest = &self.tokens[self.place..];
        let (section, length) = Section::named(rest)?;
        let is_heading = match rest.get(length).filter(|next| !next.starts_line) {
            None => true,
            Some(next) if next.kind == Kind::Mark(':') => length > 1,
            Some(next) => {
                let may_follow = next.kind == Kind::Name
                    || matches!(section, Section::Constraints | Section::Bounds);
                may_follow && !self.variables.contains_key(&*first.text)
            }
        };
        is_heading.then_some((section, length))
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
