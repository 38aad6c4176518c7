//! The user's own tokens: quoting them in messages, and placing errors on them.

use std::collections::HashSet;
use std::fmt::Display;

use proc_macro2::{Delimiter, Group, Ident, Spacing, TokenStream, TokenTree};
use quote::ToTokens;

/// Every error in one function.
#[derive(Default)]
pub struct Errors(Vec<syn::Error>);

impl Errors {
    /// Adds an error on `tokens`, with advice unless `help` is empty.
    pub fn add(&mut self, tokens: impl ToTokens, message: impl Display, help: impl Display) {
        let text = match help.to_string() {
            help if help.is_empty() => message.to_string(),
            help => format!("{message}\n= help: {help}"),
        };
        self.push(syn::Error::new_spanned(tokens, text));
    }

    /// Adds an error, unless it is there already: a closure is read once for each use.
    pub fn push(&mut self, error: syn::Error) {
        let key = |error: &syn::Error| format!("{error} {:?}", error.to_compile_error());
        if !self.0.iter().any(|known| key(known) == key(&error)) {
            self.0.push(error);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn into_tokens(self) -> TokenStream {
        self.0
            .into_iter()
            .map(syn::Error::into_compile_error)
            .collect()
    }
}

/// A name that no other binding in the function has. See [`written`] for the way back.
pub fn unique(name: &Ident, number: usize) -> Ident {
    let stem = written(name);
    let stem = stem.trim_start_matches("r#").trim_matches('_');
    Ident::new(
        &format!("__{}_{number}", if stem.is_empty() { "u" } else { stem }),
        name.span(),
    )
}

/// A name as the user wrote it.
pub fn written(name: &Ident) -> String {
    let name = name.to_string();
    match name
        .strip_prefix("__")
        .and_then(|rest| rest.rsplit_once('_'))
    {
        Some((stem, number)) if number.parse::<usize>().is_ok() => stem.to_owned(),
        _ => name,
    }
}

/// The name of the struct that an attribute adds for a function.
pub fn struct_name(function: &Ident) -> Ident {
    let name = function.to_string();
    let capitalize = |word: &str| {
        let mut letters = word.chars();
        letters
            .next()
            .into_iter()
            .flat_map(char::to_uppercase)
            .chain(letters)
            .collect::<String>()
    };
    let camel: String = name
        .trim_start_matches("r#")
        .split('_')
        .map(capitalize)
        .collect();
    let is_usable = camel.starts_with(char::is_alphabetic) && camel != "Self";
    Ident::new(
        &if is_usable {
            camel
        } else {
            format!("Function{camel}")
        },
        function.span(),
    )
}

/// Adds every identifier in `tokens` to `names`.
pub fn collect_names(tokens: impl ToTokens, names: &mut HashSet<Ident>) {
    for token in tokens.into_token_stream() {
        match token {
            TokenTree::Ident(name) => _ = names.insert(name),
            TokenTree::Group(group) => collect_names(group.stream(), names),
            _ => {}
        }
    }
}

/// Whether `tokens` hold an identifier that `is_wanted`.
pub fn mentions(tokens: impl ToTokens, is_wanted: impl Fn(&Ident) -> bool) -> bool {
    let mut names = HashSet::new();
    collect_names(tokens, &mut names);
    names.iter().any(is_wanted)
}

/// Puts `new` in place of each `old` in `expr`.
pub fn replace_name(expr: &mut syn::Expr, old: &Ident, new: &dyn ToTokens) {
    fn replace(tokens: TokenStream, old: &Ident, new: &dyn ToTokens) -> TokenStream {
        let each = tokens.into_iter().map(|token: TokenTree| match token {
            TokenTree::Ident(name) if name == *old => new.to_token_stream(),
            TokenTree::Group(group) => {
                let mut replaced: Group =
                    Group::new(group.delimiter(), replace(group.stream(), old, new));
                replaced.set_span(group.span());
                replaced.into_token_stream()
            }
            other => other.into(),
        });
        each.collect()
    }

    let tokens: TokenStream = replace(expr.to_token_stream(), old, new);
    *expr = syn::parse_quote!(#tokens);
}

/// An expression on one line, spaced as rustfmt would.
pub fn text(tokens: impl ToTokens) -> String {
    let mut line = String::new();
    write(tokens.into_token_stream(), &mut line);
    line.trim().to_owned()
}

fn write(tokens: TokenStream, line: &mut String) {
    let (mut after_operand, mut in_parameters, mut open_angles) = (false, false, 0);
    let mut tokens = tokens.into_iter().peekable();
    while let Some(token) = tokens.next() {
        let word = match token {
            TokenTree::Ident(name) => written(&name),
            TokenTree::Literal(literal) => literal.to_string(),
            TokenTree::Group(group) => {
                let (open, close) = match group.delimiter() {
                    Delimiter::Parenthesis => ("(", ")"),
                    Delimiter::Bracket => ("[", "]"),
                    Delimiter::Brace => (if line.ends_with(' ') { "{ " } else { " { " }, " }"),
                    Delimiter::None => ("", ""),
                };
                *line += open;
                *line += text(group.stream()).trim_end_matches(',');
                *line += close;
                after_operand = true;
                continue;
            }
            TokenTree::Punct(mut punct) => {
                let mut sign = punct.to_string();
                while punct.spacing() == Spacing::Joint
                    && let Some(TokenTree::Punct(next)) = tokens.peek()
                    && is_one_sign(&sign, next.as_char())
                {
                    punct = next.clone();
                    sign.push(punct.as_char());
                    tokens.next();
                }
                let was_operand = std::mem::take(&mut after_operand);
                match sign.as_str() {
                    "<" if line.ends_with("::") || open_angles > 0 => open_angles += 1,
                    ">" if open_angles > 0 => {
                        (open_angles, after_operand) = (open_angles - 1, true)
                    }
                    "|" if in_parameters => (in_parameters, sign) = (false, "| ".into()),
                    "|" if !was_operand => in_parameters = true,
                    "," | ";" | ":" => sign.push(' '),
                    "." | ".." | "..=" | "::" | "!" | "?" | "'" => {}
                    _ if was_operand => sign = format!(" {sign} "),
                    _ => {}
                }
                *line += &sign;
                continue;
            }
        };
        if after_operand {
            line.push(' ');
        }
        after_operand = ![
            "as", "else", "for", "if", "in", "let", "match", "move", "mut", "return",
        ]
        .contains(&word.as_str());
        *line += &word;
        if !after_operand {
            line.push(' ');
        }
    }
}

fn is_one_sign(start: &str, next: char) -> bool {
    let joined = format!("{start}{next}");
    [
        "..", "..=", "::", "&&", "||", "<=", ">=", "==", "!=", "=>", "->", "+=", "-=", "*=", "/=",
    ]
    .contains(&joined.as_str())
}

#[cfg(test)]
mod tests {
    #[test]
    fn expressions_are_quoted_as_rustfmt_writes_them() {
        for line in [
            "x[0] + x[1] <= budget",
            "-2.0 * (*xi - 1.0).powi(-2)",
            "a.iter().zip(&x[1..=n]).map(|(&a, b)| a * b).sum::<f64>() == i as f64",
            "if flag { max([a, b]) } else { 0.0 }",
        ] {
            assert_eq!(
                super::text(line.parse::<proc_macro2::TokenStream>().unwrap()),
                line
            );
        }
    }
}
