"""Builds the wheel and the archive for this machine into dist/, and tries both.

It needs Rust, and the packages of scripts/requirements.txt.
"""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
import venv
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DIST = ROOT / "dist"
SYSTEM = {"darwin": "macos", "win32": "windows"}.get(sys.platform, sys.platform)
PROGRAM = "ddlang.exe" if SYSTEM == "windows" else "ddlang"
DOCUMENTS = ["README.md", "LICENSE"]
FOLDERS = ["docs", "examples"]


def build_wheel(folder: Path) -> Path:
    command = [sys.executable, "-m", "maturin", "build", "--release", "--out", str(folder)]
    environment = dict(os.environ)
    if SYSTEM == "linux":
        # Zig links against glibc 2.17, whichever this machine has.
        command += ["--zig", "--compatibility", "manylinux2014"]
        environment["CARGO_ZIGBUILD_PYTHON_PATH"] = sys.executable
    if SYSTEM == "windows":
        # A new Windows lacks Visual C++'s library, so the program carries it.
        environment["RUSTFLAGS"] = "-C target-feature=+crt-static"
    subprocess.run(command, cwd=ROOT, env=environment, check=True)
    [wheel] = folder.glob("*.whl")
    return Path(shutil.copy(wheel, DIST))


def build_archive(wheel: Path, folder: Path) -> Path:
    """Packs the wheel's own program, so that both hold the same one."""
    version = wheel.name.split("-")[1]
    machine = platform.machine().lower()
    processor = {"amd64": "x86_64", "arm64": "aarch64"}.get(machine, machine)
    content = folder / f"ddlang-{version}-{SYSTEM}-{processor}"
    content.mkdir()

    with zipfile.ZipFile(wheel) as packed:
        program = packed.read(f"ddlang-{version}.data/scripts/{PROGRAM}")
    (content / PROGRAM).write_bytes(program)
    (content / PROGRAM).chmod(0o755)
    for name in DOCUMENTS:
        shutil.copy(ROOT / name, content)
    for name in FOLDERS:
        shutil.copytree(ROOT / name, content / name)

    kind = "zip" if SYSTEM == "windows" else "gztar"
    return Path(shutil.make_archive(str(DIST / content.name), kind, folder, content.name))


def try_program(program: Path, folder: Path) -> None:
    source = folder / "double.dd"
    source.write_text("fun double(x: int) ret r: int\n    r := 2 * x\nend fun\n")
    command = [str(program), "run", source.name, "-e", "double(21)"]
    printed = subprocess.check_output(command, cwd=folder, text=True)
    if printed != "42\n":
        sys.exit(f"{program} printed {printed!r} for double(21)")


def try_wheel(wheel: Path, folder: Path) -> None:
    """Installs the wheel in a new environment, with no index to take anything else from."""
    environment = folder / "environment"
    venv.create(environment, with_pip=True)
    programs = environment / ("Scripts" if SYSTEM == "windows" else "bin")
    install = [str(programs / "python"), "-m", "pip", "install", "--quiet", "--no-index"]
    subprocess.run([*install, str(wheel)], check=True)
    try_program(programs / PROGRAM, folder)


def try_archive(archive: Path, folder: Path) -> None:
    shutil.unpack_archive(archive, folder / "unpacked")
    [program] = (folder / "unpacked").glob(f"*/{PROGRAM}")
    try_program(program, folder)


def main() -> None:
    DIST.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        wheel = build_wheel(folder)
        archive = build_archive(wheel, folder)
        try_wheel(wheel, folder)
        try_archive(archive, folder)
    print(wheel, archive, sep="\n")


if __name__ == "__main__":
    main()
