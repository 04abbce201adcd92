//! The rates of the disease against their closed forms.

use super::life::{self, YEAR};
use super::person::Trait;
use super::*;

const DRAWS: u32 = 200_000;
const CLASSES: [Class; 5] = [Class::Healthy, Class::Infected, Class::Sick, Class::InTreatment, Class::Treated];
const YEARLY: [f64; 7] = [0.028, 0.022, 0.0168, 0.0123, 0.0085, 0.0055, 0.0032];

fn draws<T>(mut draw: impl FnMut(&mut Stream) -> T) -> Vec<T> {
    let mut stream = Stream::new(1, RegionId(0).seat(0));
    (0..DRAWS).map(|_| draw(&mut stream)).collect()
}

/// Asserts that a sample has the wanted mean, to within four standard errors.
#[track_caller]
fn assert_mean<T>(sample: &[T], value: impl Fn(&T) -> f64, wanted: f64) {
    let count = sample.len() as f64;
    let mean = sample.iter().map(&value).sum::<f64>() / count;
    let variance = sample.iter().map(|item| (value(item) - mean) * (value(item) - mean)).sum::<f64>() / count;
    assert!((mean - wanted).abs() <= 4.0 * libm::sqrt(variance / count) + 1e-9, "{mean} is not {wanted}");
}

#[track_caller]
fn assert_share<T>(sample: &[T], test: impl Fn(&T) -> bool, wanted: f64) {
    assert_mean(sample, |item| f64::from(test(item)), wanted);
}

fn aged(years: f64, traits: &[Trait]) -> Person {
    let traits = traits.iter().map(|&it| it as u8).sum();
    Person { born: (-years * YEAR) as f32, traits, ..Person::blank(Class::Healthy) }
}

/// What becomes of many copies of someone after a change at time 0.
fn after(person: Person, change: Change) -> Vec<Person> {
    draws(|stream| {
        let mut person = person;
        person.undergo(change, 0.0, stream);
        person
    })
}

fn having(people: &[Person], next: Change) -> Vec<Person> {
    people.iter().copied().filter(|person| person.next == next).collect()
}

/// The chance that someone between 10 and 65 lives this many days more.
fn adult_survival(days: f64) -> f64 {
    libm::exp(-4.65e-6 * days)
}

/// The chance that such an adult survives for a time that is uniform over a span of days.
fn adult_survival_within(from: f64, to: f64) -> f64 {
    (adult_survival(from) - adult_survival(to)) / (4.65e-6 * (to - from))
}

#[test]
fn deaths_have_the_rate_of_each_age() {
    for (age, years, rate) in
        [(0.0, 10.0, 6.877e-7), (10.0, 55.0, 4.65e-6), (65.0, 20.0, 1.2299e-4), (99.0, 1.0, 1.2299e-4)]
    {
        let left = draws(|stream| life::days_left(age * YEAR, stream));
        assert_share(&left, |&days| days > years * YEAR, libm::exp(-rate * years * YEAR));
    }
    let across_bands = libm::exp(-YEAR * (5.0 * 6.877e-7 + 55.0 * 4.65e-6 + 10.0 * 1.2299e-4));
    assert_share(&draws(|stream| life::days_left(5.0 * YEAR, stream)), |&days| days > 70.0 * YEAR, across_bands);
}

#[test]
fn ages_are_those_of_a_steady_population() {
    let at_10 = libm::exp(-6.877e-7 * 10.0 * YEAR);
    let at_65 = at_10 * adult_survival(55.0 * YEAR);
    let (young, middle, old) = ((1.0 - at_10) / 6.877e-7, (at_10 - at_65) / 4.65e-6, at_65 / 1.2299e-4);
    let (ages, lifetime) = (draws(life::age), young + middle + old);
    assert_share(&ages, |&age| age < 10.0 * YEAR, young / lifetime);
    assert_share(&ages, |&age| age > 65.0 * YEAR, old / lifetime);
    assert_share(&ages, |&age| age > 85.0 * YEAR, old * libm::exp(-1.2299e-4 * 20.0 * YEAR) / lifetime);
    assert_mean(&draws(|stream| life::days_left(0.0, stream)), |&days| days, lifetime);
}

#[test]
fn a_death_leaves_a_healthy_newborn_with_the_usual_traits() {
    let newborns = after(Person { class: Class::Sick, ..aged(70.0, &[Trait::Hiv]) }, Change::Death);
    assert!(
        newborns.iter().all(|person| (person.class, person.born, person.next) == (Class::Healthy, 0.0, Change::Death))
    );
    for (it, share) in
        [(Trait::Hiv, 0.0042), (Trait::Diabetes, 0.056), (Trait::Smoker, 0.241), (Trait::Immigrant, 0.25)]
    {
        assert_share(&newborns, |person| person.has(it), share);
    }
}

#[test]
fn risk_factors_multiply() {
    for (years, risk) in [(0.0, 16.0), (4.99, 16.0), (5.0, 5.0), (14.99, 5.0), (15.0, 1.0), (90.0, 1.0)] {
        assert_eq!(aged(years, &[Trait::Immigrant]).risk(0.0), risk);
    }
    for (it, risk) in [(Trait::Hiv, 18.5), (Trait::Diabetes, 2.0), (Trait::Smoker, 1.2)] {
        assert_eq!(aged(30.0, &[it]).risk(0.0), risk);
    }
    assert_eq!(aged(7.0, &[Trait::Hiv, Trait::Diabetes, Trait::Smoker]).risk(0.0), 5.0 * 18.5 * 2.0 * 1.2);
}

#[test]
fn the_infected_fall_sick_year_by_year_or_recover_after_seven() {
    let teenager = [5.0, 5.0, 5.0, 1.0, 1.0, 1.0, 1.0];
    for (person, risks) in
        [(aged(30.0, &[]), [1.0; 7]), (aged(30.0, &[Trait::Hiv]), [18.5; 7]), (aged(12.0, &[]), teenager)]
    {
        let (people, mut spared) = (after(person, Change::Infection), 1.0);
        for (year, (chance, risk)) in YEARLY.into_iter().zip(risks).enumerate() {
            let (chance, days) = (0.9 * chance * risk, year as f64 * YEAR..(year + 1) as f64 * YEAR);
            let wanted = spared * chance * adult_survival_within(days.start, days.end);
            assert_share(&people, |person| person.next == Change::Onset && days.contains(&person.next_at), wanted);
            spared *= 1.0 - chance;
        }
        let recovers = |person: &Person| (person.next, person.next_at) == (Change::Recovery, 7.0 * YEAR);
        assert_share(&people, recovers, spared * adult_survival(7.0 * YEAR));
    }
    assert!(after(aged(1.0, &[Trait::Hiv]), Change::Infection).iter().all(|person| person.next_at < YEAR));
}

#[test]
fn the_sick_are_diagnosed_unless_they_die_first() {
    const RATE: f64 = 2.192e-4;
    for (traits, mean) in [(&[][..], 42.0), (&[Trait::Immigrant], 33.0)] {
        let people = after(aged(30.0, traits), Change::Onset);
        assert_share(&people, |person| person.next == Change::Death, -libm::expm1(-RATE * mean + 8.0 * RATE * RATE));
        assert_share(&people, |person| person.contagion() == 0.12, 0.22);
        assert_share(&people, |person| person.contagion() == 0.06, 0.78);
        // Surviving tilts the normal distribution by its variance times the rate.
        let (diagnosed, mean) = (having(&people, Change::Diagnosis), mean - 16.0 * RATE);
        assert_mean(&diagnosed, |person| person.next_at, mean);
        assert_mean(&diagnosed, |person| (person.next_at - mean) * (person.next_at - mean), 16.0);
    }
}

#[test]
fn treatment_lasts_180_days_unless_it_is_abandoned() {
    let people = after(aged(30.0, &[]), Change::Diagnosis);
    let completes = |person: &Person| (person.next, person.next_at) == (Change::Completion, 180.0);
    assert_share(&people, completes, 0.978 * adult_survival(180.0));
    assert_share(&people, |person| person.next == Change::Abandonment, 0.022 * adult_survival_within(0.0, 180.0));
    assert_mean(&having(&people, Change::Abandonment), |person| person.next_at, 90.0);
}

#[test]
fn relapse_falls_with_the_days_of_treatment() {
    let abandoned = [(3.0, 1.0), (15.0, 1.0), (97.5, 0.505)].map(|(days, chance)| (Change::Abandonment, days, chance));
    for (change, days, chance) in abandoned.into_iter().chain([(Change::Completion, 180.0, 0.01)]) {
        let (people, left) = (after(Person { diagnosed: -days as f32, ..aged(30.0, &[]) }, change), 720.0 - days);
        assert_share(&people, |person| person.next == Change::Onset, chance * adult_survival_within(0.0, left));
        assert!(people.iter().all(|person| person.class == Class::Treated && person.next_at <= left));
        assert!(having(&people, Change::Recovery).iter().all(|person| person.next_at == left));
    }
}

#[test]
fn the_first_agents_have_the_stated_shares() {
    let count = |agents: u32, class| {
        (0..agents).filter(|&id| population::first_class(AgentId(id.into()), agents) == class).count()
    };
    assert_eq!(CLASSES.map(|class| count(1_000_000, class)), [955_900, 42_800, 50, 50, 1200]);
    assert_eq!(CLASSES.map(|class| count(6400, class)), [6118, 274, 1, 0, 7]);
}

fn model(precise_when_sick: bool) -> Tbc {
    Tbc { agents: 1, side: 1, move_time: 0.25, precise_when_sick, census_at: None }
}

fn rebuilt(class: Class, time: f64, stream: &mut Stream) -> Person {
    let mut person = Person::blank(class);
    model(false).rebuild_agent(&mut person, Some((time, &Action::Move)), stream);
    person
}

#[test]
fn the_core_is_the_healthy_and_treated_in_full_and_the_class_of_the_rest() {
    let stream = &mut Stream::new(1, RegionId(0).seat(0));
    for class in CLASSES {
        let core = model(false).core_of_agent(&population::member(class, 0.0, stream));
        let is_whole = matches!(class, Class::Healthy | Class::Treated);
        assert_eq!(core, (!is_whole).then(|| Person::blank(class)));
    }
}

#[test]
fn a_rebuilt_agent_keeps_its_class_and_copes_with_any_change() {
    use Change::*;
    let stream = &mut Stream::new(1, RegionId(0).seat(0));
    let outcomes = [
        (Onset, Class::Sick),
        (Diagnosis, Class::InTreatment),
        (Abandonment, Class::Treated),
        (Completion, Class::Treated),
        (Recovery, Class::Healthy),
        (Death, Class::Healthy),
    ];
    for (class, time) in
        CLASSES.into_iter().flat_map(|class| (0..100).map(move |step| (class, f64::from(step) * 100.0)))
    {
        for (change, wanted) in outcomes {
            let mut person = rebuilt(class, time, stream);
            assert!(person.class == class && person.next_at > time, "{person:?}");
            person.undergo(change, time, stream);
            assert!(person.class == wanted && (time..f64::INFINITY).contains(&person.next_at), "{person:?}");
        }
    }
}

#[test]
fn the_rebuilt_leave_their_class_as_fast_as_a_steady_flow_does() {
    // By Little's law, the share that leaves in a short time is that time over the mean stay.
    for (class, entry, days) in [(Class::Sick, Change::Onset, 10.0), (Class::Infected, Change::Infection, 100.0)] {
        let stays = draws(|stream| {
            let mut person = population::member(Class::Healthy, 0.0, stream);
            person.undergo(entry, 0.0, stream);
            person.next_at
        });
        let wanted = stays.iter().map(|stay| stay.min(days)).sum::<f64>() / stays.iter().sum::<f64>();
        let people = draws(|stream| rebuilt(class, 10_000.0, stream));
        assert_share(&people, |person| person.next_at < 10_000.0 + days, wanted);
    }
}

#[test]
fn a_sick_agent_forbids_approximation_only_on_request() {
    let allows = |precise_when_sick, sick| model(precise_when_sick).allows_approximation(&District { sick });
    assert_eq!([allows(false, 1), allows(true, 0), allows(true, 1)], [true, true, false]);
}
