# phylodyn's simulators, and its measures of how well a fit recovers a trajectory.

# `traj` with its other arguments bound. Anything but a function is left for Python to refuse.
of_time <- function(.traj, ...) if (is.function(.traj)) function(t) .traj(t, ...) else .traj

beta_coalsim <- function(samp_times, n_sampled, alpha, traj, method = "tt", val_upper = 10,
                         lower_bound = 1, ...) {
  traj <- of_time(traj, ...)
  delegate("beta_coalsim", random = TRUE)
}

coalsim <- function(samp_times, n_sampled, traj, method = "tt", val_upper = 10, lower_bound = 1,
                    ...) {
  traj <- of_time(traj, ...)
  delegate("coalsim", random = TRUE)
}

generate_newick <- function(args) delegate("generate_newick", random = TRUE)

generate_newick_multif <- function(args) delegate("generate_newick_multif", random = TRUE)

rbeta_coal <- function(N, alpha, tip.label = NULL) delegate("rbeta_coal", random = TRUE)

pref_sample <- function(f, lim = c(0, 1), c = 1, beta = 1, upper = NULL, grid.len = 1000) {
  delegate("pref_sample", random = TRUE)
}

envelope_new <- function(INLA_out, traj, hilim = Inf, lolim = 0, yhilim = Inf, ylolim = 0, ...) {
  INLA_out <- band_of(INLA_out)
  traj <- of_time(traj, ...)
  delegate("envelope_new")
}

bias_new <- function(INLA_out, traj, hilim = Inf, lolim = 0, yhilim = Inf, ylolim = 0, ...) {
  INLA_out <- band_of(INLA_out)
  traj <- of_time(traj, ...)
  delegate("bias_new")
}

dev_new <- function(INLA_out, traj, hilim = Inf, lolim = 0, yhilim = Inf, ylolim = 0, ...) {
  INLA_out <- band_of(INLA_out)
  traj <- of_time(traj, ...)
  delegate("dev_new")
}

mse <- function(INLA_out, traj, hilim = Inf, lolim = 0, yhilim = Inf, ylolim = 0, ...) {
  INLA_out <- band_of(INLA_out)
  traj <- of_time(traj, ...)
  delegate("mse")
}
