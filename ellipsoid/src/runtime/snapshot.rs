//! Copies of local data that a function changes before it has been differentiated.
//!
//! The macro sees no types. So each method here is called on several references to an
//! [`Original`], and method resolution picks the first trait that the type allows.

use std::borrow::{Borrow, BorrowMut};
use std::cell::{Cell, RefCell};
use std::ops::Deref;

/// The data to be copied.
#[derive(Debug)]
pub struct Original<'a, D: ?Sized>(pub &'a D);

/// A copy that stands in for a place of type `D`.
#[derive(Debug)]
pub struct Copied<D: ToOwned + ?Sized>(D::Owned);

impl<D: ToOwned + ?Sized> Deref for Copied<D> {
    type Target = D;

    fn deref(&self) -> &D {
        self.0.borrow()
    }
}

impl<D: ToOwned<Owned: BorrowMut<D>> + ?Sized> Copied<D> {
    /// What stands in for the mutable reference that was saved.
    pub fn restore(&mut self) -> &mut D {
        self.0.borrow_mut()
    }
}

/// Copies what a mutable reference points to.
pub trait CopyTarget<D: ToOwned + ?Sized> {
    /// A copy to read from.
    fn detach(&self) -> Box<Copied<D>>;

    /// A copy for a second run.
    fn save(&self) -> Copied<D>;
}

impl<D: ToOwned + ?Sized> CopyTarget<D> for &&Original<'_, &mut D> {
    fn detach(&self) -> Box<Copied<D>> {
        Box::new(self.save())
    }

    fn save(&self) -> Copied<D> {
        Copied(D::to_owned(self.0))
    }
}

/// Copies a value.
pub trait CopyValue<D: ToOwned + ?Sized> {
    /// A copy to read from.
    fn detach(&self) -> Copied<D>;
}

impl<D: ToOwned + ?Sized> CopyValue<D> for &Original<'_, D> {
    #[inline(always)]
    fn detach(&self) -> Copied<D> {
        Copied(D::to_owned(self.0))
    }
}

/// A copy of a cell that was reached through a shared reference.
#[derive(Debug)]
pub struct CopiedCell<C>(C);

impl<C> CopiedCell<C> {
    /// What stands in for the reference that was saved.
    pub fn restore(&mut self) -> &C {
        &self.0
    }
}

/// Copies the cell that a shared reference points to.
pub trait CopyCell<C> {
    /// A copy for a second run.
    fn save(&self) -> CopiedCell<C>;
}

impl<D: Copy> CopyCell<Cell<D>> for &Original<'_, &Cell<D>> {
    fn save(&self) -> CopiedCell<Cell<D>> {
        CopiedCell(Cell::clone(self.0))
    }
}

impl<D: Clone> CopyCell<RefCell<D>> for &Original<'_, &RefCell<D>> {
    fn save(&self) -> CopiedCell<RefCell<D>> {
        CopiedCell(RefCell::clone(self.0))
    }
}

/// Data that a second run of a loop can be given as the first run found it.
#[diagnostic::on_unimplemented(
    message = "this data changes, and cannot be copied for the pass that finds the subgradient",
    label = "`{Self}` is not `Clone`",
    note = "a loop over terms runs twice; collect the values that it needs into a `Vec` first"
)]
pub trait Repeatable: Sized {
    /// A clone.
    fn repeat(&self) -> Self;
}

#[diagnostic::do_not_recommend]
impl<D: Clone> Repeatable for D {
    #[inline(always)]
    fn repeat(&self) -> Self {
        self.clone()
    }
}

/// A value that is kept for a second run.
#[derive(Debug)]
pub struct Kept<D>(Option<D>);

impl<D> Kept<D> {
    /// The value, which is given out once.
    #[inline(always)]
    pub fn restore(&mut self) -> D {
        self.0.take().expect("generated code restores a value once")
    }
}

/// What is left for any other type.
pub trait CopyOther<'a, D: ?Sized> {
    /// The data itself, so that the borrow checker judges the writes that follow.
    fn detach(&self) -> &'a D;

    /// A clone for a second run.
    fn save(&self) -> Kept<D>
    where
        D: Repeatable;
}

impl<'a, D: ?Sized> CopyOther<'a, D> for Original<'a, D> {
    #[inline(always)]
    fn detach(&self) -> &'a D {
        self.0
    }

    #[inline(always)]
    fn save(&self) -> Kept<D>
    where
        D: Repeatable,
    {
        Kept(Some(self.0.repeat()))
    }
}
