//! Reading the corpora of `tests/corpus`, and those in `NBE_CORPUS_DIR` if that is set.

use std::path::{Path, PathBuf};

fn rows(own: &str, others: &[&str]) -> Vec<Vec<String>> {
    let own = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/corpus/{own}.tsv"));
    let outside = std::env::var_os("NBE_CORPUS_DIR").map(PathBuf::from);
    let others = outside.iter().flat_map(|folder| others.iter().map(move |name| folder.join(name)));
    let text: String = [own]
        .into_iter()
        .chain(others)
        .map(|path| std::fs::read_to_string(path).unwrap())
        .collect();
    assert!(text.lines().count() >= 150);
    text.lines().map(|line| line.split('\t').map(str::to_owned).collect()).collect()
}

/// Name, verdict and two terms.
#[allow(dead_code, reason = "not every program that includes this file reads them")]
pub fn equations() -> Vec<Vec<String>> {
    rows("extensional", &["equations.tsv"])
}

/// Name, input and normal form.
pub fn normal_forms(calculus: &str) -> Vec<Vec<String>> {
    rows(calculus, if calculus == "stlc" { &["iltp.tsv"] } else { &[] })
}

/// What stands before the turnstile of `input`, if it has one.
#[allow(dead_code, reason = "not every program that includes this file reads them")]
pub fn context(input: &str) -> &str {
    input.split_once("|-").map_or("", |(context, _)| context.trim_end())
}

/// The rows of a file in `NBE_CORPUS_DIR`, or none if that is not set.
#[allow(dead_code, reason = "not every program that includes this file reads them")]
pub fn outside(name: &str) -> Vec<Vec<String>> {
    let path = std::env::var_os("NBE_CORPUS_DIR").map(|folder| PathBuf::from(folder).join(name));
    let text = path.map(|path| std::fs::read_to_string(path).unwrap()).unwrap_or_default();
    text.lines().map(|line| line.split('\t').map(str::to_owned).collect()).collect()
}
