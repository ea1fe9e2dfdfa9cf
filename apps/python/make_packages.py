"""Makes the sdist, and from it a wheel that holds its shared libraries and their licences.

`./dev package` runs this in build/venv. The licences are those of Debian's packages.
"""

import importlib.metadata
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parents[2]
# Their code is compiled into the extension. So is nanobind's, with the hash map that it brings.
HEADER_PACKAGES = (
    "nlohmann-json3-dev",
    "rapidjson-dev",
    "libfmt-dev",
    "libhwy-dev",
    "libtbb-dev",
    "libxxhash-dev",
)
COMMON_LICENCES = Path("/usr/share/common-licenses")


def output_of(*command: object) -> str:
    return subprocess.check_output(list(map(str, command)), text=True).strip()


def run_module(*command: object, **environment: str) -> None:
    # auditwheel looks for patchelf on the PATH.
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    subprocess.check_call(
        [sys.executable, "-m", *map(str, command)], env={**os.environ, **environment, "PATH": path}
    )


def only(folder: Path, pattern: str) -> Path:
    (path,) = folder.glob(pattern)
    return path


def build_wheel(sdist: Path, scratch: Path) -> Path:
    subprocess.check_call(["tar", "--extract", "--file", sdist, "--directory", scratch])
    # With the checkout's layout and compiler, ccache has the program's objects.
    settings = ["-Cbuild-dir=build"]
    if shutil.which("ccache"):
        settings.append("-Ccmake.define.CMAKE_CXX_COMPILER_LAUNCHER=ccache")
    source = only(scratch, "actimax-*")
    command = ["build", "--wheel", "--no-isolation", *settings, "--outdir", scratch / "plain"]
    run_module(*command, source, CCACHE_BASEDIR=str(source), CXX=os.environ.get("CXX", "c++"))
    return only(scratch / "plain", "*.whl")


def package_of(library: Path) -> str:
    """dpkg may know a file under /lib or under /usr/lib, which are one folder."""
    pattern = f"*/{library.parent.name}/{library.name}"
    return output_of("dpkg-query", "--search", pattern).partition(":")[0]


def bundled_packages(plain_extension: Path, bundled: Path) -> dict[str, str]:
    """The Debian package of each library that auditwheel copied, under a name with a hash."""
    linked = re.findall(r"=> (/\S+)", output_of("ldd", plain_extension))
    originals = {path.name: path for path in (Path(name).resolve() for name in linked)}
    return {
        copy.name: package_of(originals[re.sub(r"-[0-9a-f]{8}(?=\.)", "", copy.name)])
        for copy in sorted(bundled.iterdir())
    }


def add_licences(folder: Path, libraries: dict[str, str]) -> None:
    (folder / "common-licenses").mkdir(parents=True)
    for package in {*libraries.values(), *HEADER_PACKAGES}:
        text = Path("/usr/share/doc", package, "copyright").read_text(encoding="utf-8")
        (folder / f"{package}.txt").write_text(text, encoding="utf-8")
        # Debian leaves out the texts that many packages share.
        for name in re.findall(r"common-licenses/([\w.-]*\w)", text):
            if (COMMON_LICENCES / name).exists():
                shutil.copy(COMMON_LICENCES / name, folder / "common-licenses")

    files = {file.name: Path(file.locate()) for file in importlib.metadata.files("nanobind") or ()}
    shutil.copy(files["LICENSE"], folder / "nanobind.txt")
    notice = files["robin_map.h"].read_text(encoding="utf-8").partition("*/")
    (folder / "robin-map.txt").write_text("".join(notice[:2]) + "\n", encoding="utf-8")

    source = "--showformat=${source:Package} ${source:Version}"
    rows = [
        f"{library}  {package}.txt  {output_of('dpkg-query', '--show', source, package)}\n"
        for library, package in libraries.items()
    ]
    heading = (
        "Each library in actimax.libs, its licence, and the Debian source that it is from.\n\n"
    )
    (folder / "libraries.txt").write_text(heading + "".join(rows), encoding="utf-8")


def main(destination: Path) -> None:
    run_module("build", "--sdist", "--no-isolation", "--outdir", destination, ROOT)
    with TemporaryDirectory() as name:
        scratch = Path(name)
        plain = build_wheel(only(destination, "*.tar.gz"), scratch)
        run_module("auditwheel", "repair", "--wheel-dir", scratch / "repaired", plain)
        for wheel in (plain, only(scratch / "repaired", "*.whl")):
            run_module("wheel", "unpack", "--dest", wheel.parent, wheel)
        contents = only(scratch / "repaired", "*/actimax.libs").parent
        extension = only(scratch / "plain", "*/actimax/_core*.so")
        libraries = bundled_packages(extension, contents / "actimax.libs")
        add_licences(only(contents, "*.dist-info") / "licenses", libraries)
        run_module("wheel", "pack", "--dest-dir", destination, contents)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
