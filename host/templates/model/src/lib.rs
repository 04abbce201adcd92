//! A warphost model. Replace it with your own.

#![forbid(unsafe_code)]

use warphost_sdk::prelude::*;

/// Jobs queue at servers, and move on to a random one once they are served.
#[derive(Params)]
struct Queues {
    /// How many servers there are.
    #[param(default = 1024, min = 1)]
    servers: u32,
    /// How many jobs each server starts with.
    #[param(default = 2)]
    jobs: u32,
    /// The mean time that serving a job takes.
    #[param(default = 1.0, min = 0.0)]
    service_time: f64,
}

/// What one server remembers.
#[derive(Clone, Serialize, Deserialize)]
struct Server {
    jobs: u32,
}

#[derive(PartialEq, Serialize, Deserialize)]
enum Event {
    /// A job joins the queue.
    Arrival,
    /// The timer of the job that is being served.
    Done,
}

/// The columns of `counters.csv`.
#[derive(Counter)]
enum Count {
    /// Servers that have a job.
    Busy,
    /// Jobs served so far.
    Served,
}

impl Queues {
    fn serve(&self, cx: &mut Context<Self>) {
        let delay = cx.exponential(self.service_time);
        cx.set_timer(Event::Done, delay);
    }
}

impl Model for Queues {
    type State = Server;
    type Event = Event;

    const TIMERS: &[Event] = &[Event::Done];
    const COUNTERS: &[Column] = Count::ALL;

    fn entities(&self) -> u32 {
        self.servers
    }

    fn start(&self, cx: &mut Context<Self>) -> Server {
        for _ in 0..self.jobs {
            cx.send(cx.id(), 0.0, Event::Arrival);
        }
        Server { jobs: 0 }
    }

    fn handle(&self, server: &mut Server, event: Event, cx: &mut Context<Self>) {
        match event {
            Event::Arrival => {
                server.jobs += 1;
                if server.jobs == 1 {
                    cx.count(Count::Busy, 1);
                    self.serve(cx);
                }
            }
            Event::Done => {
                server.jobs -= 1;
                cx.count(Count::Served, 1);
                let next = cx.random_entity();
                cx.send(next, 0.1, Event::Arrival);
                if server.jobs > 0 {
                    self.serve(cx);
                } else {
                    cx.count(Count::Busy, -1);
                }
            }
        }
    }
}

export_model!(Queues);
