//! The memory that Linux's control groups leave to the process.
//!
//! Slurm and systemd put a process deep in a tree of groups, and any group above it may have the tightest limit.

use std::fs;
use std::path::{Path, PathBuf};

/// How one version of control groups is mounted, and what it calls its figures.
struct Version {
    file_system: &'static str,
    /// The controller that `/proc/self/cgroup` and the mount's options name. Version 2 names none.
    controller: &'static str,
    /// The files that each hold a limit.
    limits: &'static [&'static str],
    /// The keys in `memory.stat` of the memory that the system cannot reclaim, as it can reclaim cached files.
    held: [&'static str; 2],
}

const VERSIONS: [Version; 2] = [
    Version {
        file_system: "cgroup",
        controller: "memory",
        limits: &["memory.limit_in_bytes"],
        held: ["total_rss", "total_shmem"],
    },
    Version { file_system: "cgroup2", controller: "", limits: &["memory.max", "memory.high"], held: ["anon", "shmem"] },
];

impl Version {
    fn is_among(&self, controllers: &str) -> bool {
        controllers.split(',').any(|name| name == self.controller)
    }

    /// The directories of the process's own group and of those above it, as far up as they are mounted.
    fn groups(&self, membership: &str, mounts: &str) -> Option<Vec<PathBuf>> {
        let own = membership.lines().find_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
            self.is_among(controllers).then_some(Path::new(path))
        })?;
        mounts.lines().find_map(|line| {
            let (place, kind) = line.split_once(" - ")?;
            let (mut place, mut kind) = (place.split(' '), kind.split(' '));
            let (root, mount_point) = (place.nth(3)?, Path::new(place.next()?));
            if kind.next()? != self.file_system || !(self.controller.is_empty() || self.is_among(kind.nth(1)?)) {
                return None;
            }
            // A container may have only its own part of the tree mounted.
            Some(own.strip_prefix(root).ok()?.ancestors().map(|group| mount_point.join(group)).collect())
        })
    }

    /// How many more bytes the processes of a group may take, if the group has a limit.
    fn room_in(&self, group: &Path) -> Option<u64> {
        let read = |name: &str| fs::read_to_string(group.join(name)).unwrap_or_default();
        let statistics = read("memory.stat");
        let figure = |key: &str| {
            statistics.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(' ')?.parse::<u64>().ok())
        };
        let limits = self.limits.iter().filter_map(|name| read(name).trim().parse::<u64>().ok());
        // Version 1 also tells the limit of the groups above, which need not be mounted.
        let limit = limits.chain(figure("hierarchical_memory_limit")).min()?;
        Some(limit.saturating_sub(self.held.into_iter().filter_map(figure).sum()))
    }
}

/// How many more bytes the process may take under the tightest of its groups, if any of them has a limit.
pub(super) fn room() -> Option<u64> {
    room_by(&fs::read_to_string("/proc/self/cgroup").ok()?, &fs::read_to_string("/proc/self/mountinfo").ok()?)
}

fn room_by(membership: &str, mounts: &str) -> Option<u64> {
    let room =
        |version: &Version| version.groups(membership, mounts)?.iter().filter_map(|group| version.room_in(group)).min();
    VERSIONS.iter().filter_map(room).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The room in a tree of these files, which is mounted from `root` as this kind of file system.
    fn room_among(files: &[(&str, &str)], membership: &str, root: &str, kind: &str) -> Option<u64> {
        let tree = tempfile::tempdir().unwrap();
        for (name, content) in files {
            fs::create_dir_all(tree.path().join(name).parent().unwrap()).unwrap();
            fs::write(tree.path().join(name), content).unwrap();
        }
        let other = "33 32 0:30 / /absent rw - cgroup cgroup rw,cpu";
        room_by(membership, &format!("{other}\n36 32 0:33 {root} {} rw shared:9 - {kind}\n", tree.path().display()))
    }

    #[test]
    fn the_tightest_group_above_the_process_counts_in_version_2() {
        let files = [
            ("slurm/memory.max", "9000\n"),
            ("slurm/job/memory.max", "5000\n"),
            ("slurm/job/memory.stat", "anon_thp 7\nanon 1000\nfile 3000\nshmem 200\n"),
            ("slurm/job/task/memory.max", "max\n"),
            ("slurm/other/memory.max", "max\n"),
            ("slurm/other/memory.high", "10\n"),
        ];
        let room = |membership| room_among(&files, membership, "/", "cgroup2 cgroup2 rw");
        assert_eq!(["0::/slurm/job/task", "0::/slurm/other", "0::/"].map(room), [Some(3800), Some(10), None]);
    }

    #[test]
    fn a_container_finds_its_groups_in_version_1() {
        let files = [
            ("memory.limit_in_bytes", "9223372036854771712\n"),
            ("memory.stat", "hierarchical_memory_limit 8000\ntotal_rss 500\n"),
            ("job/memory.limit_in_bytes", "4000\n"),
            ("job/memory.stat", "rss 1\ntotal_cache 900\ntotal_rss 300\n"),
        ];
        let room = |membership| room_among(&files, membership, "/box", "cgroup cgroup rw,memory");
        let memberships = ["5:cpu:/box\n4:memory:/box/job/step\n0::/", "4:memory:/box"];
        assert_eq!(memberships.map(room), [Some(3700), Some(7500)]);
    }
}
