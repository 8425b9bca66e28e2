//! Data types, laws, files and `use`.

use crate::support::{assert_contains, check, stlc};
use nbe::{DynTerm, Module, assert_equiv, term};
use proptest::prelude::*;

nbe::define! {
    pub mod state {
        use prelude;
        pub pure x = λs. (x, s);
        pub bind m k = λs. let (x, t) = m s in k x t;
        law left_identity x k: bind (pure x) k == k x;
    }
}

mod lens {
    nbe::define_file!("examples/lens.nbe");
}

#[test]
fn a_macro_uses_a_module_by_its_path() {
    assert_equiv!(term! { use state; λx: a. bind (pure x) pure () }, term! { λx. (x, ()) });
}

#[test]
fn the_example_files_hold() {
    macro_rules! holds {
        ($module:ty, $name:expr) => {
            let module =
                <$module>::load(format!("{}/examples/{}.nbe", env!("CARGO_MANIFEST_DIR"), $name))
                    .unwrap();
            assert!(module.laws().len() >= 3 && module.warnings().is_empty());
            module.laws().iter().for_each(|law| law.check().unwrap());
        };
    }
    for name in ["state", "cont", "option_t", "lens"] {
        holds!(Module, name);
    }
    holds!(nbe::cbpv::Module, "levy");
}

#[test]
fn a_failed_law_speaks_in_constructors() {
    let module: Module =
        "use prelude; law commutes x y: Option::or x y == Option::or y x;".parse().unwrap();
    let failure = module.laws()[0].check().unwrap_err().to_string();
    assert_contains(&failure, &["Option::or x y", "x = Some"]);
    assert!(!failure.contains("inl") && !failure.contains("inr"), "{failure}");
}

#[test]
fn each_mistake_has_one_error() {
    for (item, part) in [
        ("f s = case s of Dot => ();", "Line"),
        ("f s = case s of _ => () | Dot => ();", "unreachable"),
        ("f s = case s of Dot => () | Line x => ();", "field"),
        ("f (s: Shape) = s;", "Shape"),
        ("f x y = Line(x, y);", "Line x y"),
        ("f = Lime;", "Line"),
        ("data Bit = Off | On; f = if On then () else ();", "Bit"),
        ("data List a = Nil | Cons a (List a);", "recursi"),
        ("f (x: a): b = x;", "`b`"),
        ("use \"other.nbe\";", "Module::load"),
        ("fst = ();", "keyword"),
        ("f = Some ();", "use prelude"),
    ] {
        let report = format!("data Shape a = Dot | Line a a;\n{item}")
            .parse::<Module>()
            .unwrap_err()
            .to_string();
        assert!(report.contains(part) && report.matches("error: ").count() == 1, "{report}");
    }
}

#[test]
fn files_that_cannot_be_read() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"));
    for (name, bytes) in [
        ("ping", &b"use \"pong.nbe\";"[..]),
        ("pong", b"use \"ping.nbe\";"),
        ("latin", b"\\\xe9. ()"),
        ("lonely", b"use \"gone.nbe\";"),
    ] {
        std::fs::write(folder.join(format!("{name}.nbe")), bytes).unwrap();
    }
    for (name, part) in [("ping", "cycle"), ("latin", "not UTF-8"), ("lonely", "cannot read")] {
        assert_contains(
            &Module::load(folder.join(format!("{name}.nbe"))).unwrap_err().to_string(),
            &[part],
        );
    }
}

#[test]
fn terms_of_random_data_types_print_back() {
    let fields = prop::collection::vec(prop::sample::select(vec!["a", "Bool", "(Option a)"]), 0..3);
    let models = prop::collection::vec(fields, 1..5).prop_map(|constructors| {
        let constructors: Vec<_> = constructors
            .iter()
            .enumerate()
            .map(|(n, fields)| format!("C{n} {}", fields.join(" ")))
            .collect();
        stlc(&format!(
            "use prelude; data D a = {}; d: D a, f: a -> D a, x: a |- d",
            constructors.join(" | ")
        ))
    });
    let small = nbe::generate::Options::default().with_size(10);
    check(
        150,
        models.prop_flat_map(move |model| nbe::stlc::arb_term_with(Some(&model), &small)),
        |term| {
            for term in [term.normalize().to_term(), term] {
                prop_assert_eq!(&stlc(&format!("{term:?}")), &term);
                prop_assert_eq!(&DynTerm::parse_like(&term.pretty(), &term)?, &term);
            }
            Ok(())
        },
    );
}

#[test]
fn a_data_type_is_its_sum() {
    let named = stlc(
        "data Shape a = Dot | Line a a | Ring a; λs: Shape a. case s of Dot => s | Line x y => Line y x | Ring r => Line r r",
    );
    let spelled = stlc(
        "λs: 1 + a * a + a. case s of inl _ => s | inr (inl (x, y)) => inr (inl (y, x)) | inr (inr r) => inr (inl (r, r))",
    );
    assert_eq!(named.normalize(), spelled.normalize());
}
