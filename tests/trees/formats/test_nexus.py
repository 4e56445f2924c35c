import pytest

import pyphylodyn_lambda as pl


def test_log_of_a_running_chain_gives_only_whole_trees():
    head = "#NEXUS\nbegin trees;\ntree a = (A:1,B:1);\n"
    last = "tree b = [&R] (('A a'[&r=1]:2,C:2):25,B:27):0.0;"
    for end in range(len(last) + 1):
        with pytest.warns(pl.AnalysisWarning, match="still going"):
            found = [tree.lengths[0] for tree in pl.read_trees(head + last[:end])]
        assert found == [1, 25][: 1 + (end > last.rindex(")"))], end
