//! `#[derive(Choice)]`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{DeriveInput, Error};

use crate::plain_variants;

pub(crate) fn derive(input: &DeriveInput) -> Result<TokenStream, Error> {
    let (sdk, ident) = (quote!(::warphost_sdk::params), &input.ident);
    let (names, variants): (Vec<_>, Vec<_>) =
        plain_variants(input)?.into_iter().map(|(name, variant)| (name, &variant.ident)).unzip();
    let description = format!("one of {}", names.join(", "));
    Ok(quote! {
        impl #sdk::IntoValue for #ident {
            fn to_value(&self) -> #sdk::Value {
                #sdk::Value::Text(#sdk::Spelled::spell(self).into())
            }
        }

        impl #sdk::Spelled for #ident {
            fn describe() -> ::std::string::String {
                #description.into()
            }

            fn parse(text: &str) -> ::core::result::Result<Self, ::std::string::String> {
                match text.trim().to_lowercase().replace('-', "_").as_str() {
                    #(#names => Ok(Self::#variants),)*
                    _ => Err(::std::format!("expected {}, not {}", #description, text)),
                }
            }

            fn spell(&self) -> ::std::string::String {
                match self { #(Self::#variants => #names.into()),* }
            }
        }

        impl #sdk::ParamType for #ident {
            type Literal = Self;

            fn literal(literal: Self) -> Self {
                literal
            }

            fn kind(_: Option<Self>, _: Option<Self>) -> #sdk::Kind {
                #sdk::Kind::Text
            }

            fn from_value(value: &#sdk::Value) -> Option<Self> {
                #sdk::parse_value(value)
            }

            fn text_syntax() -> Option<#sdk::Syntax> {
                Some(#sdk::Syntax::of::<Self>())
            }
        }
    })
}
