//! The `data` item for a Rust type, in the text of a module.
//!
//! That text names each other type by an alias that no Rust type has, so that two of one name cannot be confused.

use super::item::{Field, Item};
use super::mistake;
use crate::define::unique_id;
use crate::expand::check;
use crate::invocation::Invocation;
use crate::spelling::Spelling;
use nbe_runtime::for_macros::{Calculus, Host, IntType, Mode, Name, Source, Unit};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use std::collections::HashMap;
use syn::{GenericArgument, Member, PathArguments, Type, TypePath};

/// Why a round ends without an implementation.
pub enum Stop {
    Question(TokenStream),
    /// It is empty if the mistake is in another type, and has been reported there.
    Mistake(TokenStream),
}

/// What a field has become.
pub enum Meaning {
    /// The Rust type that the text stands for, with whole paths for the standard types.
    Data(TokenStream),
    Atom(String),
}

pub struct Declaration {
    /// For each field of each constructor, in order.
    pub meanings: Vec<Meaning>,
    /// The type, with the atom `p0'` for its first parameter and so on.
    pub encoded: String,
}

/// Each standard type with its module, its number of arguments and its text.
const STANDARD: [(&str, &str, usize, &str); 8] = [
    ("Option", "option", 1, "Option'"),
    ("Result", "result", 2, "Result'"),
    ("Ordering", "cmp", 0, "Ordering'"),
    ("Vec", "vec", 1, "List'"),
    ("Infallible", "convert", 0, "0"),
    ("Box", "boxed", 1, ""),
    ("Rc", "rc", 1, ""),
    ("Arc", "sync", 1, ""),
];

const ALIASES: &str = "use prelude; type Option' a = Option a; type Result' a e = Result a e; type Ordering' = Ordering; type List' a = List a; ";

/// The names that an atom cannot have, beside those of integers and of derived types.
const TAKEN: &str = "Bool Top Thunk Comp Option Result Either Ordering List bool Unit Void";

fn unraw(name: &Ident) -> String {
    name.to_string().trim_start_matches("r#").to_owned()
}

fn parameter(number: usize) -> String {
    format!("a{}", if number == 0 { String::new() } else { number.to_string() })
}

fn not_data(ty: &Type, what: &str) -> Stop {
    Stop::Mistake(mistake(
        &format!(
            "{what} is not `Data`\nhelp: mark the field `#[nbe(opaque)]`; a model can then pass it on and compare it, but not look inside"
        ),
        ty,
    ))
}

struct Translator<'a> {
    item: &'a Item<'a>,
    invocation: &'a mut Invocation,
    /// The ids of the modules of the derived types so far, by their paths.
    used: HashMap<String, Name>,
    listed: Vec<Name>,
    has_prelude: bool,
}

impl Translator<'_> {
    /// The id of the module of the derived type at `path`.
    fn module(&mut self, path: TokenStream, span: Span) -> Result<Name, Stop> {
        if let Some(id) = self.used.get(&path.to_string()) {
            return Ok(id.clone());
        }
        // If the type has no macro, rustc's error shows this name, and that is our only way to give advice.
        let number =
            &unique_id(&self.item.input.ident, &path.to_string())["__nbe_module_".len()..][..6];
        let alias = Ident::new(
            &format!("derive_nbe_Data_for_this_type_or_mark_the_field_opaque_{number}"),
            span,
        );
        let id = self.invocation.module(&quote!(#alias)).map_err(|question| {
            match question.is_empty() {
                true => Stop::Mistake(question),
                false => Stop::Question(quote!(use #path as #alias; #question)),
            }
        })?;
        self.used.insert(path.to_string(), id.clone());
        self.listed.push(id.clone());
        Ok(id)
    }

    /// The text of a derived type, whose module begins by saying which `arguments` the data type has.
    fn applied(
        &mut self,
        ty: &Type,
        (name, kept): (String, Vec<bool>),
        arguments: &[&GenericArgument],
    ) -> Result<(String, Vec<TokenStream>), Stop> {
        let (mut text, mut rust, mut kept) = (name, Vec::new(), kept.into_iter());
        for argument in arguments {
            let is_kept =
                !matches!(argument, GenericArgument::Lifetime(_)) && kept.next() == Some(true);
            rust.push(match argument {
                GenericArgument::Type(ty) if is_kept => self.ty(ty).map(|(argument, rust)| {
                    text += &format!(" ({argument})");
                    rust
                })?,
                other => other.to_token_stream(),
            });
        }
        if kept.any(|is_kept| is_kept) {
            return Err(Stop::Mistake(mistake(
                "`derive(Data)` cannot see the default of a type's parameter\nhelp: write out every argument of this type",
                ty,
            )));
        }
        Ok((text, rust))
    }

    fn path(
        &mut self,
        ty: &Type,
        TypePath { qself, path, .. }: &TypePath,
    ) -> Result<(String, TokenStream), Stop> {
        let (nbe, segments, parameters) =
            (self.invocation.nbe.clone(), Vec::from_iter(&path.segments), self.item.parameters());
        let (first, last) = (&segments[0].ident, segments[segments.len() - 1]);
        let (name, is_alone) = (unraw(&last.ident), segments.len() == 1);
        let arguments = if let PathArguments::AngleBracketed(list) = &last.arguments {
            Vec::from_iter(&list.args)
        } else {
            Vec::new()
        };
        let is_standard = ["std", "core", "alloc"].iter().any(|root| first == root) && !is_alone;
        let is_in =
            |module: &str| is_alone || is_standard || segments.len() == 2 && first == module;
        let place = parameters.iter().flatten().position(|&parameter| parameter == first);
        let own =
            (unraw(&self.item.input.ident), Vec::from_iter(parameters.iter().map(Option::is_some)));
        let (colons, words) = (&path.leading_colon, segments.iter().map(|segment| &segment.ident));
        let (bare, word) = (quote!(#colons #(#words)::*), &last.ident);
        let (head, path) = match (&*name, STANDARD.iter().find(|(own, module, count, _)| *own == name && is_in(module) && arguments.len() == *count)) {
            _ if qself.is_some() || !is_alone && (place.is_some() || first == "Self") => return Err(not_data(ty, "an associated type")),
            _ if let Some(place) = place => return Ok((parameter(place), ty.to_token_stream())),
            ("Self", _) => return Ok((parameters.iter().flatten().zip(0..).fold(own.0, |text, (_, place)| format!("{text} {}", parameter(place))), ty.to_token_stream())),
            _ if name == own.0 && (is_alone || segments.len() == 2 && first == "self") => (own, bare),
            ("PhantomData", _) if is_in("marker") => (("1".into(), Vec::new()), quote!(#nbe::__private::PhantomData)),
            _ if is_in("primitive") && (name == "bool" || IntType::named(&name).is_some()) => return Ok((name.replace("bool", "Bool"), quote!(#nbe::__private::primitive::#word))),
            (_, Some((.., count, text))) => {
                self.has_prelude |= text.ends_with('\'');
                (((*text).into(), vec![true; *count]), quote!(#nbe::__private::#word))
            }
            _ if is_standard || is_alone && "String str char f32 f64 Result HashMap HashSet BTreeMap BTreeSet VecDeque PathBuf".split(' ').any(|known| known == name) => return Err(not_data(ty, &format!("`{name}`"))),
            _ => {
                let id = self.module(bare.clone(), last.ident.span())?;
                let unit = self.invocation.library.units().find(|unit| unit.id == id).filter(|unit| unit.text.starts_with("/*"));
                let marks = unit.ok_or_else(|| not_data(ty, "this"))?.text[2..].chars().take_while(|&mark| mark != '*');
                ((format!("T{id}"), marks.map(|mark| mark == '1').collect()), bare)
            }
        };
        let (text, arguments) = self.applied(ty, head, &arguments)?;
        Ok((text, if arguments.is_empty() { path } else { quote!(#path<#(#arguments),*>) }))
    }

    /// The text of `ty`, and the Rust type that it means. `syn` has already recursed as deeply.
    fn ty(&mut self, ty: &Type) -> Result<(String, TokenStream), Stop> {
        match ty {
            Type::Paren(inner) => self.ty(&inner.elem),
            Type::Group(inner) => self.ty(&inner.elem),
            Type::Path(path) => self.path(ty, path),
            Type::Tuple(tuple) if tuple.elems.len() <= 12 => {
                let (texts, types): (Vec<_>, Vec<_>) =
                    tuple.elems.iter().map(|part| self.ty(part)).collect::<Result<_, _>>()?;
                Ok((
                    if texts.is_empty() {
                        "1".into()
                    } else {
                        format!("({})", texts.join(") * ("))
                    },
                    quote!((#(#types,)*)),
                ))
            }
            Type::Tuple(_) => Err(not_data(ty, "a tuple of over 12 fields")),
            Type::Reference(_) => Err(not_data(ty, "a reference")),
            Type::Array(_) | Type::Slice(_) => {
                Err(not_data(ty, "an array or a slice, unlike a `Vec` or a tuple,"))
            }
            _ => Err(not_data(ty, "this type")),
        }
    }

    /// An opaque `std::vec::Vec<String>` is the atom `Vec_String`.
    fn atom(&self, field: &Field<'_>) -> String {
        let (mut words, mut todo) = (Vec::new(), Vec::from_iter(field.ty.to_token_stream()));
        let mut is_module = false;
        while let Some(tree) = todo.pop() {
            match &tree {
                TokenTree::Group(group) => todo.extend(group.stream()),
                TokenTree::Ident(word) if !is_module && word != "static" => {
                    words.insert(0, unraw(word))
                }
                TokenTree::Literal(length) => {
                    words.insert(0, length.to_string().replace(|c: char| !c.is_alphanumeric(), ""))
                }
                _ => {}
            }
            is_module = crate::invocation::is_punct(&tree, ':');
        }
        let name = words.join("_");
        let is_declared = self.invocation.library.units().any(|unit| *unit.shown == name)
            || unraw(&self.item.input.ident) == name;
        let is_free = name.starts_with(char::is_uppercase)
            && !is_declared
            && !TAKEN.split(' ').any(|taken| taken == name)
            || matches!(&*name, "f32" | "f64" | "char" | "str");
        if is_free { name } else { format!("Opaque_{name}") }
    }
}

impl Declaration {
    /// Also adds the module, under `id`, to the library of `invocation`.
    pub fn new(
        item: &Item<'_>,
        id: &str,
        invocation: &mut Invocation,
    ) -> Result<Declaration, Stop> {
        let mut translator = Translator {
            item,
            invocation,
            used: HashMap::new(),
            listed: Vec::new(),
            has_prelude: false,
        };
        let types: Vec<_> = item
            .fields()
            .map(|field| field.opaque.is_none().then(|| translator.ty(field.ty)).transpose())
            .collect::<Result<_, _>>()?;
        let meaning = |(field, ty): (&Field<'_>, Option<(String, _)>)| {
            ty.map_or_else(
                || (translator.atom(field), Meaning::Atom(translator.atom(field))),
                |(text, rust)| (text, Meaning::Data(rust)),
            )
        };
        let (texts, meanings): (Vec<_>, Vec<_>) = item.fields().zip(types).map(meaning).unzip();
        let Translator { listed, has_prelude, .. } = translator;

        let (name, kept) = (unraw(&item.input.ident), item.parameters());
        let spaced = |word: fn(usize) -> String| {
            String::from_iter(
                (0..kept.iter().flatten().count()).map(|number| format!(" {}", word(number))),
            )
        };
        let (marks, parameters) = (
            String::from_iter(kept.iter().map(|kept| if kept.is_some() { '1' } else { '0' })),
            spaced(parameter),
        );
        let mut text = format!(
            "/*{marks}*/ {}{}",
            if has_prelude { ALIASES } else { "" },
            "use other; ".repeat(listed.len())
        );
        // Where the text of each part of the item begins.
        let (mut places, mut texts) =
            (vec![(0, item.input.ident.to_token_stream())], texts.into_iter());
        text += &if item.constructors.is_empty() {
            format!("type {name}{parameters} = 0")
        } else {
            format!("data {name}{parameters} =")
        };
        for constructor in &item.constructors {
            places.push((text.len(), constructor.name.to_token_stream()));
            text += &format!(" | {}", unraw(constructor.name));
            for ((number, field), ty) in constructor.fields.iter().enumerate().zip(&mut texts) {
                places.push((text.len(), field.ty.to_token_stream()));
                text += &match &field.member {
                    // `fun` is another spelling of `λ`.
                    Member::Named(label) => format!(
                        "{} {}{}: {ty}",
                        if number == 0 { " {" } else { "," },
                        unraw(label),
                        if label == "fun" { "_" } else { "" }
                    ),
                    Member::Unnamed(_) => format!(" ({ty})"),
                };
            }
            text += if constructor
                .fields
                .first()
                .is_some_and(|field| matches!(field.member, Member::Named(_)))
            {
                " }"
            } else {
                ""
            };
        }
        text += &format!("; type T{id}{parameters} = {name}{parameters};");

        let whole =
            Source::plain(&format!("{text} {name}{}", spaced(|number| format!("p{number}'"))));
        let (analysis, uses) = check(
            invocation,
            &Spelling::of_file(whole, Span::call_site()),
            Calculus::Stlc,
            Host::Exported,
            Mode::Type,
            &listed,
        );
        if let Some(error) = analysis.errors.first() {
            let (_, place) = places
                .iter()
                .rfind(|(start, _)| *start <= error.span.start)
                .expect("the first place is at the start");
            return Err(Stop::Mistake(mistake(
                &error.footers.iter().fold(error.message.clone(), |message, (label, text)| {
                    format!("{message}\n{label}: {text}")
                }),
                place,
            )));
        }
        invocation.library.add(Unit { id: id.into(), shown: name.into(), text, uses });
        Ok(Declaration {
            meanings,
            encoded: analysis.types.encode(&[analysis.items[0].1[0].ty], &[], false),
        })
    }
}
