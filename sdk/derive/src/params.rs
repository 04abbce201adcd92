//! `#[derive(Params)]`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{DeriveInput, Error, Expr, Field, GenericArgument, PathArguments, Type};

use crate::{doc, named_fields};

#[derive(Default)]
struct Options {
    default: Option<Expr>,
    min: Option<Expr>,
    max: Option<Expr>,
    required: bool,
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
                Some("required") => options.required = true,
                Some("skip") => options.skip = true,
                _ => return Err(option.error("expected `default`, `min`, `max`, `required` or `skip`")),
            }
            Ok(())
        })?;
    }
    if options.required && (options.default.is_some() || options.skip) {
        return Err(Error::new_spanned(field, "a required parameter has no `default`, and is not skipped"));
    }
    Ok(options)
}

/// The type of the items, if a type is written as `Vec<Item>`.
fn item_type(ty: &Type) -> Option<&Type> {
    let Type::Path(path) = ty else { return None };
    let last = path.path.segments.last().filter(|segment| segment.ident == "Vec")?;
    let PathArguments::AngleBracketed(arguments) = &last.arguments else { return None };
    if let GenericArgument::Type(item) = arguments.args.first()? { Some(item) } else { None }
}

pub(crate) fn derive(input: &DeriveInput) -> Result<TokenStream, Error> {
    let sdk = quote!(::warphost_sdk::params);
    let (mut declarations, mut rules, mut fields, mut values) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (name, field) in named_fields(input)? {
        let (ident, ty, doc) = (&field.ident, &field.ty, doc(&field.attrs));
        let Options { default, min, max, required, skip } = options(field)?;
        if skip {
            fields.push(quote!(#ident: ::core::default::Default::default()));
            continue;
        }
        let typed = |ty: &Type, literal: Option<Expr>| match literal {
            Some(literal) => quote!(Some(<#ty as #sdk::ParamType>::literal(#literal))),
            None => quote!(None),
        };
        let (default, index, limited) = (typed(ty, default), declarations.len(), item_type(ty).unwrap_or(ty));
        let (min, max) = (typed(limited, min), typed(limited, max));
        // The limits of a list are those of its items.
        let (limits, syntax) = match item_type(ty) {
            Some(item) => (quote!(None, None), quote!(Some(#sdk::Syntax::of_list::<#item>(#min, #max)))),
            None => (quote!(#min, #max), quote!(<#ty as #sdk::ParamType>::text_syntax())),
        };
        let declaration = quote!(#sdk::declare::<#ty>(#name, #doc, #default, #limits));
        declarations.push(match required {
            true => quote!(#sdk::Param { default: #sdk::Value::Unset, ..#declaration }),
            false => declaration,
        });
        rules.push(quote!(#sdk::Rule { is_required: #required, syntax: #syntax }));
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

            fn param_rules() -> Vec<#sdk::Rule> {
                vec![#(#rules),*]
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
