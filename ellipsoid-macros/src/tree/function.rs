//! An annotated function, as the parser hands it on.

use std::collections::HashSet;

use proc_macro2::Ident;

use super::term::Statement;
use crate::table::Atom;

/// Which attribute a function has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Convex,
    Concave,
    Constraints,
    Saddle,
}

pub struct Function {
    pub kind: Kind,
    /// The path of the library.
    pub library: syn::Path,
    pub item: syn::ItemFn,
    /// `f64` or `f32`.
    pub real: syn::Type,
    /// The variable, and after it the `max` variable of a saddle function.
    pub variables: Vec<Parameter>,
    pub data: Vec<Parameter>,
    /// Nothing if the function was refused.
    pub body: Option<Body>,
}

impl Function {
    /// The name of a parameter as the user wrote it, if it has one.
    pub fn written_name(&self, parameter: &Parameter) -> Option<&Ident> {
        let syn::FnArg::Typed(typed) = &self.item.sig.inputs[parameter.position] else {
            return None;
        };
        if let syn::Pat::Ident(named) = &*typed.pat {
            Some(&named.ident)
        } else {
            None
        }
    }

    /// A variable as messages call it.
    pub fn variable_name(&self, index: usize) -> String {
        self.written_name(&self.variables[index])
            .map_or("the variable".to_owned(), |name| format!("`{name}`"))
    }
}

#[derive(Clone)]
pub struct Parameter {
    /// Its position among all parameters.
    pub position: usize,
    /// The unique name that the body knows it by.
    pub name: Ident,
    pub ty: syn::Type,
    /// Whether it is one number rather than a vector.
    pub is_number: bool,
}

pub struct Body {
    /// Items declared inside the function.
    pub items: Vec<syn::Item>,
    /// The paths that were taken for atoms, for the compiler to confirm.
    pub atoms: Vec<(syn::Path, Atom)>,
    /// They yield the value once, or state the constraints.
    pub statements: Vec<Statement>,
    /// The local data that can change.
    pub changeable: HashSet<Ident>,
    /// Whether it calls code whose effects cannot be seen.
    pub has_unknown_calls: bool,
    /// Whether a logarithm of exponentials became an atom, which unlike it cannot overflow.
    pub plain_can_overflow: bool,
}
