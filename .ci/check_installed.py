"""Check a copy of the package that was installed with no extras."""

import re
import subprocess
import sys
from importlib.metadata import requires
from pathlib import Path

import fmcga

package = Path(fmcga.__file__).parent
assert package.is_relative_to(sys.prefix), package
assert (package / "py.typed").exists()
assert [r for r in requires("fmcga") if "extra" not in r] == ["numpy>=1.26"]

examples = Path(__file__).parent.parent / "examples"
listings = "".join(
    subprocess.check_output([sys.executable, examples / f"{name}.py"], text=True)
    for name in ("tridia", "nondia", "exp2", "brent")
)
assert re.findall(r"\(EFE\) \.+ +(\d+)", listings) == ["120", "440", "288", "60", "51", "37"]
print("installed copy works:", package)
