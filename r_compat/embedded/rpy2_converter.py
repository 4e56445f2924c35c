"""A local rpy2 converter. Nothing is activated globally."""

from functools import cache
from typing import Any

from pyphylodyn_lambda import Fit, ResolutionCheck, Tree
from pyphylodyn_lambda.phylodyn.record import Record
from pyphylodyn_lambda.results.growth import Growth

from ..objects.rvalue import RList
from .convert import from_r, to_r
from .runtime import rinterface

# phylodyn's results have no class, so they are known by their fields.
_OURS = (
    {"coal_times"},
    {"effpop"},
    {"alpha_opt"},
    {"newick"},
    {"values", "probs"},
    {"kingman_alpha"},
)


@cache
def build() -> Any:
    r = rinterface()
    from rpy2 import robjects
    from rpy2.robjects.conversion import Converter, NameClassMap

    def any_list(value: Any) -> Any:
        names = set() if value.names is r.NULL else set(value.names)
        return (
            from_r(value)
            if any(fields <= names for fields in _OURS)
            else robjects.ListVector(value)
        )

    def python_list(value: list[Any]) -> Any:
        ours = value and all(isinstance(item, Tree) for item in value)
        return to_r(value) if ours else robjects.default_converter.py2rpy(value)

    converter = Converter("pyphylodyn-lambda")
    for kind in (Tree, Record, RList, Fit, ResolutionCheck, Growth):
        converter.py2rpy.register(kind, to_r)
    converter.py2rpy.register(list, python_list)
    classes = {"phylo": from_r, "multiPhylo": from_r, "data.frame": robjects.DataFrame}
    classes["pyphylodyn_result"] = from_r
    converter.rpy2py_nc_map[r.ListSexpVector] = NameClassMap(any_list, classes | {"list": any_list})
    return robjects.default_converter + converter
