//! Running one workload in a process of its own, for its time and its peak memory.

use crate::workloads::Work;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

#[derive(Clone, Copy)]
pub struct Sample {
    pub ms: f64,
    /// The whole process at its peak during the work, the input term included.
    pub mb: f64,
    /// Its peak before that, while it built and checked the input.
    pub building_mb: f64,
    pub check: usize,
}

/// Prints the median of `runs` runs, or of as many as fit in two seconds.
pub fn run_here(work: Work, runs: usize) {
    let building = peak_mb();
    // Linux then forgets that peak.
    _ = std::fs::write("/proc/self/clear_refs", "5");
    let began = Instant::now();
    let (mut times, mut check) = (Vec::new(), 0);
    while times.len() < runs && began.elapsed() < Duration::from_secs(2) {
        let start = Instant::now();
        let result = work();
        times.push(start.elapsed());
        if times.len() == 1 {
            check = result();
        }
    }
    times.sort();
    println!("{} {} {building} {check}", times[times.len() / 2].as_secs_f64() * 1e3, peak_mb());
}

fn peak_mb() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
    peak.unwrap_or(f64::NAN) * 1024.0 / 1e6
}

pub fn output(command: &mut Command) -> Option<String> {
    let output = command.output().ok()?;
    assert!(
        output.status.success(),
        "{command:?} failed:\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).ok()
}

/// As many runs as the baseline takes.
pub fn sample(program: &Path, workload: &[&str]) -> Sample {
    spawn(program, 11, workload)
}

/// The fastest of three first runs. Repeated runs of a small workload find their memory already
/// mapped and those of a large one do not, so only first runs can be compared across sizes.
pub fn cold_sample(program: &Path, workload: &[&str]) -> Sample {
    (0..3).map(|_| spawn(program, 1, workload)).min_by(|a, b| a.ms.total_cmp(&b.ms)).unwrap()
}

/// The median of `runs` runs in one process.
pub fn spawn(program: &Path, runs: usize, workload: &[&str]) -> Sample {
    let line = output(Command::new(program).args(["--run", &runs.to_string()]).args(workload))
        .expect("the benchmark runs itself");
    let [ms, mb, building_mb, check] =
        line.split_whitespace().map(|field| field.parse::<f64>().unwrap()).collect::<Vec<_>>()[..]
    else {
        panic!("unexpected output: {line}")
    };
    Sample { ms, mb, building_mb, check: check as usize }
}

/// This benchmark, built as users' tests are.
pub fn debug_build() -> PathBuf {
    let arguments =
        ["bench", "--bench", "speed", "--profile", "dev", "--no-run", "--message-format", "json"];
    let messages = output(Command::new(env!("CARGO")).args(arguments)).expect("cargo runs");
    let executables =
        messages.split("\"executable\":\"").skip(1).filter_map(|rest| rest.split('"').next());
    executables.last().expect("cargo names the executable").into()
}

/// The rows of `Baseline.hs`, or `None` if there is no `ghc`.
pub fn baseline() -> Option<Vec<(String, Sample)>> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("baseline");
    let (source, program) =
        (concat!(env!("CARGO_MANIFEST_DIR"), "/benches/Baseline.hs"), folder.join("baseline"));
    std::fs::create_dir_all(&folder).unwrap();
    output(
        Command::new("ghc")
            .args(["-O2", "-rtsopts", source, "-outputdir"])
            .arg(&folder)
            .arg("-o")
            .arg(&program),
    )?;
    let row = |line: &str| {
        let [name, ms, check] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("unexpected row: {line}")
        };
        (
            name.to_owned(),
            Sample {
                ms: ms.parse().unwrap(),
                mb: f64::NAN,
                building_mb: f64::NAN,
                check: check.parse().unwrap(),
            },
        )
    };
    Some(output(Command::new(program).args(["+RTS", "-A1G"]))?.lines().map(row).collect())
}

pub fn header(columns: &str) {
    println!("\n| {columns} |\n|---|{}", "--:|".repeat(columns.matches('|').count()));
}

pub fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}
