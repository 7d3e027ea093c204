//! How much memory this process may still take. Known on Linux only.

use std::fs::read_to_string;
use std::path::Path;

/// The least of the machine's free memory, the room in the control group (as Slurm and containers
/// set it) and the address space limit, in bytes.
pub fn available() -> Option<u64> {
    let file = |path: &str| read_to_string(path).unwrap_or_default();
    let machine = figure(&file("/proc/meminfo"), "MemAvailable:").map(|kibibytes| kibibytes << 10);
    let mapped = figure(&file("/proc/self/status"), "VmSize:").unwrap_or(0) << 10;
    let address_space = figure(&file("/proc/self/limits"), "Max address space");
    let address_space = address_space.map(|limit| limit.saturating_sub(mapped));
    let group = group_room(Path::new("/sys/fs/cgroup"), &file("/proc/self/cgroup"));
    [machine, address_space, group].into_iter().flatten().min()
}

/// The number after `label`. `None` for `unlimited` and `max`.
fn figure(text: &str, label: &str) -> Option<u64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
    rest.split_whitespace().next()?.parse().ok()
}

/// The files of a control group's limit and usage, and the lines of its `memory.stat` that count
/// cached files, which the kernel gives up on demand.
struct Version {
    limit: &'static str,
    usage: &'static str,
    cache: [&'static str; 2],
}

const FIRST: Version = Version {
    limit: "memory.limit_in_bytes",
    usage: "memory.usage_in_bytes",
    cache: ["total_inactive_file ", "total_active_file "],
};
const SECOND: Version = Version {
    limit: "memory.max",
    usage: "memory.current",
    cache: ["inactive_file ", "active_file "],
};

/// The least room in the process's control group or any above it, in either version.
fn group_room(root: &Path, memberships: &str) -> Option<u64> {
    let least = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (root, version) = match controllers {
            "" => (root.to_owned(), SECOND),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (root.join("memory"), FIRST)
            }
            _ => return None,
        };
        Path::new(group).ancestors().filter_map(|group| room(&root.join(group), &version)).min()
    };
    memberships.lines().filter_map(least).min()
}

fn room(group: &Path, version: &Version) -> Option<u64> {
    let file = |name: &str| read_to_string(group.join(name)).unwrap_or_default();
    let limit = figure(&file(version.limit), "")?;
    let stat = file("memory.stat");
    let cache = version.cache.iter().filter_map(|label| figure(&stat, label)).sum();
    let used = figure(&file(version.usage), "").unwrap_or(0).saturating_sub(cache);
    Some(limit.saturating_sub(used))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_on_the_job_binds_its_steps() {
        let root = tempfile::tempdir().unwrap();
        std::fs::create_dir_all(root.path().join("job/step")).unwrap();
        std::fs::write(root.path().join("job/memory.max"), "4096\n").unwrap();
        std::fs::write(root.path().join("job/step/memory.max"), "max\n").unwrap();
        assert_eq!(group_room(root.path(), "3:cpu:/\n0::/job/step\n"), Some(4096));
        assert_eq!(group_room(root.path(), "0::/\n"), None);
    }

    #[test]
    fn what_the_group_already_uses_is_not_free_unless_it_is_cache() {
        for (folder, membership, version, stat) in [
            ("job", "0::/job", SECOND, "anon 2500\ninactive_file 400\nactive_file 100\n"),
            ("memory/job", "4:memory:/job", FIRST, "inactive_file 1\ntotal_inactive_file 500\n"),
        ] {
            let root = tempfile::tempdir().unwrap();
            let group = root.path().join(folder);
            std::fs::create_dir_all(&group).unwrap();
            for (name, text) in
                [(version.limit, "4000"), (version.usage, "3000"), ("memory.stat", stat)]
            {
                std::fs::write(group.join(name), text).unwrap();
            }
            assert_eq!(group_room(root.path(), membership), Some(1500));
        }
    }
}
