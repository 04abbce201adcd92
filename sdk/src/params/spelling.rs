//! Values as the user types them, alone and in lists.

/// A value that can be written as text and read back, and so can be an item of a list parameter.
pub trait Spelled: Sized + 'static {
    /// What the text has to be, such as `a number`.
    fn describe() -> String;

    /// The value in a text, or what is wrong with the text.
    fn parse(text: &str) -> Result<Self, String>;

    /// The text that [`Self::parse`] reads this value from.
    fn spell(&self) -> String;
}

macro_rules! spelled {
    ($($type:ty),* => $description:literal, $parse:expr) => {$(
        impl Spelled for $type {
            fn describe() -> String {
                $description.into()
            }

            fn parse(text: &str) -> Result<Self, String> {
                $parse(text).ok_or_else(|| format!("expected {}, not {text}", $description))
            }

            fn spell(&self) -> String {
                self.to_string()
            }
        }
    )*};
}

spelled!(u8, u16, u32, u64, usize => "a whole number with no sign", whole);
spelled!(i8, i16, i32, i64 => "a whole number", whole);
spelled!(f64 => "a finite number", finite);
spelled!(bool => "true or false", |text: &str| text.to_lowercase().parse().ok());
spelled!(String => "a text", |text: &str| Some(text.to_owned()));

/// A whole number, also written as `1_000`, `1e3` or `1000.0`.
fn whole<T: TryFrom<i128>>(text: &str) -> Option<T> {
    let is_whole = |real: &f64| real.fract() == 0.0 && real.abs() <= (1u64 << f64::MANTISSA_DIGITS) as f64;
    let text = text.replace('_', "");
    text.parse().ok().or_else(|| finite(&text).filter(is_whole).map(|real| real as i128))?.try_into().ok()
}

fn finite(text: &str) -> Option<f64> {
    // Adding zero turns -0 into 0.
    text.parse().ok().filter(|real: &f64| real.is_finite()).map(|real| real + 0.0)
}

/// The trimmed parts of a text between its commas, other than the commas inside brackets or double quotes. A comma at
/// the end starts no part.
#[doc(hidden)]
pub fn split_list(text: &str) -> Result<Vec<&str>, String> {
    let (mut parts, mut start, mut depth, mut is_quoted) = (Vec::new(), 0, 0usize, false);
    for (at, character) in text.char_indices() {
        match character {
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '(' | '[' => depth += 1,
            ')' | ']' => depth = depth.checked_sub(1).ok_or(format!("a {character} closes no bracket"))?,
            ',' if depth == 0 => parts.push(text[std::mem::replace(&mut start, at + 1)..at].trim()),
            _ => {}
        }
    }
    if is_quoted || depth > 0 {
        return Err(format!("a {} is never closed", if is_quoted { "quote" } else { "bracket" }));
    }
    parts.extend(Some(text[start..].trim()).filter(|last| !last.is_empty()));
    Ok(parts)
}

/// The items of a list such as `1, 2` or `[1, 2]`.
pub(crate) fn parse_list<T: Spelled>(text: &str) -> Result<Vec<T>, String> {
    let text = text.trim();
    let item = |part: &str| match part.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(quoted) => T::parse(&quoted.replace("\"\"", "\"")),
        None if part.is_empty() => Err("an item is missing between two commas".into()),
        None => T::parse(part),
    };
    let inner = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(text);
    split_list(inner)?.into_iter().map(item).collect()
}

/// A list as `[1, 2]`. An item that would not be read back as one is put in quotes.
pub(crate) fn spell_list<T: Spelled>(items: &[T]) -> String {
    let spell = |item: &T| match item.spell() {
        text if !text.contains('"') && split_list(&text).is_ok_and(|parts| parts == [text.as_str()]) => text,
        text => format!("\"{}\"", text.replace('"', "\"\"")),
    };
    format!("[{}]", items.iter().map(spell).collect::<Vec<_>>().join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_texts_are_read_back_from_a_list() {
        let items = ["a", "b,c", "", " d", "say \"e\"", "f(1, 2)", "(", "[g]"].map(String::from);
        for count in 0..=items.len() {
            assert_eq!(parse_list::<String>(&spell_list(&items[..count])).unwrap(), items[..count]);
        }
    }

    #[test]
    fn a_list_may_be_typed_in_several_ways() {
        for text in ["1,2000", " [1, 2e3] ", "1.0, 2_000,"] {
            assert_eq!(parse_list::<u32>(text).unwrap(), [1, 2000]);
        }
        for (text, problem) in [("1,,2", "missing"), ("[1", "never closed"), ("1)", "closes no"), ("-1", "not -1")] {
            assert!(parse_list::<u32>(text).unwrap_err().contains(problem), "{text}");
        }
    }
}
