read_tree <- function(source, node_data = NULL, index = NULL, collapse_below = NULL,
                      last_date = NULL, metadata = NULL, where = NULL, drop = NULL, unit = NULL,
                      date_column = NULL) {
  if (is.numeric(index)) {
    if (isTRUE(index == 0)) refuse("index counts from 1; -1 is the last tree")
    index <- index - (index > 0)
  }
  delegate("read_tree")
}

read_trees <- function(source, burn_in = 0, max_trees = NULL, node_data = NULL,
                       collapse_below = NULL, last_date = NULL, metadata = NULL, where = NULL,
                       drop = NULL, unit = NULL, date_column = NULL) {
  delegate("read_trees")
}

serial_upgma_tree <- function(alignment, samp_times, clock_rate) {
  alignment <- as_sequences(alignment)
  delegate("serial_upgma_tree")
}

# ape's DNAbin as text by name.
as_sequences <- function(x) {
  if (!inherits(x, "DNAbin")) {
    return(x)
  }
  lapply(as.character(as.list(x)), paste, collapse = "")
}

fit <- function(tree, alpha = NULL, measure = NULL, method = "exact", cells = 100, draws = 0,
                resolution = NULL, chains = NULL, iterations = NULL, burn_in = NULL,
                covariates = NULL, pref = FALSE, tau_prior = "gamma") {
  sampled <- identical(unname(method), "mcmc") || !is.null(covariates) || !isFALSE(pref)
  delegate("fit", random = sampled || !is.numeric(draws) || !isTRUE(draws == 0))
}

fit_trees <- function(trees, alpha = NULL, measure = NULL, cells = 100, burn_in = 0,
                      max_trees = NULL, covariates = NULL, pref = FALSE, tau_prior = "gamma") {
  delegate("fit_trees", random = !is.null(covariates) || !isFALSE(pref))
}

fit_mutations <- function(data, alpha = NULL, metadata = NULL, where = NULL, drop = NULL,
                          node_data = NULL, sequence_length = NULL, clock_rate = NULL,
                          clock = "relaxed", root = NULL, outgroup = NULL, cells = 50,
                          horizon = NULL, chains = 4, time_limit = 3600, covariates = NULL,
                          pref = FALSE, tau_prior = "gamma", errors = NULL, date_column = NULL,
                          ages = NULL, count_column = NULL, one_per = NULL, tree_builder = NULL,
                          substitution = NULL, site_rates = NULL, start_tree = NULL,
                          checkpoint = NULL, resume = TRUE) {
  data <- as_sequences(data)
  delegate("fit_mutations", random = TRUE)
}

fit_outbreak <- function(
  data, cases, generation_days, reported, delay_days,
  reproduction_number = 1, cases_where = NULL, cases_column = NULL, cases_date = NULL,
  cumulative = NULL, alpha = NULL, metadata = NULL, where = NULL, drop = NULL,
  node_data = NULL, sequence_length = NULL, clock_rate = NULL, clock = "relaxed",
  root = NULL, outgroup = NULL, cells = 50, horizon = NULL, chains = 4,
  time_limit = 3600, covariates = NULL, pref = FALSE, tau_prior = "gamma",
  errors = NULL, date_column = NULL, ages = NULL, count_column = NULL, one_per = NULL,
  tree_builder = NULL, substitution = NULL, site_rates = NULL, start_tree = NULL,
  checkpoint = NULL, resume = TRUE
) {
  data <- as_sequences(data)
  delegate("fit_outbreak", random = TRUE)
}

check_data <- function(data, metadata = NULL, where = NULL, drop = NULL, node_data = NULL,
                       sequence_length = NULL, clock_rate = NULL, root = NULL, outgroup = NULL,
                       date_column = NULL, ages = NULL, count_column = NULL, one_per = NULL) {
  data <- as_sequences(data)
  delegate("check_data")
}

check_resolution <- function(tree, clock_rate = NULL, sequence_length, simulations = 200) {
  delegate("check_resolution", random = TRUE)
}
