//! RAMSES (Cingolani, Pellegrini and Quaglia, 2015), section 3.4.
//!
//! All pending events are in one calendar queue. Each worker takes the first event, executes it under its region's
//! lock, and holds back the event's sends. The worker then waits until no earlier event is pending or in another
//! worker's hands. The event is safe from then on, and its sends are flushed to the queue. If an earlier event for the
//! same region turns up first, the executed event is undone from its undo log. So the queue only ever holds events that
//! will happen, and there are no anti-messages.

#![forbid(unsafe_code)]

use warphost_sdk::sync::*;

/// A busy worker takes part in finding the commit horizon once in this many events.
const EVENTS_PER_POLL: u32 = 32;

/// RAMSES: threads take events one at a time from a shared queue, and each waits until its event is safe.
#[derive(Params)]
struct Ramses;

impl Synchronizer for Ramses {
    const OVERHEAD: Option<Overhead> = Some(Overhead { per_event: 1000.0, per_lookahead: 0.0 });

    fn plan(&mut self, survey: &Survey) -> Result<Plan, Error> {
        Ok(even_plan(survey, &[survey.threads]).shared_by(Sharing::Queue))
    }

    fn run(&self, worker: &mut Worker) -> Result<Infallible, Halt> {
        let mut limit = Stamp::NEVER;
        loop {
            let mut handled = 0;
            while handled < EVENTS_PER_POLL && handle_next(worker, &mut limit)? {
                handled += 1;
            }
            let before = limit;
            collect_fossils(worker, &mut limit)?;
            if handled == 0 && limit == before {
                worker.wait()?;
            }
        }
    }
}

/// Takes the first pending event, executes it, and waits until it is safe or undone. Returns false if there is no event
/// within the limit.
fn handle_next(worker: &mut Worker, limit: &mut Stamp) -> Result<bool, Halt> {
    let Some(mut claim) = worker.claim(*limit) else { return Ok(false) };
    let stamp = claim.stamp();
    if claim.is_straggler() {
        claim.undo_later();
    }
    claim.execute();
    let stands_until = loop {
        match worker.standing() {
            Standing::Safe => break stamp,
            Standing::Undone => break stamp.previous(),
            Standing::Behind => {
                collect_fossils(worker, limit)?;
                worker.wait()?;
            }
        }
    };
    worker.release(stands_until);
    Ok(true)
}

/// Commits the events before the commit horizon, and sets `limit`: a worker that has used up its memory allowance takes
/// no event beyond the horizon.
fn collect_fossils(worker: &mut Worker, limit: &mut Stamp) -> Result<(), Halt> {
    if let Some(horizon) = worker.poll_and_commit()? {
        let Figures { uncommitted, allowance, .. } = worker.figures();
        *limit = if uncommitted < allowance { Stamp::NEVER } else { horizon };
    }
    Ok(())
}

export_sync!(Ramses);
