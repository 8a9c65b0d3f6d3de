"""Check a copy of the package that was installed with no extras."""

import re
import subprocess
import sys
from importlib.metadata import requires, version
from pathlib import Path

import fmcga

package = Path(fmcga.__file__).parent
assert package.is_relative_to(sys.prefix), package
assert version("fmcga") == fmcga.__version__
assert (package / "py.typed").exists()
assert [r for r in requires("fmcga") if "extra" not in r] == ["numpy>=1.26"]

listings = "".join(
    subprocess.check_output([sys.executable, "-m", f"fmcga.examples.{name}"], text=True)
    for name in ("tridia", "nondia", "exp2", "brent")
)
assert re.findall(r"\(EFE\) \.+ +(\d+)", listings) == ["120", "440", "288", "60", "51", "37"]
command = Path(sys.prefix) / "bin" / "fmcga"
assert "6 of 6 runs match" in subprocess.check_output([command, "report"], text=True)
cdc = subprocess.check_output([command, "run", "tridia", "--arithmetic", "cdc170"], text=True)
assert "2.44115E-26" in cdc
for paper in "dixon", "mcguire-wolfe":
    subprocess.run([command, "report", paper], check=True, capture_output=True)
refusal = subprocess.run([command, "trace", "p5", "--plot", "a.png"], capture_output=True)
assert refusal.returncode == 2 and b"pip install" in refusal.stderr
print("installed copy works:", package)
