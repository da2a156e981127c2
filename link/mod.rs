//! Links a release binary so that a run keeps little of it in memory. `docs/performance.md` gives the reasons.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

/// The first release that reads packed relocations.
const GLIBC_WITH_PACKING: (u32, u32) = (2, 36);

/// Linker scripts that are found before the system's shared libraries, and name its archives instead. Rust's own
/// `crt-static` cannot be set for one binary: it would reach the procedural macros too, unless `--target` is given.
const ARCHIVES: [(&str, &str); 3] = [
    ("libc.so", "GROUP(-l:libc.a -lgcc -lgcc_eh)"),
    ("libm.so", "INPUT(-l:libm.a)"),
    ("libgcc_s.so", "INPUT(-lgcc_eh)"),
];

const PROBE: &str = "#include <math.h>\nint main(int count, char **words) { return log(count) > 0; }\n";

pub fn configure() {
    println!("cargo::rerun-if-env-changed=DDLANG_PLAIN_LINK");
    if !is_plain_linux_release() || !setting("DDLANG_PLAIN_LINK").is_empty() {
        return;
    }
    println!("cargo::rerun-if-changed=link/layout.ld");
    pass(&format!("-T{}/link/layout.ld", setting("CARGO_MANIFEST_DIR")));
    if glibc_version().is_none_or(|version| version < GLIBC_WITH_PACKING) {
        return;
    }
    pass("-Wl,-z,pack-relative-relocs");
    let folder = PathBuf::from(setting("OUT_DIR")).join("static");
    // Some systems install the archives only on request. The binary is then linked as usual.
    if prepare_static_link(&folder).unwrap_or(false) {
        pass(&format!("-L{}", folder.display()));
        pass("-static-pie");
    }
}

fn pass(argument: &str) {
    println!("cargo::rustc-link-arg-bins={argument}");
}

fn setting(name: &str) -> String {
    env::var(name).unwrap_or_default()
}

/// A linker that the user has chosen, such as mold, may not read linker scripts.
fn is_plain_linux_release() -> bool {
    let flags = setting("CARGO_ENCODED_RUSTFLAGS");
    let has_own_link = !setting("RUSTC_LINKER").is_empty()
        || ["link", "crt-static", "relocation-model", "prefer-dynamic"].iter().any(|word| flags.contains(word));
    let is_native = setting("TARGET") == setting("HOST") && setting("TARGET") == "x86_64-unknown-linux-gnu";
    is_native && setting("PROFILE") == "release" && !has_own_link
}

fn glibc_version() -> Option<(u32, u32)> {
    let answer = String::from_utf8(Command::new("getconf").arg("GNU_LIBC_VERSION").output().ok()?.stdout).ok()?;
    let mut numbers = answer.trim().strip_prefix("glibc ")?.split('.').map(|number| number.parse().ok());
    numbers.next()?.zip(numbers.next()?)
}

/// Writes the scripts to `folder`, and says whether a program that is linked with them, as rustc would, runs.
fn prepare_static_link(folder: &Path) -> io::Result<bool> {
    fs::create_dir_all(folder)?;
    for (name, text) in ARCHIVES.into_iter().chain([("probe.c", PROBE)]) {
        fs::write(folder.join(name), text)?;
    }
    let libraries = "-nodefaultlibs -Wl,-Bdynamic -lgcc_s -lutil -lrt -lpthread -lm -ldl -lc".split(' ');
    let mut link = Command::new("cc");
    link.current_dir(folder).args(["probe.c", "-o", "probe", "-fPIE", "-pie", "-static-pie", "-L."]).args(libraries);
    Ok(link.output()?.status.success() && Command::new(folder.join("probe")).status()?.success())
}
