//! Putting a state back as it was.

use crate::panics;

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
    ///
    /// A panic here fails the event as a panic in its handler does. [`Self::restore`] then gets `saved` as the panic
    /// left it.
    fn seal(&mut self, saved: &mut Self::Saved);

    /// Undoes the event that `saved` is from. Later events have been undone already, and all states have been sealed.
    ///
    /// This must not panic, even in a `Drop`: the state would be unknown, so the process ends with a message. The
    /// implementations for `Clone` types, for the logging containers and from the derive ignore a panic in a `Drop`.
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
        panics::overwrite(self, saved);
    }

    fn duplicate(&self) -> T {
        self.clone()
    }
}

/// Seals the fields of a struct for `#[derive(Reversible)]`. It goes on past a field that panics, since a field that
/// has not been sealed cannot be restored.
#[derive(Default)]
pub struct FieldSealer {
    first_fault: Option<String>,
}

impl FieldSealer {
    /// Seals one field.
    #[inline(always)]
    pub fn seal<T: Reversible>(&mut self, field: &mut T, saved: &mut T::Saved) {
        if let Err(fault) = panics::catch(|| field.seal(saved)) {
            self.first_fault.get_or_insert(fault);
        }
    }

    /// Passes on the first panic.
    #[inline(always)]
    pub fn finish(self) {
        if let Some(fault) = self.first_fault {
            panics::breach(fault);
        }
    }
}
