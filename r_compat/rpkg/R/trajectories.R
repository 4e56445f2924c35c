# Written in R as well as in Python, because simulators and integrate call them thousands of times.

from_peak <- function(t, period = 10) pmin(t %% period, period - t %% period)

unif_traj <- function(t, level = 100) rep(level, length(t))

exp_traj <- function(t, scale = 1000, rate = 1) scale * exp(-rate * t)

boombust_traj <- function(t, bust = 1, scale = 1000) scale * exp(-abs(t - bust))

cyclic_traj <- function(t) 200 * exp(-from_peak(t) / 2)

steep_cyc_traj <- function(t) 20 + 1980 * exp(-5 * from_peak(t))

sloped_traj <- function(t) 100 + 900 * exp(-from_peak(t))

mesa_traj <- function(t, a = 2, b = 3) 100 + 900 * exp(-b * pmax(from_peak(t) - a, 0))

logistic_traj <- function(t, offset = 0, a = 2, period = 12, min = 10, max = 100) {
  min + (max - min) * stats::plogis(a * (from_peak(12 * (t + offset) / period, 12) - 3))
}

bottleneck_traj <- function(t) ifelse(t > 0.5 & t < 1, 0.1, 1)

traj_beta <- function(t, traj, beta, ...) traj(t, ...)^beta
