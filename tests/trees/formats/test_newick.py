from samples import NEXUS

import pyphylodyn_lambda as pl


def test_line_breaks_anywhere():
    text = "[&R] ((Alpha[&date=2001.5]:1.00,'B b':2.0e0,C:2)95:1.5,D:3);"
    for at in range(len(text)):
        tree = pl.read_tree(text[:at] + "\n" + text[at:])
        assert tree == pl.read_tree(text), at


def test_labels_survive_writing():
    tree = pl.read_tree("(('it''s, (a): [b]':1,two words:2,é|a/b_c:2)'n 1':1.5,\"q\":3):0.1;")
    assert tree.tip_labels == ("it's, (a): [b]", "two words", "é|a/b_c", "q")
    assert pl.read_tree(tree.to_newick()) == tree
    assert pl.read_tree(NEXUS).tip_labels == ("A", "B", "C", "D d")
