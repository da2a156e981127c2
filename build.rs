//! Compiles the generated tree-sitter parser into the crate, and lays out a release binary to need little memory.

use std::env;
use std::process::Command;

/// The first release whose loader reads packed relocations.
const GLIBC_WITH_PACKING: (u32, u32) = (2, 36);

fn main() {
    compile_grammar();
    if is_plain_linux_release() {
        lay_out_binary();
    }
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

fn setting(name: &str) -> String {
    env::var(name).unwrap_or_default()
}

/// A linker that the user has chosen, such as mold, may not read linker scripts.
fn is_plain_linux_release() -> bool {
    let has_own_linker = !setting("RUSTC_LINKER").is_empty() || setting("CARGO_ENCODED_RUSTFLAGS").contains("link");
    let is_native = setting("TARGET") == setting("HOST") && setting("TARGET") == "x86_64-unknown-linux-gnu";
    is_native && setting("PROFILE") == "release" && !has_own_linker
}

fn lay_out_binary() {
    println!("cargo::rerun-if-changed=link/layout.ld");
    println!("cargo::rustc-link-arg-bins=-T{}/link/layout.ld", setting("CARGO_MANIFEST_DIR"));
    if glibc_version().is_some_and(|version| version >= GLIBC_WITH_PACKING) {
        println!("cargo::rustc-link-arg-bins=-Wl,-z,pack-relative-relocs");
    }
}

fn glibc_version() -> Option<(u32, u32)> {
    let answer = String::from_utf8(Command::new("getconf").arg("GNU_LIBC_VERSION").output().ok()?.stdout).ok()?;
    let mut numbers = answer.trim().strip_prefix("glibc ")?.split('.').map(|number| number.parse().ok());
    numbers.next()?.zip(numbers.next()?)
}
