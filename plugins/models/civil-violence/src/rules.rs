//! What one agent does, wherever it is worked out.

use warphost_sdk::libm;
use warphost_sdk::model::Draw;

use crate::agent::{Agent, Role};
use crate::draws::{Purpose, shuffle};

/// By how much grievance has to exceed the perceived risk.
const THRESHOLD: f64 = 0.1;
/// Epstein's constant k. With this value, one cop for each active citizen makes an arrest seem 90% likely.
const DETERRENCE: f64 = 2.3;

/// The parameters that decide the outcome. The tiling is not among them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rules {
    pub(crate) seed: u64,
    pub(crate) side: u32,
    pub(crate) vision: u32,
    pub(crate) citizens: u32,
    pub(crate) cops: u32,
    pub(crate) legitimacy: f64,
    pub(crate) max_jail: u32,
}

impl Rules {
    /// The agent that starts in a cell, if any.
    pub(crate) fn initial_agent(&self, place: [u32; 2]) -> Option<Agent> {
        let number = shuffle(Purpose::Placement.draw(self.seed), place, self.side);
        let role = if number < self.citizens { Role::Quiet } else { Role::Cop };
        (number < self.citizens + self.cops).then(|| Agent::new(number, place, role))
    }

    /// The columns across and rows down to each cell in sight: a disc without its centre.
    pub(crate) fn sight(&self) -> Vec<[i32; 2]> {
        let vision = self.vision as i32;
        let square = (-vision..=vision).flat_map(|down| (-vision..=vision).map(move |across| [across, down]));
        square.filter(|[across, down]| (1..=vision * vision).contains(&(across * across + down * down))).collect()
    }

    /// The draws of the step at this time. What happens in the step follows from `seed`, which is the future's after a
    /// branch. The citizens' traits stay those of the rules' own seed.
    pub(crate) fn step_rules(&self, seed: u64, step: u64) -> StepRules<'_> {
        let lasting = |purpose: Purpose| purpose.draw(self.seed);
        StepRules {
            rules: self,
            hardship: lasting(Purpose::Hardship),
            risk_aversion: lasting(Purpose::RiskAversion),
            moves: Purpose::Move.draw(seed).with(step),
            arrests: Purpose::Arrest.draw(seed).with(step),
            sentences: Purpose::Sentence.draw(seed).with(step),
        }
    }
}

/// The rules at one step.
pub(crate) struct StepRules<'a> {
    rules: &'a Rules,
    hardship: Draw,
    risk_aversion: Draw,
    moves: Draw,
    arrests: Draw,
    sentences: Draw,
}

impl StepRules<'_> {
    /// The draw that orders the cells that an agent would move to. Of several agents that aim at one cell, the one with
    /// the highest draw gets it.
    #[inline]
    pub(crate) fn move_draw(&self, agent: Agent) -> Draw {
        self.moves.with(agent.number())
    }

    /// The draw that orders the cells in which a cop looks for an active citizen.
    pub(crate) fn arrest_draw(&self, cop: Agent) -> Draw {
        self.arrests.with(cop.number())
    }

    #[inline]
    fn grievance(&self, citizen: Agent) -> f64 {
        self.hardship.with(citizen.number()).uniform() * (1.0 - self.rules.legitimacy)
    }

    /// Whether the agent is a free citizen who would rebel if there were no risk. No other agent's role depends on what
    /// it sees.
    #[inline]
    pub(crate) fn is_aggrieved(&self, agent: Agent) -> bool {
        matches!(agent.role(), Role::Quiet | Role::Active) && self.grievance(agent) > THRESHOLD
    }

    /// An agent's role after the step. `look` counts the cops and the other actives that it sees.
    #[inline]
    pub(crate) fn next_role(&self, agent: Agent, is_arrested: bool, look: impl FnOnce() -> [u32; 2]) -> Role {
        let serving = |steps: u16| if steps == 0 { Role::Quiet } else { Role::Jailed(steps) };
        let (number, max_jail) = (u64::from(agent.number()), self.rules.max_jail);
        match agent.role() {
            Role::Cop => Role::Cop,
            Role::Jailed(steps) => serving(steps - 1),
            Role::Active if is_arrested => {
                serving((self.sentences.with(number).below(max_jail) + 1).min(max_jail) as u16)
            }
            _ if self.is_aggrieved(agent) => {
                let [cops, actives] = look();
                let chance = 1.0 - libm::exp(-DETERRENCE * f64::from(cops / (actives + 1)));
                let risk = self.risk_aversion.with(number).uniform() * chance;
                if self.grievance(agent) - risk > THRESHOLD { Role::Active } else { Role::Quiet }
            }
            _ => Role::Quiet,
        }
    }
}
