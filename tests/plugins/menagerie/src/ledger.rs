//! A place that logs its changes in place of being copied, so that it is undone wrongly unless it is sealed.

use warphost_sdk::agents::prelude::*;
use warphost_sdk::model::Reversible;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Ledger {
    present: i64,
    at_census: i64,
    /// The change in `present` since it was saved.
    #[serde(skip)]
    logged: i64,
}

impl Ledger {
    pub(crate) fn present(&self) -> u32 {
        self.present as u32
    }

    pub(crate) fn enter(&mut self) {
        (self.present, self.logged) = (self.present + 1, self.logged + 1);
    }

    pub(crate) fn leave(&mut self) {
        (self.present, self.logged) = (self.present - 1, self.logged - 1);
    }

    /// The change since the last one.
    pub(crate) fn take_census(&mut self) -> i64 {
        self.present - std::mem::replace(&mut self.at_census, self.present)
    }
}

impl Reversible for Ledger {
    /// The change in `present`, and `at_census`.
    type Saved = (i64, i64);

    const LOGS: bool = true;

    fn save(&mut self) -> Self::Saved {
        self.logged = 0;
        (0, self.at_census)
    }

    fn seal(&mut self, (change, _): &mut Self::Saved) {
        *change = self.logged;
    }

    fn restore(&mut self, (change, at_census): Self::Saved) {
        (self.present, self.at_census) = (self.present - change, at_census);
    }

    fn duplicate(&self) -> Self {
        Self { logged: 0, ..*self }
    }
}
