state <- new.env()
protocol <- 1L

condition <- function(message, call, kind) {
  structure(
    class = c(paste0("pyphylodyn_", kind), kind, "condition"),
    list(message = message, call = call)
  )
}

engine <- function(call) {
  if (is.null(state$wire)) {
    recorded <- system.file("python", package = "pyphylodynLambda")
    # A Python that the user chose, or has started, comes first.
    if (nzchar(recorded) && !nzchar(Sys.getenv("RETICULATE_PYTHON")) && !reticulate::py_available()) {
      python <- readLines(recorded, encoding = "UTF-8")
      if (file.exists(python)) {
        Sys.setenv(RETICULATE_PYTHON = python)
        on.exit(Sys.unsetenv("RETICULATE_PYTHON"))
      }
    }
    state$wire <- tryCatch(reticulate::import("r_compat.wire"), error = function(error) {
      stop(condition(paste0(
        "the Python package pyphylodyn-lambda cannot be loaded. Install it with pip, run ",
        "`python -m r_compat install` with that Python, and restart R. (",
        trimws(conditionMessage(error)), ")"
      ), call, "error"))
    })
  }
  state$wire
}

# Calls the Python function `name` with the caller's own arguments.
delegate <- function(name, random = FALSE) {
  call <- sys.call(-1)
  caller <- parent.frame()
  arguments <- sapply(names(formals(sys.function(-1))), get, envir = caller, simplify = FALSE)
  if (random) arguments$rng <- sample.int(.Machine$integer.max, 1)
  answer <- engine(call)$call(name, pack(arguments), protocol)
  for (message in answer$warnings) warning(condition(message, call, "warning"))
  if (!is.null(answer$error)) stop(condition(answer$error, call, "error"))
  unpack(answer$value)
}
