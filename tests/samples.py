"""One small tree in each format."""

import json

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
