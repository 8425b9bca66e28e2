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
    for name in [
        "state",
        "cont",
        "option_t",
        "lens",
        "writer",
        "composing_lenses",
        "state_equations",
        "eager_and_lazy",
        "bit_tricks",
        "lists",
        "compiler",
    ] {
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
        ("data Stream a = Cons a (Stream a);", "no finite values"),
        ("f (x: a): b = x;", "`b`"),
        ("use \"other.nbe\";", "Module::load"),
        ("fst = ();", "keyword"),
        ("f = Some ();", "use prelude"),
        ("use shapes::", "the name of a module"),
    ] {
        let report = format!("data Shape a = Dot | Line a a;\n{item}")
            .parse::<Module>()
            .unwrap_err()
            .to_string();
        assert!(report.contains(part) && report.matches("error: ").count() == 1, "{report}");
    }
}

#[test]
fn text_that_stops_anywhere_gets_an_error_with_a_place() {
    let is_refused = |text: &str| {
        let report = text.parse::<Module>().expect_err(text).to_string();
        assert!(report.starts_with("error: ") && report.contains('^'), "{report}");
    };
    let valid = "use prelude; data P a = P { x: u8, y: List a } | Q (a * a); data R = R { x: u8 };
        f (p: P a) = case p of { P { x: 1..=9 | 0, .. } if true => [1, ..[]] | _ => [] };
        g p = let rec h (n: u8) = if n == 0 then 0 else h (n - 1) in R { x: h p.x as u8, ..p };
        given (m: a -> a) { assume once x: m (m x) == m x; #[up_to(2)] law l (k!: a -> a) x: x == x ==> k x == k x; }";
    valid.parse::<Module>().unwrap();
    let is_open =
        |text: &&str| text.matches(['(', '[', '{']).count() > text.matches([')', ']', '}']).count();
    (0..valid.len()).map(|end| &valid[..end]).filter(is_open).for_each(is_refused);
    // Only a macro can use a path, so this is an error wherever it stops. The parser must still get to the end.
    let wrong = format!("use $crate::a::b; {valid}");
    ("use $".len()..wrong.len()).for_each(|end| is_refused(&wrong[..end]));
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

/// Terms in a context of a random data type `D`, each with a model that spells the types out.
fn terms_with_data() -> impl Strategy<Value = (DynTerm, DynTerm)> {
    let field =
        prop::sample::select(vec![("a", "a"), ("Bool", "(1 + 1)"), ("(Option a)", "(1 + a)")]);
    let constructors = prop::collection::vec(prop::collection::vec(field, 0..3), 1..5);
    constructors.prop_flat_map(|constructors| {
        let is_wrapper = matches!(&constructors[..], [fields] if fields.len() == 1);
        let (mut declared, mut summands) = (Vec::new(), Vec::new());
        for (n, fields) in constructors.into_iter().enumerate() {
            let (named, spelled): (Vec<_>, Vec<_>) = fields.into_iter().unzip();
            declared.push(format!("C{n} {}", named.join(" ")));
            summands.push(if spelled.is_empty() { "1".to_owned() } else { spelled.join(" * ") });
        }
        let (declared, mut sum) = (declared.join(" | "), summands.join(" + "));
        if is_wrapper {
            sum += " * 1";
        }
        let named = format!("use prelude; data D a = {declared}; d: D a, f: a -> D a, x: a |- d");
        let spelled = format!("d: {sum}, f: a -> {sum}, x: a |- d");
        let small = nbe::generate::Options::default().with_size(10);
        (nbe::stlc::arb_term_with(Some(&stlc(&named)), &small), Just(stlc(&spelled)))
    })
}

#[test]
fn terms_of_random_data_types_print_back() {
    check(150, terms_with_data(), |(term, _)| {
        for term in [term.normalize().to_term(), term] {
            prop_assert_eq!(&stlc(&format!("{term:?}")), &term);
            prop_assert!(DynTerm::parse_like(&term.pretty(), &term)?.ext_eq(&term));
        }
        Ok(())
    });
}

#[test]
fn a_data_type_is_its_sum() {
    check(150, terms_with_data(), |(term, spelled)| {
        let in_constructors = DynTerm::parse_like(&term.pretty(), &term)?;
        let in_injections = spelled.with_syntax(&term.syntax())?;
        prop_assert_eq!(in_constructors.normalize(), in_injections.normalize());
        Ok(())
    });
    let named = stlc(
        "data Shape a = Dot | Line a a | Ring a; λs: Shape a. case s of Dot => s | Line x y => Line y x | Ring r => Line r r",
    );
    let spelled = stlc(
        "λs: 1 + a * a + a. case s of inl _ => s | inr (inl (x, y)) => inr (inl (y, x)) | inr (inr r) => inr (inl (r, r))",
    );
    assert_eq!(named.normalize(), spelled.normalize());
}
