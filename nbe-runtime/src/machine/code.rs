//! Core terms as instructions. `thunk` and `force` mean nothing to the machine, and vanish here.

use crate::syntax::{Expr, Index, Level, Name, NameId, Op, Side};

/// The address of an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Code(u32);

/// Every program starts with these.
impl Code {
    const V0: Code = Code(0);
    const V1: Code = Code(1);
    /// `v₁ v₀`
    pub const APPLY: Code = Code(2);
    /// `fst v₀`
    pub const FST: Code = Code(3);
    /// `snd v₀`
    pub const SND: Code = Code(4);
}

/// A pattern tree runs as a function of the values that it still has to match.
#[derive(Clone, Copy, Debug)]
pub enum Instr {
    Var(Index),
    /// `Abs` of a plain variable.
    Lam(Code, NameId),
    /// `Abs` of any other pattern tree.
    Abs(Code),
    App(Code, Code),
    Unit,
    Pair(Code, Code),
    Project(Side, Code),
    Inject(Side, Code),
    Ret(Code),
    Match(Code, Code),
    Bind(Code, Code),
    Hyp(Code, NameId),
    Branch0,
    Branch2(Code, Code),
    Split0(Code),
    Split2(Code),
}

pub struct Program {
    pub instrs: Vec<Instr>,
    pub names: Vec<Name>,
}

impl Program {
    pub fn new() -> Program {
        let instrs = vec![
            Instr::Var(Index(0)),
            Instr::Var(Index(1)),
            Instr::App(Code::V1, Code::V0),
            Instr::Project(Side::Left, Code::V0),
            Instr::Project(Side::Right, Code::V0),
        ];
        Program { instrs, names: Vec::new() }
    }

    fn add(&mut self, instr: Instr) -> Code {
        self.instrs.push(instr);
        Code(self.instrs.len() as u32 - 1)
    }

    /// Compiles `expr` as a function of its `context` free variables.
    pub fn compile(&mut self, expr: &Expr, context: Level) -> Code {
        let body = expr.fold(Code(0), |op, index, name, [first, second]| {
            let instr = match op {
                Op::Thunk | Op::Force => return first,
                Op::Var | Op::NegVar => Instr::Var(index),
                Op::Abs => match self[first] {
                    Instr::Hyp(body, name) => Instr::Lam(body, name),
                    _ => Instr::Abs(first),
                },
                Op::App => Instr::App(first, second),
                Op::Unit | Op::Top => Instr::Unit,
                Op::Pair | Op::Record => Instr::Pair(first, second),
                Op::Fst => Instr::Project(Side::Left, first),
                Op::Snd => Instr::Project(Side::Right, first),
                Op::Inl => Instr::Inject(Side::Left, first),
                Op::Inr => Instr::Inject(Side::Right, first),
                Op::Ret => Instr::Ret(first),
                Op::Match => Instr::Match(first, second),
                Op::Bind => Instr::Bind(first, second),
                Op::Hyp | Op::NegHyp => Instr::Hyp(first, NameId::add(&mut self.names, name)),
                Op::Branch0 => Instr::Branch0,
                Op::Branch2 => Instr::Branch2(first, second),
                Op::Split0 => Instr::Split0(first),
                Op::Split2 => Instr::Split2(first),
            };
            self.add(instr)
        });
        (0..context.0).fold(body, |body, _| self.add(Instr::Lam(body, NameId::ANONYMOUS)))
    }
}

impl std::ops::Index<Code> for Program {
    type Output = Instr;

    #[inline(always)]
    fn index(&self, code: Code) -> &Instr {
        &self.instrs[code.0 as usize]
    }
}
