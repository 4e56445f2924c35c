\name{plot_BNPR}
\alias{plot_BNPR}
\alias{plot_mrw}
\alias{plot_seasonality}
\title{The Plots of phylodyn}
\description{
\code{plot_BNPR} draws the median and band of any fit, with the present at the right. \code{plot_mrw}
draws the relative widths of several bands. \code{plot_seasonality} overlays the years of one fit,
and draws their mean.
}
\usage{
plot_BNPR(BNPR_out, traj = NULL, xlim = NULL, ylim = NULL, nbreaks = 40,
  lty = 1, lwd = 2, col = "black", main = "", log = "y",
  ylab = "Effective Population Size", xlab = "Time", xmarline = 3,
  axlabs = NULL, traj_lty = 2, traj_lwd = 2, traj_col = col, newplot = TRUE,
  credible_region = TRUE, heatmaps = TRUE, heatmap_labels = TRUE,
  heatmap_labels_side = "right", heatmap_labels_cex = 0.7, heatmap_width = 7,
  yscale = 1, ...)

plot_mrw(BNPR_outs, traj = NULL, xlim = NULL, ylim = NULL, nbreaks = 40,
  ltys = 1, lwds = 2, cols = "black", xlab = "Time", xmarline = 3,
  axlabs = NULL, ymin_zero = FALSE, ylab = "Mean Relative Width", main = "",
  heatmaps = TRUE, heatmap_labels = FALSE, heatmap_labels_side = "right",
  heatmap_width = 7, legends = NULL, legend_place = "topleft", legend_cex = 1,
  bty = "n", ...)

plot_seasonality(BNPR_out, zero_date, start = 0, years = NULL, period = 1,
  ylim = NULL, nbreaks = 40, lty = 1, lwd = 2, col_years = "gray",
  col_mean = "black", main = "", axlabs = NULL, xlab = "Time", xmarline = 3,
  ylab = "Effective Population Size", log_y = TRUE, heatmaps = TRUE,
  heatmap_labels = TRUE, heatmap_labels_side = "right", heatmap_width = 7,
  legend = NULL, yscale = 1, ...)
}
\arguments{
  \item{BNPR_out, BNPR_outs}{A fit of any kind; a list of fits.}
  \item{traj}{The true Ne, as a function of time.}
  \item{xlim, ylim, log, log_y, ymin_zero}{The ranges and scales of the axes.}
  \item{main, xlab, ylab, xmarline}{The titles, and the line of \code{xlab} under \code{axlabs}.}
  \item{axlabs}{A list of the places \code{x} and labels \code{labs} of the time axis.}
  \item{lty, lwd, col, ltys, lwds, cols, traj_lty, traj_lwd, traj_col, col_years, col_mean}{The
    styles of the lines.}
  \item{newplot}{\code{FALSE} adds to the current plot.}
  \item{credible_region}{Whether to shade the band.}
  \item{heatmaps, nbreaks, heatmap_width}{Whether to draw strips of the samples and mergers,
    with how many bins, and how thick.}
  \item{heatmap_labels, heatmap_labels_side, heatmap_labels_cex}{The strips' labels.}
  \item{yscale}{A factor for Ne.}
  \item{legends, legend, legend_place, legend_cex, bty}{The legend.}
  \item{zero_date}{The date of time 0.}
  \item{start, period, years}{Where in the year a period starts, its length, and how far back to
    go.}
  \item{...}{Graphical parameters.}
}
\value{
\code{plot_mrw} and \code{plot_seasonality} give their curves, invisibly.
}
\examples{
set.seed(1)
events <- beta_coalsim(runif(60, 0, 2), rep(1, 60), 1.5, exp_traj, scale = 20, rate = 2)
result <- BNPR_Lambda(events, 1.5, corrected = TRUE)
plot_BNPR(result, traj = function(t) exp_traj(t, 20, 2))
plot_mrw(list(result))
plot_seasonality(result, zero_date = 2020.5)
}
