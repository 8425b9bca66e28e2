//! `cargo bench --bench speed` prints the tables of `docs/performance.md`.
//! After `--`, name the sections to run: `baseline`, `rival`, `sums`, `text`, `ext_eq`, `circuits`,
//! `integers`, `assumptions`, `programs`, `induction`, `sharing`, `search`, `bugs`,
//! `implementations`, `limits`.

#[path = "../../tests/suite/support/circuits.rs"]
mod circuits;
#[path = "../../tests/suite/support/corpus.rs"]
mod corpus;
#[path = "../../tests/suite/support/implementations.rs"]
mod implementations;
mod measure;
#[path = "../../tests/suite/support/planted.rs"]
mod planted;
mod recursion;
mod rival;
mod solving;
mod workloads;

use measure::{Sample, cold_sample, geometric_mean, header, sample, spawn};
use std::path::PathBuf;

struct Builds {
    release: PathBuf,
    debug: PathBuf,
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    if let ["--run", runs, workload @ ..] = &arguments[..] {
        return run(runs.parse().unwrap(), workload);
    }
    // `cargo test --benches` starts this too, without the flag.
    if !arguments.contains(&"--bench") {
        return;
    }
    let builds =
        Builds { release: std::env::current_exe().unwrap(), debug: measure::debug_build() };
    let sections = [
        ("baseline", baseline as fn(&Builds)),
        ("rival", against_lambda_calculus),
        ("sums", sums),
        ("text", text),
        ("ext_eq", ext_eq),
        ("circuits", |builds| solving::circuits(&builds.release)),
        ("integers", |builds| solving::integers(&builds.release, &builds.debug)),
        ("assumptions", |builds| solving::assumptions(&builds.release)),
        ("programs", |builds| recursion::programs(&builds.release)),
        ("induction", |builds| recursion::induction(&builds.release)),
        ("sharing", |builds| solving::sharing(&builds.release)),
        ("search", |_| solving::search()),
        ("bugs", |_| solving::bugs()),
        ("implementations", against_proptest),
        ("limits", limits),
    ];
    for (name, section) in sections {
        if arguments.len() == 1 || arguments.contains(&name) {
            section(&builds);
        }
    }
}

fn run(runs: usize, workload: &[&str]) {
    let size = |text: &str| text.parse().unwrap();
    let work = || match *workload {
        ["baseline", name, operation] => workloads::baseline_row(name, operation),
        ["rival", name, order] => rival::normalize(name, order),
        ["sums", name, calculus, operation, n] => {
            workloads::with_sums(name, calculus, operation, size(n))
        }
        ["text", name, n] => workloads::front_end(name, size(n)),
        ["ext_eq", name, n] => workloads::extensional(name, size(n)),
        ["circuit", family, n, operation] => workloads::circuit(family, size(n), operation),
        ["law", text] => workloads::law(text),
        ["program", text] => workloads::program(text),
        ["implementation", number] => {
            let against_model = implementations::SUBJECTS[size(number)].against_model;
            workloads::work(move || against_model(0), |()| 1)
        }
        ["limits", name] => workloads::refusal(name),
        _ => panic!("no such workload: {workload:?}"),
    };
    // Only the other crate needs more stack than a test has.
    let stack = if workload[0] == "rival" { 1 << 30 } else { 2 << 20 };
    std::thread::scope(|scope| {
        std::thread::Builder::new()
            .stack_size(stack)
            .spawn_scoped(scope, || measure::run_here(work(), runs))
            .unwrap();
    });
}

/// Time and memory against a run with less work, scaled to a tenth if `work` is not 10.
fn growth(large: Sample, small: Sample, work: f64) -> String {
    let scale = 10.0 / work;
    format!("{:.1} | {:.1}", large.ms / small.ms * scale, large.mb / small.mb * scale)
}

/// The workloads that the machine was not tuned for.
const UNTUNED: [&str; 5] = ["reverse-2M", "leaves-20", "sum-1M", "state-1M", "filter-2M"];

fn baseline(builds: &Builds) {
    let Some(rows) = measure::baseline() else {
        return println!("\nThe baseline is left out: there is no `ghc` on the path.");
    };
    header("Row | GHC, ms | nbe, ms | Ratio | Peak MB | Debug, ms");
    let mut ratios = [Vec::new(), Vec::new()];
    for (row, ghc) in rows {
        let (name, operation) = row.split_once('/').unwrap();
        let [ours, debug] = [&builds.release, &builds.debug]
            .map(|build| sample(build, &["baseline", name, operation]));
        assert_eq!(ours.check, ghc.check, "{row} differs from the baseline");
        println!(
            "| {row} | {:.0} | {:.0} | {:.2} | {:.0} | {:.0} |",
            ghc.ms,
            ours.ms,
            ours.ms / ghc.ms,
            ours.mb,
            debug.ms
        );
        // A row that skips nearly all the work would otherwise decide the mean.
        ratios[usize::from(UNTUNED.contains(&name))].push((ours.ms / ghc.ms).max(0.05));
    }
    for (group, ratios) in ["tuned", "untuned"].into_iter().zip(ratios) {
        println!("| geometric mean, {group} | | | {:.2} | | |", geometric_mean(&ratios));
    }

    header("Ten times the work | Time × | Memory ×");
    for (large, small, work) in [("nat-10M", "nat-1M", 10.0), ("tree-22", "tree-19", 8.0)] {
        for operation in ["normalize", "equiv"] {
            let [large_run, small_run] = [large, small]
                .map(|name| cold_sample(&builds.release, &["baseline", name, operation]));
            println!("| {large}/{operation} | {} |", growth(large_run, small_run, work));
        }
    }
}

fn against_lambda_calculus(builds: &Builds) {
    header("Row | `lambda_calculus`, ms | Its best order | nbe, ms | Times faster");
    for name in ["nat-10k", "nat-100k", "tree-12", "tree-19"] {
        let runs = rival::ORDERS
            .map(|(order, _)| (order, sample(&builds.release, &["rival", name, order])));
        let (order, best) = runs.into_iter().min_by(|a, b| a.1.ms.total_cmp(&b.1.ms)).unwrap();
        let ours = sample(&builds.release, &["baseline", name, "normalize"]);
        assert_eq!(ours.check, best.check, "{name} differs from the other crate");
        println!(
            "| {name} | {:.2} | {order} | {:.3} | {:.0} |",
            best.ms,
            ours.ms,
            best.ms / ours.ms
        );
    }
}

fn sums(builds: &Builds) {
    header(
        "Workload | Calculus | Building, peak MB | `normalize`, ms | Peak MB | Time × | Memory × | `equiv`, ms | Peak MB | Time × | Memory × | Debug `normalize`, ms",
    );
    let sizes = [
        ("parity", 1 << 20, 1 << 17),
        ("negations", 1_000_000, 100_000),
        ("binds-left", 1_000_000, 100_000),
        ("binds-right", 1_000_000, 100_000),
        ("binders", 100_000, 10_000),
        ("corpus", 3_000, 300),
    ];
    for (name, large, small) in sizes {
        for calculus in ["stlc", "cbpv", "polarized"] {
            let run = |operation, size: u32| {
                cold_sample(
                    &builds.release,
                    &["sums", name, calculus, operation, &size.to_string()],
                )
            };
            let [(normalize, normalize_growth), (equiv, equiv_growth)] = ["normalize", "equiv"]
                .map(|operation| {
                    let [large_run, small_run] = [large, small].map(|size| run(operation, size));
                    (large_run, growth(large_run, small_run, f64::from(large / small)))
                });
            let size = large.to_string();
            let debug = spawn(&builds.debug, 1, &["sums", name, calculus, "normalize", &size]);
            assert_eq!((equiv.check, debug.check), (1, normalize.check));
            println!(
                "| {name} | {calculus} | {:.0} | {:.1} | {:.0} | {normalize_growth} | {:.1} | {:.0} | {equiv_growth} | {:.0} |",
                normalize.building_mb, normalize.ms, normalize.mb, equiv.ms, equiv.mb, debug.ms
            );
        }
    }
}

fn text(builds: &Builds) {
    header("Text | Size | Parse and check, ms | Time × | Memory ×");
    for (name, large, small) in
        [("lets", 100_000, 10_000), ("tuple", 100_000, 10_000), ("arms", 16_384u32, 2_048)]
    {
        let [large_run, small_run] = [large, small]
            .map(|size| cold_sample(&builds.release, &["text", name, &size.to_string()]));
        println!(
            "| {name} | {large} | {:.0} | {} |",
            large_run.ms,
            growth(large_run, small_run, large_run.check as f64 / small_run.check as f64)
        );
    }
}

fn ext_eq(builds: &Builds) {
    header("`ext_eq` | ms");
    let rows = 0..corpus::equations().len();
    let slowest = rows
        .map(|row| sample(&builds.release, &["ext_eq", "row", &row.to_string()]).ms)
        .fold(0.0, f64::max);
    println!("| slowest row of the corpus | {slowest:.2} |");
    for name in ["parity-16", "booleans-40", "atoms-40", "nat-1M"] {
        let run = sample(&builds.release, &["ext_eq", name, "0"]);
        assert_eq!(run.check, 1, "{name} should be equal");
        println!("| {name} | {:.2} |", run.ms);
    }
}

fn against_proptest(builds: &Builds) {
    header(
        "Function | Found by `assert_implements!`, of 5 | Of those written last | By `proptest` | With no bug, debug build, ms",
    );
    std::panic::set_hook(Box::new(|_| ()));
    for (number, subject) in implementations::SUBJECTS.into_iter().enumerate() {
        let is_found =
            |&bug: &u8| std::panic::catch_unwind(|| (subject.against_model)(bug)).is_err();
        let ([early, late], last) =
            (subject.bugs.clone().map(|bugs| bugs.filter(is_found).count()), subject.bugs[1].len());
        let at_random = subject
            .bugs
            .into_iter()
            .flatten()
            .filter(|&bug| (subject.is_found_at_random)(bug))
            .count();
        let debug = spawn(&builds.debug, 1, &["implementation", &number.to_string()]);
        println!(
            "| {} | {} | {late} of {last} | {at_random} | {:.0} |",
            subject.name,
            early + late,
            debug.ms
        );
    }
    drop(std::panic::take_hook());
}

fn limits(builds: &Builds) {
    header("Refusal at the default limits | Seconds | Peak MB");
    for (name, row) in [
        ("memory", "`normalize` of `two two two two two two`, for memory"),
        ("steps", "`normalize` of `two two two two two (λb. !b) true`, for steps"),
    ] {
        let run = sample(&builds.release, &["limits", name]);
        assert_eq!(run.check, 1, "the term should be refused");
        println!("| {row} | {:.1} | {:.0} |", run.ms / 1e3, run.mb);
    }
}
