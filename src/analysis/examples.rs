//! The example programs that are built into the binary.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use crate::text::{Lang, Text};

/// The Spanish for each line of comment in the examples, by its English.
static SPANISH: LazyLock<BTreeMap<String, String>> = LazyLock::new(|| {
    toml::from_str(include_str!("../../examples/spanish.toml")).expect("a test reads the table")
});

#[derive(Clone, Debug)]
pub struct Example {
    /// The path under `examples/`.
    pub name: &'static str,
    pub title: Text,
    /// The program, with its comments in English.
    pub source: &'static str,
}

impl Example {
    /// The program, with its comments in `lang`.
    pub fn source_in(&self, lang: Lang) -> String {
        match lang {
            Lang::En => self.source.to_owned(),
            Lang::Es => self.source.split_inclusive('\n').map(in_spanish).collect(),
        }
    }
}

fn in_spanish(line: &str) -> String {
    let comment = ["{- ", "// ", "# "]
        .iter()
        .find_map(|opener| line.split_once(opener));
    let words = comment.map_or("", |(_, rest)| rest.trim_end().trim_end_matches(" -}"));
    match SPANISH.get(words) {
        Some(spanish) => line.replacen(words, spanish, 1),
        None => line.to_owned(),
    }
}

macro_rules! examples {
    ($($name:literal: $english:literal, $spanish:literal;)*) => {
        static EXAMPLES: &[Example] = &[$(Example {
            name: $name,
            title: Text::fixed($english, $spanish),
            source: include_str!(concat!("../../examples/", $name)),
        },)*];
    };
}

examples! {
    "sorting/selection_sort.dd": "Selection sort", "Ordenación por selección";
    "structures/linked_list.dd": "A list on pointers", "Lista con punteros";
    "sorting/insertion_sort.dd": "Insertion sort", "Ordenación por inserción";
    "sorting/bubble_sort.dd": "Bubble sort", "Ordenación por burbujeo";
    "sorting/merge_sort.dd": "Merge sort", "Ordenación por intercalación";
    "sorting/quick_sort.dd": "Quicksort", "Ordenación rápida";
    "sorting/binary_search.dd": "Binary search", "Búsqueda binaria";
    "structures/array_list.dd": "A list on an array", "Lista con un arreglo";
    "structures/stack.dd":
        "A stack, on pointers and on an array", "Pila con punteros y con un arreglo";
    "structures/linked_queue.dd": "A queue on pointers", "Cola con punteros";
    "structures/circular_queue.dd": "A queue on a circular array", "Cola con un arreglo circular";
    "structures/search_tree.dd":
        "A search tree on pointers", "Árbol binario de búsqueda con punteros";
    "structures/array_search_tree.dd":
        "A search tree on an array", "Árbol binario de búsqueda con un arreglo";
    "structures/binary_heap.dd": "A binary heap", "Heap binario";
    "greedy/change.dd": "Greedy: making change", "Voraz: el problema de la moneda";
    "greedy/knapsack.dd": "Greedy: the knapsack with fractions", "Voraz: la mochila con fracciones";
    "greedy/dijkstra.dd": "Greedy: Dijkstra's shortest paths", "Voraz: caminos mínimos de Dijkstra";
    "greedy/prim.dd": "Greedy: Prim's spanning tree", "Voraz: árbol generador de Prim";
    "greedy/kruskal.dd": "Greedy: Kruskal's spanning tree", "Voraz: árbol generador de Kruskal";
    "backtracking/queens.dd": "Backtracking: the n queens", "Backtracking: las n reinas";
    "backtracking/change.dd":
        "Backtracking: making change", "Backtracking: el problema de la moneda";
    "dynamic/change.dd":
        "Dynamic programming: making change", "Programación dinámica: el problema de la moneda";
    "dynamic/knapsack.dd": "Dynamic programming: the knapsack", "Programación dinámica: la mochila";
    "dynamic/floyd.dd":
        "Dynamic programming: Floyd's shortest paths",
        "Programación dinámica: caminos mínimos de Floyd";
    "dynamic/subsequence.dd":
        "Dynamic programming: the longest common subsequence",
        "Programación dinámica: la subsecuencia común más larga";
    "dynamic/board.dd":
        "Dynamic programming: the best way down a board",
        "Programación dinámica: el mejor camino por un tablero";
    "dynamic/matrices.dd":
        "Dynamic programming: multiplying a chain of matrices",
        "Programación dinámica: el producto de una cadena de matrices";
    "analysis/invariants.dd":
        "Invariants, variants and quantifiers", "Invariantes, cotas y cuantificadores";
    "analysis/orders.dd":
        "Six orders of growth, to measure", "Seis órdenes de crecimiento, para medir";
    "analysis/inference.dd": "Inferred types and ranges", "Tipos y rangos inferidos";
    "buggy/sort.dd":
        "Find the bug: a sort that does not sort",
        "Encontrá el error: una ordenación que no ordena";
    "buggy/search.dd":
        "Find the bug: a search that never ends", "Encontrá el error: una búsqueda que no termina";
    "buggy/list.dd":
        "Find the bug: a list that loses a cell",
        "Encontrá el error: una lista que pierde una celda";
    "buggy/table.dd":
        "Find the bug: a table with a hole", "Encontrá el error: una tabla con un hueco";
    "lambda/sum.lam": "λ-calculus: a recursive sum", "Cálculo λ: una suma recursiva";
    "lambda/compose.lam": "λ-calculus: pure inference", "Cálculo λ: inferencia pura";
    "lambda/annotations.lam": "λ-calculus: annotations", "Cálculo λ: anotaciones";
    "lambda/church.lam": "λ-calculus: Church numerals", "Cálculo λ: numerales de Church";
    "lambda/widening.lam":
        "λ-calculus: the rules for recursion", "Cálculo λ: las reglas de la recursión";
    "lambda/polymorphism.lam":
        "λ-calculus: polymorphism with let", "Cálculo λ: polimorfismo con let";
    "bopl/shapes.bopl": "BOPL: late binding and super", "BOPL: ligadura dinámica y super";
    "bopl/list.bopl": "BOPL: a list of objects", "BOPL: una lista de objetos";
    "bopl/overriding.bopl": "BOPL: contravariant overriding", "BOPL: redefinición contravariante";
    "predicate/gcd.psrc": "P: predicates and their contracts", "P: predicados y sus contratos";
    "predicate/sort.psrc":
        "P: a generic sort and its concept", "P: una ordenación genérica y su concepto";
    "predicate/tree.psrc":
        "P: recursive types and hyperfunctions", "P: tipos recursivos e hiperfunciones";
    "predicate/obligations.psrc": "P: proof obligations", "P: obligaciones de prueba";
}

/// The examples, in the order in which they are offered.
pub fn examples() -> &'static [Example] {
    EXAMPLES
}
