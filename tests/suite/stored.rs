//! Text that a release printed parses to the same terms, and prints the same.

use crate::support::in_each_calculus;

const ALL_CALCULI: &[&str] = &["stlc", "cbpv", "polarized"];

/// Each with the calculi that it has rows for.
const FORMATS: [(&str, &[&str]); 3] = [
    (include_str!("../stored/format-1.tsv"), ALL_CALCULI),
    (include_str!("../stored/format-2.tsv"), ALL_CALCULI),
    (include_str!("../stored/format-3.tsv"), &["stlc"]),
];

in_each_calculus! {
    #[test]
    fn stored_text_keeps_its_meaning_and_its_spelling() {
        for (format, _) in FORMATS.into_iter().filter(|(_, calculi)| calculi.contains(&CALCULUS)) {
            let rows = format.lines().filter_map(|line| line.strip_prefix(CALCULUS)?.trim().split_once('\t'));
            assert!(rows.clone().count() >= 5);
            for (stored, normal) in rows {
                let [term, expected] = [stored, normal].map(|text| text.parse::<calculus::DynTerm>().unwrap());
                assert_eq!(format!("{term:?}"), stored);
                assert_eq!(format!("{:?}", term.normalize()), normal);
                assert_eq!(term.normalize().to_term(), expected);
            }
        }
    }
}
