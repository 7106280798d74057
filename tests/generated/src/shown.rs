//! Compares values by their `Debug` text, since generated types have no `PartialEq`.

const SEPARATORS: [char; 8] = [' ', ',', '(', ')', '[', ']', '{', '}'];

/// The words of a value, with floats cut to 32 bits. An `f32` that lands in another variant's `f64`
/// is `0.1` by way of text, and `0.10000000149` by way of its bits.
pub(crate) fn narrowed(value: &str) -> Vec<String> {
    let narrow = |word: &str| match word.parse::<f32>() {
        Ok(float) if word.contains(['.', 'e']) => float.to_string(),
        _ => word.to_owned(),
    };
    value.split(SEPARATORS).map(narrow).collect()
}

/// The words of a value, but for each entry of a map that holds nothing.
pub(crate) fn without_null_entries(value: &str) -> Vec<String> {
    let mut words = Vec::<String>::new();
    for word in narrowed(value).into_iter().filter(|word| !word.is_empty()) {
        let is_null = matches!(&*word, "None" | "Null");
        if words.pop_if(|key| is_null && key.ends_with("\":")).is_none() {
            words.push(word);
        }
    }
    words
}

/// Whether two values have the same words, where numbers are the same if an `f64` cannot tell them
/// apart.
pub(crate) fn are_equal_as_floats(one: &str, other: &str) -> bool {
    let words = |value: &str| {
        let rounded = |word: &str| word.parse::<f64>().map_or(word.to_owned(), |it| it.to_string());
        value.split(SEPARATORS).map(rounded).collect::<Vec<_>>()
    };
    words(one) == words(other)
}
