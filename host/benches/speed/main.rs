//! The tables of the manual's page on performance: `cargo bench --bench speed [-- NAME...]`.

mod auto;
mod engines;
mod race;
mod ranks;
mod rollback;
mod spiking;
mod statistics;
mod synchronizers;
mod traffic;

const TABLES: [(&str, fn()); 21] = [
    ("engines", engines::rates),
    ("auto", auto::defaults),
    ("long", auto::long_runs),
    ("crowded", auto::crowded),
    ("scaling", auto::scaling),
    ("event-sets", auto::event_sets),
    ("hybrid", auto::hybrid),
    ("windows", synchronizers::windows),
    ("sirs-grid", synchronizers::sirs_grid),
    ("saving", rollback::saving),
    ("stragglers", rollback::stragglers),
    ("approximation", rollback::approximation),
    ("traffic", traffic::rates),
    ("layers", traffic::layers),
    ("balance", traffic::balance),
    ("spiking", spiking::rates),
    ("synapses", spiking::memory),
    ("observations", statistics::observations),
    ("ranks", ranks::against_threads),
    ("tcp", ranks::layers_over_tcp),
    ("packets", ranks::packets),
];

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let names = TABLES.map(|(name, _)| name);
    assert!(wanted.iter().all(|name| names.contains(&name.as_str())), "the tables are {}", names.join(", "));
    for (name, print) in
        TABLES.into_iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|own| own == name))
    {
        println!("\n{name}\n");
        print();
    }
}
