//! Real ranks, under OpenMPI's `mpirun` on this machine. They need `--features mpi`.

use std::time::Duration;

use crate::harness::{CLINIC, Folder, Running, communities, patched, wait_for};

const SIRS: &str = "--model sirs --set agents=2000 --set regions=16 --set migration_rate=0.3 --set busy_regions=2";

fn on(ranks: u32, line: &str) -> String {
    format!("mpirun -n {ranks} host {line}")
}

#[test]
fn ranks_give_the_answer_of_one_thread() {
    let folder = Folder::new();
    folder.write("network.txt", communities(12));
    for (scenario, syncs) in [
        (&*format!("{SIRS} --until 2"), &["hybrid", "layered --sync-set group=2 --sync-set split_above=0"][..]),
        ("--model @sirs --until 9 --set network=network.txt --set regions=6 --stop-when infected>=100", &["timewarp"]),
        ("--model snn --set size=300 --until 30", &["yawns", "timewarp", "auto"]),
        ("--model traffic --set grid=12x6 --set vehicles=500 --until 60", &["appointment --sync-set layers=2"]),
    ] {
        let wanted = folder.answer(&format!("{scenario} --sync sequential"));
        let pictures = || {
            folder
                .read("answer/report.html")
                .split("src=\"data:image/png")
                .skip(1)
                .map(|rest| rest.split('"').next().unwrap().to_owned())
                .collect::<Vec<_>>()
        };
        let wanted = (wanted, pictures());
        for (sync, (ranks, threads)) in syncs.iter().flat_map(|sync| [(sync, (2, 1)), (sync, (3, 2))]) {
            let line = on(ranks, &format!("{scenario} --sync {sync} --threads {threads}"));
            assert!((folder.answer(&line), pictures()) == wanted, "{line}");
        }
    }
}

#[test]
fn replication_over_tcp_saves_packets_and_changes_nothing() {
    let run = |layers: u32| {
        let scenario = "--model traffic --set grid=24x4 --set vehicles=500 --until 60 --balance off --threads 1 --sync appointment";
        Folder::new().run(&format!("mpirun-tcp -n 2 host {scenario} --sync-set layers={layers}"))
    };
    let (none, some) = (run(0), run(3));
    assert_eq!((&none["digest"], &none["ranks"]), (&some["digest"], &2.into()));
    assert!(some["sync_stats"]["replicated_events"].as_u64() > Some(0));
    assert!(3 * some["sync_stats"]["messages"].as_u64().unwrap() < none["sync_stats"]["messages"].as_u64().unwrap());
}

#[test]
fn a_snapshot_resumes_on_any_number_of_ranks() {
    let folder = Folder::new();
    let scenario = format!("{SIRS} --sample-every 0.1");
    let wanted = folder.answer(&format!("{scenario} --until 3 --sync sequential"));
    folder.run(&on(3, &format!("{scenario} --until 1 --threads 1 --sync timewarp --out run --snapshot-every 0.01s")));
    folder.run("--resume run --until 2 --snapshot-every 1s");
    assert_eq!(folder.answer(&on(2, "--resume run --until 3 --sync hybrid --threads 2")), wanted);
}

#[test]
fn busy_regions_move_to_another_rank() {
    let folder = Folder::new();
    let scenario = "--model phold --set entities=256 --set dense=16 --set dense_share=0.5 --until 300";
    let (summary, log) = folder.call(&on(2, &format!("{scenario} --sync hybrid --threads 1 --json -v")), 0);
    assert!(log.contains("blocks go to another rank"), "{log}");
    assert!(summary.contains(folder.run(scenario)["digest"].as_str().unwrap()));
}

#[test]
fn a_sweep_spreads_its_runs() {
    let (folder, sweep) = (Folder::new(), "sweep --model sirs --set agents=500 --until 2 --vary regions=1,4 --runs 30");
    folder.run(&format!("{sweep} --out alone"));
    assert_eq!(folder.run(&on(3, &format!("{sweep} --threads 2 --out spread")))["threads"], 6);
    assert_eq!(folder.sheets("spread"), folder.sheets("alone"));
    assert_eq!(folder.run(&on(2, "sweep --resume spread"))["runs_done"], 60);
}

#[test]
fn statistics_branches_and_ensembles_are_the_same_on_ranks() {
    let folder = Folder::new();
    let trunk = format!("{CLINIC} --warm-up 2 --set probes=1");
    folder.run(&on(3, &format!("{trunk} --sync timewarp --threads 1 --snapshot-at 8 --out trunk")));
    assert_eq!(folder.sheets("trunk"), folder.answer(&format!("{trunk} --sync sequential")).3);
    let branch = "--from trunk/at-8 --set doctors=3 --seed 9";
    assert_eq!(folder.answer(&on(2, &format!("{branch} --sync hybrid --threads 2"))), folder.answer(branch));

    let sweep = "sweep --from trunk/at-8 --vary doctors=1,3 --keep all --precision wait_mean=0.012";
    for (out, flags) in [("unpaired", ""), ("paired", "--paired")] {
        folder.run(&format!("{sweep} {flags} --out alone --overwrite"));
        folder.run(&on(2, &format!("{sweep} {flags} --runs 31 --threads 1 --out {out}")));
        folder.run(&on(3, &format!("sweep --resume {out} --runs 10000 --threads 1")));
        assert!(folder.sheets(out) == folder.sheets("alone"), "{out}");
    }
}

#[test]
fn ranks_that_differ_are_refused() {
    let folder = Folder::new();
    folder.write("a.txt", communities(3));
    folder.write("same.txt", communities(3));
    folder.write("b.txt", communities(4));
    folder.write("other.so", patched("phold", "Rounds of arithmetic", "Rounds of Arithmetic"));
    let pair = |first: &str, second: &str| format!("mpirun -n 1 host {first} --out out : -n 1 host {second} --out out");
    for (first, second, naming) in [
        ("--model phold", "--model sirs", "the model: rank 0 has phold (bundled), and rank 1 has sirs"),
        ("--model @phold", "--model ./other.so", "the model: rank 0 has phold (a file"),
        ("--model phold", "--model phold --seed 2", "--seed"),
        ("--model phold", "--model phold --set remote=1", "the parameter remote"),
        ("--model sirs --set network=a.txt", "--model sirs --set network=b.txt", "the file of the parameter network"),
        ("--model sirs --set network=a.txt", "--model sirs --set network=none.txt", "on rank 1: "),
        ("--model phold", "sweep --model phold", "what they are to do"),
    ] {
        folder.fail(&pair(first, second), 2, &[naming]);
        assert!(!folder.path("out").exists());
    }
    folder.call(&pair("--model sirs --set network=a.txt", "--model sirs --set network=same.txt"), 0);
}

#[test]
fn what_needs_one_process_says_so() {
    for (line, naming) in [
        ("--model phold --sync window-racer", "needs shared memory"),
        ("--model phold --sync sequential", "work for only 1 of"),
        ("--model @phold --watch", "--watch needs a single process"),
        ("compare --model phold", "needs a single process"),
    ] {
        assert_eq!(Folder::new().fail(&on(2, line), 2, &[naming]).matches(naming).count(), 1);
    }
}

#[test]
fn a_failed_handler_ends_the_job_with_the_message_of_one_thread() {
    let (folder, scenario) = (Folder::new(), "--model @faulty-model --set fault=panic");
    let wanted = folder.fail(&format!("{scenario} --sync sequential --out alone"), 1, &["failed"]);
    folder.fail(&on(3, &format!("{scenario} --sync timewarp --threads 1 --out spread")), 1, &[wanted.trim()]);
    assert_eq!(folder.sheets("spread"), folder.sheets("alone"));
}

#[test]
fn a_killed_rank_ends_the_job_and_the_snapshot_is_good() {
    let (folder, scenario) = (Folder::new(), "--model phold --set work=200 --sample-every 100");
    let line = on(2, &format!("{scenario} --until 1e9 --threads 1 --out run --snapshot-every 0.05s"));
    let mut job = Running::start(&folder, &line);
    wait_for(|| folder.path("run/snapshots/state").exists());
    std::thread::sleep(Duration::from_millis(200));
    job.kill_last_child();
    assert!(job.logs("signal 9").contains("rank 1") && job.status() != Some(0));

    let time = folder.fail("--resume run --until 0", 2, &["already at time"]);
    let time: f64 = time.split("already at time ").nth(1).unwrap().split(',').next().unwrap().parse().unwrap();
    let until = format!("--until {}", time + 5.0);
    assert_eq!(folder.answer(&format!("--resume run {until}")), folder.answer(&format!("{scenario} {until}")));
}

#[test]
fn ranks_stop_within_an_instant() {
    crate::extremes::stops_within_an_instant("mpirun -n 2 host", "--sync timewarp --threads 1", |mut running| {
        running.signal("USR1");
        running.status();
    });
}
