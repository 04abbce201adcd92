//! What is known of a crash, and how it is put into words.

use std::time::Duration;

use crate::kernel::{Model, Sighting, Standing};

/// The system's name for a thread, which a signal handler can ask for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ThreadId(pub(super) usize);

/// What went wrong.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Cause {
    StackOverflow,
    Abort,
    /// Another fatal signal, with its description.
    Signal(&'static str),
    Exit,
    /// A speculative event has lasted this long.
    Timeout(Duration),
    /// The process has passed its memory limit, and has this many bytes resident.
    Memory(u64),
}

/// A crash. It owns nothing, since a signal handler makes it.
#[derive(Clone, Copy)]
pub(crate) struct Crash {
    pub(crate) cause: Cause,
    /// The thread that crashed, or `None` if the process as a whole has too much memory.
    pub(crate) thread: Option<ThreadId>,
    /// The handler that the thread was in, if any.
    pub(crate) handler: Option<Sighting>,
}

impl Crash {
    /// Whether the thread was in an event that might have been rolled back.
    pub(crate) fn is_speculative(&self) -> bool {
        self.handler.is_some_and(|handler| handler.standing == Standing::Speculative)
    }

    /// One line on what happened and where. `limit` is the phrase for the memory limit.
    pub(crate) fn describe(&self, model: Option<&Model>, limit: &str) -> String {
        let deed = match self.cause {
            Cause::StackOverflow => "overflowed its stack".into(),
            Cause::Abort => "aborted the process, as a failed allocation does".into(),
            Cause::Signal(signal) => format!("crashed with {signal}"),
            Cause::Exit => "called exit".into(),
            Cause::Timeout(timeout) => {
                format!("did not return in {} (--event-timeout)", humantime::format_duration(timeout))
            }
            Cause::Memory(_) => format!("outgrew {limit}"),
        };
        let Some(Sighting { entity, time, standing, .. }) = self.handler else {
            let culprit = if matches!(self.cause, Cause::Memory(_)) { "the run" } else { "a plugin or the host" };
            return format!("{culprit} {deed}, outside any handler");
        };
        let by_address = || format!("the entity in seat {} of region {}", entity.seat, entity.region.0);
        let entity = model.map_or_else(by_address, |model| model.describe_entity(entity));
        match standing {
            Standing::SetUp => format!("set-up failed at time 0: {entity} {deed}"),
            Standing::Hook => format!("a hook at time {time} failed: {entity} {deed}"),
            Standing::ForGood => format!("an event at time {time} failed: {entity} {deed}"),
            Standing::Speculative => format!("a speculative event at time {time} failed: {entity} {deed}"),
        }
    }
}
