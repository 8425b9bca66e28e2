//! In the crate's own tests the machine collects garbage, looks for sharing and inlines at every
//! chance.

use crate::front::parse_judgement;
use crate::normalize::{equiv, normalize};
use crate::primitive::{Answer, Bit, Gates, IntType, Integer, Primitive, Unary};
use crate::syntax::{Calculus, Judgement};
use crate::{Limits, paper};

fn agrees_with_the_paper(term: &Judgement) {
    let expected = paper::normalize::<paper::CaseTree>(term);
    assert_eq!(normalize(term, &Limits::default()).unwrap(), expected);
    assert_eq!(equiv(term, &expected, &Limits::default()), Ok(true));
}

#[test]
fn the_machine_agrees_with_the_paper_under_constant_collection() {
    for calculus in Calculus::ALL {
        let path =
            format!("{}/../tests/corpus/{}.tsv", env!("CARGO_MANIFEST_DIR"), calculus.name());
        for row in std::fs::read_to_string(path).unwrap().lines() {
            agrees_with_the_paper(
                &parse_judgement(calculus, row.split('\t').nth(1).unwrap()).unwrap(),
            );
        }
    }
}

#[cfg(feature = "proptest")]
#[test]
fn it_agrees_on_random_terms_too() {
    use proptest::strategy::{Strategy, ValueTree};
    let mut runner = proptest::test_runner::TestRunner::deterministic();
    let options = crate::random::Options::default().with_weight(crate::random::Kind::Case, 2);
    for calculus in Calculus::ALL {
        let terms = crate::random::Terms { calculus, model: None, options: options.clone() };
        for _ in 0..1_000 {
            agrees_with_the_paper(&terms.new_tree(&mut runner).unwrap().current());
        }
    }
}

#[test]
fn it_agrees_on_church_encodings() {
    let definitions = "let two = λs z. s (s z) in let three = λs z. s (s (s z)) in
        let times = λm n s z. m (n s) z in let flip = λb t f. b f t in
        let previous = λn s z. n (λg h. h (g s)) (λu. z) (λu. u) in
        let tree = λdepth. depth (λt l n. n (t l n) (t l (λa b. n b a))) (λl n. l) in";
    for body in [
        "three three flip",
        "two two two (λp. (snd p, fst p))",
        "previous (previous (times three (two three)))",
        "tree (two two)",
        "tree three (λt f. t) (λa b t f. a (b f t) (b t f))",
        "λa b cons. three two (λk rest. k (cons a (cons b rest))) (λx. x)",
        "λf g. two three (λk x. let y = g x in f (λz. k y) y)",
        "λf. three two (λk m. k (case m of inl x => f x | inr e => inr e))",
    ] {
        agrees_with_the_paper(
            &parse_judgement(Calculus::Stlc, &format!("{definitions} {body}")).unwrap(),
        );
    }
}

#[test]
fn binders_keep_their_names() {
    for row in include_str!("../../tests/stored/format-1.tsv").lines() {
        if let ["stlc", stored, normal] = row.split('\t').collect::<Vec<_>>()[..] {
            let term: crate::stlc::DynTerm = stored.parse().unwrap();
            assert_eq!(format!("{:?}", term.normalize()), normal);
        }
    }
}

/// Gates whose inputs are all constants.
struct Constants;

impl Gates for Constants {
    fn and(&mut self, a: Bit, b: Bit) -> Bit {
        a.max(b)
    }

    fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        Bit::FALSE.negated_if(a != b)
    }

    fn choose(&mut self, test: Bit, a: Bit, b: Bit) -> Bit {
        if test == Bit::TRUE { a } else { b }
    }
}

/// `tests/suite/arithmetic.rs` compares what they compute with Rust, on the same inputs.
#[test]
fn every_circuit_gives_what_its_primitive_computes_on_all_bytes() {
    let bits = |number: Integer| {
        Vec::from_iter(
            (0..number.ty().bits()).map(|at| Bit::FALSE.negated_if(number.bits() >> at & 1 == 1)),
        )
    };
    let casts = IntType::ALL.map(|ty| Primitive::Unary(Unary::Cast(ty)));
    for (primitive, ty) in Primitive::all()
        .chain(casts)
        .flat_map(|primitive| [(primitive, IntType::U8), (primitive, IntType::I8)])
    {
        for input in 0..1 << (8 * primitive.operands().len()) {
            let [a, b] = [input, input >> 8].map(|bits| Integer::wrapping(ty, bits));
            let expected = match primitive.compute(a, b) {
                Some(Answer::Number(number)) => bits(number),
                Some(Answer::Bool(holds)) => vec![Bit::FALSE.negated_if(holds)],
                None => continue,
            };
            assert_eq!(
                primitive.circuit(&mut Constants, ty, &bits(a), &bits(b)),
                expected,
                "{} {a} {b}",
                primitive.name()
            );
        }
    }
}
