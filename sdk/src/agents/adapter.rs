//! An [`AgentModel`] as a [`Model`].

use super::agenda::Item;
use super::layer::{Event, Layer};
use super::seat::{FIRST_AGENT, PLACE, REGISTER, Register, Resident, ResidentOf, Seat, SeatOf};
use super::{AgentId, AgentModel, Site};
use crate::Error;
use crate::model::{
    Canvas, Chart, Column, Context, Ending, Footprint, Model, Picture, Preparation, RegionId, Regions, States,
    StatisticInfo, Stream, TableInfo,
};
use crate::params::{Param, Params, Rule, Value};
use crate::topology::Topology;

/// A region number that no region has. The streams that position the first agents use it, so that they differ from
/// every entity's stream.
const NOWHERE: RegionId = RegionId(u32::MAX);

impl<M: AgentModel> Layer<M> {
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
        Site::new(self, cx, None).take_turn(seat, |agent, scene| {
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

    fn param_rules() -> Vec<Rule> {
        M::param_rules()
    }
}

impl<M: AgentModel> Model for Layer<M> {
    type State = SeatOf<M>;
    type Event = Event<M::Update, ResidentOf<M>>;

    const TIMERS: &'static [Self::Event] = &[Event::Action];
    const COUNTERS: &'static [Column] = M::COUNTERS;
    const TABLES: &'static [TableInfo] = M::TABLES;
    const STATISTICS: &'static [StatisticInfo] = M::STATISTICS;
    const HAS_CORE: bool = M::HAS_CORE;

    fn prepare(&mut self, preparation: &mut Preparation) -> Result<(), Error> {
        self.model.prepare(preparation)?;
        let least = self.model.lookahead();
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
        self.model.lookahead()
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
            // A first agent's seat is not on the register's list of vacant seats, so nothing takes it before `connect`.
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
                    site.take_turn(seat, |agent, scene| self.model.arrive(agent, from, scene));
                });
            }
            (Event::Update(update), Seat::Register(register)) => {
                self.model.update(update, &mut Site::new(self, cx, Some(register)));
            }
            _ => unreachable!("messages go to the register"),
        }
    }

    fn at_end(&self, seat: &SeatOf<M>, ending: &mut Ending<Self>) {
        match seat {
            Seat::Place(place) => self.model.place_at_end(place, ending),
            Seat::Agent(Resident { id, agent, .. }) => self.model.agent_at_end(*id, agent, ending),
            Seat::Register(_) | Seat::Vacant { .. } => {}
        }
    }

    fn at_branch(&self, Self { model: before, .. }: &Self, seat: &mut SeatOf<M>, cx: &mut Context<Self>) {
        match seat {
            Seat::Register(register) => self.model.place_at_branch(before, &mut Site::new(self, cx, Some(register))),
            Seat::Agent(_) => {
                Site::new(self, cx, None)
                    .take_turn(seat, |agent, scene| self.model.agent_at_branch(before, agent, scene));
            }
            Seat::Place(_) | Seat::Vacant { .. } => {}
        }
    }

    /// Who sits where is never approximate, so the register and the vacant seats are saved whole.
    #[inline]
    fn core(&self, seat: &SeatOf<M>) -> Option<SeatOf<M>> {
        match seat {
            Seat::Agent(Resident { id, agent, agenda }) => {
                let agent = self.model.core_of_agent(agent)?;
                Some(Seat::Agent(Resident { id: *id, agent, agenda: agenda.clone() }))
            }
            Seat::Place(place) => self.model.core_of_place(place).map(|core| Seat::Place(Box::new(core))),
            Seat::Register(_) | Seat::Vacant { .. } => None,
        }
    }

    fn rebuild(&self, core: &mut SeatOf<M>, stream: &mut Stream) {
        match core {
            Seat::Agent(Resident { agent, agenda, .. }) => {
                let next = agenda.iter().next().map(|item| (item.time, &item.action));
                self.model.rebuild_agent(agent, next, stream);
            }
            Seat::Place(place) => self.model.rebuild_place(place, stream),
            Seat::Register(_) | Seat::Vacant { .. } => unreachable!("only agents and places have cores"),
        }
    }

    #[inline]
    fn allows_approximation(&self, region: &States<Self>) -> bool {
        let Some(Seat::Place(place)) = region.get(PLACE) else { unreachable!("a place never moves") };
        self.model.allows_approximation(place)
    }

    fn time_unit(&self) -> &str {
        self.model.time_unit()
    }

    fn shared_charts(&self) -> Vec<Chart> {
        self.model.shared_charts()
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

#[cfg(test)]
mod tests {
    use super::super::agenda::Agenda;
    use super::super::prelude::*;
    use super::{Item, Layer, Model, Register, Resident, Seat};

    /// A model whose agents and places are pairs, of which the first element is the core. An agent whose first element
    /// is 0 is saved whole.
    #[derive(Params)]
    struct Pairs {}

    impl AgentModel for Pairs {
        type Agent = (u8, f64);
        type Action = u8;
        type Place = (u8, u8);
        type Update = ();

        const HAS_CORE: bool = true;

        fn topology(&self) -> Result<Topology, Error> {
            Ok(Topology::hexagonal(1, 1)?)
        }

        fn agents(&self) -> u32 {
            0
        }

        fn start(&self, _: &mut Scene<Self>) -> (u8, f64) {
            (0, 0.0)
        }

        fn act(&self, _: &mut (u8, f64), _: u8, _: &mut Scene<Self>) {}

        fn core_of_agent(&self, &(kept, _): &(u8, f64)) -> Option<(u8, f64)> {
            (kept > 0).then_some((kept, 0.0))
        }

        fn rebuild_agent(&self, core: &mut (u8, f64), next: Option<(f64, &u8)>, _: &mut Stream) {
            core.1 += next.map_or(0.0, |(time, &action)| time + f64::from(action));
        }

        fn core_of_place(&self, &(kept, _): &(u8, u8)) -> Option<(u8, u8)> {
            Some((kept, 0))
        }

        fn rebuild_place(&self, core: &mut (u8, u8), _: &mut Stream) {
            core.1 += 1;
        }
    }

    type State = <Layer<Pairs> as Model>::State;

    fn approximated(seat: State) -> Option<State> {
        let layer = Layer { model: Pairs {}, topology: None, first: Vec::new() };
        let mut core = layer.core(&seat)?;
        layer.rebuild(&mut core, &mut Stream::new(1, RegionId(0).seat(0)));
        Some(core)
    }

    fn resident(agent: (u8, f64)) -> State {
        let mut agenda = Agenda::new();
        for (time, action) in [(2.5, 20), (1.5, 10)] {
            agenda.add(Item { time, action, partner: None });
        }
        Seat::Agent(Resident { id: AgentId(7), agent, agenda })
    }

    #[test]
    fn a_rebuilt_agent_keeps_its_id_and_agenda() {
        let Some(Seat::Agent(Resident { id, agent, agenda })) = approximated(resident((3, 99.0))) else { panic!() };
        assert_eq!((id, agent), (AgentId(7), (3, 11.5)));
        assert!(agenda.iter().map(|item| item.action).eq([10, 20]));
    }

    #[test]
    fn a_place_is_rebuilt_from_its_core() {
        assert!(matches!(approximated(Seat::Place(Box::new((3, 99)))), Some(Seat::Place(place)) if *place == (3, 1)));
    }

    #[test]
    fn the_rest_is_saved_whole() {
        for seat in [resident((0, 99.0)), Seat::Register(Register::default()), Seat::Vacant { next: Some(4) }] {
            assert!(approximated(seat).is_none());
        }
    }
}
