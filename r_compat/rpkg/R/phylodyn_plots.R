# phylodyn's three plots, with its arguments, in base graphics.

# The parts of any kind of fit that the plots and the metrics read.
band_of <- function(result) {
  if (is.list(result) && !is.null(result[["BNPR"]])) result <- result[["BNPR"]]
  needed <- c("grid", "effpop025", "effpop", "effpop975")
  if (!is.list(result) || !all(needed %in% names(result))) {
    refuse(paste("expected a fit, with the fields", toString(needed)), sys.call(-1))
  }
  result <- unclass(result)
  band <- result[intersect(c(needed, "samp_times", "n_sampled", "coal_times"), names(result))]
  band$x <- band$grid[-1] - diff(band$grid) / 2
  band
}

# Opens axes for `ylim`, with room below it for strips of the `events`, and draws those.
# `style` is the calling plot's environment, whose arguments have the same names in all three.
open_with_strips <- function(style, xlim, ylim, log, events, ...) {
  scale <- if (grepl("y", log)) base::log else identity
  unscale <- if (grepl("y", log)) exp else identity
  strips <- style$heatmaps && !is.null(events$coal_times)
  ends <- scale(range(ylim))
  step <- diff(ends) / 20
  own_axis <- !is.null(style$axlabs)
  open_axes(list(
    xlim = xlim, ylim = unscale(ends - c(3 * step * strips, 0)), log = log, main = style$main,
    xlab = if (own_axis) "" else style$xlab, ylab = style$ylab, xaxt = if (own_axis) "n" else "s"
  ), ...)
  if (own_axis) {
    inside <- style$axlabs$x >= min(xlim) & style$axlabs$x <= max(xlim)
    graphics::axis(1, style$axlabs$x[inside], style$axlabs$labs[inside], las = 2)
    graphics::title(xlab = style$xlab, line = style$xmarline)
  }
  if (!strips) {
    return(invisible())
  }
  edges <- seq(min(xlim), max(xlim), length.out = style$nbreaks + 1)
  rows <- list(Samples = rep(events$samp_times, events$n_sampled), Mergers = events$coal_times)
  left <- identical(style$heatmap_labels_side, "left")
  for (row in 1:2) {
    counts <- tabulate(findInterval(rows[[row]], edges, rightmost.closed = TRUE), style$nbreaks)
    shade <- ifelse(counts > 0, 0.75 * (1 - sqrt(counts / max(counts, 1))), 0.95)
    middle <- ends[1] - (0.5 + 0.8 * row) * step
    half <- step * style$heatmap_width / 20
    graphics::rect(edges[-length(edges)], unscale(middle - half), edges[-1], unscale(middle + half),
      col = grDevices::grey(shade), border = NA
    )
    if (style$heatmap_labels) {
      graphics::text(xlim[2 - left], unscale(middle + (1.5 - row) * 2.6 * half), names(rows)[row],
        adj = c(1 - left, row - 1), cex = get0("heatmap_labels_cex", style, inherits = FALSE, ifnotfound = 0.7)
      )
    }
  }
}

# The cells within the limits, which a plot must keep to even where it may draw in the margins.
within_limits <- function(x, xlim) x >= min(xlim) & x <= max(xlim)

plot_BNPR <- function(BNPR_out, traj = NULL, xlim = NULL, ylim = NULL, nbreaks = 40, lty = 1,
                      lwd = 2, col = "black", main = "", log = "y",
                      ylab = "Effective Population Size", xlab = "Time", xmarline = 3,
                      axlabs = NULL, traj_lty = 2, traj_lwd = 2, traj_col = col, newplot = TRUE,
                      credible_region = TRUE, heatmaps = TRUE, heatmap_labels = TRUE,
                      heatmap_labels_side = "right", heatmap_labels_cex = 0.7, heatmap_width = 7,
                      yscale = 1, ...) {
  band <- band_of(BNPR_out)
  if (is.null(xlim)) xlim <- rev(range(if (grepl("x", log)) band$x else band$grid))
  shown <- within_limits(band$x, xlim)
  x <- band$x[shown]
  sizes <- yscale * rbind(band$effpop025, band$effpop, band$effpop975)[, shown, drop = FALSE]
  if (newplot) open_with_strips(environment(), xlim, if (is.null(ylim)) sizes else ylim, log, band, ...)
  if (credible_region) ribbon(x, sizes[1, ], sizes[3, ], col)
  if (!is.null(traj)) {
    graphics::lines(x, yscale * traj(x), lty = traj_lty, lwd = traj_lwd, col = traj_col)
  }
  graphics::lines(x, sizes[2, ], lty = lty, lwd = lwd, col = col)
}

plot_mrw <- function(BNPR_outs, traj = NULL, xlim = NULL, ylim = NULL, nbreaks = 40, ltys = 1,
                     lwds = 2, cols = "black", xlab = "Time", xmarline = 3, axlabs = NULL,
                     ymin_zero = FALSE, ylab = "Mean Relative Width", main = "", heatmaps = TRUE,
                     heatmap_labels = FALSE, heatmap_labels_side = "right", heatmap_width = 7,
                     legends = NULL, legend_place = "topleft", legend_cex = 1, bty = "n", ...) {
  bands <- lapply(BNPR_outs, band_of)
  if (is.null(xlim)) xlim <- c(max(bands[[1]]$x), 0)
  curves <- lapply(bands, function(band) {
    width <- (band$effpop975 - band$effpop025) / if (is.null(traj)) band$effpop else traj(band$x)
    cbind(band$x, width)[within_limits(band$x, xlim), , drop = FALSE]
  })
  if (is.null(ylim)) ylim <- c(do.call(rbind, curves)[, 2], if (ymin_zero) 0)
  open_with_strips(environment(), xlim, ylim, "", bands[[1]], ...)
  each <- function(values) rep_len(values, length(curves))
  Map(graphics::lines, curves, lty = each(ltys), lwd = each(lwds), col = each(cols))
  if (!is.null(legends)) {
    graphics::legend(legend_place, legend = legends, lty = ltys, lwd = lwds, col = cols, cex = legend_cex, bty = bty)
  }
  invisible(curves)
}

plot_seasonality <- function(BNPR_out, zero_date, start = 0, years = NULL, period = 1, ylim = NULL,
                             nbreaks = 40, lty = 1, lwd = 2, col_years = "gray",
                             col_mean = "black", main = "", axlabs = NULL, xlab = "Time",
                             xmarline = 3, ylab = "Effective Population Size", log_y = TRUE,
                             heatmaps = TRUE, heatmap_labels = TRUE, heatmap_labels_side = "right",
                             heatmap_width = 7, legend = NULL, yscale = 1, ...) {
  band <- band_of(BNPR_out)
  shift <- zero_date %% period - start
  if (is.null(years)) years <- max(band$x) - shift
  phase <- seq(0, period, length.out = 101)
  ages <- outer(phase, period * (seq_len(max(ceiling(years / period), 1)) - 1), `+`)
  curves <- matrix(stats::approx(band$x - shift, yscale * band$effpop, ages)$y, length(phase))
  for (name in if (!is.null(band$coal_times)) c("samp_times", "coal_times")) {
    times <- band[[name]] - shift
    band[[name]] <- ifelse(times >= 0 & times <= years, times %% period, -1)
  }
  if (is.null(ylim)) ylim <- yscale * band$effpop
  open_with_strips(environment(), c(period, 0), ylim, if (log_y) "y" else "", band, ...)
  graphics::matlines(phase, curves, lty = lty, lwd = lwd, col = col_years)
  graphics::lines(phase, rowMeans(curves, na.rm = TRUE), lty = lty, lwd = lwd, col = col_mean)
  if (!is.null(legend)) graphics::legend("topleft", legend = legend, lty = lty, lwd = lwd, col = col_mean, bty = "n")
  invisible(curves)
}
