//! How much memory this process may still take. Known on Linux only.

use std::fs::read_to_string;
use std::path::Path;

/// The least of the machine's free memory, the control group's (as Slurm and containers set it)
/// and the address space limit, in bytes.
pub fn available() -> Option<u64> {
    let file = |path: &str| read_to_string(path).unwrap_or_default();
    let machine = figure(&file("/proc/meminfo"), "MemAvailable:").map(|kibibytes| kibibytes << 10);
    let mapped = figure(&file("/proc/self/status"), "VmSize:").unwrap_or(0) << 10;
    let address_space = figure(&file("/proc/self/limits"), "Max address space");
    let address_space = address_space.map(|limit| limit.saturating_sub(mapped));
    let group = group_limit(Path::new("/sys/fs/cgroup"), &file("/proc/self/cgroup"));
    [machine, address_space, group].into_iter().flatten().min()
}

/// The number after `label`. `None` for `unlimited` and `max`.
fn figure(text: &str, label: &str) -> Option<u64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
    rest.split_whitespace().next()?.parse().ok()
}

/// The tightest limit on the process's control group or any above it, in either version.
fn group_limit(root: &Path, memberships: &str) -> Option<u64> {
    let limit = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (root, file) = match controllers {
            "" => (root.to_owned(), "memory.max"),
            "memory" => (root.join("memory"), "memory.limit_in_bytes"),
            _ => return None,
        };
        let texts = Path::new(group)
            .ancestors()
            .flat_map(|group| read_to_string(root.join(group).join(file)));
        texts.filter_map(|text| figure(&text, "")).min()
    };
    memberships.lines().filter_map(limit).min()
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
        assert_eq!(group_limit(root.path(), "3:cpu:/\n0::/job/step\n"), Some(4096));
        assert_eq!(group_limit(root.path(), "0::/\n"), None);
    }
}
