import gzip
import json
import lzma

import numpy as np
import pytest
from support import assert_same_statistics, ladder

import pyphylodyn_lambda as pl
from pyphylodyn_lambda import _checks
from pyphylodyn_lambda.trees import deep_json, source

CLEAN = "((A:1,B:2,C:2):1.5,D:3);"
NEXUS = """#NEXUS
[written by a tool; it's a comment]
begin taxa; dimensions ntax=4; taxlabels A B C 'D d'; end;
BEGIN TREES;
  Translate 1 A, 7 B,
    3 C, 12 'D d';
  TREE * 'one = two' [&lnP=-3.1,x={1,2}] = [&R] ((1:1,7:2,3:2):1.5,12:3);
END;
begin figtree; set trees.order="a;b"; end;
"""


def auspice(version):
    def node(name, date, *children):
        fields = {"name": name, "node_attrs": {"num_date": {"value": date}}}
        if version == 1:
            fields = {"strain": name, "attr": {"num_date": date}}
        return fields | ({"children": list(children)} if children else {})

    inner = node("n", 2001.5, node("A", 2002.5), node("B", 2003.5), node("C", 2003.5))
    root = node("root", 2000, inner, node("D", 2003))
    return json.dumps(root if version == 1 else {"version": "v2", "meta": {}, "tree": root})


@pytest.mark.parametrize(
    "text",
    [
        "((A:1,B:2,C:2):1.5,D:3)",
        "((A:1e0,B:.2E+1,C:+2.)0.95:15e-1,D:3)root:0.3;\n\n",
        "((A[&x={1,2},y='z']:1,B:[&a=(1:2)]2,C:2[&&NHX:S=a:B=1]):1.5,D:3[it's [nested];]);",
        '((A[&name="a]b"]:1,B:2,C:2):1.5,D:3);',
        "( (A : 1 ,\n B\t:2,\r\nC:2)100/98 :1.\n5,D:3)\n;",
        "[a tree]((Cote_d'Ivoire:1,two words:2,日本|a/b:2):1.5,'x;(y:1)[z':3);",
        NEXUS,
        NEXUS.lower(),
        auspice(1),
        auspice(2),
    ],
)
def test_forms(text):
    assert_same_statistics(text, CLEAN)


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


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lzma.compress])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "latin-1"])
@pytest.mark.parametrize("text", [CLEAN, NEXUS, auspice(2)], ids=["newick", "nexus", "json"])
def test_encodings(tmp_path, text, encoding, pack):
    path = tmp_path / "tree.txt"
    for line_end in ("\r", "\r\n"):
        path.write_bytes(
            pack(
                text.replace("D", "Dé")
                .replace("ENDé", "END")
                .replace("\n", line_end)
                .encode(encoding)
            )
        )
        assert pl.read_tree(path).tip_labels[3].startswith("Dé")
        assert_same_statistics(path, CLEAN)


@pytest.mark.parametrize("size", [1, 2, 7, 600])
def test_chunk_boundaries_change_nothing(monkeypatch, size):
    text = NEXUS.replace("12:3", "12['" + "x;" * 700 + "]:3").replace("'D d'", "'D'' d'")
    expected = pl.read_tree(text)
    monkeypatch.setattr("pyphylodyn_lambda.trees.read.text_chunks", lambda t: _pieces(t, size))
    assert pl.read_tree(text) == expected


def _pieces(text, size):
    yield text[:10]
    yield from (text[at : at + size] for at in range(10, len(text), size))


def test_deep_trees_read_in_every_format():
    depth = 12_000
    node = '{"node_attrs":{"num_date":{"value":%d}}'
    opening = "".join(f'{node % at},"children":[{node % depth}}},' for at in range(depth))
    tree = pl.read_tree('{"tree":' + opening + node % depth + "}" + "]}" * depth + "}")
    assert tree.last_date == depth
    assert_same_statistics(tree, ladder(depth))


def test_stack_parser_equals_the_standard_one():
    text = ' {"a": [1, -2.5e3, [], {}, [[null]], "x\\"]"], "b" : {"c": true}} '
    assert deep_json._loads_with_stack(text) == json.loads(text)
    for end in range(len(text) - 1):
        with pytest.raises(json.JSONDecodeError):
            deep_json._loads_with_stack(text[:end])


def test_node_data_gives_lengths_and_rate(tmp_path):
    dates = {"A": 2002.5, "B": 2003.5, "C": 2003.5, "D": 2003, "NODE_0000001": 2001.5, "R": 2000}
    nodes = {name: {"numdate": date} for name, date in dates.items()}
    path = tmp_path / "branch_lengths.json"
    path.write_text(json.dumps({"clock": {"rate": 0.002}, "nodes": nodes}))
    text = "((A:.001,B:.002,C:.004)NODE_0000001:.003,D:.005)R:0.001;"
    tree = pl.read_tree(text, node_data=path)
    assert_same_statistics(tree, CLEAN)
    assert (tree.last_date, tree.clock_rate, tree.warnings) == (2003.5, 0.002, ())
    with pytest.warns(pl.AnalysisWarning, match="node data"):
        pl.read_tree(text)
    with pytest.raises(pl.TreeError, match=r"no numdate.*'E'"):
        pl.read_tree(text.replace("A", "E"), node_data=path)
    with pytest.raises(pl.TreeError, match="node data, not a tree"):
        pl.read_tree(path)


@pytest.mark.parametrize(
    ("text", "date"),
    [
        ("((A[&date=2001]:1,B[&date=2002]:2):1,C[&date=2000.5]:1.5);", 2002),
        ('((A:1[&date="2001-07-02"],B:2[&date="2002-07-02"]):1,C:2[&date="2001-07-02"]);', 2002.5),
        ("((A_2001.5:1,B_2002.5:2):1,C|2001.5:2);", 2002.5),
        ("((A_2001:1,B_2002:1):1,C_2003:2);", None),
        ("((A[&update=2001]:1,B:2):1,C:2);", None),
    ],
)
def test_dates(text, date):
    tree = pl.read_tree(text)
    assert (tree.last_date, tree.warnings) == (date, ())
    assert pl.read_tree(text, last_date="2020-07-02").last_date == pytest.approx(2020 + 183.5 / 366)


@pytest.mark.parametrize(
    ("text", "sign"),
    [
        ("[&U] " + CLEAN, "unrooted"),
        ("((A[&date=2001]:.01,B[&date=2005]:.02):.01,C[&date=2003]:.02);", "contradict"),
        ("((A_2001-01-01:10,B_2002-01-01:375):10,C_2001-01-01:20);", "contradict"),
    ],
)
def test_signs_that_lengths_are_not_time(text, sign):
    with pytest.warns(pl.AnalysisWarning, match=sign):
        result = pl.fit(text, cells=5)
    assert sign in result.warnings[0]
    assert result.last_date is None


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("((A:1,B:1):1,\nC:x);", "line 2, column 3: 'x' is not a branch length"),
        ("((A:1,B:1):1,C:1_0);", "not a branch length"),
        ("((A:1,B:1):1,C:2;", "line 1, column 17.*never closed"),
        ("(A:1,B:1)):1;", "line 1, column 10"),
        ("(A:1,B:1)\n(A:1,B:2)", "line 2, column 1.*';' is missing"),
        ("((A:1,B:1):1(C:1,D:1):1);", "',' is missing"),
        ("(A:1,B:1[&x);", "comment is never closed"),
        ("(A:1,'B:1);", "quote is never closed"),
        ("(A:1,B:1); stray words", "line 1, column 12"),
        (">seq\nACGT\n", "FASTA"),
        ("<!DOCTYPE html><html>", "HTML"),
        (" \n", "empty"),
        ("```json\n{}\n```", "code fence"),
        ("#NEXUS\nbegin data; end;", "no tree"),
        ('{"tree": {"children": [{}, {}]}}', "num_date.*TreeTime"),
        ('{"a": 1,}', "line 1, column"),
        ("((A,B),C);", "missing.*dated tree"),
        ("(A:1,B:nan);", "NaN.*dated tree"),
        ("(A:1,B:1e999);", "infinite"),
        ("((A:0,5,B:1,5):1,C:2);", "missing"),
        ("(A:1);", "fewer than two tips"),
        ("A:1;", "fewer than two tips"),
        ("(A:0,B:0);", "height is zero"),
        ("((A:1,B:1):-0.6,C:1);", "negative branch"),
        (CLEAN * 3, "3 trees.*index.*read_trees"),
    ],
)
def test_errors_name_the_cause(tmp_path, text, cause):
    path = tmp_path / "bad.nwk"
    path.write_text(text)
    with pytest.raises(pl.TreeError, match=f"bad.nwk.*{cause}"):
        pl.read_tree(path)


def test_unreadable_files(tmp_path):
    (tmp_path / "cut.gz").write_bytes(gzip.compress(CLEAN.encode())[:-12])
    for name, cause in (("cut.gz", "cut short"), ("none", "No such file"), ("", "directory")):
        with pytest.raises(pl.TreeError, match=cause):
            pl.read_tree(tmp_path / name)


def test_limits(monkeypatch):
    with pytest.raises(pl.TreeError, match="2,000,000 tips"):
        pl.read_tree("(" + "a:1," * _checks.MAX_TIPS + "a:1);")
    with pytest.raises(pl.InputError, match="10,000"):
        pl.fit(CLEAN, cells=10_001)
    monkeypatch.setattr(source, "MAX_CHARACTERS", 3_000_000)
    for text in ("(a:1," + " " * 4_000_000, "(a[" + "x" * 4_000_000, "{" + " " * 4_000_000):
        with pytest.raises(pl.TreeError, match="1 GB"):
            pl.read_tree(text)


def heights(trees):
    return [tree.lengths[0] for tree in trees]


def test_several_trees():
    text = "".join(f"(A:{n},B:{n});\n" for n in range(1, 11))
    assert heights(pl.read_trees(text)) == list(range(1, 11))
    assert heights(pl.read_trees(text, burn_in=0.7)) == [8, 9, 10]
    assert heights(pl.read_trees(text, burn_in=1, max_trees=3)) == [4, 7, 10]
    assert heights(pl.read_trees(text, burn_in=8, max_trees=5)) == [9, 10]
    assert heights(pl.read_tree(text, index=at) for at in (0, 3, -1, -10)) == [1, 4, 10, 1]
    with pytest.raises(pl.TreeError, match="holds 10"):
        pl.read_tree(text, index=10)
    with pytest.raises(pl.TreeError, match="leaves none"):
        list(pl.read_trees(text, burn_in=10))


def test_trees_stream():
    stream = pl.read_trees(CLEAN + "(broken;")
    assert next(stream).tips == 4
    with pytest.raises(pl.TreeError, match="tree 2"):
        next(stream)


def test_log_of_a_running_chain_gives_only_whole_trees():
    head = "#NEXUS\nbegin trees;\ntree a = (A:1,B:1);\n"
    last = "tree b = [&R] (('A a'[&r=1]:2,C:2):25,B:27):0.0;"
    for end in range(len(last) + 1):
        with pytest.warns(pl.AnalysisWarning, match="still going"):
            found = heights(pl.read_trees(head + last[:end]))
        assert found == [1, 25][: 1 + (end > last.rindex(")"))], end


def test_cleaning():
    def cleaned(text, **options):
        return pl.summarize_multif_phylo(pl.read_tree(text, **options))

    found = cleaned("(((((A:1,B:1):0,C:1):0.5):0.5,D:2):7):3;")
    assert (found.block_sizes.tolist(), found.coal_times.tolist()) == ([3, 2], [1, 2])
    assert list(found.cleaning.values()) == [1, 2, 1, 0, 0]
    short = "((A:1,B:1):0.01,C:1.01);"
    assert cleaned(short).block_sizes.tolist() == [2, 2]
    assert cleaned(short, collapse_below=0.02).coal_times.tolist() == [1.01]
    tied = cleaned("((A:1,B:1):1,(C:1,D:1,E:1):1);")
    assert tied.block_sizes.tolist() == [3, 2, 2]


def test_kingman_keeps_short_branches():
    text = "((A:1,B:1):0,C:1);"
    assert pl.summarize_phylo(text).coal_times.tolist() == [1, 1]
    for result in (pl.BNPR(text), pl.BNPR_Lambda(text, 2)):
        assert result.data.y.sum() == 2
    assert pl.fit(text, 2).mergers == 2


def test_negative_branches_move_only_when_they_must():
    kept = pl.summarize_multif_phylo("(((A:1,B:1):-0.1,C:0.9):1,D:1.9);")
    np.testing.assert_allclose(kept.coal_times, [0.9, 1, 1.9])
    assert (kept.cleaning["negative_branches"], kept.cleaning["moved_mergers"]) == (1, 0)
    moved = pl.summarize_multif_phylo("((A:1,B:-0.1):1,C:0.5);")
    np.testing.assert_allclose(moved.coal_times, [1.1, 2])
    assert moved.cleaning["moved_mergers"] == 1
