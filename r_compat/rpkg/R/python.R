state <- new.env()
protocol <- 1L

condition <- function(message, call, kind, ...) {
  structure(
    class = c(paste0("pyphylodyn_", kind), kind, "condition"),
    list(message = message, call = call, ...)
  )
}

user_chose_python <- function() {
  variables <- c("RETICULATE_PYTHON", "RETICULATE_PYTHON_ENV")
  # reticulate offers no way to ask what use_python, use_virtualenv or use_condaenv was given.
  calls <- get0(".globals", asNamespace("reticulate"), ifnotfound = list())
  any(nzchar(Sys.getenv(variables))) || reticulate::py_available() ||
    length(c(calls$required_python_version, calls$use_python_versions)) > 0
}

engine <- function(call) {
  if (is.null(state$wire)) {
    recorded <- system.file("python", package = "pyphylodynLambda")
    if (nzchar(recorded) && !user_chose_python()) {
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

# Calls the Python function `name` with the caller's own arguments, as they now stand.
delegate <- function(name, random = FALSE) {
  call <- sys.call(-1)
  caller <- parent.frame()
  names <- setdiff(names(formals(sys.function(-1))), "...")
  arguments <- lapply(names, get, envir = caller)
  names(arguments) <- gsub(".", "_", names, fixed = TRUE)
  if (random) arguments$rng <- sample.int(.Machine$integer.max, 1)
  # A checkpoint refuses another whole number, and takes a list as no seed of the user's choosing.
  if (!is.null(arguments[["checkpoint"]])) arguments$rng <- list(arguments$rng)
  answer <- engine(call)$call(name, pack(arguments), protocol)
  for (at in seq_along(answer$warnings)) {
    warning(condition(answer$warnings[[at]], call, "warning", code = answer$codes[[at]]))
  }
  if (!is.null(answer$error)) refuse(answer$error, call)
  unpack(answer$value)
}

refuse <- function(message, call = sys.call(-1)) stop(condition(message, call, "error"))
