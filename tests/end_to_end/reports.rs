//! `report.html`, its pictures, and the engine figures. `tests/browser.sh` looks at the page in a browser.

use base64::Engine;

use crate::harness::{Folder, communities, syncs};

/// Each frame of a page's pictures: its label, and its inks pixel by pixel.
fn frames(page: &str) -> Vec<(String, Vec<u8>)> {
    let frame = |tag: &str| {
        let (png, rest) = tag.split_once("\" alt=\"").unwrap();
        let bytes = base64::engine::general_purpose::STANDARD.decode(png).unwrap();
        let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut pixels).unwrap();
        (rest.split('"').next().unwrap().to_owned(), pixels)
    };
    page.split("data:image/png;base64,").skip(1).map(frame).collect()
}

#[test]
fn pictures_show_the_committed_state_under_every_synchronizer_and_across_a_resume() {
    let folder = Folder::new();
    folder.write("network.txt", communities(5));
    let line = "--model sirs --set network=network.txt --set regions=5 --sample-every 0.25 --overwrite";
    folder.run(&format!("{line} --until 3 --sync sequential --out out"));
    let (wanted, rows) = (frames(&folder.read("out/report.html")), folder.rows("out/counters.csv"));
    assert_eq!(wanted.len(), 13 + 12);
    for ((label, pixels), row) in wanted.iter().zip(&rows) {
        let count = |ink| pixels.iter().filter(|&&pixel| pixel == ink).count().to_string();
        assert_eq!(
            (label, [1, 2, 3].map(count)),
            (&format!("time {}", row["time"]), ["susceptible", "recovered", "infected"].map(|name| row[name].clone()))
        );
    }
    for sync in &syncs()[1..] {
        folder.run(&format!("{line} --until 1 --sync {sync} --threads 3 --out out --snapshot-every 1h"));
        folder.run("--resume out --until 3");
        assert!(frames(&folder.read("out/report.html")) == wanted, "{sync}");
    }
}

#[test]
fn a_panic_in_drawing_ends_only_the_pictures() {
    let folder = Folder::new();
    let (_, log) = folder.call("--model @faulty-model --set fault=drawing --sample-every 0.5 --out out -q", 0);
    assert!(
        log.lines().count() == 1 && log.contains("at time 1, entity 0 panicked") && log.contains("out of ink"),
        "{log}"
    );
    let page = folder.read("out/report.html");
    assert_eq!(frames(&page).into_iter().map(|(label, _)| label).collect::<Vec<_>>(), ["time 0", "time 0.5"]);
    assert!(page.contains("&lt;script&gt;alert") && page.matches("<script>").count() == 1);
}

#[test]
fn a_failed_run_has_a_report_that_says_why() {
    let folder = Folder::new();
    folder.fail("--model @faulty-model --set fault=panic --out out", 1, &[]);
    assert!(folder.read("out/report.html").contains("the wheels came off"));
}

#[test]
fn a_report_stays_small() {
    let folder = Folder::new();
    // Its pictures are noise, and it has 50,000 rows.
    folder.run("--model sirs --set agents=250000 --set regions=1 --set infected_share=0.5 --set recovery_rate=9 --set waning_rate=9 --until 0.1 --sample-every 2e-6 --out out");
    let page = folder.read("out/report.html");
    let labels: Vec<String> = frames(&page).into_iter().map(|(label, _)| label).collect();
    assert!(
        page.len() < 3_500_000 && labels.len() > 5 && labels[0] == "time 0" && labels[labels.len() - 1] == "time 0.1",
        "{labels:?}"
    );
}

#[test]
fn the_engine_figures_add_up_to_the_summary() {
    let folder = Folder::new();
    for sync in syncs().into_iter().filter(|&sync| sync != "auto") {
        let line = format!(
            "--model phold --set entities=200 --set dense=4 --until 3000 --sync {sync} --threads 3 --memory-limit 1GiB"
        );
        let summary = folder.run(&format!("{line} --out out --overwrite"));
        let number = |key: &str| summary[key].as_f64().unwrap();
        let rows = folder.rows("out/engine/workers.csv");
        let last = &rows[rows.len() - number("threads") as usize..];
        let sum = |rows: &[std::collections::BTreeMap<String, String>], column: &str| {
            rows.iter().map(|row| row[column].parse::<f64>().unwrap()).sum::<f64>()
        };
        let windows = summary["sync_stats"]["windows"].as_f64().unwrap_or(0.0);
        assert_eq!(
            ["committed", "wasted", "rollbacks", "anti_messages", "windows"].map(|column| sum(last, column)),
            [
                number("events_committed"),
                number("events_executed") - number("events_committed"),
                number("rollbacks"),
                number("anti_messages"),
                windows
            ]
        );
        assert_eq!(sum(&folder.rows("out/engine/rollbacks.csv"), "rollbacks"), number("rollbacks"));
        assert!((sum(last, "waiting_seconds") > 0.0) == (sync != "sequential"), "{last:?}");
        assert_eq!(folder.rows("out/engine/run.csv").pop().unwrap()["horizon"], "3000");

        let decisions = folder.rows("out/engine/decisions.csv");
        let has = |policy: &str| decisions.iter().any(|row| row["policy"] == policy);
        assert_eq!(
            [has("memory allowance"), has("batch"), has("blocks moved")],
            [
                true,
                ["timewarp", "hybrid", "layered"].contains(&sync),
                ["window-racer", "hybrid", "s3a", "layered"].contains(&sync)
            ]
        );
        let page = folder.read("out/report.html");
        // The figures come last, and only if the run was long enough.
        let engine = page.split_once("<h2>Settings").unwrap().1.split_once("<h2>Engine").map(|(_, engine)| engine);
        assert_eq!(engine.is_some(), number("run_seconds") >= 0.05);
        assert!(engine.is_none_or(|engine| {
            engine.contains(summary["diagnosis"].as_str().unwrap()) && engine.contains("Policy: memory allowance")
        }));
    }
}
