//! `#[derive(Counter)]`, `#[derive(Statistic)]` and `#[derive(Row)]`.

use heck::ToSnakeCase;
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Attribute, DeriveInput, Error, LitStr};

use crate::{doc, named_fields, plain_variants};

fn column(name: &str, attributes: &[Attribute]) -> TokenStream {
    let doc = doc(attributes);
    quote!(::warphost_sdk::model::column(#name, #doc))
}

pub(crate) fn counter(input: &DeriveInput) -> Result<TokenStream, Error> {
    let ident = &input.ident;
    let (mut columns, mut arms) = (Vec::new(), Vec::new());
    for (index, (name, variant)) in (0u32..).zip(plain_variants(input)?) {
        let variant_ident = &variant.ident;
        if name == "time" {
            return Err(Error::new_spanned(variant, "a counter cannot be called `Time`"));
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

pub(crate) fn statistic(input: &DeriveInput) -> Result<TokenStream, Error> {
    let (ident, mut statistics, mut arms) = (&input.ident, Vec::new(), Vec::new());
    for (index, (name, variant)) in (0u32..).zip(plain_variants(input)?) {
        let (variant_ident, doc, mut is_level) = (&variant.ident, doc(&variant.attrs), false);
        for attribute in variant.attrs.iter().filter(|attribute| attribute.path().is_ident("statistic")) {
            attribute.parse_nested_meta(|option| {
                is_level = option.path.is_ident("level");
                if is_level { Ok(()) } else { Err(option.error("expected `level`")) }
            })?;
        }
        statistics.push(quote!(::warphost_sdk::model::statistic(#name, #doc, #is_level)));
        arms.push(quote!(Self::#variant_ident => #index));
    }
    Ok(quote! {
        impl ::warphost_sdk::model::Statistic for #ident {
            const ALL: &'static [::warphost_sdk::model::StatisticInfo] = &[#(#statistics),*];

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
