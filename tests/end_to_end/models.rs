//! The bundled models against closed forms.

use serde_json::Value;

use crate::harness::{Folder, communities};

fn counter(summary: &Value, name: &str) -> f64 {
    summary["counters"][name].as_f64().unwrap()
}

/// Within four standard deviations of a count whose variance is at most its mean.
#[track_caller]
fn assert_near(got: f64, mean: f64) {
    assert!((got - mean).abs() <= 4.0 * mean.sqrt(), "{got} is not near {mean}");
}

#[test]
fn phold_has_the_rate_of_its_delays() {
    let events = |line: &str| {
        Folder::new().run(&format!("--model phold --until 100 {line}"))["events_committed"].as_f64().unwrap()
    };
    assert_near(events("--set start_events=2 --set mean_delay=0.5"), 1024.0 * 2.0 * 200.0);
    assert_eq!(events("--set lookahead=4 --set mean_delay=0"), 1024.0 * 25.0);
}

#[test]
fn phold_sends_nothing_remote_in_its_calm_phases() {
    let line =
        "--model phold --set entities=8 --set remote=1 --set dense=1 --set dense_share=1 --set phase=20 --until 60";
    let others_in = |from: u32| {
        let filters = format!("--trace-from {from} --trace-until {} --trace-entity 1,2,3,4,5,6,7", from + 10);
        Folder::new().call(&format!("{line} {filters} --json -q"), 0).1.lines().count()
    };
    assert!(others_in(10) > 40 && others_in(30) == 0);
}

#[test]
fn isolated_agents_follow_their_own_rates() {
    let line = "--model sirs --set agents=20000 --set infected_share=1 --set infection_rate=0 --until 1";
    let summary =
        Folder::new().run(&format!("{line} --set recovery_rate=2 --set waning_rate=1 --set migration_rate=0.5"));
    let (infected, recovered) = (20_000.0 * (-2f64).exp(), 40_000.0 * ((-1f64).exp() - (-2f64).exp()));
    assert_near(counter(&summary, "infected"), infected);
    assert_near(counter(&summary, "recovered"), recovered);
    assert_eq!(
        ["susceptible", "infected", "recovered"].map(|name| counter(&summary, name)).iter().sum::<f64>(),
        20_000.0
    );
    let changes_of_health = counter(&summary, "recovered") + 2.0 * counter(&summary, "susceptible");
    assert_near(counter(&summary, "transitions") - changes_of_health, 1.5 * 20_000.0);
}

#[test]
fn busy_regions_speed_up_all_but_migration() {
    let line = "--model sirs --set agents=4000 --set regions=4 --set infected_share=0 --set busy_regions=1 --until 1";
    assert_near(counter(&Folder::new().run(&format!("{line} --set migration_rate=0")), "transitions"), 23_000.0);
    assert_near(
        counter(&Folder::new().run(&format!("{line} --set migration_rate=1 --set relink_rate=0")), "transitions"),
        4000.0,
    );
}

#[test]
fn small_regions_have_all_the_contacts_that_they_can() {
    let summary = Folder::new().run("--model sirs --set agents=200 --set regions=100 --set migration_rate=0 --until 0");
    assert_eq!(counter(&summary, "contacts"), 100.0);
}

#[test]
fn infection_crosses_regions_at_the_rate_of_each_contact() {
    let folder = Folder::new();
    // Each leaf has two contacts that are infected for good.
    folder.write(
        "hubs.csv",
        (0..4000).fold("from,to\n".to_owned(), |text, leaf| text + &format!("\"Lee, A\",{leaf}\nBo,{leaf}\n")),
    );
    let params = "network = 'hubs.csv'\ninfected = ['Lee, A', 'Bo']\nrecovery_rate = 0\ninfection_rate = 0.5";
    folder.write("hubs.toml", format!("model = 'sirs'\nuntil = 1\n[params]\n{params}"));
    let summary = folder.run("--config hubs.toml");
    assert_eq!((summary["params"]["agents"].as_u64(), summary["params"]["regions"].as_u64()), (Some(4002), Some(8)));
    assert_eq!(counter(&summary, "contacts"), 8000.0);
    assert_near(counter(&summary, "susceptible"), 4000.0 * (-1f64).exp());
}

#[test]
fn an_epidemic_without_waning_runs_out_of_events() {
    let folder = Folder::new();
    folder.write("network.txt", communities(3));
    let line = "--model sirs --set network=network.txt --set infected=0,7 --set waning_rate=0 --set regions=3";
    let summary = folder.run(&format!("{line} --until 1000"));
    assert_eq!((summary["stop_reason"].as_str(), counter(&summary, "infected")), (Some("no_events"), 0.0));
    assert_eq!(folder.run(&format!("{line} --until 0.001"))["stop_reason"], "until");
}

#[test]
fn the_form_of_a_network_file_changes_nothing() {
    let folder = Folder::new();
    let edges = communities(3);
    let rows: String = edges.lines().rev().map(|line| format!("x;{}\r\n", line.replace(' ', ";"))).collect();
    folder.write("plain.txt", &edges);
    folder.write(
        "excel.csv",
        format!("\u{feff}Note;Source;Target\r\n{rows}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>(),
    );
    let answer = |file| folder.answer(&format!("--model sirs --set network={file} --set regions=3 --until 3"));
    assert_eq!(answer("excel.csv"), answer("plain.txt"));
}

#[test]
fn contacts_that_recover_infect_only_while_they_last() {
    let folder = Folder::new();
    // Each leaf has three infected contacts of its own, and escapes each with probability 1 / (1 + 0.5).
    let edges: String = (0..3000).map(|case| format!("{case} {}\n", 3000 + case / 3)).collect();
    let cases: Vec<String> = (0..3000).map(|case| case.to_string()).collect();
    folder.write("stars.txt", edges);
    let line =
        format!("--model sirs --set network=stars.txt --set infected={} --set infection_rate=0.5", cases.join(","));
    folder.run(&format!("sweep {line} --set waning_rate=0 --until 40 --sample-every 40 --runs 100 --out out"));
    let escaped: f64 = folder.rows("out/runs.csv").iter().map(|row| row["susceptible"].parse::<f64>().unwrap()).sum();
    assert_near(escaped, 100_000.0 / 1.5f64.powi(3));
}
