//! Recursive programs beside Coq, and laws that need induction.

use crate::corpus;
use crate::measure::{geometric_mean, header, output, sample};
use crate::workloads::UNDECIDED;
use std::path::Path;
use std::process::Command;

/// `NBE_BASELINE_DIR` has `programs.tsv`, and the same programs in `Programs.v`.
pub fn programs(program: &Path) {
    let folder = std::env::var("NBE_BASELINE_DIR").unwrap_or_default();
    if folder.is_empty() || output(Command::new("coqc").arg("--version")).is_none() {
        return println!("\nThe programs are left out: they need `coqc` and `NBE_BASELINE_DIR`.");
    }
    let script = "cp \"$0/Programs.v\" . && ulimit -s unlimited && coqc Programs.v";
    let times = output(
        Command::new("sh").args(["-c", script, &folder]).current_dir(env!("CARGO_TARGET_TMPDIR")),
    )
    .unwrap();
    header(
        "Program | `lazy`, ms | `vm_compute`, ms | nbe, ms | Against `lazy` | Against `vm_compute`",
    );
    let mut ratios = Vec::new();
    for row in std::fs::read_to_string(format!("{folder}/programs.tsv")).unwrap().lines() {
        let [name, text, result] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("unexpected row: {row}")
        };
        let [lazy, compiled] = ["lazy", "vm_compute"].map(|tactic| {
            let (_, rest) = times.split_once(&format!("{name} {tactic} ran for ")).unwrap();
            1e3 * rest.split(' ').next().unwrap().parse::<f64>().unwrap()
        });
        let ours = sample(program, &["program", text]);
        assert_eq!(
            result.split(' ').nth(1),
            Some(&*ours.check.to_string()),
            "{name} has the wrong result"
        );
        println!(
            "| {name} | {lazy:.0} | {compiled:.0} | {:.1} | {:.2} | {:.2} |",
            ours.ms,
            ours.ms / lazy,
            ours.ms / compiled
        );
        ratios.push(ours.ms / compiled);
    }
    println!("| geometric mean | | | | | {:.2} |", geometric_mean(&ratios));
}

pub fn induction(program: &Path) {
    let rows = corpus::outside("induction.tsv");
    let runs: Vec<_> = rows.iter().map(|row| (sample(program, &["law", &row[2]]), row)).collect();
    header("Rows | How many | Decided");
    for group in ["isaplanner", "prod", "tip", "list", "program", "wrong", "false"] {
        let own = Vec::from_iter(runs.iter().filter(|(_, row)| row[0].starts_with(group)));
        println!(
            "| `{group}-` | {} | {} |",
            own.len(),
            own.iter().filter(|(run, _)| run.check != UNDECIDED).count()
        );
    }
    let (mut proofs, mut slowest) = (Vec::new(), 0f64);
    for (run, row) in &runs {
        assert_ne!(run.check, usize::from(row[1] != "holds"), "{} has the wrong verdict", row[0]);
        proofs.extend((run.check == 1).then_some(run.ms));
        slowest = slowest.max(if run.check == UNDECIDED { run.ms } else { 0.0 });
    }
    proofs.sort_by(f64::total_cmp);
    if let Some(median) = proofs.get(proofs.len() / 2) {
        println!(
            "\nThe median proof takes {median:.1} ms, and the slowest `UNKNOWN` {slowest:.0} ms."
        );
    }
}
