//! Text that a release printed parses to the same terms, and prints the same.

use crate::support::in_each_calculus;

const FORMATS: [&str; 2] =
    [include_str!("../stored/format-1.tsv"), include_str!("../stored/format-2.tsv")];

in_each_calculus! {
    #[test]
    fn stored_text_keeps_its_meaning_and_its_spelling() {
        for format in FORMATS {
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
