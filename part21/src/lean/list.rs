//! `collect` for a `Vec`, as a plain loop.

/// Ends a chain of iterators.
pub trait Listing: Iterator + Sized {
    /// The items.
    #[inline]
    fn to_list(mut self) -> Vec<Self::Item> {
        let mut list = Vec::new();
        #[allow(clippy::while_let_on_iterator, reason = "`for` is one more function to compile")]
        while let Some(item) = self.next() {
            list.push(item);
        }
        list
    }

    /// The items, or else the first error.
    ///
    /// # Errors
    ///
    /// That one.
    #[inline]
    fn try_list<T, E>(mut self) -> Result<Vec<T>, E>
    where
        Self: Iterator<Item = Result<T, E>>,
    {
        let mut list = Vec::new();
        loop {
            match self.next() {
                Some(Ok(item)) => list.push(item),
                Some(Err(error)) => return Err(error),
                None => return Ok(list),
            }
        }
    }
}

impl<I: Iterator> Listing for I {}
