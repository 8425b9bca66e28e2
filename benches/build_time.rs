//! `cargo bench --bench build_time` times debug builds of a project that uses the macros, and
//! prints the tables of `docs/performance.md`. After `--`, name the sections to run: `scaling`,
//! `modules`, `limits`.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::Instant;

/// A new package that depends on this checkout.
struct Project {
    folder: PathBuf,
    programs: usize,
}

impl Project {
    fn new() -> Project {
        let (nbe, folder) = (env!("CARGO_MANIFEST_DIR"), Path::new(env!("CARGO_TARGET_TMPDIR")));
        let folder = folder.join("build_time");
        _ = std::fs::remove_dir_all(&folder);
        std::fs::create_dir_all(folder.join("src/bin")).unwrap();
        let package = "[package]\nname = \"user\"\nedition = \"2024\"\n[workspace]";
        let manifest = format!("{package}\n[dependencies]\nnbe = {{ path = {nbe:?} }}\n");
        std::fs::write(folder.join("Cargo.toml"), manifest).unwrap();
        std::fs::copy(Path::new(nbe).join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
        Project { folder, programs: 0 }
    }

    fn cargo(&self, arguments: &[&str]) -> Output {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(arguments).current_dir(&self.folder).env("CARGO_TARGET_DIR", "target");
        cargo.output().unwrap()
    }

    /// Seconds, and what cargo said. Each program has a new name, so that nothing of it is cached.
    fn attempt(&mut self, items: &str) -> (f64, Result<String, String>) {
        self.programs += 1;
        let name = format!("program{}", self.programs);
        let source = format!("use nbe::*;\n{items}\n");
        std::fs::write(self.folder.join(format!("src/bin/{name}.rs")), source).unwrap();
        let start = Instant::now();
        let output = self.cargo(&["build", "--message-format", "short", "--bin", &name]);
        let said = String::from_utf8_lossy(&output.stderr).into_owned();
        (start.elapsed().as_secs_f64(), if output.status.success() { Ok(said) } else { Err(said) })
    }

    /// The fastest of three builds.
    fn build(&mut self, items: &str) -> f64 {
        let seconds = [(); 3].map(|()| match self.attempt(items) {
            (seconds, Ok(_)) => seconds,
            (_, Err(said)) => panic!("{said}"),
        });
        seconds.into_iter().fold(f64::INFINITY, f64::min)
    }
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let has = |name: &str| arguments.iter().any(|argument| argument == name);
    // `cargo test --benches` starts this too, without the flag.
    if !has("--bench") {
        return;
    }
    let mut project = Project::new();
    let (cold, said) = project.attempt(&one_term("term", "λx. x"));
    let crates = said.unwrap().matches("Compiling ").count() - 1;
    println!("A cold build takes {cold:.1} s, and compiles {crates} crates besides the user's.");
    for (name, section) in
        [("scaling", scaling as fn(&mut Project)), ("modules", modules), ("limits", limits)]
    {
        if arguments.len() == 1 || has(name) {
            section(&mut project);
        }
    }
}

/// Definitions that use earlier ones, and a law about each.
fn definitions(count: usize) -> String {
    let item = |n: usize| {
        format!("d{n} m f = Option::map (d{} m id) f; law l{n} m: d{n} m id == m;\n", n / 2)
    };
    format!("use prelude; d0 m f = Option::map m f;\n{}", (1..=count).map(item).collect::<String>())
}

fn modules(project: &mut Project) {
    let mut calls = |head: &str| {
        let functions: String = (0..200)
            .map(|n| {
                format!("pub fn f{n}() -> usize {{ term! {{ {head} λx{n}. x{n} }}.size() }}\n")
            })
            .collect();
        project.build(&format!("{functions}fn main() {{}}"))
    };
    println!(
        "\n`use prelude;` adds {:.1} ms to a macro call.",
        (calls("use prelude;") - calls("")) * 1e3 / 200.0
    );
    let seconds = project.build(&format!("define! {{ {} }} fn main() {{}}", definitions(100)));
    println!("100 definitions and 100 laws build in {seconds:.1} s.");
    for items in [1_000, 10_000] {
        let (text, start) = (definitions(items / 2), Instant::now());
        assert_eq!(text.parse::<nbe::Module>().unwrap().laws().len(), items / 2);
        println!(
            "A module of {items} items loads in {:.0} ms.",
            start.elapsed().as_secs_f64() * 1e3
        );
    }
}

fn one_term(calculus: &str, text: &str) -> String {
    format!("fn main() {{ println!(\"{{}}\", {calculus}! {{ {text} }}.size()); }}")
}

/// A statement with a term of 10 to 13 nodes. No two have the same names, and their types are
/// left to fall back to `o`.
fn small_term(n: usize) -> String {
    let text = [
        "λf g x. f (g x) (g x)",
        "λf x. case x of inl y => inr (f y) | inr z => inl z",
        "λ(f, g) x. (f x, g x)",
        "λf x. if x then f (inl ()) else f (inr x)",
        "λf x y. fst (f (x, y), y)",
    ];
    format!("println!(\"{{}}\", term! {{ {} }});", text[n % 5].replace('x', &format!("x{n}")))
}

fn separate_functions(count: usize) -> String {
    let functions: String =
        (0..count).map(|n| format!("fn f{n}() {{ {} }}\n", small_term(n))).collect();
    let calls: String = (0..count).map(|n| format!("f{n}();")).collect();
    format!("{functions}fn main() {{ {calls} }}")
}

fn one_function(count: usize) -> String {
    format!("fn main() {{ {} }}", (0..count).map(small_term).collect::<Vec<_>>().join("\n"))
}

fn nest(open: &str, inside: &str, close: &str, count: usize) -> String {
    open.repeat(count) + inside + &close.repeat(count)
}

fn numeral(value: usize) -> String {
    format!("λs z. {}", nest("s (", "z", ")", value))
}

fn balanced(leaves: usize, leaf: &str, join: fn(String, String) -> String) -> String {
    match leaves / 2 {
        0 => leaf.to_owned(),
        half => join(balanced(half, leaf, join), balanced(leaves - half, leaf, join)),
    }
}

fn calls(nodes: usize) -> String {
    format!("λf x. {}", balanced(nodes / 4, "x", |a, b| format!("f ({a}) ({b})")))
}

fn scaling(project: &mut Project) {
    println!("\n| Program | Seconds | At a tenth of the size | Time × |\n|---|--:|--:|--:|");
    for (name, program, size) in [
        ("1,000 small terms in separate functions", separate_functions as fn(_) -> _, 1_000),
        ("300 small terms in one function", one_function, 300),
        ("one term of 2,000 nodes, nested", |n| one_term("term", &numeral(n / 2)), 2_000),
        ("one term of 2,000 nodes, balanced", |n| one_term("term", &calls(n)), 2_000),
    ] {
        let [large, small] = [size, size / 10].map(|size| project.build(&program(size)));
        println!("| {name} | {large:.1} | {small:.2} | {:.1} |", large / small);
    }
}

/// For each way to be large: a term just inside the macro's limits must build, and one three times
/// as large must get the macro's own error.
fn limits(project: &mut Project) {
    type Family = (&'static str, &'static str, usize, fn(usize) -> String);
    let families: [Family; 12] = [
        ("nodes", "term", 9_990, calls),
        ("levels", "term", 2_490, numeral),
        ("levels", "cbpv", 2_480, |n| nest("force thunk ", "<>", "", n / 2)),
        ("binders", "term", 395, |n| format!("λfirst. {}first", "λx. ".repeat(n))),
        ("binds that use the outermost variable", "cbpv", 280, |n| {
            format!("λm. {}force m", "let x <- force m in ".repeat(n))
        }),
        ("binds that use the outermost variable", "polarized", 280, |n| {
            format!("λ(thunk m). {}m", "let x <- m in ".repeat(n))
        }),
        ("nested `case`s", "term", 280, |n| format!("λb. {}()", "if b then () else ".repeat(n))),
        ("levels in its type", "term", 395, |n| nest("((), ", "()", ")", n)),
        ("levels in a variable's type", "term", 115, |n| format!("λf: {}a. f", "a -> ".repeat(n))),
        ("levels in a pattern", "polarized", 115, |n| {
            format!("λ{}. ret x", nest("((), ", "x", ")", n))
        }),
        ("context entries", "term", 100, |n| {
            let entries: Vec<_> = (0..n).map(|n| format!("x{n}: a{n}")).collect();
            entries.join(", ") + " |- x0"
        }),
        ("formers in its type", "term", 1_990, |n| {
            balanced(n / 2, "()", |a, b| format!("({a}, {b})"))
        }),
    ];
    println!("\n| A term of | Macro | Builds in, s | Three times as large is refused in, s |");
    println!("|---|---|--:|--:|");
    for (name, calculus, size, text) in families {
        let (inside, built) = project.attempt(&one_term(calculus, &text(size)));
        built.unwrap_or_else(|said| panic!("{size} {name}: {said:.2000}"));
        let (outside, refused) = project.attempt(&one_term(calculus, &text(3 * size)));
        let said = refused.expect_err("the term is past a limit");
        assert!(said.contains("for a macro") && said.contains("1 previous error"), "{said:.2000}");
        println!("| {size} {name} | `{calculus}!` | {inside:.1} | {outside:.1} |");
    }
}
