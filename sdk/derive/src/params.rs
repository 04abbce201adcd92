//! `#[derive(Params)]`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{DeriveInput, Error, Expr, Field};

use crate::{doc, named_fields};

#[derive(Default)]
struct Options {
    default: Option<Expr>,
    min: Option<Expr>,
    max: Option<Expr>,
    skip: bool,
}

fn options(field: &Field) -> Result<Options, Error> {
    let mut options = Options::default();
    for attribute in field.attrs.iter().filter(|attribute| attribute.path().is_ident("param")) {
        attribute.parse_nested_meta(|option| {
            match option.path.get_ident().map(ToString::to_string).as_deref() {
                Some("default") => options.default = Some(option.value()?.parse()?),
                Some("min") => options.min = Some(option.value()?.parse()?),
                Some("max") => options.max = Some(option.value()?.parse()?),
                Some("skip") => options.skip = true,
                _ => return Err(option.error("expected `default`, `min`, `max` or `skip`")),
            }
            Ok(())
        })?;
    }
    Ok(options)
}

pub(crate) fn derive(input: &DeriveInput) -> Result<TokenStream, Error> {
    let sdk = quote!(::warphost_sdk::params);
    let (mut declarations, mut fields, mut values) = (Vec::new(), Vec::new(), Vec::new());
    for (name, field) in named_fields(input)? {
        let (ident, ty, doc) = (&field.ident, &field.ty, doc(&field.attrs));
        let Options { default, min, max, skip } = options(field)?;
        if skip {
            fields.push(quote!(#ident: ::core::default::Default::default()));
            continue;
        }
        let typed = |literal: Option<Expr>| match literal {
            Some(literal) => quote!(Some(<#ty as #sdk::ParamType>::literal(#literal))),
            None => quote!(None),
        };
        let (default, min, max, index) = (typed(default), typed(min), typed(max), declarations.len());
        declarations.push(quote!(#sdk::declare::<#ty>(#name, #doc, #default, #min, #max)));
        fields.push(quote!(#ident: #sdk::ParamType::from_value(values.get(#index)?)?));
        values.push(quote!(#sdk::IntoValue::to_value(&self.#ident)));
    }
    let (ident, doc) = (&input.ident, doc(&input.attrs));
    let (impl_generics, type_generics, bounds) = input.generics.split_for_impl();
    Ok(quote! {
        impl #impl_generics #sdk::Params for #ident #type_generics #bounds {
            const DOC: &'static str = #doc;

            fn declare() -> Vec<#sdk::Param> {
                vec![#(#declarations),*]
            }

            #[allow(unused_variables)]
            fn from_values(values: &[#sdk::Value]) -> Option<Self> {
                Some(Self { #(#fields),* })
            }

            fn values(&self) -> Vec<#sdk::Value> {
                vec![#(#values),*]
            }
        }
    })
}
