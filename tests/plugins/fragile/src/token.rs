//! Values that count their own kind, and that can be armed to panic.

use std::sync::atomic::AtomicI64;
use std::sync::atomic::Ordering::Relaxed;

use warphost_sdk::prelude::*;

/// How many counted values have been made and not dropped. A leak raises it, and a double drop lowers it.
pub static LIVE: AtomicI64 = AtomicI64::new(0);

/// How many traps have panicked.
pub static SPRUNG: AtomicI64 = AtomicI64::new(0);

/// A value of no size that counts in [`LIVE`].
pub struct Counted(());

impl Default for Counted {
    fn default() -> Self {
        LIVE.fetch_add(1, Relaxed);
        Self(())
    }
}

impl Clone for Counted {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Drop for Counted {
    fn drop(&mut self) {
        LIVE.fetch_sub(1, Relaxed);
    }
}

impl Serialize for Counted {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        ().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Counted {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        <()>::deserialize(deserializer).map(|()| Self::default())
    }
}

/// Where a token panics.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Trap {
    Drop,
    /// In `Drop`, even while the thread unwinds, which Rust answers by ending the process.
    DropAlways,
    Clone,
    Seal,
    Restore,
}

/// A counted number on the heap, so that Valgrind sees any use of a token that has been dropped.
#[derive(Default, Serialize, Deserialize)]
pub struct Token {
    pub number: Box<u32>,
    pub trap: Option<Trap>,
    counted: Counted,
}

impl Token {
    pub fn new(number: u32, trap: Option<Trap>) -> Self {
        Self { number: number.into(), trap, counted: Counted::default() }
    }

    fn spring(&self, trap: Trap) {
        if self.trap == Some(trap) {
            SPRUNG.fetch_add(1, Relaxed);
            panic!("the trap in {trap:?}");
        }
    }
}

impl Clone for Token {
    fn clone(&self) -> Self {
        self.spring(Trap::Clone);
        Self::new(*self.number, self.trap)
    }
}

impl Drop for Token {
    fn drop(&mut self) {
        self.spring(Trap::DropAlways);
        if !std::thread::panicking() {
            self.spring(Trap::Drop);
        }
    }
}

/// A token whose [`Reversible`] is written by hand.
#[derive(Default, Serialize, Deserialize)]
pub struct Sealed(pub Token);

impl Reversible for Sealed {
    type Saved = Token;

    const LOGS: bool = true;

    fn save(&mut self) -> Token {
        self.0.clone()
    }

    fn seal(&mut self, saved: &mut Token) {
        // The record's old allocation is freed before the panic, so a stale copy of the record would free it again.
        *saved = saved.clone();
        self.0.spring(Trap::Seal);
    }

    fn restore(&mut self, saved: Token) {
        self.0.spring(Trap::Restore);
        self.0 = saved;
    }

    fn duplicate(&self) -> Self {
        Self(self.0.clone())
    }
}

/// The payload of a panic, which panics again when it is dropped.
pub struct Grenade {
    _token: Token,
}

impl Grenade {
    pub fn throw() -> ! {
        std::panic::panic_any(Self { _token: Token::new(0, Some(Trap::Drop)) })
    }
}
