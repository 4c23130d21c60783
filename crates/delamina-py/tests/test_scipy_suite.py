"""The installed SciPy's own tests, with our names in the place of its."""

import os
import re
import subprocess
import sys
from pathlib import Path

MODULES = [
    "scipy.spatial.tests.test_qhull",
    "scipy.interpolate.tests.test_interpnd",
    "scipy.interpolate.tests.test_ndgriddata",
]
# These test names that we do not have.
LEFT_OUT = "not Halfspace and not halfspace and not test_swapping"

# The tests that pin Qhull itself. `test_scipy.py` and `test_hulls.py` check the same things without doing so.
PINS = {
    "order": r"TestUtilities::test_(find_simplex|convex_hull)|TestDelaunay::test_(2d_square|furthest_site)"
    r"|TestVoronoi::test_(simple|furthest_site)",
    "options": r"TestDelaunay::test_joggle"
    r"|TestConvexHull::test_good(2d|3d|2d_inside|2d_incremental_changes)\[.*"
    r"|TestVoronoi::test_point_region_structure\[.*Qz.*",
    "precision": r"TestUtilities::test_degenerate_barycentric_transforms|TestVoronoi::\w+\[pathological-2.*",
}


def test_only_what_pins_qhull_fails(tmp_path):
    options = ["-q", "-p", "scipy_names", "-p", "no:cacheprovider", "--tb=no", "-rfE", "-k", LEFT_OUT]
    done = subprocess.run(
        [sys.executable, "-m", "pytest", *options, "--pyargs", *MODULES],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(Path(__file__).parent)},
        capture_output=True,
        text=True,
    )
    failed = re.findall(r"^(?:FAILED|ERROR) .*?::(.*?)(?: - .*)?$", done.stdout, re.MULTILINE)
    assert [name for name in failed if not re.fullmatch("|".join(PINS.values()), name)] == []
    # Had SciPy's names stayed, none would have failed.
    assert failed
    assert int(re.search(r"(\d+) passed", done.stdout)[1]) > 200
