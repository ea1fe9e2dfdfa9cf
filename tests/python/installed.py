"""What .ci/run asks of an installed package, in an environment that has only it and NumPy.

The argument is "bundled" for the wheel, which must load no library of the system's but the C and
C++ runtimes and zlib, and "system" for a build from source.
"""

import gzip
import importlib.metadata
import re
import sys
from pathlib import Path

import numpy as np

import actimax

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
    mapped = {
        Path(path) for path in re.findall(r"/\S+\.so\S*", Path("/proc/self/maps").read_text())
    }
    bundled = package.with_name("actimax.libs")
    for name in ("tbb", "fmt", "hwy", "archive", "isal", "xxhash", "zstd", "utf8proc", "curl"):
        copies = [path for path in mapped if re.match(rf"lib{name}[-.]", path.name)]
        assert [path.parent for path in copies] == [bundled], copies
    licences = next(package.parent.glob("actimax-*.dist-info")) / "licenses"
    rows = [line.split() for line in (licences / "libraries.txt").read_text().splitlines()[2:]]
    assert {row[0] for row in rows} == {path.name for path in bundled.iterdir()}
    assert all((licences / row[1]).stat().st_size > 0 for row in rows)
