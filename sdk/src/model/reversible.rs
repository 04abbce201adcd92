//! Putting a state back as it was.

/// A state that can be put back as it was before an event.
///
/// Every `Clone` type is reversible, by keeping a copy. A large state that an event changes little does better to keep
/// its bulk in containers that log their changes, and to derive this trait in place of `Clone`.
pub trait Reversible: Sized {
    /// What is kept to undo one event.
    type Saved: Send + 'static;

    /// Whether the state logs its changes, and so has to be [sealed](Self::seal).
    const LOGS: bool;

    /// Called before an event first changes the state, unless the event will never be undone.
    fn save(&mut self) -> Self::Saved;

    /// Called when the handler of an event that [saved](Self::save) the state has ended, even by a panic. Moves the
    /// logged changes into `saved`.
    fn seal(&mut self, saved: &mut Self::Saved);

    /// Undoes the event that `saved` is from. Later events have been undone already, and all states have been sealed.
    fn restore(&mut self, saved: Self::Saved);

    /// A whole copy, for a checkpoint.
    fn duplicate(&self) -> Self;
}

impl<T: Clone + Send + 'static> Reversible for T {
    type Saved = T;

    const LOGS: bool = false;

    #[inline]
    fn save(&mut self) -> T {
        self.clone()
    }

    #[inline]
    fn seal(&mut self, _: &mut T) {}

    fn restore(&mut self, saved: T) {
        *self = saved;
    }

    fn duplicate(&self) -> T {
        self.clone()
    }
}
