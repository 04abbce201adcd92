//! An [`AgentModel`] as a [`Model`].

use serde::{Deserialize, Serialize};

use super::agenda::Item;
use super::seat::{FIRST_AGENT, PLACE, REGISTER, Register, ResidentOf, Seat, SeatOf};
use super::{AgentId, AgentModel, Site};
use crate::Error;
use crate::model::{
    Canvas, Column, Context, Footprint, Model, Picture, Preparation, RegionId, Regions, Stream, TableInfo,
};
use crate::params::{Param, Params, Value};
use crate::topology::Topology;

/// No region has this number, so the streams that place the first agents are no entity's.
const NOWHERE: RegionId = RegionId(u32::MAX);

/// What [`export_agents!`](crate::export_agents) exports.
pub struct Layer<M> {
    model: M,
    /// `None` until it is prepared.
    topology: Option<Topology>,
    /// The first agents as (region, id), in the order of their seats.
    first: Vec<(u32, u32)>,
}

/// The variants are in the order of their priority.
#[derive(Serialize, Deserialize)]
pub enum Event<U, R> {
    /// To the register.
    Update(U),
    /// To the register, which finds the traveller a seat.
    Arrival { from: RegionId, traveller: R },
    /// The timer of the next item on an agenda.
    Action,
}

/// Events are compared only to find their timer.
impl<U, R> PartialEq for Event<U, R> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        matches!((self, other), (Self::Action, Self::Action))
    }
}

impl<M: AgentModel> Layer<M> {
    #[inline]
    pub(super) fn topology(&self) -> &Topology {
        self.topology.as_ref().expect("a model is prepared first")
    }

    #[inline]
    pub(super) fn least_travel_time(&self) -> f64 {
        self.model.least_travel_time()
    }

    /// The id of the agent born in a region after this many others. Regions share no counter, so they take turns.
    pub(super) fn newborn(&self, RegionId(region): RegionId, births: u64) -> Option<AgentId> {
        let offset = self.first.len() as u64 + u64::from(region);
        births.checked_mul(self.topology().regions().into())?.checked_add(offset).map(AgentId)
    }

    fn position_agents(&self, topology: &Topology, seed: u64) -> Result<Vec<(u32, u32)>, Error> {
        let (agents, regions) = (self.model.agents(), topology.regions());
        if regions.checked_mul(FIRST_AGENT).and_then(|seats| seats.checked_add(agents)).is_none() {
            return Err(format!("{agents} agents in {regions} regions need more than {} entities", u32::MAX).into());
        }
        let mut first = Vec::new();
        first.try_reserve_exact(agents as usize).map_err(|_| format!("{agents} agents do not fit in memory"))?;
        for id in 0..agents {
            let stream = &mut Stream::new(seed, NOWHERE.seat(id));
            let RegionId(region) = self.model.position(AgentId(id.into()), topology, stream);
            if region >= regions {
                return Err(format!(
                    "agent {id} starts in region {region}, which does not exist (there are {regions})"
                )
                .into());
            }
            first.push((region, id));
        }
        first.sort_unstable();
        Ok(first)
    }

    #[inline]
    fn act(&self, seat: &mut SeatOf<M>, cx: &mut Context<Self>) {
        Site::new(self, cx, None).play(seat, |agent, scene| {
            let Item { action, partner, .. } = scene.role.agenda.pop().expect("a timer is set only for an item");
            if let Some(partner) = partner {
                scene.role.partner = scene.find(partner);
                if scene.role.partner.is_none() {
                    return self.model.miss(agent, partner, action, scene);
                }
            }
            self.model.act(agent, action, scene);
        });
    }
}

impl<M: AgentModel> Params for Layer<M> {
    const DOC: &'static str = M::DOC;

    fn declare() -> Vec<Param> {
        M::declare()
    }

    fn from_values(values: &[Value]) -> Option<Self> {
        M::from_values(values).map(|model| Self { model, topology: None, first: Vec::new() })
    }

    fn values(&self) -> Vec<Value> {
        self.model.values()
    }
}

impl<M: AgentModel> Model for Layer<M> {
    type State = SeatOf<M>;
    type Event = Event<M::Update, ResidentOf<M>>;

    const TIMERS: &'static [Self::Event] = &[Event::Action];
    const COUNTERS: &'static [Column] = M::COUNTERS;
    const TABLES: &'static [TableInfo] = M::TABLES;

    fn prepare(&mut self, preparation: &mut Preparation) -> Result<(), Error> {
        self.model.prepare(preparation)?;
        let least = self.model.least_travel_time();
        if !(0.0..f64::INFINITY).contains(&least) {
            return Err(format!("its least travel time must be finite and 0 or more, not {least}").into());
        }
        let topology = self.model.topology()?;
        self.first = self.position_agents(&topology, preparation.seed())?;
        self.topology = Some(topology);
        Ok(())
    }

    fn entities(&self) -> u32 {
        self.topology().regions() * FIRST_AGENT + self.first.len() as u32
    }

    fn regions(&self) -> Regions {
        let mut sizes = vec![FIRST_AGENT; self.topology().regions() as usize];
        self.first.iter().for_each(|&(region, _)| sizes[region as usize] += 1);
        Regions::Sizes(sizes)
    }

    fn until(&self) -> f64 {
        self.model.until()
    }

    fn lookahead(&self) -> f64 {
        self.model.least_travel_time()
    }

    fn footprint(&self) -> Footprint {
        let places = u64::from(self.topology().regions()).saturating_mul(size_of::<M::Place>() as u64);
        let own = self.model.footprint();
        Footprint { heap_bytes: own.heap_bytes.saturating_add(places), ..own }
    }

    /// The model's own set-up waits for `connect`, where it has direct access.
    fn start(&self, cx: &mut Context<Self>) -> SeatOf<M> {
        match cx.id().seat {
            REGISTER => Seat::Register(Register::default()),
            PLACE => Seat::Place(Box::default()),
            // It is not on the register's list, so nobody else takes it meanwhile.
            _ => Seat::Vacant { next: None },
        }
    }

    fn connect(&self, seat: &mut SeatOf<M>, cx: &mut Context<Self>) {
        match (seat, cx.number()) {
            (Seat::Register(register), _) => self.model.start_place(&mut Site::new(self, cx, Some(register))),
            (seat @ Seat::Vacant { .. }, Some(entity)) => {
                let (_, id) = self.first[(entity - (cx.region().0 + 1) * FIRST_AGENT) as usize];
                let mut site = Site::new(self, cx, None);
                site.register_mut().present += 1;
                site.create(seat, AgentId(id.into()), |scene| self.model.start(scene));
            }
            _ => {}
        }
    }

    #[inline]
    fn handle(&self, seat: &mut SeatOf<M>, event: Self::Event, cx: &mut Context<Self>) {
        match (event, seat) {
            (Event::Action, seat) => self.act(seat, cx),
            (Event::Arrival { from, traveller }, Seat::Register(register)) => {
                Site::new(self, cx, Some(register)).admit(|seat, site| {
                    *seat = Seat::Agent(traveller);
                    site.play(seat, |agent, scene| self.model.arrive(agent, from, scene));
                });
            }
            (Event::Update(update), Seat::Register(register)) => {
                self.model.update(update, &mut Site::new(self, cx, Some(register)));
            }
            _ => unreachable!("messages go to the register"),
        }
    }

    fn pictures(&self) -> Vec<Picture> {
        self.model.pictures()
    }

    fn draw(&self, seat: &SeatOf<M>, canvas: &mut Canvas) {
        let at = self.topology().coordinates(canvas.id().region);
        match seat {
            Seat::Place(place) => self.model.draw_place(place, at, canvas),
            Seat::Agent(resident) => self.model.draw_agent(&resident.agent, at, canvas),
            Seat::Register(_) | Seat::Vacant { .. } => {}
        }
    }
}
