"""Runs the installed phylodyn."""

from dataclasses import replace
from typing import Any

from pyphylodyn_lambda import Tree

from ..embedded.convert import RFunction
from ..embedded.runtime import r_function, r_libraries, require

_RUN = """function(name, arguments, seconds) {
  # phylodyn finds these only when they are attached.
  for (package in c("INLA", "matrixStats")) {
    suppressWarnings(suppressMessages(require(package, character.only = TRUE, quietly = TRUE)))
  }
  run <- getExportedValue("phylodyn", name)
  before <- INLA::inla.getOption("inla.timeout")
  INLA::inla.setOption(inla.timeout = ceiling(seconds))
  setTimeLimit(elapsed = seconds)
  on.exit({ setTimeLimit(); INLA::inla.setOption(inla.timeout = before) })
  took <- system.time(gcFirst = FALSE, utils::capture.output(
    value <- suppressWarnings(suppressMessages(do.call(run, arguments)))
  ))[["elapsed"]]
  summaries <- function(fit) {
    if (is.list(fit$result)) fit$result <- fit$result[grep("^summary|^mlik$", names(fit$result))]
    fit
  }
  if (is.list(value)) {
    if (is.null(value$BNPR)) value <- summaries(value) else value$BNPR <- summaries(value$BNPR)
  }
  list(value = value, seconds = took)
}"""
_VERSIONS = """function() {
  packages <- sapply(c("phylodyn", "INLA", "ape"), function(name) {
    format(utils::packageVersion(name))
  }, simplify = FALSE)
  c(packages, R = format(getRversion()))
}"""


def require_phylodyn() -> None:
    require("ape", "phylodyn", "INLA")


def run_phylodyn(
    name: str, tree: Any, arguments: dict[str, Any], timeout: float
) -> tuple[Any, float]:
    """The result of phylodyn's function `name`, and the seconds that it took."""
    require_phylodyn()
    first = "data" if name.startswith("BNPR") else "tree"
    # phylodyn compares a tree's whole class with "phylo", so it gets one with no other.
    tree = replace(tree, extras={}) if isinstance(tree, Tree) else tree
    with r_libraries():
        outcome = RFunction(r_function(_RUN))(name, {first: tree, **arguments}, timeout)
    return outcome["value"], outcome["seconds"]


def versions() -> dict[str, str]:
    return dict(RFunction(r_function(_VERSIONS))())
