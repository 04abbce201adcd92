//! `#[derive(Reversible)]`.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Data, DeriveInput, Error, Index, parse_quote};

pub(crate) fn derive(input: &DeriveInput) -> Result<TokenStream, Error> {
    let (ident, visibility) = (&input.ident, &input.vis);
    let Data::Struct(data) = &input.data else {
        return Err(Error::new_spanned(ident, "expected a struct; an enum derives `Clone` instead"));
    };
    let reversible = quote!(::warphost_sdk::model::Reversible);
    let members: Vec<_> = data.fields.members().collect();
    let places: Vec<_> = (0..members.len()).map(Index::from).collect();
    let types: Vec<_> = data.fields.iter().map(|field| &field.ty).collect();

    let mut generics = input.generics.clone();
    if !generics.params.is_empty() {
        let bounds = &mut generics.make_where_clause().predicates;
        for parameter in input.generics.type_params().map(|parameter| &parameter.ident) {
            bounds.push(parse_quote!(#parameter: 'static));
        }
        for ty in &types {
            bounds.push(parse_quote!(#ty: #reversible));
        }
    }
    let (impl_generics, type_generics, bounds) = generics.split_for_impl();
    // The saved fields get a struct of their own, since a tuple would expose the types of private fields in a public
    // impl.
    let record = format_ident!("__Saved{}", ident);
    Ok(quote! {
        #[allow(private_bounds)]
        const _: () = {
            #[doc(hidden)]
            #visibility struct #record #impl_generics (#(<#types as #reversible>::Saved),*) #bounds;

            #[automatically_derived]
            #[allow(unused_variables, unused_mut)]
            impl #impl_generics #reversible for #ident #type_generics #bounds {
                type Saved = #record #type_generics;

                const LOGS: bool = false #(|| <#types as #reversible>::LOGS)*;

                #[inline]
                fn save(&mut self) -> Self::Saved {
                    #record(#(<#types as #reversible>::save(&mut self.#members)),*)
                }

                #[inline]
                fn seal(&mut self, saved: &mut Self::Saved) {
                    let mut sealer = ::warphost_sdk::model::FieldSealer::default();
                    #(sealer.seal::<#types>(&mut self.#members, &mut saved.#places);)*
                    sealer.finish();
                }

                fn restore(&mut self, saved: Self::Saved) {
                    #(<#types as #reversible>::restore(&mut self.#members, saved.#places);)*
                }

                fn duplicate(&self) -> Self {
                    Self { #(#members: <#types as #reversible>::duplicate(&self.#members)),* }
                }
            }
        };
    })
}
