//! Compiles the generated tree-sitter parser into the crate.

fn main() {
    let folder = "tree-sitter-ddlang/src";
    println!("cargo::rerun-if-changed={folder}");
    // `include_dir!` notices a changed file of the course, but not a new one.
    println!("cargo::rerun-if-changed=course");
    cc::Build::new()
        .std("c11")
        .include(folder)
        .file(format!("{folder}/parser.c"))
        .file(format!("{folder}/scanner.c"))
        .flag_if_supported("-utf-8")
        .compile("tree-sitter-ddlang");
}
