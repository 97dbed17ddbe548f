//! The limits that Linux tells in `/proc` and `/sys`.

use std::{fs::read_to_string, path::Path, sync::LazyLock};

use super::Limit;

pub(super) fn limits() -> Vec<Limit> {
    System::real().limits()
}

pub(super) fn has_ulimit() -> bool {
    static FOUND: LazyLock<bool> = LazyLock::new(|| !System::real().ulimits().is_empty());
    *FOUND
}

/// The root under which `proc` and `sys` lie.
struct System<'a>(&'a Path);

impl System<'_> {
    fn real() -> Self {
        Self(Path::new("/"))
    }

    fn read(&self, file: impl AsRef<Path>) -> String {
        read_to_string(self.0.join(file)).unwrap_or_default()
    }

    /// Those of the process's control groups, of the machine, and of the process.
    fn limits(&self) -> Vec<Limit> {
        let (machine, status) = (self.read("proc/meminfo"), self.read("proc/self/status"));
        let size = |label| kilobytes(&machine, label).unwrap_or(0);
        let taken = kilobytes(&status, "RssAnon:").unwrap_or(0);
        let groups = self.group_limits().into_iter().map(|size| Limit { size, taken });
        let machine = Limit::of_machine(size("MemTotal:"), size("SwapTotal:"), taken);
        groups.chain(machine).chain(self.ulimits()).collect()
    }

    /// `ulimit -v` and `ulimit -d`, which count what is mapped, whether it is used or not.
    fn ulimits(&self) -> Vec<Limit> {
        let limits = self.read("proc/self/limits");
        let limit = |(name, usage)| {
            let size = number_after(&limits, name)?;
            let taken = kilobytes(&self.read("proc/self/status"), usage).unwrap_or(0);
            Some(Limit { size, taken })
        };
        let kinds = [("Max address space", "VmSize:"), ("Max data size", "VmData:")];
        kinds.into_iter().filter_map(limit).collect()
    }

    /// The limits of the process's control group and of all above it, in versions 1 and 2.
    fn group_limits(&self) -> Vec<u64> {
        let mut limits = Vec::new();
        for line in self.read("proc/self/cgroup").lines() {
            let [_, controllers, group] = line.splitn(3, ':').collect::<Vec<_>>()[..] else {
                continue;
            };
            let file = match controllers {
                "" => "memory.max",
                _ if controllers.split(',').any(|name| name == "memory") => "memory.limit_in_bytes",
                _ => continue,
            };
            let mount = Path::new("sys/fs/cgroup").join(controllers);
            // A container sees its own group at the mount, which is the last of these.
            for group in Path::new(group.trim_start_matches('/')).ancestors() {
                limits.extend(number_after(&self.read(mount.join(group).join(file)), ""));
            }
            // This one also covers the groups above a container.
            let statistics = self.read(mount.join("memory.stat"));
            limits.extend(number_after(&statistics, "hierarchical_memory_limit"));
        }
        limits
    }
}

fn number_after(text: &str, label: &str) -> Option<u64> {
    text.split_once(label)?.1.split_whitespace().next()?.parse().ok()
}

fn kilobytes(text: &str, label: &str) -> Option<u64> {
    number_after(text, label).map(|size| size << 10)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    /// The tightest limit of a machine of 1 GB with these further files.
    fn tightest(files: &[(&str, &str)]) -> Limit {
        let root = tempfile::tempdir().unwrap();
        let machine = [
            ("proc/meminfo", "MemTotal: 1048576 kB\nSwapTotal: 0 kB\n"),
            ("proc/self/status", "VmSize:\t 900 kB\nRssAnon:\t 1 kB\nVmData:\t 100 kB\n"),
        ];
        for (name, text) in machine.iter().chain(files) {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        Limit::tightest(System(root.path()).limits())
    }

    #[test]
    fn a_limit_on_any_control_group_above_the_process_counts() {
        assert_eq!(tightest(&[]), Limit { size: 1 << 30, taken: 1024 });
        for (groups, mount, file, none) in [
            ("0::/slurm/job:7", "", "memory.max", "max"),
            (
                "5:cpu:/other\n4:memory:/slurm/job:7\n0::/",
                "/memory",
                "memory.limit_in_bytes",
                "9223372036854771712",
            ),
        ] {
            let paths = ["", "/slurm", "/slurm/job:7", "/other"]
                .map(|group| format!("sys/fs/cgroup{mount}{group}/{file}"));
            for (limited, size) in [5000, 5000, 5000, 1 << 30].into_iter().enumerate() {
                let mut files: Vec<_> = paths.iter().map(|path| (path.as_str(), none)).collect();
                files[limited].1 = "5000\n";
                files.push(("proc/self/cgroup", groups));
                assert_eq!(tightest(&files).size, size, "{}", paths[limited]);
            }
        }
        let container = [
            ("proc/self/cgroup", "4:memory:/pod/container"),
            ("sys/fs/cgroup/memory/memory.stat", "rss 1\nhierarchical_memory_limit 7000\n"),
        ];
        assert_eq!(tightest(&container).size, 7000);
    }

    #[test]
    fn a_ulimit_counts_what_is_already_mapped() {
        let with = |data: &str| {
            let limits = format!(
                "Max data size  {data}  unlimited  bytes\nMax address space  1000000  unlimited  bytes"
            );
            tightest(&[("proc/self/limits", &limits)])
        };
        assert_eq!(with("unlimited"), Limit { size: 1_000_000, taken: 900 << 10 });
        assert_eq!(with("500000"), with("unlimited"));
        assert_eq!(with("150000"), Limit { size: 150_000, taken: 100 << 10 });
    }
}
