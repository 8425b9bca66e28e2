//! In the crate's own tests the machine collects garbage and looks for sharing at every chance.

use crate::front::parse_judgement;
use crate::normalize::{equiv, normalize};
use crate::syntax::Calculus;
use crate::{Limits, paper};

#[test]
fn the_machine_agrees_with_the_paper_under_constant_collection() {
    for calculus in Calculus::ALL {
        let path =
            format!("{}/../tests/corpus/{}.tsv", env!("CARGO_MANIFEST_DIR"), calculus.name());
        for row in std::fs::read_to_string(path).unwrap().lines() {
            let term = parse_judgement(calculus, row.split('\t').nth(1).unwrap()).unwrap();
            let expected = paper::normalize::<paper::CaseTree>(&term);
            assert_eq!(normalize(&term, &Limits::default()).unwrap(), expected);
            assert_eq!(equiv(&term, &expected, &Limits::default()), Ok(true));
        }
    }
}
