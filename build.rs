//! Compiles the generated tree-sitter parser into the crate, and links a release binary to need little memory.

mod link;

fn main() {
    compile_grammar();
    link::configure();
}

fn compile_grammar() {
    let folder = "tree-sitter-ddlang/src";
    println!("cargo::rerun-if-changed={folder}");
    cc::Build::new()
        .std("c11")
        .include(folder)
        .files(["parser.c", "scanner.c"].map(|file| format!("{folder}/{file}")))
        .flag_if_supported("-utf-8")
        .compile("tree-sitter-ddlang");
}
