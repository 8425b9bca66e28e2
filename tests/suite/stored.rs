//! Text that a release printed parses to the same terms, and prints the same.

use crate::support::in_each_calculus;

/// Each with the number of calculi that it has rows for.
const FORMATS: [(&str, usize); 3] = [
    (include_str!("../stored/format-1.tsv"), 3),
    (include_str!("../stored/format-2.tsv"), 3),
    (include_str!("../stored/format-3.tsv"), 1),
];

in_each_calculus! {
    #[test]
    fn stored_text_keeps_its_meaning_and_its_spelling() {
        for (format, _) in FORMATS.into_iter().filter(|&(_, calculi)| calculi == 3 || CALCULUS == "stlc") {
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
