//! The derive macros of `warphost-sdk`, which documents them with their traits.

#![forbid(unsafe_code)]

mod choice;
mod output;
mod params;
mod reversible;

use heck::ToSnakeCase;
use proc_macro::TokenStream;
use syn::{Attribute, Data, DeriveInput, Error, Expr, Field, Lit, Meta, Variant, parse_macro_input};

/// Declares a struct's fields as parameters.
#[proc_macro_derive(Params, attributes(param))]
pub fn derive_params(input: TokenStream) -> TokenStream {
    params::derive(&parse_macro_input!(input)).unwrap_or_else(Error::into_compile_error).into()
}

/// Declares an enum's variants as counters.
#[proc_macro_derive(Counter)]
pub fn derive_counter(input: TokenStream) -> TokenStream {
    output::counter(&parse_macro_input!(input)).unwrap_or_else(Error::into_compile_error).into()
}

/// Declares an enum's variants as statistics.
#[proc_macro_derive(Statistic, attributes(statistic))]
pub fn derive_statistic(input: TokenStream) -> TokenStream {
    output::statistic(&parse_macro_input!(input)).unwrap_or_else(Error::into_compile_error).into()
}

/// Lets an enum be a parameter, or a cell of a table.
#[proc_macro_derive(Choice)]
pub fn derive_choice(input: TokenStream) -> TokenStream {
    choice::derive(&parse_macro_input!(input)).unwrap_or_else(Error::into_compile_error).into()
}

/// Declares a struct as the row of a table.
#[proc_macro_derive(Row, attributes(row))]
pub fn derive_row(input: TokenStream) -> TokenStream {
    output::row(&parse_macro_input!(input)).unwrap_or_else(Error::into_compile_error).into()
}

/// Saves and restores a struct field by field. Derive this in place of `Clone`.
#[proc_macro_derive(Reversible)]
pub fn derive_reversible(input: TokenStream) -> TokenStream {
    reversible::derive(&parse_macro_input!(input)).unwrap_or_else(Error::into_compile_error).into()
}

/// An item's doc comment, on one line.
fn doc(attributes: &[Attribute]) -> String {
    let lines = attributes.iter().filter_map(|attribute| match &attribute.meta {
        Meta::NameValue(pair) if pair.path.is_ident("doc") => match &pair.value {
            Expr::Lit(syn::ExprLit { lit: Lit::Str(line), .. }) => Some(line.value()),
            _ => None,
        },
        _ => None,
    });
    lines.collect::<Vec<_>>().join(" ").split_whitespace().collect::<Vec<_>>().join(" ")
}

/// A struct's fields, each with the name that users see.
fn named_fields(input: &DeriveInput) -> Result<Vec<(String, &Field)>, Error> {
    let refusal = || Error::new_spanned(&input.ident, "expected a struct with named fields");
    let Data::Struct(data) = &input.data else { return Err(refusal()) };
    let name = |field: &Field| field.ident.as_ref().map(|name| syn::ext::IdentExt::unraw(name).to_string());
    data.fields.iter().map(|field| Ok((name(field).ok_or_else(refusal)?, field))).collect()
}

/// An enum's variants, each with the name that users see. None of them may have fields.
fn plain_variants(input: &DeriveInput) -> Result<Vec<(String, &Variant)>, Error> {
    let Data::Enum(data) = &input.data else { return Err(Error::new_spanned(&input.ident, "expected an enum")) };
    match data.variants.iter().find(|variant| !variant.fields.is_empty()) {
        Some(variant) => Err(Error::new_spanned(variant, "expected a variant without fields")),
        None => Ok(data.variants.iter().map(|variant| (variant.ident.to_string().to_snake_case(), variant)).collect()),
    }
}
