//! Checking a model's claim that a message is harmless, by running the same events without the message.

use std::collections::BTreeMap;

use warphost_sdk::abi::{EntityId, RVec, RegionId};

use super::difference;
use crate::Error;
use crate::kernel::{Event, Model, Outcome, Stepper};

/// The most events from a message to the event that absorbs the message.
const REACH: usize = 64;
/// The most messages that are left out one at a time before one absorbing event.
const MAX_ALONE: usize = 8;

/// An event, with the outcome that it had in the reference run.
pub(super) type Executed<'a> = (&'a Event, &'a Outcome);

/// A run that takes the reference run's steps. Before each event that leaves a summary, it also tries the steps without
/// the messages that the event absorbs.
pub(super) struct SummaryChecker<'a> {
    pub(super) stepper: Stepper,
    pub(super) model: &'a Model,
    /// How many sets of messages the model has called harmless.
    pub(super) tried: u64,
}

impl SummaryChecker<'_> {
    pub(super) fn replay<'s>(&mut self, steps: impl Iterator<Item = Executed<'s>>) -> Result<(), Error> {
        let mut regions: BTreeMap<RegionId, Vec<Executed>> = BTreeMap::new();
        steps.for_each(|step| regions.entry(step.0.to.region).or_default().push(step));
        for steps in regions.values() {
            // The stepper stays just before the step at `start`, the first message that has yet to be absorbed.
            let mut start = 0;
            for end in 1..=steps.len() {
                if steps[end - 1].1.summary.is_some() {
                    self.check_absorbed(&steps[start..end])?;
                }
                while start < end && (end - start >= REACH || !is_awaited(&steps[start..end]) || end == steps.len()) {
                    self.stepper.execute(steps[start].0)?;
                    self.stepper.commit();
                    start += 1;
                }
            }
        }
        Ok(())
    }

    /// Tries the steps without the messages that the last step absorbs: without each message alone, and then without
    /// all that the model calls harmless.
    fn check_absorbed(&mut self, steps: &[Executed]) -> Result<(), Error> {
        let Some(((absorber, outcome), before)) = steps.split_last() else { return Ok(()) };
        let own = (0..before.len()).rev().filter(|&at| before[at].0.to == absorber.to);
        let messages: Vec<usize> =
            own.take_while(|&at| before[at].1.summary.is_none()).filter(|&at| before[at].0.timer().is_none()).collect();
        let harmless: Vec<usize> =
            messages.iter().copied().filter(|&at| self.calls_harmless(before[at].0, outcome)).collect();
        let alone = messages.iter().take(MAX_ALONE).map(std::slice::from_ref);
        alone
            .chain((harmless.len() > 1).then_some(&harmless[..]))
            .try_for_each(|left_out| self.try_without(steps, left_out))
    }

    fn calls_harmless(&self, message: &Event, absorber: &Outcome) -> bool {
        absorber.summary.as_ref().is_some_and(|summary| self.model.is_harmless(message, summary))
    }

    /// Takes the steps without those in `left_out`, and undoes them again. Fails if the model calls the left-out
    /// messages harmless although they make a difference.
    fn try_without(&mut self, steps: &[Executed], left_out: &[usize]) -> Result<(), Error> {
        let (mut outcomes, mut executed) = (Vec::new(), 0);
        for (_, &(event, wanted)) in steps.iter().enumerate().filter(|(at, _)| !left_out.contains(at)) {
            if self.stepper.has_retracted(event) {
                break;
            }
            executed += 1;
            let Ok(outcome) = self.stepper.execute(event) else { break };
            outcomes.push((wanted, outcome));
        }
        // Both summaries are asked. The host judges a straggler by a summary that was made without the message, and an
        // anti-message by a summary that was made with the message.
        let is_whole = outcomes.len() + left_out.len() == steps.len();
        let absorbers = outcomes.last().filter(|_| is_whole).map(|(wanted, found)| [*wanted, found]);
        let calls_all_harmless =
            |absorber: &Outcome| left_out.iter().all(|&at| self.calls_harmless(steps[at].0, absorber));
        let is_called_harmless = absorbers.is_some_and(|absorbers| absorbers.into_iter().any(calls_all_harmless));
        let difference = if is_called_harmless { self.difference(steps, left_out, &outcomes)? } else { None };
        (0..executed).for_each(|_| self.stepper.undo());
        self.tried += u64::from(is_called_harmless);

        let Some(difference) = difference else { return Ok(()) };
        let name = |event: &Event| format!("{} at time {}", self.model.describe_event(event), event.time);
        let messages: Vec<String> = left_out.iter().map(|&at| name(steps[at].0)).collect();
        let (absorber, _) = steps[steps.len() - 1];
        Err(Error::Run(format!(
            "a summary wrongly calls a straggler harmless: {} for {} is not absorbed by the event {}. Without it:\n\
             {difference}\nLook at `Model::is_harmless`, and at what the summary leaves out.",
            messages.join(" with "),
            self.model.describe_entity(absorber.to),
            name(absorber),
        )))
    }

    /// Describes what differs from the reference run, now that the steps have been taken without those in `left_out`.
    fn difference(
        &mut self,
        steps: &[Executed],
        left_out: &[usize],
        outcomes: &[(&Outcome, Outcome)],
    ) -> Result<Option<String>, Error> {
        let effects = |outcome: &Outcome| Outcome { entities: Vec::new(), summary: None, ..outcome.clone() };
        let nothing = |like: &Outcome| Outcome {
            sends: vec![],
            changes: vec![0; like.changes.len()],
            rows: vec![],
            ..effects(like)
        };
        let skipped = left_out.iter().map(|&at| (effects(steps[at].1), nothing(steps[at].1)));
        let mut pairs = skipped.chain(outcomes.iter().map(|(wanted, found)| (effects(wanted), effects(found))));
        if let Some(difference) = pairs.find_map(|(wanted, found)| difference::of_outcomes(&wanted, &found, self.model))
        {
            return Ok(Some(difference));
        }
        let changed = steps.iter().flat_map(|(_, outcome)| &outcome.entities);
        let wanted: BTreeMap<EntityId, &RVec<u8>> = changed.map(|(entity, bytes)| (*entity, bytes)).collect();
        let mut touched = outcomes.iter().flat_map(|(_, found)| &found.entities);
        if let Some((entity, _)) = touched.find(|(entity, _)| !wanted.contains_key(entity)) {
            return Ok(Some(format!("  {} is changed too", self.model.describe_entity(*entity))));
        }
        for (entity, bytes) in wanted {
            let found = self.stepper.encode(entity)?;
            if let Some(difference) = difference::of_entities(entity, Some(bytes), found.as_deref(), self.model) {
                return Ok(Some(difference));
            }
        }
        Ok(None)
    }
}

/// Whether the first step is a message that none of the steps has absorbed.
fn is_awaited(steps: &[Executed]) -> bool {
    let (first, _) = steps[0];
    first.timer().is_none() && !steps.iter().any(|(event, outcome)| event.to == first.to && outcome.summary.is_some())
}
