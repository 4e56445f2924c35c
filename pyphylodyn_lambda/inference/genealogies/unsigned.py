"""A compiler for Numba under which an index that is not a constant never counts from the end.

Testing each index's sign is a third of the instructions in loops that follow links.
"""

from typing import Any

from numba.core import ir, types
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.untyped_passes import GenericRewrites
from numba.extending import intrinsic


def _unsigned(_: Any, index: Any) -> tuple[Any, Any]:
    kind = types.uintp if isinstance(index, types.Integer) else index
    return kind(index), lambda context, builder, _, given: context.cast(
        builder, *given, index, kind
    )


_UNSIGNED = intrinsic(_unsigned)


@register_pass(mutates_CFG=False, analysis_only=False)
class _Indices(FunctionPass):  # type: ignore[misc]
    _name = "unsigned_indices"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            for statement in list(block.body):
                access = statement.value if isinstance(statement, ir.Assign) else statement
                if isinstance(access, ir.SetItem) or getattr(access, "op", None) == "getitem":
                    loc, at = statement.loc, [each is statement for each in block.body].index(True)
                    cast, index = (block.scope.redefine("$unsigned", loc) for _ in range(2))
                    block.body[at:at] = [
                        ir.Assign(ir.Global("unsigned", _UNSIGNED, loc), cast, loc),
                        ir.Assign(ir.Expr.call(cast, [access.index], (), loc), index, loc),
                    ]
                    access.index = index
        return True


class Compiler(CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        passes = DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(_Indices, GenericRewrites)
        passes.finalize()
        return [passes]
