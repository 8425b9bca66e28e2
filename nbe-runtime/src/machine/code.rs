//! Core terms as instructions. `thunk`, `force`, `Fold` and `Unfold` mean nothing to the machine, and vanish here.

use crate::primitive::{IntType, Integer, Primitive};
use crate::syntax::{Expr, Function, Hint, HintId, Index, Level, Op, Side};
use rustc_hash::FxHashMap;

/// The address of an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Code(u32);

impl Code {
    /// `fst (fst …)`, which runs into any limit. Every program starts with it.
    pub const ENDLESS: Code = Code(0);
}

/// An argument or a component, in one word: a variable to share, or code to delay.
#[derive(Clone, Copy, Debug)]
pub struct Operand(i32);

impl Operand {
    fn variable(Index(index): Index) -> Operand {
        Operand(!(index as i32))
    }

    #[inline(always)]
    pub fn code(self) -> Result<Code, Index> {
        if self.0 >= 0 { Ok(Code(self.0 as u32)) } else { Err(Index(!self.0 as u32)) }
    }
}

/// A few projections, the first in the lowest bit, and a one above the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Path(u8);

impl Path {
    pub const EMPTY: Path = Path(1);
    pub const MAX_LENGTH: usize = 5;

    /// The same with one more projection at its end, if that fits.
    fn then(self, side: Side) -> Option<Path> {
        let length = self.0.ilog2();
        ((length as usize) < Path::MAX_LENGTH).then(|| Path(self.0 + (side.pick(1, 2) << length)))
    }

    #[inline(always)]
    pub fn split_first(self) -> Option<(Side, Path)> {
        (self != Path::EMPTY)
            .then_some((if self.0 & 1 == 0 { Side::Left } else { Side::Right }, Path(self.0 >> 1)))
    }
}

/// A pattern tree runs as a function of the values that it still has to match.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub enum Instr {
    Var(Index),
    /// `Abs` of a plain variable.
    Lam(Code, HintId),
    /// `Abs` of any other pattern tree.
    Abs(Code),
    /// A variable applied to one argument, or to two. Most applications are one of these.
    Call(Index, Operand),
    Call2(Index, Operand, Operand),
    App(Code, Operand),
    /// A `Lam` applied on the spot.
    Let(Operand, Code),
    Unit,
    Pair(Operand, Operand),
    Project(Side, Code),
    /// Projections of a variable, in a program that is hastened.
    Field(Index, Path),
    /// A recursive function applied to one argument, or to two.
    Invoke(Code, Operand),
    Invoke2(Code, Operand, Operand),
    Inject(Side, Operand),
    Ret(Operand),
    /// The low 64 bits of an integer. The rest are in another such instruction, if it has them.
    Number(IntType, [u32; 2], Code),
    /// The second operand of a unary primitive is `()`.
    Operate(Primitive, Code, Operand),
    /// A recursive function. Its code is closed.
    Jump(Code),
    /// Goes on with the body of a recursive function, once the variable that is its guard is a constructor.
    Guard(Index, Code, Function),
    Match(Code, Code),
    Bind(Code, Code),
    Hyp(Code, HintId),
    Branch0,
    Branch2(Code, Code),
    Split0(Code),
    Split2(Code),
}

pub struct Program {
    pub instrs: Vec<Instr>,
    pub names: Vec<Hint>,
    /// Whether a call waits for its guard. It need not if no value of a recursive type is unknown.
    pub has_guards: bool,
    /// Whether it has integers or recursion. See [`hasten`](super::hasten).
    pub is_hastened: bool,
    pub functions: FxHashMap<Function, Code>,
    /// The functions that have an address and no code yet.
    waiting: Vec<(Function, Code)>,
}

impl Program {
    pub fn new() -> Program {
        let mut instrs = Vec::with_capacity(64);
        instrs.push(Instr::Project(Side::Left, Code::ENDLESS));
        Program {
            instrs,
            names: Vec::new(),
            has_guards: true,
            is_hastened: false,
            functions: FxHashMap::default(),
            waiting: Vec::new(),
        }
    }

    /// An instruction gets an address only if its parent does not absorb it.
    fn place(&mut self, instr: Instr) -> Code {
        self.instrs.push(instr);
        Code(self.instrs.len() as u32 - 1)
    }

    fn operand(&mut self, instr: Instr) -> Operand {
        match instr {
            Instr::Var(index) => Operand::variable(index),
            _ => Operand(self.place(instr).0 as i32),
        }
    }

    /// Compiles `expr` as a function of its `context` free variables.
    pub fn compile(&mut self, expr: &Expr, context: Level) -> Code {
        self.is_hastened |= expr.has(Op::is_constant);
        let body = self.instruction(expr);
        let function =
            (0..context.0).fold(body, |body, _| Instr::Lam(self.place(body), HintId::ANONYMOUS));
        while let Some((function, address)) = self.waiting.pop() {
            self.instrs[address.0 as usize] = self.instruction(crate::typing::code(function));
            if self.has_guards {
                self.insert_guard(function, address);
            }
        }
        self.place(function)
    }

    /// Makes `function` look at its guard when it has all its arguments.
    fn insert_guard(&mut self, function: Function, mut address: Code) {
        let (arity, guard) = (function.arity(), function.guard());
        for parameter in 1..=arity {
            let Instr::Lam(body, name) = *address.read(&self.instrs) else {
                unreachable!("it has this parameter")
            };
            if parameter == arity {
                let guarded =
                    self.place(Instr::Guard(Index((arity - 1 - guard) as u32), body, function));
                self.instrs[address.0 as usize] = Instr::Lam(guarded, name);
            }
            address = body;
        }
    }

    fn address_of(&mut self, function: Function) -> Code {
        self.functions.get(&function).copied().unwrap_or_else(|| {
            let address = self.place(Instr::Unit);
            self.functions.insert(function, address);
            self.waiting.push((function, address));
            address
        })
    }

    fn project(&mut self, side: Side, pair: Instr) -> Instr {
        let field = match pair {
            Instr::Var(index) if self.is_hastened => {
                Path::EMPTY.then(side).map(|path| Instr::Field(index, path))
            }
            Instr::Field(index, path) => path.then(side).map(|path| Instr::Field(index, path)),
            _ => None,
        };
        field.unwrap_or_else(|| Instr::Project(side, self.place(pair)))
    }

    fn instruction(&mut self, expr: &Expr) -> Instr {
        expr.fold(Instr::Unit, |op, index, name, [first, second]| match (op, first) {
            (Op::Thunk | Op::Force | Op::Fold(_) | Op::Unfold(_), _) => first,
            (Op::Fix(function), _) => Instr::Jump(self.address_of(function)),
            (Op::Var | Op::NegVar, _) => Instr::Var(index),
            (Op::Abs, Instr::Hyp(body, name)) => Instr::Lam(body, name),
            (Op::Abs, _) => Instr::Abs(self.place(first)),
            (Op::App, Instr::Var(head)) => Instr::Call(head, self.operand(second)),
            (Op::App, Instr::Call(head, a)) => Instr::Call2(head, a, self.operand(second)),
            (Op::App, Instr::Jump(function)) => Instr::Invoke(function, self.operand(second)),
            (Op::App, Instr::Invoke(function, a)) => {
                Instr::Invoke2(function, a, self.operand(second))
            }
            (Op::App, Instr::Lam(body, _)) => Instr::Let(self.operand(second), body),
            (Op::App, _) => Instr::App(self.place(first), self.operand(second)),
            (Op::Unit | Op::Top, _) => Instr::Unit,
            (Op::Pair | Op::Record, _) => Instr::Pair(self.operand(first), self.operand(second)),
            (Op::Fst, _) => self.project(Side::Left, first),
            (Op::Snd, _) => self.project(Side::Right, first),
            (Op::Inl, _) => Instr::Inject(Side::Left, self.operand(first)),
            (Op::Inr, _) => Instr::Inject(Side::Right, self.operand(first)),
            (Op::Ret, _) => Instr::Ret(self.operand(first)),
            (Op::Match, _) => Instr::Match(self.place(first), self.place(second)),
            (Op::Bind, _) => Instr::Bind(self.place(first), self.place(second)),
            (Op::Hyp | Op::NegHyp, _) => {
                Instr::Hyp(self.place(first), HintId::add(&mut self.names, name))
            }
            (Op::Literal(limb) | Op::Limb(limb), _) => {
                let number = Integer::with_limb(limb, first.number(&self.instrs));
                let [low, high] = halves(number);
                let rest = if high == [0; 2] {
                    Code::ENDLESS
                } else {
                    self.place(Instr::Number(number.ty(), high, Code::ENDLESS))
                };
                Instr::Number(number.ty(), low, rest)
            }
            (Op::Primitive(primitive), _) => {
                Instr::Operate(primitive, self.place(first), self.operand(second))
            }
            (Op::Link, _) => unreachable!("a fold sees through links"),
            (Op::Branch0, _) => Instr::Branch0,
            (Op::Branch2, _) => Instr::Branch2(self.place(first), self.place(second)),
            (Op::Split0, _) => Instr::Split0(self.place(first)),
            (Op::Split2, _) => Instr::Split2(self.place(first)),
        })
    }
}

impl Code {
    #[inline(always)]
    pub fn read(self, instrs: &[Instr]) -> &Instr {
        &instrs[self.0 as usize]
    }
}

impl Instr {
    /// Its value, if it is a literal.
    #[inline(always)]
    pub fn number(self, instrs: &[Instr]) -> Option<Integer> {
        let Instr::Number(ty, low, rest) = self else { return None };
        Some(joined(
            ty,
            [low, if let Instr::Number(_, high, _) = *rest.read(instrs) { high } else { [0; 2] }],
        ))
    }
}

/// The low and the high half of `number`, as cells and instructions hold them.
#[inline(always)]
pub fn halves(number: Integer) -> [[u32; 2]; 2] {
    let bits = number.bits();
    [[bits as u32, (bits >> 32) as u32], [(bits >> 64) as u32, (bits >> 96) as u32]]
}

/// The inverse of [`halves`].
#[inline(always)]
pub fn joined(ty: IntType, [[a, b], [c, d]]: [[u32; 2]; 2]) -> Integer {
    Integer::from_bits(
        ty,
        u128::from(a) | u128::from(b) << 32 | u128::from(c) << 64 | u128::from(d) << 96,
    )
}
