PYTHON ?= python3
VENV := .venv
BIN := $(abspath $(VENV))/bin
# Small matrices gain nothing from threads, and the tests already use every core.
export OMP_NUM_THREADS ?= 1

.PHONY: demo test docs lint vignettes release

demo: $(VENV)/.base
	"$(BIN)/pyphylodyn-lambda" fit-mutations vignettes/data/outbreak.treefile \
	  --metadata vignettes/data/outbreak.csv --sequence-length 10000 --out results/demo
	@echo "Open results/demo/report.html. The simulation had α = 1.4 and a clock rate of 0.001."

test: $(VENV)/.test
	"$(BIN)/pytest" -n auto --maxprocesses 4 --dist worksteal

docs: $(VENV)/.docs
	"$(BIN)/python" -m docs.generator

lint: $(VENV)/.lint
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy" --strict
	"$(BIN)/lint-imports"

vignettes: $(VENV)/.test
	"$(BIN)/python" -m r_compat install --library $(VENV)/R
	cd vignettes/pictures && for script in ../[0-9]*.py; do MPLBACKEND=Agg "$(BIN)/python" $$script || exit; done
	cd vignettes/pictures && R_LIBS="$(abspath $(VENV))/R:$$R_LIBS" Rscript ../6_from_r.R

release: $(VENV)/.test
	"$(BIN)/python" tests/promises/record.py $(or $(COMMIT),HEAD)

$(VENV)/.base: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	"$(BIN)/pip" install --quiet --editable .
	touch $@

$(VENV)/.lint: $(VENV)/.docs
	"$(BIN)/pip" install --quiet --editable ".[lint]"
	touch $@

$(VENV)/.docs $(VENV)/.test: $(VENV)/.%: $(VENV)/.r
	"$(BIN)/pip" install --quiet --editable ".[$*]"
	touch $@

# rpy2 builds only where R and its headers are. Without it, what needs R skips and says why.
$(VENV)/.r: $(VENV)/.base
	if command -v Rscript >/dev/null; then \
	  extra=$$(Rscript -e 'cat(if (getRversion() >= "4.5") "r" else "r-legacy")'); \
	  "$(BIN)/pip" install --quiet --editable ".[$$extra]" || echo "rpy2 did not build: see docs/r.md"; \
	fi
	touch $@
