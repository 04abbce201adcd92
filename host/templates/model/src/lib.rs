//! A warphost model. Replace it with your own.

#![forbid(unsafe_code)]

use std::collections::VecDeque;

use warphost_sdk::distribution::Distribution;
use warphost_sdk::prelude::*;

/// Customers arrive at random, wait in one queue, and are served in turn by the first server that is free.
#[derive(Params)]
struct Queue {
    /// How many servers there are.
    #[param(default = 3, min = 1)]
    servers: u32,
    /// How many customers arrive in a minute, on average.
    #[param(default = 2.4, min = 0.0)]
    arrival_rate: f64,
    /// The minutes that serving a customer takes.
    #[param(default = "exponential(mean=1)")]
    service_time: Distribution,
}

/// What the model's one entity remembers.
#[derive(Clone, Serialize, Deserialize)]
struct Desk {
    busy_servers: u32,
    /// When each waiting customer arrived, the earliest first.
    waiting: VecDeque<f64>,
}

#[derive(Serialize, Deserialize)]
enum Event {
    Arrival,
    Departure,
}

/// The columns of `counters.csv`.
#[derive(Counter)]
enum Count {
    /// Customers who are waiting or being served.
    Present,
    /// Customers served so far.
    Served,
}

/// The statistics in the summary.
#[derive(Statistic)]
enum Measured {
    /// The minutes from a customer's arrival to the start of their service.
    Wait,
    /// The customers who are waiting.
    #[statistic(level)]
    QueueLength,
    /// The share of the servers that are busy.
    #[statistic(level)]
    Utilization,
}

impl Queue {
    fn await_customer(&self, cx: &mut Context<Self>) {
        let delay = cx.exponential(1.0 / self.arrival_rate);
        cx.send(cx.id(), delay, Event::Arrival);
    }

    /// The part of the utilization that one server makes up.
    fn one_server(&self) -> f64 {
        1.0 / f64::from(self.servers)
    }

    /// Has the free servers take the first customers of the queue.
    fn serve(&self, desk: &mut Desk, cx: &mut Context<Self>) {
        while desk.busy_servers < self.servers
            && let Some(arrival) = desk.waiting.pop_front()
        {
            desk.busy_servers += 1;
            cx.observe(Measured::Wait, cx.now() - arrival);
            cx.change_level(Measured::QueueLength, -1.0);
            cx.change_level(Measured::Utilization, self.one_server());
            let delay = cx.sample(&self.service_time);
            cx.send(cx.id(), delay, Event::Departure);
        }
    }
}

impl Model for Queue {
    type State = Desk;
    type Event = Event;

    const COUNTERS: &[Column] = Count::ALL;
    const STATISTICS: &[StatisticInfo] = Measured::ALL;

    fn entities(&self) -> u32 {
        1
    }

    fn until(&self) -> f64 {
        10_000.0
    }

    fn time_unit(&self) -> &str {
        "minutes"
    }

    fn start(&self, cx: &mut Context<Self>) -> Desk {
        self.await_customer(cx);
        Desk { busy_servers: 0, waiting: VecDeque::new() }
    }

    fn handle(&self, desk: &mut Desk, event: Event, cx: &mut Context<Self>) {
        match event {
            Event::Arrival => {
                desk.waiting.push_back(cx.now());
                cx.count(Count::Present, 1);
                cx.change_level(Measured::QueueLength, 1.0);
                self.await_customer(cx);
            }
            Event::Departure => {
                desk.busy_servers -= 1;
                cx.count(Count::Present, -1);
                cx.count(Count::Served, 1);
                cx.change_level(Measured::Utilization, -self.one_server());
            }
        }
        self.serve(desk, cx);
    }

    /// When a run branches off with another number of servers, the busy ones make up another share, and new ones start.
    fn at_branch(&self, before: &Self, desk: &mut Desk, cx: &mut Context<Self>) {
        for _ in 0..desk.busy_servers {
            cx.change_level(Measured::Utilization, -before.one_server());
            cx.change_level(Measured::Utilization, self.one_server());
        }
        self.serve(desk, cx);
    }
}

export_model!(Queue);
