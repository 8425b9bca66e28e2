//! The sections on `ext_eq` beside Z3, sharing, proof search and planted bugs.

use crate::circuits::Pair;
use crate::measure::{geometric_mean, header, sample, spawn};
use crate::workloads::UNDECIDED;
use crate::{corpus, planted};
use nbe::Limits;
use nbe::search::{Count, Goal};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

/// Whether `script` has a model, if Z3 can tell in 20 s, and the milliseconds of `check-sat` alone.
fn z3(script: &str) -> Option<(Option<bool>, f64)> {
    let path = format!("{}/problem.smt2", env!("CARGO_TARGET_TMPDIR"));
    let run = |script: &str| {
        std::fs::write(&path, script).ok()?;
        let (began, mut best, mut output) = (Instant::now(), f64::INFINITY, Vec::new());
        for _ in (0..5).take_while(|_| began.elapsed().as_secs() == 0) {
            let start = Instant::now();
            output = Command::new("z3").args(["-T:20", &path]).output().ok()?.stdout;
            best = best.min(start.elapsed().as_secs_f64() * 1e3);
        }
        Some((
            [false, true]
                .into_iter()
                .find(|&is_sat| output.starts_with(if is_sat { b"sat" } else { b"uns" })),
            best,
        ))
    };
    let script = script.replace("(check-sat)", "");
    let ((_, parsing), (has_model, whole)) = (run(&script)?, run(&(script + "(check-sat)"))?);
    Some((has_model, (whole - parsing).max(1.0)))
}

/// The families that the solver was tuned on, and those that it was not.
const CIRCUITS: [(&str, &[(&str, usize)]); 2] = [
    (
        "tuned",
        &[
            ("chain", 1000),
            ("diamonds", 40),
            ("diamonds", 200),
            ("guards", 200),
            ("parity", 64),
            ("adder", 32),
            ("adder", 64),
            ("sorter", 16),
            ("multiplier", 7),
            ("popcount", 24),
            ("early_exit", 40),
            ("early_exit", 150),
            ("hoisted", 200),
            ("comparator", 64),
            ("retry", 100),
            ("majority", 40),
        ],
    ),
    ("untuned", &[("transaction", 30), ("transaction", 100), ("rotator", 32), ("rotator", 64)]),
];

pub fn circuits(program: &Path) {
    header("Row | Z3, ms | nbe, ms | Ratio");
    for (group, rows) in CIRCUITS {
        let mut ratios = Vec::new();

        for ((family, size), kind) in rows.iter().flat_map(|row| [(row, "equal"), (row, "changed")])
        {
            let Some((differ, theirs)) = z3(&Pair::new(family, *size, kind == "changed").smt())
            else {
                return println!("The rest is left out: there is no `z3` on the path.");
            };
            let ours = sample(program, &["circuit", family, &size.to_string(), kind]);
            assert_ne!(Some(ours.check), differ.map(usize::from), "{family} differs from Z3");
            let remark = if ours.check == UNDECIDED { ", undecided" } else { "" };
            println!(
                "| {family}-{size}/{kind} | {theirs:.0} | {:.1}{remark} | {:.2} |",
                ours.ms,
                ours.ms / theirs
            );
            ratios.push(ours.ms / theirs);
        }
        println!("| geometric mean, {group} | | | {:.2} |", geometric_mean(&ratios));
    }
}

/// The laws of `integer-laws.tsv`, whose SMT-LIB is in the folder `NBE_SMT_DIR`.
pub fn integers(release: &Path, debug: &Path) {
    let Ok(folder) = std::env::var("NBE_SMT_DIR") else {
        return println!("\nThe integer laws are left out: `NBE_SMT_DIR` is not set.");
    };
    header("Row that takes longer than Z3 | Z3, ms | nbe, ms");
    let (mut ratios, mut in_debug, mut decided) = (Vec::new(), Vec::new(), 0);
    for row in corpus::outside("integer-laws.tsv") {
        let script = std::fs::read_to_string(format!("{folder}/{}.smt2", row[0])).unwrap();
        let (theirs, ours) =
            (z3(&script).expect("z3 is on the path").1, sample(release, &["law", &row[2]]));
        assert_ne!(ours.check, usize::from(row[1] != "holds"), "{} has the wrong verdict", row[0]);
        if ours.ms > theirs {
            println!(
                "| {} | {theirs:.1} | {:.1}{} |",
                row[0],
                ours.ms,
                if ours.check == UNDECIDED { ", undecided" } else { "" }
            );
        }
        decided += usize::from(ours.check != UNDECIDED);
        ratios.push(ours.ms / theirs);
        // Only the median counts, so the slowest need not run again.
        in_debug.push(if ours.ms < 100.0 {
            spawn(debug, 1, &["law", &row[2]]).ms
        } else {
            f64::INFINITY
        });
    }
    in_debug.sort_by(f64::total_cmp);
    println!(
        "\nOf {} laws, {decided} are decided, in {:.2} times Z3's time by geometric mean. The median takes {:.1} ms in a debug build.",
        ratios.len(),
        geometric_mean(&ratios),
        in_debug[in_debug.len() / 2]
    );
}

pub fn assumptions(program: &Path) {
    let rows = corpus::outside("assumptions.tsv");
    let mut runs: Vec<_> =
        rows.iter().map(|row| (sample(program, &["law", &row[2]]), row)).collect();
    runs.iter().for_each(|(run, row)| {
        assert_ne!(run.check, usize::from(row[1] != "holds"), "{} has the wrong verdict", row[0])
    });
    runs.sort_by(|a, b| a.0.ms.total_cmp(&b.0.ms));
    if let (Some((median, _)), Some((slowest, _))) = (runs.get(runs.len() / 2), runs.last()) {
        let decided = runs.iter().filter(|(run, _)| run.check != UNDECIDED).count();
        println!(
            "\nOf {} laws, {decided} are decided. The median takes {:.1} ms, and the slowest {:.0} ms.",
            runs.len(),
            median.ms,
            slowest.ms
        );
    }
    let [few, many] =
        [20, 200].map(|count| sample(program, &["law", &crate::circuits::fallible_calls(count)]));
    assert_eq!((few.check, many.check), (1, 1));
    println!(
        "200 calls that may fail take {:.1} ms, which is {:.1} times what 20 take.",
        many.ms,
        many.ms / few.ms
    );
}

pub fn sharing(program: &Path) {
    header("Row | ms | Time ×");
    for (family, size, operation) in [
        ("chain", 1000, "normalize"),
        ("chain", 1000, "equiv"),
        ("chain", 1000, "pretty"),
        ("diamonds", 300, "itself"),
    ] {
        let [small, large] = [size, 10 * size]
            .map(|size| sample(program, &["circuit", family, &size.to_string(), operation]).ms);
        println!("| {family}-{size}/{operation} | {small:.1} | {:.1} |", large / small);
    }
}

pub fn search() {
    let (problems, counts) =
        (corpus::outside("iltp-types.tsv"), corpus::outside("inhabitants.tsv"));
    // A second is not enough for more steps than this.
    let limits = Limits::default().with_steps(200_000_000);
    let decided = problems.iter().filter(|row| {
        let start = Instant::now();
        let found = row[2].parse::<Goal>().unwrap().find(&limits);
        found.inspect(|found| assert_eq!(found.is_ok(), row[1] == "theorem", "{}", row[0])).is_ok()
            && start.elapsed().as_secs() == 0
    });
    println!(
        "\nOf {} ILTP problems, {} are decided in a second each.",
        problems.len(),
        decided.count()
    );
    let finite: Vec<(usize, _)> =
        counts.iter().filter_map(|row| Some((row[1].parse().ok()?, &row[2]))).collect();
    let exact = finite.iter().filter(|(count, ty)| {
        let mut terms = ty.parse::<Goal>().unwrap().terms(&Limits::default());
        terms.by_ref().take(count + 1).for_each(drop);
        terms.found() == Count::Exactly(*count)
    });
    println!("Of {} finite counts, {} are proved exact.", finite.len(), exact.count());
}

pub fn bugs() {
    header("Planted bug | Seeds of 10 that catch it | Largest shrunk term");
    for (name, rule) in planted::BUGS.into_iter().chain(planted::HELD_OUT) {
        let sizes: Vec<_> =
            (0..10).filter_map(|seed| planted::catch(rule, seed)).map(|term| term.size()).collect();
        println!("| {name} | {} | {} |", sizes.len(), sizes.iter().max().unwrap_or(&0));
    }
}
