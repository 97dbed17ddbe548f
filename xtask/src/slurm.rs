//! `slurm`: the scripts of `cluster/` on a one-node Slurm of its own, with one task killed and one
//! requeued, with each way to choose the threads, and with submissions that must leave no job.

use std::{
    fs::{self, File},
    net::TcpListener,
    path::Path,
    process::{Child, Command, Stdio},
    thread,
    time::{Duration, Instant},
};

use crate::{
    Result,
    shell::{Run, command, digest, release_binary, root},
};

/// Large enough that a task can be caught at work.
const LEVEL: &str = "503";

/// The SHA-256 of PARI's polynomial of that level, in Sutherland's format.
const EXPECTED: &str = "171766d935ba0900f65077645eb9cf3f8f3458f4a763218d54f64e596a81f905";

const PATIENCE: Duration = Duration::from_secs(600);

/// A server that is stopped when this is dropped.
struct Daemon(Child);

impl Drop for Daemon {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

struct Cluster<'a>(&'a Path);

impl Cluster<'_> {
    fn command(&self, program: impl AsRef<Path>, arguments: &str) -> Command {
        let mut command = command(program.as_ref(), arguments);
        let path = format!("{}:/usr/sbin", std::env::var("PATH").unwrap_or_default());
        command.current_dir(self.0).env("SLURM_CONF", self.0.join("slurm.conf")).env("PATH", path);
        command
    }

    fn daemon(&self, program: &str, arguments: &str) -> Result<Daemon> {
        let log = File::create(self.0.join(program).with_extension("log"))?;
        let child = self.command(program, arguments).stdout(Stdio::null()).stderr(log).spawn();
        Ok(Daemon(
            child.map_err(|error| format!("{program}: {error}; .ci/run lists the packages"))?,
        ))
    }

    fn start(&self) -> Result<[Daemon; 3]> {
        let (directory, user) = (self.0.display(), command("id", "-un").text()?);
        let free = [TcpListener::bind("127.0.0.1:0")?, TcpListener::bind("127.0.0.1:0")?];
        let (controller, node) = (free[0].local_addr()?.port(), free[1].local_addr()?.port());
        drop(free);
        let settings = format!(
            "ClusterName=modpoly
            SlurmctldHost=localhost(127.0.0.1)
            SlurmctldPort={controller}
            SlurmdPort={node}
            CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
            SlurmUser={user}
            SlurmdUser={user}
            AuthType=auth/munge
            AuthInfo=socket={directory}/munge.socket
            StateSaveLocation={directory}/state
            SlurmdSpoolDir={directory}/spool
            SlurmctldPidFile={directory}/slurmctld.pid
            SlurmdPidFile={directory}/slurmd.pid
            SlurmdParameters=config_overrides
            ProctrackType=proctrack/linuxproc
            TaskPlugin=task/none
            MpiDefault=none
            MaxArraySize=2
            SchedulerParameters=batch_sched_delay=0,sched_interval=1
            SelectType=select/cons_tres
            SelectTypeParameters=CR_CPU
            NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
            PartitionName=main Nodes=localhost Default=YES\n"
        );
        fs::write(self.0.join("slurm.conf"), settings)?;
        ["state", "spool"].iter().try_for_each(|name| fs::create_dir(self.0.join(name)))?;
        self.command("mungekey", "--create --keyfile").arg(self.0.join("munge.key")).run()?;
        let files = [
            "key-file=munge.key",
            "socket=munge.socket",
            "pid-file=munge.pid",
            "seed-file=munge.seed",
        ];
        let files =
            files.map(|option| format!("--{}", option.replace('=', &format!("={directory}/"))));
        let munge = self.daemon("munged", &format!("--foreground --force {}", files.join(" ")))?;
        wait_until("munge listens", || Ok(self.0.join("munge.socket").exists()))?;
        let daemons =
            [self.daemon("slurmctld", "-D")?, self.daemon("slurmd", "-D -N localhost")?, munge];
        let state = || self.command("sinfo", "--noheader --format=%T").output();
        wait_until("the node is idle", || Ok(state()?.stdout.trim_ascii() == b"idle"))?;
        Ok(daemons)
    }

    fn submit(&self, binary: &Path, arguments: &str) -> Command {
        let mut submit = self.command(root().join("cluster/submit"), arguments);
        submit.env("MODPOLY", binary);
        submit
    }

    /// Three shards are more than one array may have here.
    fn compute(&self, binary: &Path) -> Result {
        let mut submit = self.submit(binary, &format!("3 work phi.txt {LEVEL}"));
        let jobs = submit.env("MERGE_OPTIONS", "--cpus-per-task=2").text()?;
        let array = jobs.split(' ').next().ok_or("no job was submitted")?;
        let log = |task: u8| {
            fs::read_to_string(self.0.join(format!("work/shard-{task}.log"))).unwrap_or_default()
        };
        wait_until("task 0 is at its share", || Ok(log(0).contains("step 1 of 3")))?;
        self.command("scancel", &format!("--full --signal=KILL {array}_0")).run()?;
        wait_until("task 1 is at its share", || Ok(log(1).contains("step 1 of 3")))?;
        self.requeue(&format!("{array}_1"))?;
        self.wait_for_jobs()?;
        if log(0).contains("step 3 of 3") {
            return Err("task 0 finished before it could be killed".into());
        }
        if log(1).matches("threads: ").count() != 2 {
            return Err(format!("the log lacks one of the task's two runs:\n{}", log(1)).into());
        }
        let merge = fs::read_to_string(self.0.join("work/merge.log"))?;
        if merge.contains("computing") || merge.contains("checking") {
            return Err(
                format!("the merge did more than to join the lifted pieces:\n{merge}").into()
            );
        }
        let (found, _) = digest(File::open(self.0.join("phi.txt"))?)?;
        if found != EXPECTED {
            return Err(format!("the merged table has the digest {found}, not {EXPECTED}").into());
        }
        println!(
            "one task was killed and one requeued, and the merged Φ_{LEVEL} has PARI's digest"
        );
        Ok(())
    }

    /// A count, a search and the CM method give the answers of one process.
    fn curves(&self, binary: &Path) -> Result {
        for (name, job) in [
            ("count", "--mod 2^255-19 --curve -3,5"),
            ("search", "--mod 2^127-1 --montgomery --cofactor 4"),
            ("hilbert", "-10000019 --mod 2^61-1"),
            ("cm", "-10000019 --any --mod 1208925819869715882363683"),
        ] {
            self.submit(binary, &format!("2 {name} {name}.txt {name} {job}")).text()?;
            self.wait_for_jobs()?;
            let found = fs::read_to_string(self.0.join(format!("{name}.txt")))?;
            let log = fs::read_to_string(self.0.join(name).join("shard-1.log"))?;
            if found != command(binary, &format!("{name} {job}")).text()? || log.contains("error") {
                return Err(
                    format!("the shared {name} gives {found}, and a task says:\n{log}").into()
                );
            }
        }
        println!("a count, a search, `hilbert` and `cm` in shares give the answers of one process");
        Ok(())
    }

    fn requeue(&self, task: &str) -> Result {
        self.command("scontrol", &format!("requeue {task}")).run()?;
        let state = || self.command("squeue", &format!("--noheader --format=%T -j {task}")).text();
        wait_until("the task is pending again", || Ok(state()? == "PENDING\n"))?;
        // Slurm would wait two minutes. It needs only the second in which the task ended to be over.
        thread::sleep(Duration::from_secs(2));
        self.command("scontrol", &format!("update JobId={task} StartTime=now")).run()
    }

    /// Neither a refused submission nor one whose printed jobs are cancelled leaves any.
    fn leaves_no_job(&self, binary: &Path) -> Result {
        // Held jobs cannot leave the queue by finishing.
        let held = |arguments: &str| {
            let mut submit = self.submit(binary, arguments);
            submit.envs([("SHARD_OPTIONS", "--hold"), ("MERGE_OPTIONS", "--hold")]);
            submit
        };
        let none_is_left = |after: &str| -> Result {
            match self.command("squeue", "--noheader").text()?.as_str() {
                "" => Ok(()),
                queue => Err(format!("after {after}, the queue holds:\n{queue}").into()),
            }
        };
        let jobs = held("3 held phi.txt 11").text()?;
        if jobs.lines().map(|line| line.split(' ').count()).ne([2, 3]) {
            return Err(format!("expected the first and the last job, then three:\n{jobs}").into());
        }
        self.command("scancel", &jobs).run()?;
        none_is_left("cancelling the printed jobs")?;
        for (arguments, merge, cause) in [
            ("0 held phi.txt 11", "", "SHARDS"),
            ("3 held absent/phi.txt 11", "", "does not exist"),
            ("3 held held 11", "", "is a directory"),
            ("3 held phi.zip 11", "", "cannot write phi.zip"),
            ("3 held phi.gz 11 --format kohel", "", "bzip2"),
            ("3 held phi.txt 11", "--partition=absent", "partition"),
        ] {
            let output = held(arguments).env("MERGE_OPTIONS", merge).output()?;
            if output.status.success() || !String::from_utf8_lossy(&output.stderr).contains(cause) {
                return Err(
                    format!("`{arguments}` is not refused for `{cause}`: {output:?}").into()
                );
            }
            none_is_left(arguments)?;
        }
        println!("a refused or cancelled submission leaves no job");
        Ok(())
    }

    /// The jobs use the CPUs that Slurm gives them, and the user's own options win.
    fn options(&self, binary: &Path) -> Result {
        let cases = [
            ("", "", Some(1)),
            ("--exclusive", "", Some(2)),
            ("--exclusive --cpus-per-task=1", "", Some(1)),
            ("--cpus-per-task=2", "--threads 3 --verbose", Some(3)),
            ("", "--threads=2 --quiet", None),
        ];
        for (case, (slurm, own, threads)) in cases.into_iter().enumerate() {
            let arguments = format!("1 case{case} case{case}/phi.txt 11 {own}");
            let mut submit = self.submit(binary, &arguments);
            submit.envs([("SHARD_OPTIONS", slurm), ("MERGE_OPTIONS", slurm)]);
            submit.text()?;
            self.wait_for_jobs()?;
            let directory = self.0.join(format!("case{case}"));
            for name in ["shard-0.log", "lift-0.log", "merge.log"] {
                let log = fs::read_to_string(directory.join(name))?;
                let used =
                    log.lines().find_map(|line| line.strip_prefix("threads: ")?.parse().ok());
                if used != threads || log.contains("error") || !directory.join("phi.txt").exists() {
                    return Err(format!("with `{slurm}` and `{own}`, {name} reads:\n{log}").into());
                }
            }
        }
        println!("the jobs use the CPUs that they are given, unless the user names the threads");
        Ok(())
    }

    fn wait_for_jobs(&self) -> Result {
        wait_until("the queue is empty", || {
            Ok(self.command("squeue", "--noheader").text()?.is_empty())
        })
    }
}

fn wait_until(what: &str, mut condition: impl FnMut() -> Result<bool>) -> Result {
    let start = Instant::now();
    while !condition()? {
        if start.elapsed() > PATIENCE {
            return Err(format!("gave up waiting until {what}").into());
        }
        thread::sleep(Duration::from_millis(20));
    }
    Ok(())
}

/// Tests the command that `MODPOLY` names, or else a release build.
pub(crate) fn run() -> Result {
    let binary = std::env::var_os("MODPOLY")
        .map_or_else(release_binary, |path| Ok(fs::canonicalize(path)?))?;
    let directory = tempfile::tempdir()?;
    let cluster = Cluster(directory.path());
    let result = cluster.start().and_then(|_daemons| {
        cluster.leaves_no_job(&binary)?;
        cluster.compute(&binary)?;
        cluster.curves(&binary)?;
        cluster.options(&binary)
    });
    if result.is_err() {
        for name in
            ["munged.log", "slurmctld.log", "slurmd.log", "work/shard-0.log", "work/merge.log"]
        {
            eprintln!(
                "{name}:\n{}",
                fs::read_to_string(directory.path().join(name)).unwrap_or_default()
            );
        }
    }
    result
}
