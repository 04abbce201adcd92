//! The cases of the conformance suite. Whoever adds one also raises `SUITE` in `plugin/verdicts.rs`, so that `auto`
//! does not trust the verdicts of the narrower suite.

use chaos::Chaos;

use super::Case;
use super::case::Manner;
use crate::kernel::{Balance, Policies};

/// About how many tokens a short run handles. Each token brings a few more events with it.
const TOKENS: u32 = 800;
/// The length of the long run, which makes over 100,000 events for each of two workers, and spans 15,000 lookaheads.
const LONG_RUN: u32 = 520_000;
/// The fewest threads that count as many.
const MANY_THREADS: u32 = 9;

/// What a kind of case is there to strain, which decides how it is run.
#[derive(Clone, Copy, PartialEq)]
enum Strain {
    /// A part of the contract.
    Contract,
    /// Extreme times, or many blocks.
    Size,
    /// Many threads.
    Threads,
    /// Many events and rounds.
    Length,
}

/// One kind of case: a random model, which is run on several numbers of threads.
pub(super) struct Kind {
    pub(super) name: &'static str,
    pub(super) manner: Manner,
    model: Chaos,
    strain: Strain,
}

impl Kind {
    /// The runs to make, whose seeds the caller sets, or why there are none. `threads` is the user's choice.
    pub(super) fn cases(&self, threads: Option<u32>) -> Result<Vec<Case>, String> {
        let counts = match (self.strain, threads) {
            (Strain::Threads, Some(..MANY_THREADS)) => return Err(format!("--threads is below {MANY_THREADS}")),
            (Strain::Length, _) => vec![threads.map_or(2, |threads| threads.min(2))],
            (_, Some(threads)) => vec![threads],
            (Strain::Contract, None) => vec![1, 2, 3, 8],
            (Strain::Size, None) => vec![3],
            (Strain::Threads, None) => vec![MANY_THREADS, 65],
        };
        let (tokens, perturbations): (u32, &[bool]) = match self.strain {
            Strain::Contract => (TOKENS, &[false, true]),
            // However many regions there are, each token has to make a few moves.
            Strain::Size => (TOKENS.max(3 * self.model.regions), &[false, true]),
            Strain::Threads => (TOKENS, &[false]),
            Strain::Length => (LONG_RUN, &[false]),
        };
        let runs = perturbations.iter().flat_map(|&flag| counts.iter().map(move |&threads| (threads, flag)));
        // A new plan starts the workers' counts and loops afresh, and the long run is there to let them grow.
        let balance = if self.strain == Strain::Length { Balance::Off } else { Balance::default() };
        let case = |(threads, is_perturbed)| Case {
            policies: Policies { balance, ..Policies::default() },
            ..Case::new(self.model.clone(), tokens, 0, threads, is_perturbed)
        };
        Ok(runs.map(case).collect())
    }
}

/// The kinds of case, the quick and simple ones first.
pub(super) fn kinds() -> Vec<Kind> {
    let plain = Chaos {
        regions: 48,
        seats: 1,
        grid: 0.0,
        instant: 0.0,
        remote: 0.5,
        activity: 0.0,
        lookahead: 0.0,
        panic_rarity: 0,
        reach: 0,
        audience: 0,
    };
    let lively = Chaos { regions: 12, seats: 3, instant: 0.1, activity: 0.3, ..plain };
    // Many messages arrive exactly one lookahead after they are sent, so a window that is too wide soon shows.
    let tight = Chaos { instant: 0.3, lookahead: 0.5, ..plain };
    let kind = |strain, name, model| Kind { name, manner: Manner::USUAL, model, strain };
    let contract = |name, model| kind(Strain::Contract, name, model);
    let size = |name, model| kind(Strain::Size, name, model);
    let late = |start, name, model| Kind { manner: Manner { start, ..Manner::USUAL }, ..size(name, model) };
    vec![
        contract("plain messages", plain.clone()),
        contract("timers and direct access", lively.clone()),
        contract("ties and zero delays", Chaos { grid: 0.25, instant: 0.4, ..lively }),
        contract("mass ties", Chaos { regions: 100, seats: 1, grid: 1.0, ..lively }),
        contract("a single region", Chaos { regions: 1, ..lively }),
        contract("lookahead", Chaos { lookahead: 0.3, ..lively }),
        contract("ties at the lookahead", Chaos { lookahead: 0.5, grid: 0.5, ..lively }),
        contract("links", Chaos { regions: 32, seats: 2, lookahead: 0.5, reach: 1, ..lively }),
        contract("publications", Chaos { lookahead: 0.1, grid: 0.25, audience: 4, ..lively }),
        contract("a handler that fails", Chaos { lookahead: 0.1, panic_rarity: TOKENS, ..lively }),
        size("a tiny lookahead", Chaos { lookahead: 1e-12, grid: 1.0, instant: 0.4, ..lively }),
        late(1e12, "large times", Chaos { lookahead: 0.3, ..lively }),
        late(1e15, "a lookahead that is lost in rounding", Chaos { lookahead: 0.05, ..lively }),
        size("a thousand blocks", Chaos { regions: 2048, ..tight }),
        size("a thousand linked blocks", Chaos { regions: 1100, reach: 2, ..tight }),
        kind(Strain::Threads, "many threads", Chaos { regions: 130, ..tight }),
        Kind {
            manner: Manner { is_recorded: false, ..Manner::USUAL },
            ..kind(Strain::Length, "a long run", Chaos { regions: 16, seats: 3, ..tight })
        },
    ]
}
