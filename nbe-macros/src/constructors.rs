//! A core term as nested calls of the public constructors, so that rustc checks it again.

use crate::types::{TypeWriter, ident};
use nbe_runtime::for_macros::{
    Calculus, Diagnostic, Elaborated, Flat, Note, Op, Pos, Primitive, Span, Unary, encode_expr,
    encode_wrapper,
};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// Beyond these, rustc takes minutes or runs out of stack.
const MAX_NODES: usize = 10_000;
const MAX_DEPTH: usize = 2_500;
const MAX_BINDERS: usize = 400;
/// The sum of all de Bruijn indices.
const MAX_REACH: usize = 40_000;
/// Formers in all annotations.
const MAX_TYPE_TEXT: usize = 100_000;

/// The variable that holds the value of a splice.
pub fn splice_variable(number: usize) -> Ident {
    ident(&format!("__nbe_splice_{number}"))
}

/// `definitions` has the names of the earlier entries of `define!`.
pub fn constructors(
    writer: &TypeWriter<'_>,
    term: &Elaborated,
    definitions: &[Ident],
    span: Span,
) -> Result<TokenStream, Diagnostic> {
    let flat = term.expr.flatten();
    check_size(writer, term, &flat, span)?;
    let calls =
        Calls { writer, flat: &flat, notes: &term.notes, definitions, module: writer.module() };
    let mut built: Vec<TokenStream> = Vec::new();
    for pos in flat.positions().rev() {
        let children = [0, 1].map(|n| if n < flat.op(pos).arity() { built.pop() } else { None });
        built.push(calls.node(pos, children.map(Option::unwrap_or_default)));
    }
    let names = term.context.iter().map(|(name, _)| &**name).collect::<Vec<_>>().join(" ");
    let sort = writer.sort(term.polarity);
    Ok(if term.context.is_empty() {
        quote!(#(#built)*)
    } else {
        quote!(#sort::named(#(#built)*, #names))
    })
}

fn check_size(
    writer: &TypeWriter<'_>,
    term: &Elaborated,
    flat: &Flat,
    span: Span,
) -> Result<(), Diagnostic> {
    let (mut depth, mut binders, mut reach, mut type_text) = (0, 0, 0, 0);
    let mut todo = vec![(Pos::ROOT, 1, term.context.len())];
    while let Some((pos, calls, scope)) = todo.pop() {
        (depth, binders) = (depth.max(calls), binders.max(scope));
        reach += flat.index(pos).get() as usize;
        type_text += match &term.notes[pos.at()] {
            Note::Type(ty) | Note::Closed(_, ty, _) => writer.types.size(*ty),
            Note::Call(_, types, _) => types.iter().map(|&ty| writer.types.size(ty)).sum(),
            _ => 0,
        };
        todo.extend(
            flat.children(pos)
                .map(|child| (child, calls + 1, scope + usize::from(flat.op(pos).binds()))),
        );
    }
    let measures = [
        (term.expr.size(), MAX_NODES, "nodes"),
        (binders, MAX_BINDERS, "nested binders"),
        (depth, MAX_DEPTH, "levels"),
        (reach, MAX_REACH, "binders between all of its variables and their own"),
        (type_text, MAX_TYPE_TEXT, "formers in the types of its binders and injections"),
    ];
    match measures.into_iter().find(|(measure, limit, _)| measure > limit) {
        Some((_, limit, unit)) => Err(Diagnostic::too_much_for_rustc(span, "term", limit, unit)),
        None => Ok(()),
    }
}

struct Calls<'a> {
    writer: &'a TypeWriter<'a>,
    flat: &'a Flat,
    notes: &'a [Note],
    definitions: &'a [Ident],
    module: TokenStream,
}

impl Calls<'_> {
    fn annotation(&self, pos: Pos) -> TokenStream {
        match self.notes[pos.at()] {
            Note::Type(ty) => self.writer.ty(ty),
            _ => quote!(_),
        }
    }

    fn node(&self, pos: Pos, children: [TokenStream; 2]) -> TokenStream {
        let module = &self.module;
        let closed = |polarity| {
            ident(if self.writer.is_value(polarity) { "closed_value" } else { "closed" })
        };
        match &self.notes[pos.at()] {
            Note::Splice(splice, polarity) => {
                let (closed, variable) = (closed(*polarity), splice_variable(splice.at()));
                quote!(#module::#closed(&#variable))
            }
            Note::Call(definition, types, polarity) => {
                let (closed, name) = (closed(*polarity), &self.definitions[*definition]);
                let types = types.iter().map(|&ty| self.writer.ty(ty));
                quote!(#module::#closed(&#name::<#(#types),*>()))
            }
            Note::Closed(term, ty, polarity) => {
                let (nbe, sort, ty, term) = (
                    self.writer.nbe,
                    self.writer.sort(*polarity),
                    self.writer.ty(*ty),
                    encode_expr(term),
                );
                quote!(#nbe::__private::imported::<#ty, #sort<_, _>>(#term))
            }
            Note::None | Note::Type(_) => self.rule(pos, children),
        }
    }

    fn variable(&self, pos: Pos) -> TokenStream {
        let (nbe, module, index) = (self.writer.nbe, &self.module, self.flat.index(pos).get());
        let digit = ident(["zero", "one", "two", "three"][index as usize % 4]);
        let variable = (0..index / 4).fold(
            quote!(#nbe::__private::#digit()),
            |inner, _| quote!(#nbe::__private::suc4(#inner)),
        );
        let rule = ident(match (self.writer.calculus, self.flat.op(pos)) {
            (_, Op::NegVar) => "var_neg",
            (Calculus::Polarized, _) => "var_pos",
            _ => "var",
        });
        quote!(#module::#rule(#variable))
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn rule(&self, pos: Pos, [first, second]: [TokenStream; 2]) -> TokenStream {
        let (module, ty) = (&self.module, self.annotation(pos));
        let rule = ident(match self.flat.op(pos) {
            Op::Abs => return quote!(#module::lam::<#ty, _, _>(#first)),
            Op::Inl => return quote!(#module::inl::<_, #ty, _>(#first)),
            Op::Inr => return quote!(#module::inr::<#ty, _, _>(#first)),
            Op::Unit => return quote!(#module::unit()),
            Op::Top => return quote!(#module::top()),
            Op::Match if self.flat.op(self.flat.second(pos)) == Op::Branch2 => "case",
            Op::Match if self.flat.op(self.flat.second(pos)) == Op::Split2 => "split",
            Op::Match => {
                let ty = self.annotation(self.flat.second(pos));
                return quote!(#module::abort::<#ty, _>(#first));
            }
            Op::App => "app",
            Op::Pair => "pair",
            Op::Record => "record",
            Op::Fst => "fst",
            Op::Snd => "snd",
            Op::Thunk => "thunk",
            Op::Force => "force",
            Op::Ret => "ret",
            Op::Bind => "bind",
            Op::Literal(_) => {
                let number = self.flat.number(pos).expect("it is a literal");
                let (ty, sign) = (
                    self.writer.atom(number.ty().name()),
                    if number.ty().is_signed() { 'i' } else { 'u' },
                );
                let value: TokenStream = format!("{number}{sign}{}", number.ty().bits())
                    .parse()
                    .expect("it is a literal");
                return quote!(#module::ops::literal::<#ty, _>(#value));
            }
            Op::Limb(_) => return TokenStream::new(),
            op @ (Op::Fold(_) | Op::Unfold(_)) => {
                let (nbe, outer) = (self.writer.nbe, encode_wrapper(op));
                return quote!(#nbe::__private::retyped::<#ty, _, _>(#outer, #first));
            }
            Op::Fix(_) => unreachable!("a recursive function is a closed term"),
            Op::Primitive(Primitive::Unary(Unary::Cast(target))) => {
                let target = self.writer.atom(target.name());
                return quote!(#module::ops::cast::<_, #target, _>(#first));
            }
            Op::Primitive(primitive) => {
                let rule = ident(primitive.name());
                return quote!(#module::ops::#rule(#first, #second));
            }
            Op::Var | Op::NegVar => return self.variable(pos),
            Op::Hyp
            | Op::NegHyp
            | Op::Branch0
            | Op::Branch2
            | Op::Split0
            | Op::Split2
            | Op::Link => {
                return match self.writer.calculus {
                    Calculus::Polarized => self.add(pos, [first, second]),
                    Calculus::Stlc | Calculus::Cbpv => self.scope(pos, [first, second]),
                };
            }
        });
        quote!(#module::#rule(#first, #second))
    }

    /// In STLC and CBPV a pattern has no constructor: it only names the variables of its bodies.
    fn scope(&self, pos: Pos, [first, second]: [TokenStream; 2]) -> TokenStream {
        let module = &self.module;
        match (
            self.flat.op(pos),
            self.flat.hint(pos).filter(|_| self.flat.op(pos).binds()).map(|hint| hint.to_word()),
        ) {
            (Op::Branch2, _) => quote!(#first, #second),
            (_, Some(name)) if self.flat.op(pos.first()) == Op::Hyp => {
                let names = format!("{name} _");
                quote!(#module::Term::named(#first, #names))
            }
            (_, Some(name)) => quote!(#module::Term::named(#first, #name)),
            _ => first,
        }
    }

    fn add(&self, pos: Pos, mut children: [TokenStream; 2]) -> TokenStream {
        let module = &self.module;
        for (tokens, child) in children.iter_mut().zip(self.flat.children(pos)) {
            if !self.flat.op(child).is_pattern() {
                *tokens = quote!(#module::body(#tokens));
            }
            if let Some(name) =
                self.flat.hint(pos).filter(|_| self.flat.op(pos).binds()).map(|hint| hint.to_word())
            {
                *tokens = quote!(#module::Add::named(#tokens, #name));
            }
        }
        let ([first, second], ty) = (children, self.annotation(pos));
        let rule = ident(match self.flat.op(pos) {
            Op::Branch0 => return quote!(#module::branch0::<_, #ty, _>()),
            Op::Hyp => "hyp_pos",
            Op::NegHyp => "hyp_neg",
            Op::Branch2 => "branch2",
            Op::Split0 => "split0",
            _ => "split2",
        });
        quote!(#module::#rule(#first, #second))
    }
}
