//! Phrases for error messages.

/// The end of a message about an unknown name: the nearest known name if that is a near miss, or else all known names.
pub(crate) fn hint<'a>(unknown: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let plain = |name: &str| name.to_lowercase().replace('-', "_");
    let likeness = |name: &str| {
        let (unknown, name) = (plain(unknown), plain(name));
        let is_part = unknown.len() >= 4 && name.starts_with(&unknown);
        strsim::normalized_damerau_levenshtein(&unknown, &name).max(if is_part { 0.6 } else { 0.0 })
    };
    match known.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) >= 0.6 => format!("did you mean {nearest}?"),
        Some(_) => format!("there are: {}", known.join(", ")),
        None => "there are none".to_owned(),
    }
}

/// Two texts that differ, each cut down to the part around the first difference.
pub(crate) fn contrast(a: &str, b: &str) -> (String, String) {
    const BEFORE: usize = 50;
    const LONGEST: usize = 120;
    let alike = a.chars().zip(b.chars()).take_while(|(a, b)| a == b).count();
    let start = if a.len().max(b.len()) > LONGEST { alike.saturating_sub(BEFORE) } else { 0 };
    let cut = |text: &str| {
        let mut rest = text.chars().skip(start);
        let part: String = rest.by_ref().take(LONGEST).collect();
        format!("{}{part}{}", if start > 0 { "…" } else { "" }, if rest.next().is_some() { "…" } else { "" })
    };
    (cut(a), cut(b))
}

#[cfg(test)]
mod tests {
    use super::{contrast, hint};

    #[test]
    fn long_texts_are_cut_around_their_difference() {
        assert_eq!(contrast("abc", "abd"), ("abc".into(), "abd".into()));
        let (a, b) = contrast(&"é".repeat(400), &("é".repeat(200) + "x"));
        assert_eq!((a, b), (format!("…{}…", "é".repeat(120)), format!("…{}x", "é".repeat(50))));
    }

    #[test]
    fn only_a_near_miss_is_suggested() {
        let known = ["agents", "regions", "migration_rate"];
        assert_eq!(hint("agnets", known), "did you mean agents?");
        assert_eq!(hint("Migration", known), "did you mean migration_rate?");
        assert_eq!(hint("colour", known), "there are: agents, regions, migration_rate");
        assert_eq!(hint("colour", []), "there are none");
    }
}
