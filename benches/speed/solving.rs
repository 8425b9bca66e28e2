//! The sections on `ext_eq` beside Z3, sharing, proof search and planted bugs.

use crate::circuits::Pair;
use crate::measure::{header, sample};
use crate::{corpus, planted};
use nbe::Limits;
use nbe::search::{Count, Goal};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

/// Whether the programs differ, and the milliseconds of `check-sat` alone.
fn z3(pair: &Pair) -> Option<(bool, f64)> {
    let path = format!("{}/pair.smt2", env!("CARGO_TARGET_TMPDIR"));
    let run = |script: String| {
        std::fs::write(&path, script).ok()?;
        let start = Instant::now();
        let output = Command::new("z3").args(["-T:20", &path]).output().ok()?;
        Some((output.stdout.starts_with(b"sat"), start.elapsed().as_secs_f64() * 1e3))
    };
    let ((_, parsing), (differ, whole)) = (run(pair.smt())?, run(pair.smt() + "(check-sat)")?);
    Some((differ, (whole - parsing).max(1.0)))
}

pub fn circuits(program: &Path) {
    header("Row | Z3, ms | nbe, ms | Ratio");
    let mut ratios = Vec::new();
    for (family, size) in [
        ("chain", 1000),
        ("diamonds", 40),
        ("diamonds", 200),
        ("guards", 200),
        ("parity", 64),
        ("adder", 32),
        ("adder", 64),
        ("sorter", 16),
        ("hoisted", 200),
        ("comparator", 64),
    ] {
        for kind in ["equal", "changed"] {
            let Some((differ, theirs)) = z3(&Pair::new(family, size, kind == "changed")) else {
                return println!("The rest is left out: there is no `z3` on the path.");
            };
            let ours = sample(program, &["circuit", family, &size.to_string(), kind]);
            assert_eq!(ours.check == 0, differ, "{family} differs from Z3");
            println!(
                "| {family}-{size}/{kind} | {theirs:.0} | {:.1} | {:.2} |",
                ours.ms,
                ours.ms / theirs
            );
            ratios.push((ours.ms / theirs).ln());
        }
    }
    println!(
        "| geometric mean | | | {:.2} |",
        (ratios.iter().sum::<f64>() / ratios.len() as f64).exp()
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
