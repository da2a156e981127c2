//! Compiles the generated tree-sitter parser into the crate.

fn main() {
    let folder = "tree-sitter-ddlang/src";
    println!("cargo::rerun-if-changed={folder}");
    cc::Build::new()
        .std("c11")
        .include(folder)
        .files(["parser.c", "scanner.c"].map(|file| format!("{folder}/{file}")))
        .flag_if_supported("-utf-8")
        .compile("tree-sitter-ddlang");
}
