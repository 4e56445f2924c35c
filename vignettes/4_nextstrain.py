"""A Nextstrain tree.

This follows the paper's RSV and enterovirus analyses.

Usage: `python 4_nextstrain.py [TREE]`, where TREE is an Auspice JSON file or the "TimeTree (Nexus)"
from a build's "Download data" link. Without one, a simulated tree in Auspice's format is used.
"""

# %% The file's own dates put the results on the calendar.
import sys
from pathlib import Path

import pyphylodyn_lambda as pl

bundled = Path(__file__).parent / "data" / "simulated_auspice.json"
path = Path(sys.argv[1]) if len(sys.argv) > 1 else bundled
tree = pl.read_tree(path)

# %% The paper reports α by each method: 1.70 to 1.73 for RSV-A, 1.73 to 1.76 for enterovirus D68.
for method in ("block-size", "hybrid"):
    print(f"{method:11} α = {pl.fit(tree, method=method).alpha}")
result = pl.fit(tree)
print(result)
result.plot(title=path.name).figure.savefig("nextstrain.png", dpi=100)

# %% Unresolved branches alone can give an α of that size: see
# [Is it really superspreading?](8_is_it_superspreading.py)
