//! Input that once passed in silence, or drew advice that misled.

use crate::{NBE, nbe};
use std::process::{Command, Stdio};

/// Saves `text` under `name`, and returns its path.
fn file(name: &str, text: &str) -> String {
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, text).unwrap();
    path
}

#[track_caller]
pub fn assert_says(arguments: &[&str], input: &str, status: i32, parts: &[&str]) {
    let (found, out, err) = nbe(arguments, input);
    let all = out + &err;
    assert!(
        found == status && parts.iter().all(|part| all.contains(part)),
        "{arguments:?} {input}\n{found}: {all}"
    );
}

#[test]
fn slips_keep_their_meaning_and_draw_a_warning() {
    for (module, part) in [
        ("use prelude; law a x: Option::map x (λ_. ()) == x;", "only at `x: Option 1 |- Option 1`"),
        (
            "put t = λs. ((), s); then_get m = λs. let (_, t) = m s in (t, t); law l t: then_get (put t) == put t;",
            "an open type is `1`",
        ),
        ("law l: (λx. x) ~ (λ_. ((), ()));", "is `1 * 1`"),
        ("cbpv; law l: (λx. ret x) == (λx. ret ());", "is `1`"),
        ("polarized; law l: (λx. ret x) == (λx. ret ());", "is `1`"),
        (
            "use prelude; law l m: (case m of Some Ture => true | _ => false) == Option::is_some m;",
            "write `true`",
        ),
        (
            "use prelude; f (Some Les, _) = true; data W a = W a; g (W Les) = Les;",
            "there is a constructor `Less`",
        ),
        ("cbpv; f = λ{ inl Flase => ret () | inr _ => ret () };", "write `false`"),
        ("k = λS K. K;", "`S` is a variable"),
        ("use prelude; law l None: None == None;", "`None` is a variable"),
        ("use prelude\ndef not b = b\nlaw l: not true == false", "a definition has no keyword"),
        ("val x = true; Definition y := true;", "this defines `Definition`"),
        ("newtype W a = a;", "`data T"),
        ("theorem t x = x;", "`law name"),
        ("data Light = Red | Green deriving Show", "remove `deriving`"),
        ("data Box = Box a", "data Box a"),
    ] {
        let (status, _, err) = nbe(&[], module);
        assert!(err.contains("warning") && err.contains(part), "{module}\n{err}");
        assert!(status == 0 || module.contains("f (Some"), "{module}\n{err}");
    }
    assert_says(&["equal", "Option::map x (λ_. ())", "x"], "", 0, &["warning", "equal"]);
    for (ty, part) in
        [("Bot -> a", "`0`"), ("Empty -> a", "`0`"), ("False -> a", "`0`"), ("True", "`1`")]
    {
        assert_says(&["find", ty], "", 1, &["warning", part]);
    }
}

#[test]
fn what_is_meant_draws_no_warning() {
    for module in [
        "use prelude; law a (x: Option 1): Option::map x (λ_. ()) == x;",
        "use prelude; law a x: (Option::map x (λ_. ()) : Option Unit) == x;",
        "use prelude; law a: None == Option::map None (λ_. ());",
        "i = λS K. S K K;",
        "const x y = x; data Box a = Box a;",
    ] {
        let (status, _, err) = nbe(&[], module);
        assert_eq!((status, &*err), (0, ""), "{module}");
    }
    assert!(!nbe(&["equal", "λx. x", "λx: 1. ()"], "").2.contains("warning"));
    for example in std::fs::read_dir("../examples").unwrap().map(|entry| entry.unwrap().path()) {
        if example.extension().is_some_and(|extension| extension == "nbe") {
            let (status, _, err) = nbe(&["run", example.to_str().unwrap()], "");
            assert_eq!((status, &*err), (0, ""), "{}", example.display());
        }
    }
}

#[test]
fn a_signature_is_checked() {
    for colon in [":", "::"] {
        assert_says(
            &[],
            &format!("f {colon} Bool -> Bool\nf x = ()"),
            2,
            &["expected `Bool`, found `1`"],
        );
        assert_says(
            &[],
            &format!("f {colon} a -> b -> a\nf x y = y"),
            2,
            &["variable of the signature"],
        );
        assert_says(
            &[],
            &format!("f {colon} a -> a;\nf x = x\n(f true, f ())"),
            0,
            &["(true, ())"],
        );
    }
    assert_says(&[], "f :: Bool\ng = true", 2, &["no definition after it"]);
    assert_says(&[], "f = true\nf : Bool", 0, &["true"]);
}

#[test]
fn advice_leads_to_the_fix() {
    for (module, part) in [
        ("cbpv; λx. return x", "write `ret`"),
        ("cbpv; not true", "the prelude's functions are STLC's"),
        ("polarized; use prelude; f = not true;", "the prelude's functions are STLC's"),
        ("ret true", "--calculus cbpv"),
        ("λx: a & b. x", "`a * b`"),
        ("cbpv; λa. ret (a && a)", ":calculus stlc"),
        ("f x = g x\ng x = x", "move it up"),
        ("data A = A B\ndata B = X", "move it up"),
        ("f x = X\ndata B = X", "move it up"),
        ("f (x: B a) = x\ndata B a = X", "move it up"),
        ("map x y = x; law l t: map t f == t", "add `f` to the law's variables"),
        (
            "use prelude\nf m = case m of\n  None -> None\n  Some x -> Some x",
            "an arm begins with `|`",
        ),
        ("f (x: m b) = x", "`m` takes no arguments"),
        ("(λx. x) : forall a. a -> a", "leave out `forall a.`"),
        ("λx: a /\\ b. x", "`a * b`"),
        ("λx: a \\/ b. x", "`a + b`"),
        ("λx: ~a. x", "`a -> 0`"),
        ("ƛ s ⇒ s · z", "λs. s z"),
        ("data Light = Red | Green deriving (Eq, Show)", "remove `deriving`"),
    ] {
        assert_says(&[], module, 2, &[part]);
    }
    assert!(!nbe(&[], "f x = y").2.contains("nearest"));
    assert_says(&["type", "Option"], "", 2, &["`Option` is a type"]);
}

#[test]
fn the_status_tells_of_every_law_though_nobody_reads() {
    let laws: String = (0..300).map(|number| format!("law l{number}: true == true;\n")).collect();
    let path = file("many.nbe", &(laws + "law last: true == false;"));
    let mut child = Command::new(NBE).args(["run", &path]).stdout(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    assert_eq!(child.wait().unwrap().code(), Some(1));
    if let Ok(full) = std::fs::OpenOptions::new().write(true).open("/dev/full") {
        let output = Command::new(NBE).args(["run", &path]).stdout(full).output().unwrap();
        assert_eq!(
            (output.status.code(), output.stderr.split_inclusive(|&byte| byte == b'\n').count()),
            (Some(2), 1)
        );
    }
}

#[test]
fn every_used_file_is_in_scope() {
    let (p, q, main) =
        (file("p.nbe", "p = true;"), file("q.nbe", "q = ();"), file("main.nbe", "(r, r)"));
    assert_says(&["--use", &p, "normalize", "--use", &q, "(p, q)"], "", 0, &["(true, ())"]);
    assert_says(&["normalize", "--use", "-", "(r, r)"], "r = true;", 0, &["(true, true)"]);
    assert_says(
        &["run", "--use", "-", &main, &main],
        "r = true;",
        0,
        &["(true, true)\n(true, true)"],
    );
    assert_says(&["normalize", "--use", "-", "-"], "r = true;", 2, &["standard input"]);
}

#[test]
fn terms_print_as_a_reader_wants_them() {
    assert_says(
        &["translate", "cbn", "--typed", "x: 1, y: 1 |- x"],
        "",
        0,
        &["x: Thunk Top, y: Thunk Top |- force x : Top"],
    );
    assert_says(&["steps", "--typed", "(λx. x) ()"], "", 0, &["\n() : 1  // β→"]);
    assert_says(
        &["normalize", "λx: Ordering. x"],
        "",
        0,
        &["{ Less => Less | Equal => Equal | Greater => Greater }"],
    );
    assert_says(
        &[],
        "data W a = W a; λ(f: a -> W b) x. let W y = f x in y",
        0,
        &["λf x. let W y = f x in y"],
    );
    assert_says(
        &[],
        "data P = P t u; λ(f: 1 -> P). let P _ y = f () in y",
        0,
        &["let P _ x = f () in x"],
    );
    let law = "data D = A 0 | B | C; law l (d: D) (f: (a -> Bool) -> Bool): \
               f (λx. case d of A ! | B => true | C => false) == f (λx. true);";
    assert_says(&[], law, 1, &["= C\n"]);
}

#[test]
fn a_found_term_drops_nothing() {
    let lists = |ty: &str, parts: &[&str]| assert_says(&["find", ty], "", 0, parts);
    lists(
        "(s -> Option ((a -> b) * s)) -> (s -> Option (a * s)) -> s -> Option (b * s)",
        &["Some (fst p (fst q), snd q)"],
    );
    lists(
        "Option a -> Option b -> Option c -> Option d -> Option (a * b * c * d)",
        &["Some (x, y, z, w)"],
    );
    lists(
        "(a -> b) -> Option a * Option a -> Option b * Option b",
        &["(case fst p of", ", case snd p of"],
    );
}

#[test]
fn counts_are_right_where_a_variable_ends_in_zero() {
    let count = |ty: &str, parts: &[&str]| assert_says(&["find", "--all", ty], "", 0, parts);
    count("((a -> 0) -> Bool) -> Option ((a -> 0) -> Bool)", &["exactly 5"]);
    count("((a -> 0) -> b + c) -> Option ((a -> 0) -> b + c)", &["λf. Some f", "exactly 2"]);
}

#[test]
fn large_input_ends_at_a_stated_limit() {
    let towers: String = (0..40).map(|n| format!("type T{} a = T{n} (T{n} a);", n + 1)).collect();
    assert_says(&[], &format!("type T0 a = a * a; {towers}"), 2, &["this type is too large"]);
    let chain: String = (0..2_000).map(|n| format!("type T{} = T{n} * a;", n + 1)).collect();
    assert_says(
        &[],
        &format!("type T0 = a; {chain} law l (x: T2000): snd x == snd x;"),
        0,
        &["ok l"],
    );
    let misspelt: String = (0..20_000).map(|n| format!("f{n} = oops{n};")).collect();
    assert_eq!(nbe(&[], &misspelt).2.matches("error:").count(), 50);
    let numeral = "let two = λs z. s (s z) in λs. two two two two (two two s)";
    assert_says(&["normalize", "--max-memory", "32M", numeral], "", 3, &["memory limit"]);
    let constructors: Vec<_> = (0..1_000).map(|n| format!("C{n}")).collect();
    let arms = constructors.join(" => true | ");
    assert_says(
        &[],
        &format!("data T = {}; (λ{{ {arms} => false }}) C999", constructors.join(" | ")),
        0,
        &["false"],
    );
}
#[test]
fn steps_and_pictures_show_what_was_written() {
    let says = |arguments: &[&str], parts: &[&str]| assert_says(arguments, "", 0, parts);
    says(&["steps", "λx' (y: a). let (a, b) = (x', y) in a"], &["λx' (y: a). x'  // βlet"]);
    says(
        &["steps", "λb. if (if id b then false else true) then 1 else 2"],
        &["if (if b then false else true) then 1 else 2  // β→", "π++"],
    );
    says(&["steps", "--plain", "λ(x, y). (y, x)"], &["(snd x, fst x)"]);
    says(&["steps", "--fragment", "not true"], &["\\begin{aligned}", "\\underline{\\textit{not}}"]);
    says(
        &["derive", "--rules", "logic", "λx. (not true, x)"],
        &["(→I)", "not : Bool -> Bool  (def)", "true : Bool  (true)"],
    );
    says(&["derive", "--fragment", "λf g x. f x (g x)"], &["\\ensuremath{\\Gamma}} = "]);
    says(&["tree", "λa b. !(a || b) && a"], &["true (ruled out) => true"]);
    assert_says(&["steps", "--plain", "--strategy", "name", "()"], "", 2, &["`--strategy` needs"]);
}

#[test]
fn a_law_that_is_too_hard_says_what_may_help() {
    let law = "law l (x y z: u64): (x / y / z == x / z / y) || (y == 0) || (z == 0);";
    assert_says(&["--max-steps", "3000000"], law, 3, &["step limit", "a narrower type"]);
}
