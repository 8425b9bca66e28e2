//! Pairs of first-order programs with shared parts, as terms and as SMT-LIB. The benchmark includes
//! this file too.

#![allow(dead_code, reason = "not every program that includes this file uses all of it")]

/// A list of `let`s, each a function and its arguments, and then the results.
#[derive(Default)]
pub struct Program {
    stem: char,
    lets: Vec<Vec<String>>,
    results: Vec<String>,
}

impl Program {
    fn call(&mut self, parts: &[&str]) -> String {
        self.lets.push(parts.iter().map(|part| part.to_string()).collect());
        format!("{}{}", self.stem, self.lets.len() - 1)
    }

    fn choose(&mut self, test: &str, a: &str, b: &str) -> String {
        self.call(&["if", test, a, b])
    }

    fn not(&mut self, a: &str) -> String {
        self.choose(a, "false", "true")
    }

    fn and(&mut self, a: &str, b: &str) -> String {
        self.choose(a, b, "false")
    }

    fn or(&mut self, a: &str, b: &str) -> String {
        self.choose(a, "true", b)
    }

    fn xor(&mut self, a: &str, b: &str) -> String {
        let flipped = self.not(b);
        self.choose(a, &flipped, b)
    }

    /// The sum of two numbers, whose lowest bits come first.
    fn plus(&mut self, xs: &[String], ys: &[String]) -> Vec<String> {
        let mut carry = "false".to_owned();
        let digit = |(x, y): (&String, &String)| {
            let half = self.xor(x, y);
            let digit = self.xor(&half, &carry);
            carry = self.choose(&half, &carry, x);
            digit
        };
        xs.iter().zip(ys).map(digit).collect()
    }

    /// `a || b && c`
    fn or_and(&mut self, a: &str, b: &str, c: &str) -> String {
        let both = self.and(b, c);
        self.or(a, &both)
    }
}

fn bits(stem: char, n: usize) -> Vec<String> {
    (0..n).map(|at| format!("{stem}{at}")).collect()
}

/// The results of one of the two programs of a family.
fn build(family: &str, n: usize, p: &mut Program, is_other: bool) -> Vec<String> {
    let (a, b, start) = (bits('a', n), bits('b', n), "x".to_owned());
    match family {
        // Each value is used twice; the other side computes every second one twice over.
        "chain" => {
            let step = |[x, y]: [String; 2], at: usize| {
                let first = p.call(&["h", &x, &y]);
                [
                    first.clone(),
                    if is_other && at % 2 == 1 { p.call(&["h", &y, &x]) } else { first },
                ]
            };
            vec![(0..n).fold([start.clone(), start], step)[0].clone()]
        }
        // Branches that join, against the same with the common call hoisted out.
        "diamonds" => vec![a.iter().fold(start, |x, test| {
            let inner = p.call(&["g", &x]);
            if is_other {
                let joined = p.choose(test, &inner, &x);
                return p.call(&["f", &joined]);
            }
            let branches = [&inner, &x].map(|argument| p.call(&["f", argument]));
            p.choose(test, &branches[0], &branches[1])
        })],
        // Each branch asks about the value before it.
        "guards" => vec![(0..n).fold(start, |x, _| {
            let test = p.call(&["test", &x]);
            let (test, order) =
                if is_other { (p.not(&test), ["g", "f"]) } else { (test, ["f", "g"]) };
            let branches = order.map(|function| p.call(&[function, &x]));
            p.choose(&test, &branches[0], &branches[1])
        })],
        // The same, with a call hoisted out of the branches, so that the tests are equal only by congruence.
        "hoisted" => vec![(0..n).fold(start, |x, _| {
            let (test, inner) = (p.call(&["test", &x]), p.call(&["g", &x]));
            if is_other {
                let joined = p.choose(&test, &inner, &x);
                return p.call(&["f", &joined]);
            }
            let branches = [&inner, &x].map(|argument| p.call(&["f", argument]));
            p.choose(&test, &branches[0], &branches[1])
        })],
        "parity" => {
            let order: Vec<_> = if is_other { a.into_iter().rev().collect() } else { a };
            vec![order.iter().fold("false".to_owned(), |x, bit| p.xor(&x, bit))]
        }
        // Ripple carry against Kogge and Stone's prefix adder.
        "adder" => {
            let half: Vec<_> = (0..n).map(|at| p.xor(&a[at], &b[at])).collect();
            let mut made: Vec<_> = (0..n).map(|at| p.and(&a[at], &b[at])).collect();
            let mut passed = half.clone();
            for step in (0..n.ilog2()).map(|round| 1 << round).filter(|_| is_other) {
                made = (0..n)
                    .map(|at| {
                        if at < step {
                            made[at].clone()
                        } else {
                            p.or_and(&made[at], &passed[at], &made[at - step])
                        }
                    })
                    .collect();
                passed = (0..n)
                    .map(|at| {
                        if at < step {
                            passed[at].clone()
                        } else {
                            p.and(&passed[at], &passed[at - step])
                        }
                    })
                    .collect();
            }
            for at in (1..n).filter(|_| !is_other) {
                made[at] = p.or_and(&made[at], &half[at], &made[at - 1]);
            }
            (0..n)
                .map(|at| p.xor(&half[at], if at == 0 { "false" } else { &made[at - 1] }))
                .collect()
        }
        // Whether `a > b`, from the lowest bit against from the highest.
        "comparator" => {
            let (mut greater, mut equal) = ("false".to_owned(), "true".to_owned());
            for at in (0..n).map(|at| if is_other { n - 1 - at } else { at }) {
                let differ = p.xor(&a[at], &b[at]);
                if is_other {
                    let wins = p.and(&differ, &a[at]);
                    greater = p.or_and(&greater, &equal, &wins);
                    equal = p.choose(&differ, "false", &equal);
                } else {
                    greater = p.choose(&differ, &a[at], &greater);
                }
            }
            vec![greater]
        }
        // Bubble sort against odd-even transposition, on bits.
        "sorter" => {
            let mut wires = a;
            let round = |round: usize| {
                if is_other { (round % 2..n - 1).step_by(2) } else { (0..n - 1 - round).step_by(1) }
            };
            for at in (0..n).flat_map(round) {
                let sorted = [p.and(&wires[at], &wires[at + 1]), p.or(&wires[at], &wires[at + 1])];
                wires[at..at + 2].clone_from_slice(&sorted);
            }
            wires
        }
        // Shifting and adding, with the operands one way round and the other.
        "multiplier" => {
            let (xs, ys) = if is_other { (b, a) } else { (a, b) };
            let mut total = vec!["false".to_owned(); n];
            for (shift, y) in ys.iter().enumerate() {
                let row: Vec<_> = xs[..n - shift].iter().map(|x| p.and(x, y)).collect();
                let sum = p.plus(&total[shift..], &row);
                total[shift..].clone_from_slice(&sum);
            }
            total
        }
        // The number of ones, counted one bit at a time and by halves.
        "popcount" => {
            let widen = |bit| [vec![bit], vec!["false".to_owned(); n.ilog2() as usize]].concat();
            let mut counts: Vec<_> = a.into_iter().map(widen).collect();
            while counts.len() > 1 {
                let sum = p.plus(&counts.remove(0), &counts.remove(0));
                counts.insert(if is_other { counts.len() } else { 0 }, sum);
            }
            counts.remove(0)
        }
        // Calls that thread a state until one fails: as nested tests, and with a flag.
        "early_exit" if is_other => {
            let states: Vec<_> = std::iter::successors(Some(start), |x| Some(p.call(&["f", x])))
                .take(n + 1)
                .collect();
            vec![states[..n].iter().rfold(states[n].clone(), |rest, state| {
                let (test, failure) = (p.call(&["test", state]), p.call(&["g", state]));
                p.choose(&test, &rest, &failure)
            })]
        }
        "early_exit" => {
            let (mut state, mut going) = (start, "true".to_owned());
            for _ in 0..n {
                let [test, next, failure] =
                    ["test", "f", "g"].map(|function| p.call(&[function, &state]));
                let stepped = p.choose(&test, &next, &failure);
                (state, going) = (p.choose(&going, &stepped, &state), p.and(&going, &test));
            }
            vec![state]
        }
        // A loop that retries until a test passes: by a flag, and by standing still once it has.
        "retry" => {
            let (mut state, mut done) = (start, "false".to_owned());
            for step in &a {
                let (test, f, g) =
                    (p.call(&["test", &state]), p.call(&["f", &state]), p.call(&["g", &state]));
                done = if is_other { test } else { p.or(&done, &test) };
                let next = p.choose(step, &f, &g);
                state = p.choose(&done, &state, &next);
            }
            vec![state]
        }
        // Whether most of the inputs hold, by a counter in unary that takes them in either order.
        "majority" => {
            let mut at_least = vec!["false".to_owned(); n / 2 + 1];
            for bit in (0..n).map(|at| &a[if is_other { at * 7 % n } else { at }]) {
                for count in (0..at_least.len()).rev() {
                    let fewer =
                        if count == 0 { "true".to_owned() } else { at_least[count - 1].clone() };
                    at_least[count] = p.or_and(&at_least[count], bit, &fewer);
                }
            }
            vec![at_least[n / 2].clone()]
        }
        // Updates that stop at the first bad state and roll back: checked at each step, and all at the end.
        "transaction" => {
            let (mut state, mut is_good) = (start.clone(), "true".to_owned());
            for step in &a {
                let (updated, merged) = (p.call(&["f", &state]), p.call(&["h", &state, "x"]));
                let next = p.choose(step, &updated, &merged);
                let test = p.call(&["test", &next]);
                is_good = p.and(&is_good, &test);
                state = if is_other { next } else { p.choose(&is_good, &next, &start) };
            }
            vec![if is_other { p.choose(&is_good, &state, &start) } else { state }]
        }
        // A rotation by a variable amount, with the stages of the shifter in either order.
        "rotator" => {
            let stages = n.ilog2() as usize;
            (0..stages).map(|stage| if is_other { stages - 1 - stage } else { stage }).fold(
                a,
                |wires, stage| {
                    (0..n)
                        .map(|at| p.choose(&b[stage], &wires[(at + (1 << stage)) % n], &wires[at]))
                        .collect()
                },
            )
        }
        _ => panic!("no such family: {family}"),
    }
}

pub struct Pair([Program; 2], usize);

impl Pair {
    /// If `is_changed`, one gate in the second half of the second program is wrong.
    pub fn new(family: &str, n: usize, is_changed: bool) -> Pair {
        let mut sides = ['u', 'v'].map(|stem| {
            let mut program = Program { stem, ..Program::default() };
            program.results = build(family, n, &mut program, stem == 'v');
            program
        });
        let lets = &mut sides[1].lets;
        let at = lets.len() * 5 / 8;
        match &mut lets[at][..] {
            _ if !is_changed => {}
            [head, _, a, b] if head == "if" => std::mem::swap(a, b),
            [head, argument] if head == "test" => *argument = "x".into(),
            parts => lets[at] = vec!["h".into(), parts[1].clone(), "x".into()],
        }
        Pair(sides, n)
    }

    fn inputs(&self) -> Vec<String> {
        let used: std::collections::HashSet<_> =
            self.0.iter().flat_map(|program| program.lets.iter().flatten()).collect();
        ['a', 'b']
            .into_iter()
            .flat_map(|stem| bits(stem, self.1))
            .filter(|bit| used.contains(bit))
            .collect()
    }

    pub fn terms(&self) -> [nbe::DynTerm; 2] {
        self.texts().map(|text| text.parse().unwrap())
    }

    pub fn texts(&self) -> [String; 2] {
        let inputs: String = self.inputs().iter().map(|bit| format!(", {bit}: Bool")).collect();
        self.0.each_ref().map(|program| {
            let line = |(number, parts): (usize, &Vec<String>)| match &parts[..] {
                [_, test, a, b] => {
                    format!("let {}{number} = if {test} then {a} else {b} in ", program.stem)
                }
                _ => format!("let {}{number} = {} in ", program.stem, parts.join(" ")),
            };
            let lets: String = program.lets.iter().enumerate().map(line).collect();
            let context = "f: o -> o, g: o -> o, h: o -> o -> o, test: o -> Bool, x: o";
            format!("{context}{inputs} |- {lets}({})", program.results.join(", "))
        })
    }

    /// It is satisfiable if the programs differ.
    pub fn smt(&self) -> String {
        let inputs: String =
            self.inputs().iter().map(|bit| format!("(declare-const {bit} Bool)")).collect();
        let lets = self.0.iter().flat_map(|program| {
            program.lets.iter().enumerate().map(|(number, parts)| (program.stem, number, parts))
        });
        let lets: Vec<_> = lets
            .map(|(stem, number, parts)| {
                format!("(let (({stem}{number} ({}))) ", parts.join(" ").replacen("if ", "ite ", 1))
            })
            .collect();
        let same: String = self.0[0]
            .results
            .iter()
            .zip(&self.0[1].results)
            .map(|(a, b)| format!(" (= {a} {b})"))
            .collect();
        format!(
            "(set-logic QF_UF)(declare-sort O 0)(declare-fun f (O) O)(declare-fun g (O) O)(declare-fun h (O O) O)\
             (declare-fun test (O) Bool)(declare-const x O){inputs}(assert {}(not (and true{same})){})",
            lets.concat(),
            ")".repeat(lets.len())
        )
    }
}

/// A law about `count` calls in a row, each able to fail: as nested `case`s, and with `and_then`.
pub fn fallible_calls(count: usize) -> String {
    let nested = (0..count).fold("Ok x".to_owned(), |rest, _| {
        format!("case step x of {{ Err e => Err e | Ok x => {rest} }}")
    });
    let chained = (0..count)
        .fold("Ok x".to_owned(), |earlier, _| format!("Result::and_then ({earlier}) step"));
    format!("use prelude; law l (step!: a -> Result a e) x: ({nested}) == {chained};")
}
