set.seed(1)
events <- beta_coalsim(c(0, runif(59, 0, 3)), rep(1, 60), 1.5, exp_traj, scale = 10, rate = 1)
tree <- read_tree(generate_newick_multif(events)$newick, last_date = 2020)
season <- data.frame(date = as.Date("2020-02-01") - 10 * 0:400, season = cos(0:400 / 5.8))
results <- quietly(list(
  exact = fit(tree, cells = 20),
  sampled = fit(tree, cells = 10, covariates = season, pref = TRUE, tau_prior = c(sd = 2)),
  pooled = fit_trees(c(tree, tree), cells = 10),
  check = check_resolution(tree, 1e-3, 1e4, simulations = 40)
))
results$growth <- growth(results$exact, 2017.5, 2019.5, generation_time = 0.02)

test_that("every native result prints briefly, tabulates and draws", {
  path <- tempfile(fileext = ".pdf")
  for (result in results) {
    expect_lt(length(capture.output(print(result))), 25)
    expect_named(summary(result), c("quantity", "median", "lower", "upper", "interval"))
    expect_s3_class(as.data.frame(result), "data.frame")
    pdf(path)
    plot(result, main = "Title")
    limits <- par("usr")
    dev.off()
    if (!is.null(result$effpop)) expect_true(10^limits[3] < min(result$effpop025) && limits[2] > 2020)
  }
  expect_match(capture.output(results$exact)[4], sprintf("%.2f", results$exact$alpha$median))
  expect_equal(as.data.frame(results$exact)$date, 2020 - results$exact$x)
  expect_true(all(c("effect.season", "sampling_coefficient") %in% summary(results$sampled)$quantity))
})

test_that("the plots and metrics take any fit", {
  pdf(NULL)
  on.exit(dev.off())
  truth <- function(t) exp_traj(t, 10, 1)
  for (result in c(results[1:3], list(quietly(BNPR_Lambda(tree, 1.5))))) {
    plot_BNPR(result, truth)
    expect_gt(par("usr")[1], max(result$grid))
    widths <- plot_mrw(list(result))[[1]][, 2]
    expect_equal(widths, (result$effpop975 - result$effpop025) / result$effpop)
    expect_equal(plot_seasonality(result, 2020)[1, 2], approx(result$x, result$effpop, 1)$y)
    expect_gt(envelope_new(result, exp_traj, scale = 10)$avg, 0.6)
    expect_equal(mse(result, exp_traj, scale = 10), mse(result, truth))
  }
  expect_equal(dim(plot_growth(results$exact)$band), c(3, 120))
  plot_alpha(results$exact)
  plot_trace(results$sampled)
  expect_error(plot_trace(results$exact), "sampler")
})

test_that("a result that has been through R is whole", {
  expect_true(results$growth$lower < 1 && 1 < results$growth$upper)
  path <- tempfile()
  saveRDS(results$exact, path)
  expect_equal(growth(readRDS(path), as.Date("2019-07-02"), "2017-07-02")$median, results$growth$median)
  expect_equal(dim(draw(fit(tree, cells = 5, draws = 2), 7)$effpop), c(7, 5))
  for (result in results[1:4]) expect_equal(load_result(save_result(result, tempfile())), result)
  expect_match(readLines(write_report(results$exact, path, "A < B")), "A &lt; B", all = FALSE)
})

test_that("the simulators obey set.seed, and pass on the trajectory's arguments", {
  runs <- list(
    function() coalsim(0, 5, unif_traj, level = 1e-3)$coal_times,
    function() generate_newick(events)$newick$edge.length / 1e3,
    function() rbeta_coal(5, 1.2, letters[1:5])$edge.length / 1e3,
    function() pref_sample(cyclic_traj, c(0, 0.05), c = 2)
  )
  for (run in runs) {
    set.seed(2)
    first <- run()
    expect_false(identical(run(), first))
    set.seed(2)
    expect_identical(run(), first)
    expect_lt(max(first), 0.1)
  }
  expect_warning(coalsim(0:1, c(30, 5), bottleneck_traj, method = "thin"), "default lower_bound")
})

test_that("the trajectories are Python's", {
  python <- reticulate::import("pyphylodyn_lambda", convert = FALSE)
  times <- seq(0, 26, by = 0.35)
  for (name in grep("_traj$", getNamespaceExports("pyphylodynLambda"), value = TRUE)) {
    expect_equal(get(name)(times), reticulate::py_to_r(python[[name]](times)$tolist()))
  }
})
