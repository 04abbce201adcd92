//! One agent, and the course of its disease.

use warphost_sdk::agents::prelude::*;

use crate::life::{self, YEAR};

/// The chance of falling sick in each year of an infection, before [`ONSET_SCALE`] and the risk factors.
const ONSET: [f64; 7] = [0.028, 0.022, 0.0168, 0.0123, 0.0085, 0.0055, 0.0032];
const ONSET_SCALE: f64 = 0.9;
pub(crate) const INFECTION_DAYS: f64 = ONSET.len() as f64 * YEAR;

const CONTAGION: f64 = 0.06;
const SMEAR_POSITIVE_SHARE: f64 = 0.22;
const SICK_DEATH_RATE: f64 = 2.192e-4;

pub(crate) const TREATMENT_DAYS: f64 = 180.0;
const ABANDON_SHARE: f64 = 0.022;
/// The days from diagnosis until the treated are healthy.
pub(crate) const RECOVERY_DAYS: f64 = 720.0;

/// What may be true of a person, as the bits of [`Person::traits`].
#[derive(Clone, Copy)]
pub(crate) enum Trait {
    Immigrant = 1,
    Hiv = 2,
    Diabetes = 4,
    Smoker = 8,
    SmearPositive = 16,
}

/// The lifelong traits: the share of people who have each, and its factor on the risk of falling sick.
const LIFELONG: [(Trait, f64, f64); 4] = [
    (Trait::Immigrant, 0.25, 1.0),
    (Trait::Hiv, 0.0042, 18.5),
    (Trait::Diabetes, 0.056, 2.0),
    (Trait::Smoker, 0.241, 1.2),
];

/// The classes of agents, which are also the counters.
#[derive(Clone, Copy, Debug, PartialEq, Counter, Serialize, Deserialize)]
pub(crate) enum Class {
    /// Agents who can be infected.
    Healthy,
    /// Agents with a latent infection.
    Infected,
    /// Agents who are contagious, and not yet diagnosed.
    Sick,
    /// Agents who are being treated.
    InTreatment,
    /// Agents who have completed or abandoned treatment, and may relapse.
    Treated,
}

impl Class {
    /// The name of the class's counter.
    pub(crate) fn name(self) -> &'static str {
        Self::ALL[self as usize].name.as_str()
    }
}

/// A step in the course of the disease. The step alone decides the next class, whatever a rebuilt agent expects.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Change {
    Infection,
    Onset,
    Diagnosis,
    Abandonment,
    Completion,
    Recovery,
    Death,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Person {
    pub(crate) class: Class,
    pub(crate) traits: u8,
    pub(crate) born: f32,
    /// When the person's latest treatment began.
    pub(crate) diagnosed: f32,
    /// The earlier of the person's next step of disease and death. Both are drawn again at each change.
    pub(crate) next: Change,
    pub(crate) next_at: f64,
}

impl Person {
    /// Someone of whom only the class is known.
    pub(crate) fn blank(class: Class) -> Self {
        Self { class, traits: 0, born: 0.0, diagnosed: 0.0, next: Change::Death, next_at: f64::INFINITY }
    }

    pub(crate) fn healthy(age: f64, now: f64, stream: &mut Stream) -> Self {
        let traits = LIFELONG.iter().filter(|(_, share, _)| stream.chance(*share)).map(|&(it, ..)| it as u8).sum();
        let next_at = now + life::days_left(age, stream);
        Self { traits, born: (now - age) as f32, next_at, ..Self::blank(Class::Healthy) }
    }

    pub(crate) fn has(&self, it: Trait) -> bool {
        self.traits & it as u8 != 0
    }

    pub(crate) fn age(&self, now: f64) -> f64 {
        (now - f64::from(self.born)).max(0.0)
    }

    /// The chance that this person, while sick, infects a healthy agent on meeting.
    pub(crate) fn contagion(&self) -> f64 {
        if self.has(Trait::SmearPositive) { 2.0 * CONTAGION } else { CONTAGION }
    }

    /// Takes a step and draws the next. A death leaves a healthy newborn.
    pub(crate) fn undergo(&mut self, change: Change, now: f64, stream: &mut Stream) {
        self.traits &= !(Trait::SmearPositive as u8);
        let (class, (step, delay)) = match change {
            Change::Death => return *self = Self::healthy(0.0, now, stream),
            Change::Recovery => (Class::Healthy, (Change::Death, f64::INFINITY)),
            Change::Infection => (Class::Infected, self.latency(now, stream)),
            Change::Onset => {
                self.traits |= if stream.chance(SMEAR_POSITIVE_SHARE) { Trait::SmearPositive as u8 } else { 0 };
                (Class::Sick, (Change::Diagnosis, self.days_to_diagnosis(stream)))
            }
            Change::Diagnosis => {
                self.diagnosed = now as f32;
                (Class::InTreatment, treatment(stream))
            }
            Change::Abandonment => {
                let days = (now - f64::from(self.diagnosed)).clamp(0.0, TREATMENT_DAYS);
                (Class::Treated, after_treatment(days, stream))
            }
            Change::Completion => (Class::Treated, after_treatment(TREATMENT_DAYS, stream)),
        };
        let days_left = match class {
            Class::Sick => stream.exponential(1.0 / SICK_DEATH_RATE),
            _ => life::days_left(self.age(now), stream),
        };
        self.class = class;
        self.next = if days_left < delay { Change::Death } else { step };
        self.next_at = now + days_left.min(delay);
    }

    /// The factor on this person's chance of falling sick.
    pub(crate) fn risk(&self, now: f64) -> f64 {
        let of_age = match self.age(now) / YEAR {
            ..5.0 => 16.0,
            ..15.0 => 5.0,
            _ => 1.0,
        };
        LIFELONG.iter().filter(|(it, ..)| self.has(*it)).fold(of_age, |risk, (.., factor)| risk * factor)
    }

    /// How an infection that begins now ends, and after how long. Each year has the risk of the age that it starts at.
    fn latency(&self, now: f64, stream: &mut Stream) -> (Change, f64) {
        for (year, chance) in ONSET.into_iter().enumerate() {
            let start = year as f64 * YEAR;
            if stream.chance(chance * ONSET_SCALE * self.risk(now + start)) {
                return (Change::Onset, start + YEAR * stream.uniform());
            }
        }
        (Change::Recovery, INFECTION_DAYS)
    }

    fn days_to_diagnosis(&self, stream: &mut Stream) -> f64 {
        let mean = if self.has(Trait::Immigrant) { 33.0 } else { 42.0 };
        // Box and Muller's transform.
        let normal = libm::sqrt(stream.exponential(2.0)) * libm::cos(std::f64::consts::TAU * stream.uniform());
        (mean + 4.0 * normal).max(0.0)
    }
}

/// How a treatment ends, and after how long.
fn treatment(stream: &mut Stream) -> (Change, f64) {
    if stream.chance(ABANDON_SHARE) {
        (Change::Abandonment, TREATMENT_DAYS * stream.uniform())
    } else {
        (Change::Completion, TREATMENT_DAYS)
    }
}

/// What follows a treatment of this many days, and how long after its end.
fn after_treatment(days: f64, stream: &mut Stream) -> (Change, f64) {
    let relapse = 1.0 - 0.99 * (days - 15.0) / (TREATMENT_DAYS - 15.0);
    let left = RECOVERY_DAYS - days;
    if stream.chance(relapse) { (Change::Onset, left * stream.uniform()) } else { (Change::Recovery, left) }
}
