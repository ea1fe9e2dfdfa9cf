"""What .ci/run asks of an installed package, in an environment that has only it and NumPy.

The argument is "bundled" for the wheel, which must need no library of the system's but glibc, and
"system" for a build from source.
"""

import gzip
import importlib.metadata
import re
import subprocess
import sys
from pathlib import Path

import numpy as np

GLIBC = re.compile(r"(ld-linux.*|lib(c|m|dl|rt|pthread|resolv|util)(-[\d.]+)?)\.so.*")


def mapped_libraries() -> set[Path]:
    return set(map(Path, re.findall(r"/\S+\.so\S*", Path("/proc/self/maps").read_text())))


before = mapped_libraries()

import actimax  # noqa: E402

package = Path(actimax.__file__).parent
assert package.is_relative_to(sys.prefix)
assert {"py.typed", "_core.pyi"} <= {path.name for path in package.iterdir()}
assert actimax.__version__ == importlib.metadata.version("actimax")
assert importlib.metadata.requires("actimax") == ["numpy>=1.23"]

star = np.array([[0, leaf] for leaf in range(1, 9)])
Path("star.txt.gz").write_bytes(gzip.compress("".join(f"{a} {b}\n" for a, b in star).encode()))
for graph, hub in ((star, 0), ("star.txt.gz", "0")):
    result = actimax.solve(graph, 1, strategy="seeds", directed=True, threads=2)
    assert result.plan == {hub: 1}
    assert actimax.evaluate(graph, result, directed=True).value.estimate == 8
print(actimax.solve("example", budget=2))

if sys.argv[1] == "bundled":
    bundled = package.with_name("actimax.libs")
    (extension,) = package.glob("_core*.so")
    # The loader's list also has those that Python or NumPy happened to load first.
    listed = subprocess.check_output(["ldd", extension], text=True, env={})
    assert "not found" not in listed, listed
    needed = {Path(path).resolve() for path in re.findall(r"=> (/\S+)", listed)}
    loaded = {path for path in mapped_libraries() - before if ".cpython-" not in path.name}
    for libraries in (needed, loaded - {extension}):
        foreign = {path for path in libraries if not GLIBC.fullmatch(path.name)}
        assert foreign == set(bundled.iterdir()), foreign ^ set(bundled.iterdir())
    licences = next(package.parent.glob("actimax-*.dist-info")) / "licenses"
    rows = [line.split() for line in (licences / "libraries.txt").read_text().splitlines()[2:]]
    assert {row[0] for row in rows} == {path.name for path in bundled.iterdir()}
    assert all((licences / row[1]).stat().st_size > 0 for row in rows)
    assert "Version 3" in (licences / "GPL-3.txt").read_text()
