"""Makes the sdist, and a wheel that needs nothing of the system but glibc 2.28.

`./dev package` runs this in the conda environment, whose libraries and licences the wheel gets.
auditwheel only checks and tags it: it would leave out Expat, zlib and the C++ runtime, and the
environment's libraries need a newer runtime than an old system has.
"""

import hashlib
import importlib.metadata
import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parents[2]
PREFIX = Path(os.environ["CONDA_PREFIX"]).resolve()
PLATFORM = "manylinux_2_28_x86_64"
# Their code is in the wheel, but no library of theirs. So is nanobind's, with its hash map.
HEADER_PACKAGES = ("nlohmann_json", "rapidjson")


@dataclass(frozen=True)
class Package:
    """One of the environment's."""

    name: str
    build: str
    files: frozenset[Path]
    licences: tuple[Path, ...]


def output_of(*command: object) -> str:
    return subprocess.check_output(list(map(str, command)), text=True).strip()


def run_module(*command: object) -> None:
    subprocess.check_call([sys.executable, "-m", *map(str, command)])


def only(folder: Path, pattern: str) -> Path:
    (path,) = folder.glob(pattern)
    return path


def private_name(name: str, library: Path) -> str:
    """The loader takes any library of the same name that the process already has."""
    return name.replace(".so", f"-{hashlib.sha256(library.read_bytes()).hexdigest()[:8]}.so", 1)


def set_runtime_apart(file: Path, unique_symbols: Path) -> None:
    """Binds a file to the wheel's C++ runtime, even once NumPy has loaded the system's."""
    # The loader, like auditwheel, knows a symbol by its version and not by its library.
    versions = rb"(?<=\0)(GLIBCXX|CXXABI|GCC)(?=_[\d.]+\0)"
    contents, count = re.subn(versions, lambda name: name[0].lower(), file.read_bytes())
    if count:
        file.write_bytes(contents)
        # Of these it keeps one in a process, whatever their versions.
        output_of("patchelf", "--rename-dynamic-symbols", unique_symbols, file)


def bundle(extension: Path, folder: Path, scratch: Path) -> dict[str, Path]:
    """Copies all that the extension loads from the environment. Returns each copy's original."""
    linked = re.findall(r"(\S+) => (/\S+)", output_of("ldd", extension))
    found = {name: Path(path).resolve() for name, path in linked}
    originals = {name: path for name, path in found.items() if path.is_relative_to(PREFIX)}
    names = {name: private_name(name, path) for name, path in originals.items()}

    symbols = output_of("readelf", "--dyn-syms", "--wide", originals["libstdc++.so.6"])
    unique = re.findall(r" UNIQUE +DEFAULT +\d+ (\w+)", symbols)
    renaming = scratch / "symbols.txt"
    renaming.write_text("".join(f"{name} actimax{name}\n" for name in unique), encoding="utf-8")

    def relink(file: Path) -> None:
        for name in output_of("patchelf", "--print-needed", file).split():
            if name in names:
                output_of("patchelf", "--replace-needed", name, names[name], file)
        path = f"$ORIGIN/{os.path.relpath(folder, file.parent)}"
        output_of("patchelf", "--force-rpath", "--set-rpath", path, file)
        set_runtime_apart(file, renaming)

    folder.mkdir()
    for name, original in originals.items():
        copy = shutil.copyfile(original, folder / names[name])
        output_of("strip", "--strip-unneeded", copy)
        output_of("patchelf", "--set-soname", copy.name, copy)
        relink(copy)
    relink(extension)
    return {names[name]: original for name, original in originals.items()}


def read_package(record: Path) -> Package:
    fields = json.loads(record.read_text(encoding="utf-8"))
    files = frozenset(PREFIX / name for name in fields["files"])
    # Most licences are not installed, but stay in conda's cache.
    cached = Path(fields["link"]["source"], "info", "licenses").rglob("*")
    installed = (file for file in files if file.is_relative_to(PREFIX / "share" / "licenses"))
    licences = sorted(file for file in (*cached, *installed) if file.is_file())
    return Package(fields["name"], record.stem, files, tuple(licences))


def add_licences(folder: Path, libraries: dict[str, Path]) -> None:
    packages = [read_package(record) for record in PREFIX.glob("conda-meta/*.json")]
    owners = {
        name: next(package for package in packages if original in package.files)
        for name, original in sorted(libraries.items())
    }
    by_name = {package.name: package for package in packages}
    folder.mkdir()
    for package in {*owners.values(), *(by_name[name] for name in HEADER_PACKAGES)}:
        if not package.licences:
            sys.exit(f"conda's cache has no licence of {package.name}; make the environment again")
        texts = (file.read_bytes() for file in package.licences)
        (folder / f"{package.name}.txt").write_bytes(b"\n\n".join(texts))

    # The runtime's packages hold only their exception to the GPL. The linker's has its text.
    (gpl,) = (file for file in by_name["ld_impl_linux-64"].licences if file.name == "COPYING3")
    shutil.copy(gpl, folder / "GPL-3.txt")

    files = {file.name: Path(file.locate()) for file in importlib.metadata.files("nanobind") or ()}
    shutil.copy(files["LICENSE"], folder / "nanobind.txt")
    notice = files["robin_map.h"].read_text(encoding="utf-8").partition("*/")
    (folder / "robin-map.txt").write_text("".join(notice[:2]) + "\n", encoding="utf-8")

    rows = [f"{name}  {package.name}.txt  {package.build}\n" for name, package in owners.items()]
    heading = "Each library in actimax.libs, its licence, and its package in conda-forge.\n\n"
    (folder / "libraries.txt").write_text(heading + "".join(rows), encoding="utf-8")


def main(destination: Path) -> None:
    # For patchelf.
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    run_module("build", "--sdist", "--no-isolation", "--outdir", destination, ROOT)
    # As deep in the checkout as build/conda, so that ccache has the program's objects.
    with TemporaryDirectory(dir=ROOT / "build") as name:
        scratch = Path(name)
        folders = [f"-Cbuild-dir={scratch}", "--outdir", scratch / "plain"]
        run_module("build", "--wheel", "--no-isolation", *folders, ROOT)
        plain = only(scratch / "plain", "*.whl")
        run_module("wheel", "unpack", "--dest", plain.parent, plain)
        extension = only(plain.parent, "*/actimax/_core*.so")
        contents = extension.parents[1]
        libraries = bundle(extension, contents / "actimax.libs", scratch)
        add_licences(only(contents, "*.dist-info") / "licenses", libraries)
        run_module("wheel", "pack", "--dest-dir", scratch, contents)
        tag = ["--plat", PLATFORM, "--only-plat"]
        run_module("auditwheel", "repair", *tag, "--wheel-dir", destination, only(scratch, "*.whl"))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
