//! Typical members of each class, for the start of a run and for rebuilding an agent from its class.

use warphost_sdk::agents::prelude::*;

use crate::life::{self, YEAR};
use crate::person::{Change, Class, INFECTION_DAYS, Person, RECOVERY_DAYS, TREATMENT_DAYS};

/// How long before time 0 the first infection was.
const OUTBREAK_DAYS: f64 = YEAR;

/// The longest sickness that is considered, in days: five standard deviations above the longer of the mean times to
/// diagnosis.
const LONGEST_SICKNESS: f64 = 62.0;

/// The class of one of the first agents. Each class gets its share to the nearest agent.
pub(crate) fn first_class(AgentId(id): AgentId, agents: u32) -> Class {
    let [cases, treated, infected] =
        [0.0001, 0.0013, 0.0441].map(|up_to| libm::round(up_to * f64::from(agents)) as u64);
    let bounds = [
        (cases.div_ceil(2), Class::Sick),
        (cases, Class::InTreatment),
        (treated, Class::Treated),
        (infected, Class::Infected),
    ];
    bounds.into_iter().find(|&(bound, _)| id < bound).map_or(Class::Healthy, |(_, class)| class)
}

/// Someone who is in this class now, if people have been entering it at a steady rate. The person's next change is
/// after now.
///
/// Histories are drawn until one ends in this class, so the traits, the age and what comes next have their joint
/// distribution.
pub(crate) fn member(class: Class, now: f64, stream: &mut Stream) -> Person {
    let (entry, longest_ago) = match class {
        Class::Healthy => return Person::healthy(life::age(stream), now, stream),
        Class::Infected => (Change::Infection, INFECTION_DAYS.min(OUTBREAK_DAYS + now)),
        Class::Sick => (Change::Onset, LONGEST_SICKNESS),
        Class::InTreatment => (Change::Diagnosis, TREATMENT_DAYS),
        Class::Treated => (Change::Diagnosis, RECOVERY_DAYS),
    };
    loop {
        let then = now - longest_ago * stream.uniform();
        let mut person =
            if class == Class::Infected { member(Class::Healthy, then, stream) } else { case(then, stream) };
        person.undergo(entry, then, stream);
        if class == Class::Treated && person.next_at <= now {
            person.undergo(person.next, person.next_at, stream);
        }
        if person.class == class && person.next_at > now {
            return person;
        }
    }
}

/// The traits and age of someone who falls sick now: more often a child, or with HIV, than people at large.
fn case(now: f64, stream: &mut Stream) -> Person {
    loop {
        let mut person = member(Class::Healthy, 0.0, stream);
        person.undergo(Change::Infection, 0.0, stream);
        if person.next == Change::Onset {
            return Person { born: (now - person.age(person.next_at)) as f32, ..person };
        }
    }
}
