test_that("statistics are the tree's own, with phylodyn's types", {
  expect_equal(summarize_multif_phylo(star_tree()), list(
    block_sizes = c(3L, 2L, 2L, 2L, 2L), samp_times = c(0, 0.3, 1), n_sampled = c(5L, 1L, 1L),
    coal_times = c(1, 1.5, 2, 2.2, 3)
  ))
  expect_type(summarize_multif_phylo(star_tree())$n_sampled, "integer")
  expect_equal(summarize_phylo(ape::read.tree(text = "(a:2,b:2);"))$coal_times, 2)
})

test_that("a fit is plain R data that survives saveRDS", {
  result <- BNPR_Lambda(star_tree(), 1.5, lengthout = 20, derivative = TRUE)
  expect_named(result, c(
    "result", "data", "grid", "x", "samp_times", "n_sampled", "coal_times", "block_sizes",
    "effpop", "effpopmean", "effpop975", "effpop025", "summary", "derivative"
  ))
  expect_s3_class(result$summary, "data.frame")
  expect_equal(exp(-result$result$summary.random$time$"0.5quant"), result$effpop)
  for (value in list(result, fit(star_tree(), draws = 3))) {
    path <- tempfile(fileext = ".rds")
    saveRDS(value, path)
    expect_identical(readRDS(path), value)
  }
})

test_that("a phylo, its text and its statistics give one answer", {
  expected <- BNPR_Lambda(star_tree(), 1.2)$effpop
  expect_equal(BNPR_Lambda(ape::write.tree(star_tree()), 1.2)$effpop, expected)
  expect_equal(BNPR_Lambda(summarize_multif_phylo(star_tree()), 1.2)$effpop, expected)
  expect_equal(read_tree(ape::write.tree(star_tree())), star_tree())
})

test_that("R functions serve as measures and covariates", {
  uniform <- BNPR_Lambda(star_tree(), 1)$effpop
  expect_equal(BNPR_Lambda(star_tree(), NULL, dunif)$effpop, uniform, tolerance = 1e-6)
  one_at_a_time <- function(x) if (x < 2) 1 else 0
  expect_equal(BNPR_Lambda(star_tree(), lambda_meas = one_at_a_time)$effpop, uniform, tolerance = 1e-6)
  expect_length(BNPR_Lambda(star_tree(), NULL, list(values = 0.5, probs = 1))$effpop, 100)
  set.seed(1)
  sampled <- quietly(BNPR_PS(ape::rtree(60), fns = list(exp)))
  expect_equal(rownames(sampled$result$summary.fixed), c("beta0", "fn"))
  expect_equal(sampled$data$fn[101:200, 1], sampled$x)
  expect_false(is.nan(sampled$data$Y[1, 2]))
  expect_error(BNPR_Lambda(star_tree(), NULL, function(x) stop("my own")), "my own")
})

test_that("errors and warnings are R conditions", {
  expect_error(BNPR_Lambda(star_tree(), 2), "multiple mergers", class = "pyphylodyn_error")
  expect_error(fit(star_tree(), alpha = NA), "alpha", class = "pyphylodyn_error")
  expect_error(fit(ape::rtree(5, br = NULL)), "dated tree", class = "pyphylodyn_error")
  expect_warning(fit(ape::rcoal(10)), "fully binary", class = "pyphylodyn_warning")
})

test_that("set.seed governs what is random, and nothing else draws from it", {
  runs <- list(
    function() quietly(posterior_beta_coal_MCMC_w_sHMC(star_tree(), 50, 10))$alpha,
    function() fit(star_tree(), cells = 10, draws = 5)$draws$effpop,
    function() quietly(check_resolution(star_tree(), 1e-3, 2000, simulations = 40))$expected
  )
  for (run in runs) {
    set.seed(1)
    first <- run()
    second <- run()
    set.seed(1)
    expect_identical(run(), first)
    expect_false(identical(first, second))
  }
  before <- .Random.seed
  fit(star_tree())
  expect_identical(.Random.seed, before)
})

test_that("fit is exact by default, and pools a multiPhylo", {
  one <- fit(star_tree())
  expect_equal(one$method, "exact")
  expect_true(one$alpha$lower < one$alpha$median && one$alpha$median < one$alpha$upper)
  pooled <- fit_trees(ape::.compressTipLabel(c(star_tree(), star_tree())))
  expect_equal(pooled$effpop, one$effpop, tolerance = 1e-3)
  expect_equal(pooled$trees, 2)
  expect_named(quietly(posterior_beta_coal_hybrid(star_tree())), c(
    "alpha_opt", "alpha_block_size_MLE", "niter", "BNPR"
  ))
})
