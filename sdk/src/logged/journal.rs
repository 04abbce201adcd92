//! A container's contents, and the log that undoes their changes since the container was saved.
//!
//! A journal is *open* from `save` to `seal`. Meanwhile a handler may move the journal anywhere or drop it, so `seal`
//! may find another journal in its place. For that case a journal and its [`Saved`] share a *rescue slot*, which also
//! tells whether the two belong together. An open journal that will not meet its `Saved` again leaves its old contents
//! in the rescue slot.

use std::mem;
use std::sync::{Arc, Mutex, PoisonError};

use crate::model::Reversible;
use crate::panics::{dispose, overwrite};

/// A log may always have this many changes, so that a tiny container is not copied for each event.
const SHORT_LOG: usize = 8;

/// A plain container whose changes, of type `C`, can be undone.
pub trait Contents<C>: Clone + Default {
    /// How many elements the container has.
    fn size(&self) -> usize;

    /// Undoes these changes, last first. A panic in an element's `Drop` does not stop it.
    fn revert(&mut self, changes: Vec<C>);
}

/// A rescue slot. Once filled, it holds an abandoned journal's contents and the changes to undo on them.
type Rescue<D, C> = Arc<Mutex<Option<(D, Vec<C>)>>>;

/// What restores the contents as they were when saved: a log of changes, or a whole copy.
enum Undo<D, C> {
    Changes(Vec<C>),
    Whole(D),
}

/// What a container keeps from before an event.
pub struct Saved<D, C>(Record<D, C>);

enum Record<D, C> {
    /// The journal has not handed over its log. If the record is still open after sealing, the journal was moved or
    /// dropped, and the old contents are in the rescue slot.
    Open(Rescue<D, C>),
    Sealed(Undo<D, C>),
}

pub(super) struct Journal<D: Default, C> {
    contents: D,
    /// What undoes the current event's changes; `Some` while the journal is open.
    undo: Option<Undo<D, C>>,
    /// The most changes that the log may have. A longer log would be larger than a copy of the saved contents.
    max_changes: usize,
    /// The journal's rescue slot, which is empty while the journal holds it, and is reused from one event to the next.
    rescue: Option<Rescue<D, C>>,
}

impl<D: Default, C> Journal<D, C> {
    pub(super) const fn new(contents: D) -> Self {
        Self { contents, undo: None, max_changes: 0, rescue: None }
    }

    #[inline]
    pub(super) fn contents(&self) -> &D {
        &self.contents
    }

    /// If the journal is open, closes it and fills its rescue slot, which from then on belongs to the `Saved` alone.
    #[inline]
    fn abandon(&mut self, obtain: impl FnOnce(&mut D) -> D) {
        let left = match &mut self.undo {
            None => return,
            Some(Undo::Changes(changes)) => (obtain(&mut self.contents), mem::take(changes)),
            Some(Undo::Whole(whole)) => (mem::take(whole), Vec::new()),
        };
        self.undo = None;
        if let Some(rescue) = self.rescue.take() {
            *rescue.lock().unwrap_or_else(PoisonError::into_inner) = Some(left);
            dispose(rescue);
        }
    }
}

impl<D: Contents<C>, C> Journal<D, C> {
    /// The contents, and the log if changes have to be logged. The caller keeps the two in step, even if something
    /// panics.
    #[inline]
    pub(super) fn edit(&mut self) -> (&mut D, Option<&mut Vec<C>>) {
        self.make_room(0);
        let log = if let Some(Undo::Changes(changes)) = &mut self.undo { Some(changes) } else { None };
        (&mut self.contents, log)
    }

    /// Collapses the log if this many more changes would make it outgrow the container.
    #[inline]
    pub(super) fn make_room(&mut self, more: usize) {
        if matches!(&self.undo, Some(Undo::Changes(changes)) if changes.len() + more > self.max_changes) {
            self.edit_all();
        }
    }

    /// The contents, for any change at all. The log collapses into one whole copy.
    pub(super) fn edit_all(&mut self) -> &mut D {
        if let Some(Undo::Changes(_)) = self.undo {
            self.collapse(self.contents.clone());
        }
        &mut self.contents
    }

    /// Replaces the contents. The old contents serve as the whole copy.
    pub(super) fn replace(&mut self, contents: D) {
        let old = mem::replace(&mut self.contents, contents);
        self.collapse(old);
    }

    /// Replaces the log with a whole copy of the saved contents, made by undoing the log on `whole`. `whole` is the
    /// contents that the logged changes led to.
    fn collapse(&mut self, mut whole: D) {
        if let Some(Undo::Changes(changes)) = &mut self.undo {
            whole.revert(mem::take(changes));
            self.undo = Some(Undo::Whole(whole));
        } else {
            dispose(whole);
        }
    }

    pub(super) fn into_contents(mut self) -> D {
        self.abandon(|contents| contents.clone());
        mem::take(&mut self.contents)
    }
}

impl<D: Contents<C> + Send + 'static, C: Send + 'static> Reversible for Journal<D, C> {
    type Saved = Saved<D, C>;

    const LOGS: bool = true;

    #[inline]
    fn save(&mut self) -> Saved<D, C> {
        self.abandon(|contents| contents.clone());
        (self.undo, self.max_changes) = (Some(Undo::Changes(Vec::new())), self.contents.size().max(SHORT_LOG));
        Saved(Record::Open(Arc::clone(self.rescue.get_or_insert_default())))
    }

    #[inline]
    fn seal(&mut self, Saved(record): &mut Saved<D, C>) {
        let is_own = matches!((&*record, &self.rescue), (Record::Open(slot), Some(own)) if Arc::ptr_eq(slot, own));
        match self.undo.take_if(|_| is_own) {
            Some(undo) => *record = Record::Sealed(undo),
            None => self.abandon(|contents| contents.clone()),
        }
    }

    fn restore(&mut self, Saved(record): Saved<D, C>) {
        // The journal is still open, and unchanged, if saving a later field of the same state panicked.
        overwrite(&mut self.undo, None);
        match record {
            Record::Sealed(Undo::Changes(changes)) => self.contents.revert(changes),
            Record::Sealed(Undo::Whole(whole)) => overwrite(&mut self.contents, whole),
            Record::Open(rescue) => {
                let left = rescue.lock().unwrap_or_else(PoisonError::into_inner).take();
                let (contents, changes) = left.expect("a handler leaked a logged container, or hid it in an `Arc`");
                overwrite(&mut self.contents, contents);
                self.contents.revert(changes);
            }
        }
    }

    fn duplicate(&self) -> Self {
        Self::new(self.contents.clone())
    }
}

impl<D: Default, C> Drop for Journal<D, C> {
    fn drop(&mut self) {
        self.abandon(mem::take);
        dispose(mem::take(&mut self.contents));
    }
}
