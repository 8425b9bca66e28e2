//! An enum or a struct as a list of constructors, with the derive's attributes read.

use crate::diagnostics::error_at;
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Attribute, Data, DeriveInput, Fields, GenericParam, Member, Path, Type};

pub enum Filling {
    Default,
    Samples(Path),
}

pub struct Field<'a> {
    pub member: Member,
    pub ty: &'a Type,
    /// How a test fills it, if it is opaque.
    pub opaque: Option<Filling>,
}

pub struct Constructor<'a> {
    pub name: &'a Ident,
    /// `Self` or `Self::Variant`
    pub path: TokenStream,
    pub fields: Vec<Field<'a>>,
}

pub struct Item<'a> {
    pub input: &'a DeriveInput,
    pub constructors: Vec<Constructor<'a>>,
}

fn own(attributes: &[Attribute]) -> impl Iterator<Item = &Attribute> {
    attributes.iter().filter(|attribute| attribute.path().is_ident("nbe"))
}

/// A path, which may stand in quotes as it does for `serde`.
fn path_after(meta: &syn::meta::ParseNestedMeta<'_>) -> syn::Result<Path> {
    let value = meta.value()?;
    if value.peek(syn::LitStr) { value.parse::<syn::LitStr>()?.parse() } else { value.parse() }
}

/// What `#[nbe(crate = path)]` says.
pub fn crate_path(attributes: &[Attribute]) -> syn::Result<Option<Path>> {
    let mut path = None;
    for attribute in own(attributes) {
        attribute.parse_nested_meta(|meta| match meta.path.is_ident("crate") {
            true => path_after(&meta).map(|found| path = Some(found)),
            false => Err(meta.error(
                "a type takes only `#[nbe(crate = path)]`; `#[nbe(opaque)]` goes on a field",
            )),
        })?;
    }
    Ok(path)
}

fn filling(attributes: &[Attribute]) -> syn::Result<Option<Filling>> {
    let mut filling = None;
    for attribute in own(attributes) {
        attribute.parse_nested_meta(|meta| {
            if !meta.path.is_ident("opaque") {
                return Err(meta.error(
                    "a field takes only `#[nbe(opaque)]` or `#[nbe(opaque = path::to::samples)]`",
                ));
            }
            filling = Some(if meta.input.peek(syn::Token![=]) {
                Filling::Samples(path_after(&meta)?)
            } else {
                Filling::Default
            });
            Ok(())
        })?;
    }
    Ok(filling)
}

/// Whether `name` is among the tokens of `ty`.
pub fn mentions(ty: &Type, name: &Ident) -> bool {
    let mut todo = Vec::from_iter(ty.to_token_stream());
    while let Some(tree) = todo.pop() {
        match tree {
            TokenTree::Ident(word) if word == *name => return true,
            TokenTree::Group(group) => todo.extend(group.stream()),
            _ => {}
        }
    }
    false
}

impl<'a> Item<'a> {
    pub fn new(input: &'a DeriveInput) -> Result<Item<'a>, TokenStream> {
        let constructor = |name, path, fields: &'a Fields| {
            let field = |(field, member): (&'a syn::Field, Member)| {
                Ok(Field { member, ty: &field.ty, opaque: filling(&field.attrs)? })
            };
            Ok(Constructor {
                name,
                path,
                fields: fields
                    .iter()
                    .zip(fields.members())
                    .map(field)
                    .collect::<syn::Result<_>>()?,
            })
        };
        let variant = |variant: &'a syn::Variant| match (own(&variant.attrs).next(), &variant.ident)
        {
            (Some(attribute), _) => Err(syn::Error::new_spanned(
                attribute.path(),
                "`#[nbe(opaque)]` goes on a field, and not on its variant",
            )),
            (None, name) => constructor(name, quote!(Self::#name), &variant.fields),
        };
        let constructors = match &input.data {
            Data::Struct(data) => {
                constructor(&input.ident, quote!(Self), &data.fields).map(|only| vec![only])
            }
            Data::Enum(data) => data.variants.iter().map(variant).collect(),
            Data::Union(data) => Err(syn::Error::new_spanned(
                data.union_token.to_token_stream(),
                "a union is no data type; derive `Data` for an enum, or make the union an `#[nbe(opaque)]` field",
            )),
        };
        constructors
            .map(|constructors| Item { input, constructors })
            .map_err(|error| error_at(&error.to_string(), (error.span(), error.span())))
    }

    pub fn fields(&self) -> impl Iterator<Item = &Field<'a>> {
        self.constructors.iter().flat_map(|constructor| &constructor.fields)
    }

    /// For each parameter but the lifetimes, its name if the data type has it too. One that only opaque fields and
    /// `PhantomData` use need not be `Data`.
    pub fn parameters(&self) -> Vec<Option<&'a Ident>> {
        let is_shown = |field: &&Field<'_>| {
            field.opaque.is_none()
                && !matches!(field.ty, Type::Path(ty) if ty.path.segments.last().is_some_and(|last| last.ident == "PhantomData"))
        };
        let kept = |parameter: &'a GenericParam| match parameter {
            GenericParam::Lifetime(_) => None,
            GenericParam::Const(_) => Some(None),
            GenericParam::Type(ty) => Some(
                self.fields()
                    .filter(is_shown)
                    .any(|field| mentions(field.ty, &ty.ident))
                    .then_some(&ty.ident),
            ),
        };
        self.input.generics.params.iter().filter_map(kept).collect()
    }
}
