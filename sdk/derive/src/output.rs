//! `#[derive(Counter)]` and `#[derive(Row)]`.

use heck::ToSnakeCase;
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Attribute, Data, DeriveInput, Error, LitStr};

use crate::{doc, named_fields};

fn column(name: &str, attributes: &[Attribute]) -> TokenStream {
    let doc = doc(attributes);
    quote!(::warphost_sdk::model::column(#name, #doc))
}

pub(crate) fn counter(input: &DeriveInput) -> Result<TokenStream, Error> {
    let ident = &input.ident;
    let Data::Enum(data) = &input.data else { return Err(Error::new_spanned(ident, "expected an enum")) };
    let (mut columns, mut arms) = (Vec::new(), Vec::new());
    for (index, variant) in (0u32..).zip(&data.variants) {
        let (variant_ident, name) = (&variant.ident, variant.ident.to_string().to_snake_case());
        if !variant.fields.is_empty() || name == "time" {
            return Err(Error::new_spanned(variant, "a counter is a variant without fields, and is not called `Time`"));
        }
        columns.push(column(&name, &variant.attrs));
        arms.push(quote!(Self::#variant_ident => #index));
    }
    Ok(quote! {
        impl ::warphost_sdk::model::Counter for #ident {
            const ALL: &'static [::warphost_sdk::model::Column] = &[#(#columns),*];

            #[inline]
            fn index(self) -> u32 {
                match self { #(#arms),* }
            }
        }
    })
}

pub(crate) fn row(input: &DeriveInput) -> Result<TokenStream, Error> {
    let ident = &input.ident;
    let mut table = ident.to_string().to_snake_case();
    for attribute in input.attrs.iter().filter(|attribute| attribute.path().is_ident("row")) {
        attribute.parse_nested_meta(|option| {
            if !option.path.is_ident("table") {
                return Err(option.error("expected `table = \"name\"`"));
            }
            table = option.value()?.parse::<LitStr>()?.value();
            Ok(())
        })?;
    }
    let fields = named_fields(input)?;
    let columns = fields.iter().map(|(name, field)| column(name, &field.attrs));
    let cells = fields.iter().map(|(_, field)| &field.ident);
    let doc = doc(&input.attrs);
    let (impl_generics, type_generics, bounds) = input.generics.split_for_impl();
    Ok(quote! {
        impl #impl_generics ::warphost_sdk::model::Row for #ident #type_generics #bounds {
            const TABLE: ::warphost_sdk::model::TableInfo =
                ::warphost_sdk::model::table(#table, #doc, &[#(#columns),*]);

            fn cells(&self) -> Vec<::warphost_sdk::params::Value> {
                vec![#(::warphost_sdk::params::IntoValue::to_value(&self.#cells)),*]
            }
        }
    })
}
