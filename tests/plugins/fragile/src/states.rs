//! The kinds of state, each awkward in its own way.

use std::hint::black_box;

use serde::de::DeserializeOwned;
use warphost_sdk::prelude::*;

use crate::token::{Counted, Sealed, Token, Trap};

/// A state of the model. The defaults suit one that holds nothing.
pub trait Cargo: Reversible + Default + Serialize + DeserializeOwned + Send + Sync + 'static {
    /// Whether the model declares a core, which is then the whole state.
    const HAS_CORE: bool = false;

    /// Changes the state in a way that depends on all of it and on `draw`.
    fn churn(&mut self, _draw: u32) {}

    /// A number that depends on the state.
    fn sum(&self) -> u32 {
        0
    }

    /// Sets whether the next tick is harmless, and returns whether it was.
    fn set_disarmed(&mut self, _is_disarmed: bool) -> bool {
        true
    }

    /// Sets a trap in what no handler drops.
    fn arm(&mut self, _trap: Trap) {}
}

/// No size, and no `Drop`.
impl Cargo for () {}

/// No size, but a `Drop`.
impl Cargo for Counted {}

/// A `Clone` state that is aligned to a page. With 16 regions, the entities are too large for the cache.
#[derive(Clone, Default, Serialize, Deserialize)]
#[repr(align(4096))]
pub struct Aligned {
    kept: Token,
    is_disarmed: bool,
}

impl Drop for Aligned {
    fn drop(&mut self) {
        // A panic here would be ignored.
        if !black_box(&raw const *self).is_aligned() {
            std::process::abort();
        }
    }
}

impl Cargo for Aligned {
    const HAS_CORE: bool = true;

    fn churn(&mut self, draw: u32) {
        *self.kept.number = self.sum().wrapping_mul(31) ^ draw;
    }

    fn sum(&self) -> u32 {
        assert!(black_box(&raw const *self).is_aligned());
        *self.kept.number
    }

    fn set_disarmed(&mut self, is_disarmed: bool) -> bool {
        std::mem::replace(&mut self.is_disarmed, is_disarmed)
    }

    fn arm(&mut self, trap: Trap) {
        self.kept.trap = Some(trap);
    }
}

/// A state that logs its changes. The fields that can panic come first, so that the others show a restore or a seal
/// that was cut short.
#[derive(Default, Reversible, Serialize, Deserialize)]
pub struct Logged {
    kept: Token,
    sealed: Sealed,
    list: LoggedVec<Token>,
    map: LoggedMap<u8, Token>,
    is_disarmed: bool,
}

impl Cargo for Logged {
    fn churn(&mut self, draw: u32) {
        let number = self.sum().wrapping_mul(31) ^ draw;
        (*self.kept.number, *self.sealed.0.number) = (number, draw);
        // An armed state fills its containers with traps too.
        let token = Token::new(number, self.kept.trap.filter(|&trap| trap == Trap::Drop));
        match draw % 8 {
            0 if !self.list.is_empty() => self.list.set(0, token),
            1 | 2 => self.list.insert(0, token),
            3 => self.list = [token].into(),
            4 if !self.map.contains_key(&(number as u8)) => _ = self.map.insert(number as u8, token),
            _ => self.list.push(token),
        }
        match draw / 8 % 8 {
            0 => self.list.truncate(1),
            1 => self.list.clear(),
            2 => self.map.clear(),
            _ => self.map.values_mut().take(1).for_each(|token| *token.number ^= draw),
        }
    }

    fn sum(&self) -> u32 {
        let tokens = [&self.kept, &self.sealed.0].into_iter().chain(&self.list).chain(self.map.values());
        tokens.fold(0, |sum, token| sum.rotate_left(5) ^ *token.number)
    }

    fn set_disarmed(&mut self, is_disarmed: bool) -> bool {
        std::mem::replace(&mut self.is_disarmed, is_disarmed)
    }

    fn arm(&mut self, trap: Trap) {
        match trap {
            Trap::Seal | Trap::Restore => self.sealed.0.trap = Some(trap),
            Trap::Drop | Trap::Clone => self.kept.trap = Some(trap),
            Trap::DropAlways => {
                self.kept.trap = Some(trap);
                self.list.extend([0, 1].map(|number| Token::new(number, Some(trap))));
            }
        }
    }
}
