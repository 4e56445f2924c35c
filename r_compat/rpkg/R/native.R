read_tree <- function(source, node_data = NULL, index = NULL, collapse_below = NULL,
                      last_date = NULL, metadata = NULL, where = NULL, drop = NULL, unit = NULL) {
  if (is.numeric(index)) {
    if (isTRUE(index == 0)) {
      stop(condition("index counts from 1; -1 is the last tree", sys.call(), "error"))
    }
    index <- index - (index > 0)
  }
  if (inherits(last_date, "Date")) last_date <- format(last_date)
  metadata <- plain_table(metadata)
  where <- plain_where(where)
  delegate("read_tree")
}

fit <- function(tree, alpha = NULL, measure = NULL, method = "exact", cells = 100, draws = 0,
                resolution = NULL, chains = NULL, iterations = NULL, burn_in = NULL) {
  delegate("fit", random = identical(method, "mcmc") || !isTRUE(draws == 0))
}

fit_trees <- function(trees, alpha = NULL, measure = NULL, cells = 100, burn_in = 0,
                      max_trees = NULL) {
  delegate("fit_trees")
}

check_resolution <- function(tree, clock_rate = NULL, sequence_length, simulations = 200) {
  delegate("check_resolution", random = TRUE)
}
