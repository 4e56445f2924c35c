"""Cross-validation.

Do phylodyn and this package give the same numbers?
"""

# %% A fit that phylodyn saved earlier needs only R and rpy2.
from pathlib import Path

import r_compat

reference = Path(__file__).resolve().parents[1] / "tests" / "reference"
tree = reference / "trees" / "het100_exp.nwk"
report = r_compat.cross_validate(
    tree, saved=reference / "het100_exp__default.rds", alpha_multif=1.5
)
print(report)
report.plot().figure.savefig("cross_validation.png", dpi=100)

# %% With phylodyn and INLA installed, both run. This tree writes a multiple merger with a
# zero-length branch, which phylodyn gets wrong, so the cleaned statistics are compared too.
as_dating_tools_write = "((((a:1,b:1):0,c:1):1,d:2):1,((e:0.5,f:1.5):0.7,g:1.9):0.8);"
try:
    print(r_compat.cross_validate(as_dating_tools_write, alpha_multif=1.5))
except r_compat.MissingDependency as error:
    print(f"No live run: {error}")
