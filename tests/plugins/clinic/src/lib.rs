//! Wards whose patients wait, give up and move on. Every statistic can be worked out again from the tables.

#![forbid(unsafe_code)]

use warphost_sdk::distribution::Distribution;
use warphost_sdk::model::{Agenda, Ending, Ticket};
use warphost_sdk::params::Choice;
use warphost_sdk::prelude::*;

/// Who is treated next.
#[derive(Clone, Copy, Choice, Default, PartialEq)]
enum Order {
    #[default]
    FirstCome,
    LastCome,
}

#[derive(Clone, Copy, Choice, Default, PartialEq)]
enum Fault {
    #[default]
    None,
    NotFinite,
    WrongKind,
    AtEnd,
    ExitAtEnd,
    AtBranch,
}

/// Patients queue at wards, and go on to another once they are treated or give up.
#[derive(Params)]
struct Clinic {
    /// How many wards there are.
    #[param(required, min = 1)]
    wards: u32,
    /// The doctors of the first ward, the second and so on, repeated.
    #[param(default = &[1, 2], min = 1, max = 100)]
    doctors: Vec<u32>,
    /// Who is treated next.
    order: Order,
    /// How long a treatment takes.
    #[param(default = "gamma(shape=2, mean=1)")]
    treatment: Distribution,
    /// For how long a patient waits. Whole numbers make ties.
    #[param(default = "poisson(mean=2)")]
    patience: Distribution,
    /// How many more numbers each event observes.
    probes: u32,
    /// How the model breaks its contract.
    fault: Fault,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
enum Task {
    GiveUp,
    Discharge,
}

#[derive(Clone, Serialize, Deserialize)]
struct Ward {
    agenda: Agenda<(Task, f64)>,
    /// The waiting patients: when each arrived, and the ticket for their giving up.
    waiting: Vec<(f64, Ticket)>,
    busy: u32,
}

#[derive(PartialEq, Serialize, Deserialize)]
enum Event {
    Arrival,
    Due,
}

#[derive(Counter)]
enum Count {
    Treated,
    GaveUp,
    /// The wards that the hook for a branch has seen.
    Branched,
}

#[derive(Statistic)]
enum Measured {
    /// The waits of those who were treated, and at the end of those who still wait.
    Wait,
    /// A tenth for each waiting patient.
    #[statistic(level)]
    Crowding,
    Probe,
}

/// Each wait that has ended, and at the end each that has not.
#[derive(Row)]
struct Waits {
    ward: u32,
    since: f64,
    until: f64,
    outcome: &'static str,
}

impl Clinic {
    fn end_wait(since: f64, outcome: &'static str, cx: &mut Context<Self>) {
        cx.change_level(Measured::Crowding, -0.1);
        cx.record(Waits { ward: cx.region().0, since, until: cx.now(), outcome });
    }

    fn treat(&self, ward: &mut Ward, cx: &mut Context<Self>) {
        while ward.busy < self.doctors[cx.region().0 as usize % self.doctors.len()] && !ward.waiting.is_empty() {
            let next = if self.order == Order::FirstCome { 0 } else { ward.waiting.len() - 1 };
            let (since, ticket) = ward.waiting.remove(next);
            ward.agenda.cancel(cx, ticket);
            Self::end_wait(since, "treated, \"well\"", cx);
            cx.observe(Measured::Wait, cx.now() - since);
            let delay = cx.sample(&self.treatment);
            ward.agenda.schedule(cx, delay, (Task::Discharge, since));
            ward.busy += 1;
        }
    }

    fn send_on(cx: &mut Context<Self>) {
        let next = cx.random_entity();
        cx.send(next, 0.25, Event::Arrival);
    }
}

impl Model for Clinic {
    type State = Ward;
    type Event = Event;

    const TIMERS: &[Event] = &[Event::Due];
    const COUNTERS: &[Column] = Count::ALL;
    const STATISTICS: &[StatisticInfo] = Measured::ALL;
    const TABLES: &[TableInfo] = &[Waits::TABLE];

    fn prepare(&mut self, _: &mut Preparation) -> Result<(), Error> {
        if self.doctors.is_empty() { Err("doctors has no items".into()) } else { Ok(()) }
    }

    fn entities(&self) -> u32 {
        self.wards
    }

    fn until(&self) -> f64 {
        20.0
    }

    fn lookahead(&self) -> f64 {
        0.25
    }

    fn time_unit(&self) -> &str {
        "hours"
    }

    fn start(&self, cx: &mut Context<Self>) -> Ward {
        (0..3).for_each(|_| cx.send(cx.id(), 0.0, Event::Arrival));
        Ward { agenda: Agenda::new(cx, Event::Due), waiting: Vec::new(), busy: 0 }
    }

    fn handle(&self, ward: &mut Ward, event: Event, cx: &mut Context<Self>) {
        for probe in 0..self.probes {
            cx.observe(Measured::Probe, Draw::new(cx.now().to_bits() + u64::from(probe)).uniform());
        }
        match self.fault {
            Fault::NotFinite if cx.now() > 1.0 => cx.observe(Measured::Wait, f64::NAN),
            Fault::WrongKind => cx.observe(Measured::Crowding, 1.0),
            _ => {}
        }
        match (event == Event::Due).then(|| ward.agenda.take_due(cx)) {
            None => {
                let patience = cx.sample(&self.patience);
                ward.waiting.push((cx.now(), ward.agenda.schedule(cx, patience, (Task::GiveUp, cx.now()))));
                cx.change_level(Measured::Crowding, 0.1);
            }
            Some((Task::GiveUp, since)) => {
                // Of the tickets for this time, the one that was given out first has fallen due.
                let due = ward.waiting.iter().position(|(_, ticket)| ticket.time() == cx.now());
                assert_eq!(ward.waiting.remove(due.expect("a cancelled item never falls due")).0, since);
                Self::end_wait(since, "gave up", cx);
                cx.count(Count::GaveUp, 1);
                Self::send_on(cx);
            }
            Some((Task::Discharge, _)) => {
                ward.busy -= 1;
                cx.count(Count::Treated, 1);
                Self::send_on(cx);
            }
        }
        self.treat(ward, cx);
    }

    fn at_end(&self, ward: &Ward, ending: &mut Ending<Self>) {
        assert!(self.fault != Fault::AtEnd, "no end in sight");
        if self.fault == Fault::ExitAtEnd {
            std::process::exit(0);
        }
        for &(since, _) in &ward.waiting {
            ending.observe(Measured::Wait, ending.now() - since);
            ending.record(Waits { ward: ending.region().0, since, until: ending.now(), outcome: "waiting" });
        }
    }

    /// More doctors start at once, and draw a patient to another ward with no delay.
    fn at_branch(&self, before: &Self, ward: &mut Ward, cx: &mut Context<Self>) {
        assert!(self.fault != Fault::AtBranch, "no way back");
        cx.count(Count::Branched, 1);
        if self.doctors != before.doctors {
            let other = cx.entity(Draw::new(cx.seed()).with(cx.region().0).below(self.wards));
            cx.send(other, 0.0, Event::Arrival);
            self.treat(ward, cx);
        }
    }
}

export_model!(Clinic);
