//! Checking a model event by event. A reference run takes each step first. Replays then take the same steps, each under
//! a variation that must change nothing.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::time::{Duration, Instant};

use indicatif::HumanCount;
use warphost_sdk::abi::{EntityId, RegionId};

use super::callbacks::{Finding, Report};
use super::extent::Extent;
use super::summaries::{Executed, SummaryChecker};
use super::{Recreate, difference, fresh};
use crate::Error;
use crate::kernel::{Event, Failure, Model, Outcome, Shape, Stepper};
use crate::scenario::Scenario;

/// The most steps in a batch. The reference run keeps a batch until every replay has taken its steps.
const BATCH_STEPS: usize = 20_000;
/// About the most bytes of encoded entities in a batch.
const BATCH_BYTES: usize = 32 << 20;
/// Without `--until`, the check stops after this many events.
const ENOUGH_EVENTS: u64 = 1_000_000;
/// Without `--until`, the check stops after this much wall time.
const ENOUGH_TIME: Duration = Duration::from_secs(15);
/// How long the replays wait after the reference run, so that even a clock that counts whole seconds has moved. It is
/// also the longest that the reference run spends on one batch.
const PAUSE: Duration = Duration::from_millis(1050);
/// The most events that one forced rollback undoes.
const DEEPEST_ROLLBACK: usize = 8;

/// What one step does: it sets a region up, or handles an event.
enum Task {
    SetUp(RegionId),
    Handle(Event),
}

/// A task, with the outcome that the task had in the reference run.
struct Step {
    task: Task,
    outcome: Outcome,
}

impl Step {
    fn executed(&self) -> Option<Executed<'_>> {
        if let Task::Handle(event) = &self.task { Some((event, &self.outcome)) } else { None }
    }
}

impl Task {
    fn run(&self, stepper: &mut Stepper) -> Result<Outcome, Failure> {
        match self {
            Self::SetUp(region) => stepper.set_up(*region),
            Self::Handle(event) => stepper.execute(event),
        }
    }

    fn region(&self) -> RegionId {
        match self {
            Self::SetUp(region) => *region,
            Self::Handle(event) => event.to.region,
        }
    }

    fn describe(&self, model: &Model) -> String {
        match self {
            Self::SetUp(region) => format!("the set-up of region {}", region.0),
            Self::Handle(event) => {
                let (payload, entity) = (model.describe_event(event), model.describe_entity(event.to));
                format!("the event {payload} for {entity} at time {}", event.time)
            }
        }
    }
}

/// The run that decides the order of the steps, and whose outcomes the replays have to match.
struct ReferenceRun {
    stepper: Stepper,
    regions: std::ops::Range<u32>,
    pending: BinaryHeap<Reverse<Event>>,
    until: f64,
    events: u64,
    time: f64,
}

impl ReferenceRun {
    fn next_task(&mut self) -> Option<Task> {
        self.regions.next().map(|region| Task::SetUp(RegionId(region))).or_else(|| {
            let mut events = std::iter::from_fn(|| self.pending.pop()).map(|Reverse(event)| event);
            let event = events.find(|event| !self.stepper.has_retracted(event))?;
            (self.events, self.time) = (self.events + 1, event.time);
            Some(Task::Handle(event))
        })
    }

    /// Takes the next batch of steps. The batch is empty at the end of the run.
    fn next_steps(&mut self) -> Result<Vec<Step>, Failure> {
        let (mut steps, mut bytes, began) = (Vec::new(), 0, Instant::now());
        while steps.len() < BATCH_STEPS
            && bytes < BATCH_BYTES
            && began.elapsed() < PAUSE
            && let Some(task) = self.next_task()
        {
            let outcome = task.run(&mut self.stepper)?;
            self.stepper.commit();
            self.pending.extend(outcome.sends.iter().filter(|sent| sent.time <= self.until).cloned().map(Reverse));
            bytes += outcome.entities.iter().map(|(_, bytes)| bytes.len()).sum::<usize>();
            steps.push(Step { task, outcome });
        }
        Ok(steps)
    }
}

/// How a replay differs from the reference run.
#[derive(Clone, Copy, PartialEq)]
enum Variation {
    /// The replay only has another instance of the model.
    Repeat,
    /// The replay loads a new copy of the library, whose statics start afresh as in another process.
    Reload,
    /// The replay runs each event, undoes it and runs it again.
    Rollback,
    /// The replay saves each changed entity and reads it back.
    Saving,
    /// The replay replaces regions by checkpoints of them.
    Checkpoints,
    /// The replay takes a batch region by region, as threads may, from the first region to the last.
    Ascending,
    /// As `Ascending`, from the last region to the first. Of any two regions, each so comes first in one replay.
    Descending,
}

const ORDER_ADVICE: &str = "A handler depends on what other regions have done before it: look for a memo or a cache, in \
    the model itself or in a static, whose content depends on who fills it first.";

impl Variation {
    /// Whether the replay needs a new copy of the library.
    fn needs_new_statics(self) -> bool {
        matches!(self, Self::Reload | Self::Ascending | Self::Descending)
    }

    /// What the replay is called in messages, and advice on what makes such a replay diverge.
    fn name_and_advice(self) -> (&'static str, &'static str) {
        match self {
            Self::Repeat => (
                "a second run",
                "The model depends on more than its parameters, states and events: look for a global or thread-local \
                 variable, the wall clock, another source of random numbers, or the order of a HashMap or HashSet \
                 (use BTreeMap and BTreeSet).",
            ),
            Self::Reload => (
                "a run with the library loaded anew",
                "The model depends on something that each process sets once: look for a static that holds a HashMap, \
                 the wall clock or a random number.",
            ),
            Self::Rollback => (
                "a run with forced rollbacks",
                "Something is not undone: look for a global variable, a cell or lock in the model itself, state that \
                 is shared through an Arc, or a Clone that leaves something out.",
            ),
            Self::Saving => (
                "a run whose states are saved and read back",
                "The state does not survive saving: look for a field that serde skips, a Deserialize that differs \
                 from its Serialize, or an attribute that needs a self-describing format (untagged, flatten).",
            ),
            Self::Checkpoints => (
                "a run whose states are replaced by checkpoints",
                "A copy of the state differs from the state: look for a `Reversible::duplicate` or a Clone that \
                 leaves something out.",
            ),
            Self::Ascending => ("a run that takes the regions in ascending order", ORDER_ADVICE),
            Self::Descending => ("a run that takes the regions in descending order", ORDER_ADVICE),
        }
    }
}

/// A run that takes the reference run's steps under one variation.
struct Replay<'a> {
    variation: Variation,
    stepper: Stepper,
    model: &'a Model,
    /// How many steps each region has taken since its last checkpoint, where it has taken any.
    steps_since_checkpoint: HashMap<u32, u32>,
    checkpoints: u64,
}

impl Replay<'_> {
    fn diverged(&self, step: &Step, difference: String) -> Error {
        let ((run, advice), at) = (self.variation.name_and_advice(), step.task.describe(self.model));
        Error::Run(format!("{run} first diverges at {at}:\n{difference}\n{advice}"))
    }

    fn take(&mut self, step: &Step) -> Result<(), Error> {
        let difference = match step.task.run(&mut self.stepper) {
            Ok(outcome) => difference::of_outcomes(&step.outcome, &outcome, self.model),
            Err(failure) => Some(format!("  this time {failure}")),
        };
        difference.map_or(Ok(()), |difference| Err(self.diverged(step, difference)))
    }

    /// Fails unless an entity's encoding is `wanted`. `after` tells the user what was done to the step before this
    /// check.
    fn require(&mut self, step: &Step, entity: EntityId, wanted: Option<&[u8]>, after: &str) -> Result<(), Error> {
        let difference = difference::of_entities(entity, wanted, self.stepper.encode(entity)?.as_deref(), self.model);
        difference.map_or(Ok(()), |difference| Err(self.diverged(step, format!("  after {after},\n{difference}"))))
    }

    /// Runs the leading events of `steps` and undoes them. Fails unless undoing puts back all that the events changed.
    fn run_and_undo(&mut self, steps: &[Step]) -> Result<(), Error> {
        let mut done = Vec::new();
        for step in steps.iter().take_while(|step| matches!(step.task, Task::Handle(_))) {
            let before = step.outcome.entities.iter().map(|&(entity, _)| Ok((entity, self.stepper.encode(entity)?)));
            done.push((step, before.collect::<Result<Vec<_>, Failure>>()?));
            self.take(step)?;
        }
        for (step, before) in done.into_iter().rev() {
            self.stepper.undo();
            before
                .iter()
                .try_for_each(|(entity, bytes)| self.require(step, *entity, bytes.as_deref(), "it is undone"))?;
        }
        Ok(())
    }

    fn save_and_read_back(&mut self, step: &Step) -> Result<(), Error> {
        step.outcome.entities.iter().try_for_each(|(entity, bytes)| {
            self.stepper.decode(*entity, bytes).map_err(|failure| self.diverged(step, format!("  {failure}")))?;
            self.require(step, *entity, Some(bytes), "it is saved and read back")
        })
    }

    /// Replaces the step's region by a checkpoint, and fails unless that changes nothing. A region has its turn once it
    /// has taken as many steps as it has entities, so that large regions cost no more than small ones.
    fn replace_by_checkpoint(&mut self, step: &Step) -> Result<(), Error> {
        let region = step.task.region();
        let (seats, taken) = (self.stepper.seats(region), self.steps_since_checkpoint.entry(region.0).or_default());
        *taken += 1;
        if *taken < seats && matches!(step.task, Task::Handle(_)) {
            return Ok(());
        }
        self.steps_since_checkpoint.remove(&region.0);
        let before = (0..seats).map(|seat| self.stepper.encode(region.seat(seat))).collect::<Result<Vec<_>, _>>()?;
        self.checkpoints += u64::from(self.stepper.replace_by_checkpoint(region));
        before.iter().zip(0..).try_for_each(|(bytes, seat)| {
            self.require(step, region.seat(seat), bytes.as_deref(), "its region is copied")
        })
    }

    /// Takes the steps region by region. Set-up still comes before all events, and each region keeps its own order.
    fn replay_by_region(&mut self, steps: &[Step]) -> Result<(), Error> {
        let direction = if self.variation == Variation::Descending { -1 } else { 1 };
        let mut steps: Vec<&Step> = steps.iter().collect();
        steps.sort_by_key(|step| (step.executed().is_some(), direction * i64::from(step.task.region().0)));
        steps.into_iter().try_for_each(|step| self.take(step).map(|()| self.stepper.commit()))
    }

    fn replay(&mut self, mut steps: &[Step]) -> Result<(), Error> {
        if matches!(self.variation, Variation::Ascending | Variation::Descending) {
            return self.replay_by_region(steps);
        }
        let mut depths = (1..=DEEPEST_ROLLBACK).cycle();
        while let Some(group) =
            depths.next().and_then(|depth| steps.split_off(..depth.min(steps.len()))).filter(|group| !group.is_empty())
        {
            if self.variation == Variation::Rollback {
                self.run_and_undo(group)?;
            }
            for step in group {
                self.take(step)?;
                match self.variation {
                    Variation::Saving => self.save_and_read_back(step)?,
                    Variation::Checkpoints => self.replace_by_checkpoint(step)?,
                    _ => {}
                }
            }
            self.stepper.commit();
        }
        Ok(())
    }
}

/// Checks a model event by event, and returns how far.
pub(super) fn check(
    scenario: &Scenario,
    recreate: Recreate,
    to_the_end: bool,
    report: Report,
) -> Result<Extent, Error> {
    let (model, began) = (&*scenario.model, Instant::now());
    let mut variations = vec![Variation::Repeat, Variation::Rollback];
    if scenario.model_plugin.path().is_some() {
        variations.insert(1, Variation::Reload);
    }
    match Shape::of(model) {
        Ok(_) => variations.push(Variation::Saving),
        Err(reason) => report(Finding::Skipped(format!("saving is not checked, since {reason}"))),
    }
    variations.extend([Variation::Checkpoints, Variation::Ascending, Variation::Descending]);
    let stepper = Stepper::new(scenario.model.clone(), scenario.seed, scenario.max_generation)?;
    let (regions, until) = (0..model.regions(), scenario.until);
    let mut reference = ReferenceRun { stepper, regions, pending: BinaryHeap::new(), until, events: 0, time: 0.0 };
    let mut replays: Vec<Replay> = Vec::new();
    let stepper = Stepper::new(scenario.model.clone(), scenario.seed, scenario.max_generation)?;
    let mut summary_checker = SummaryChecker { stepper, model, tried: 0 };
    let reached = loop {
        let events_before = reference.events;
        let steps = reference.next_steps()?;
        if steps.is_empty() {
            break until;
        } else if replays.is_empty() || (events_before == 0 && reference.events > 0) {
            std::thread::sleep(PAUSE);
        }
        for (index, &variation) in variations.iter().enumerate() {
            if index == replays.len() {
                let instance = fresh::instance(scenario, recreate, variation.needs_new_statics())?;
                let stepper = Stepper::new(instance, scenario.seed, scenario.max_generation)?;
                let steps_since_checkpoint = HashMap::new();
                replays.push(Replay { variation, stepper, model, steps_since_checkpoint, checkpoints: 0 });
            }
            replays[index].replay(&steps)?;
        }
        for step in &steps {
            if let Task::SetUp(region) = step.task {
                summary_checker.stepper.set_up(region)?;
            }
        }
        summary_checker.replay(steps.iter().filter_map(Step::executed))?;
        if !to_the_end && reference.events > 0 && (reference.events >= ENOUGH_EVENTS || began.elapsed() >= ENOUGH_TIME)
        {
            break reference.time;
        }
    };
    let (events, further) = (HumanCount(reference.events), if reached < until { "; --until goes further" } else { "" });
    report(Finding::Passed(format!("set-up and {events} events, up to time {reached}, keep the contract{further}")));
    for Replay { variation, checkpoints, .. } in replays {
        report(if variation == Variation::Checkpoints && checkpoints == 0 {
            Finding::Skipped("checkpoints are not checked, since the model makes none".into())
        } else {
            Finding::Passed(format!("{} is the same, event by event", variation.name_and_advice().0))
        });
    }
    if summary_checker.tried > 0 {
        let tried = HumanCount(summary_checker.tried);
        report(Finding::Passed(format!("{tried} stragglers that its summaries call harmless are so")));
    }
    Ok(Extent { events: reference.events, reached, until })
}
