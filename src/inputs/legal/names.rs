//! The words by which names and comments say what inputs are meant, in English and in Spanish.

/// In a prose PRE.
pub(super) const SORTED: &[&str] = &["sorted", "ordenad", "ascend", "increasing", " creciente"];
pub(super) const NOT_EMPTY: &[&str] = &[
    "empty",
    "vací",
    "vaci",
    "at least one",
    "al menos un",
    "null",
];
pub(super) const POSITIVE: &[&str] = &[
    "positiv", "zero", "cero", "> 0", ">0", "que 0", "a 0", "than 0", "none",
];
pub(super) const NOT_NEGATIVE: &[&str] = &["negativ", "natural", ">= 0", "≥ 0"];
pub(super) const DISTINCT: &[&str] = &["distinct", "distintos", "repe", "duplic", "diferentes"];

/// In the name of a routine, whose array must then be sorted.
pub(super) const BINARY_SEARCH: &[&str] = &[
    "binary_search",
    "binarysearch",
    "bin_search",
    "bsearch",
    "binsearch",
    "busqueda_bin",
    "búsqueda_bin",
    "busquedabin",
    "dicot",
];
/// In the name of a routine or of a type, or in a prose PRE.
pub(super) const SEARCH_TREE: &[&str] = &[
    "bst",
    "abb",
    "searchtree",
    "search_tree",
    "search tree",
    "de búsqueda",
    "de busqueda",
];
/// In the name of a routine, whose matrix is then a graph; and one that is not directed.
pub(super) const GRAPHS: &[&str] = &["dijkstra", "floyd", "prim_", "kruskal"];
pub(super) const UNDIRECTED: &[&str] = &["prim_", "kruskal"];

/// At the start of the name of a parameter or a field.
pub(super) const STARTS: &[&str] = &[
    "start", "begin", "inicio", "comienzo", "desde", "llegada", "arribo",
];
pub(super) const ENDS: &[&str] = &["end", "finish", "fin", "hasta", "partida", "salida"];
pub(super) const MIDDLES: &[&str] = &["mid", "med", "mitad"];
pub(super) const LENGTHS: &[&str] = &["len", "count", "size", "cant", "largo", "tam"];

pub(super) fn holds_any(text: &str, words: &[&str]) -> bool {
    let text = text.to_lowercase();
    words.iter().any(|word| text.contains(word))
}

pub(super) fn starts_with_any(name: &str, stems: &[&str]) -> bool {
    let name = name.to_lowercase();
    stems.iter().any(|stem| name.starts_with(stem))
}
