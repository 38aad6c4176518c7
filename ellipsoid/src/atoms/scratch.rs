//! Working memory that is allocated once and lent out on every later call.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};

/// Spare vectors. They come back in the reverse order of lending, so each use finds its own again.
#[derive(Debug, Default)]
pub struct Pool<T>(pub(crate) RefCell<Vec<Vec<T>>>);

impl<T> Pool<T> {
    /// Lends an empty vector.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn lend(&self) -> Buffer<'_, T> {
        let mut entries = self.0.borrow_mut().pop().unwrap_or_default();
        entries.clear();
        Buffer {
            entries,
            home: self,
        }
    }

    /// Lends `len` copies of `value`.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn filled(&self, len: usize, value: T) -> Buffer<'_, T>
    where
        T: Copy,
    {
        let mut buffer = self.lend();
        buffer.resize(len, value);
        buffer
    }
}

/// A vector on loan from a [`Pool`].
#[derive(Debug)]
pub struct Buffer<'a, T> {
    entries: Vec<T>,
    home: &'a Pool<T>,
}

impl<T> Deref for Buffer<'_, T> {
    type Target = Vec<T>;

    #[cfg_attr(not(debug_assertions), inline)]
    fn deref(&self) -> &Vec<T> {
        &self.entries
    }
}

impl<T> DerefMut for Buffer<'_, T> {
    #[cfg_attr(not(debug_assertions), inline)]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.entries
    }
}

impl<T> Drop for Buffer<'_, T> {
    #[cfg_attr(not(debug_assertions), inline)]
    fn drop(&mut self) {
        self.home
            .0
            .borrow_mut()
            .push(std::mem::take(&mut self.entries));
    }
}
