import io
import sys

import pytest

from pyphylodyn_lambda._progress import progress


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_only_on_a_terminal(monkeypatch, terminal):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    progress(range(3), "MCMC").refresh()
    assert ("MCMC" in stream.getvalue()) == terminal
