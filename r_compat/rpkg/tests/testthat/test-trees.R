test_that("a phylo's labels are read as a file's are", {
  text <- "((a_2020.5:2,b_2019.6:1.1,c_2019.1:0.6):1,d_2018.8:1.3);"
  expect_equal(last_date_of(ape::read.tree(text = text)), 2020.5)
  wrong <- ape::read.tree(text = text)
  wrong$edge.length <- wrong$edge.length / 10
  expect_warning(result <- fit(wrong), "contradict")
  expect_equal(result$warning_codes, "not-time")
})

test_that("the root's date is read from root.time and timeOfMRCA", {
  tree <- ape::read.tree(text = dated_text)
  tree$root.time <- 2016
  expect_equal(last_date_of(tree), 2020.5)
  expect_equal(last_date_of(structure(list(tree = tree), class = "resBactDating")), 2020.5)
  tree$root.time <- 4.5 # An age, as palaeontologists give it.
  expect_null(last_date_of(tree))
  dater <- c(unclass(tree), list(timeOfMRCA = 2016, prior = identity, call = quote(dater())))
  class(dater) <- c("treedater", "phylo")
  expect_equal(last_date_of(dater), 2020.5)
  dater$sts <- c(a = 2020.5, b = 2018.5, c = 2018, d = 2017.5, e = 2017)
  expect_equal(last_date_of(ape::drop.tip(dater, c("a", "e"))), 2018.5)
  sky <- list(tre = ape::read.tree(text = dated_text), sampleTimes = dater$sts, optim = new.env())
  expect_equal(last_date_of(structure(sky, class = "mlskygrid")), 2020.5)
  expect_error(fit(structure(list(), class = "mlskygrid")), "$tre", fixed = TRUE)
})

test_that("the last date follows the tips that ape leaves", {
  expect_equal(last_date_of(ape::drop.tip(dated_tree(), "a")), 2018.5)
  expect_equal(last_date_of(ape::keep.tip(dated_tree(), c("c", "d", "e"))), 2018)
  expect_equal(last_date_of(ape::drop.tip(dated_tree(), "e")), 2020.5)
  renamed <- ape::ladderize(dated_tree())
  renamed$tip.label <- toupper(renamed$tip.label)
  expect_equal(last_date_of(renamed), 2020.5)
  attr(renamed, "last_date") <- 2021
  expect_equal(last_date_of(renamed), 2021)
})

test_that("a rescaled tree loses its calendar, and says so", {
  for (tree in list(dated_tree(), read_tree("((a:1,b:1,c:1):1,d:2);", last_date = 2020))) {
    for (factor in c(12, 0.5)) {
      scaled <- tree
      scaled$edge.length <- factor * tree$edge.length
      expect_warning(result <- fit(scaled), "rescaled")
      expect_null(result$last_date)
    }
  }
  scaled$edge.length <- 12 * tree$edge.length
  expect_equal(quietly(fit(read_tree(scaled, last_date = 2020, unit = "months")))$height, 2)
})

test_that("an unrooted phylo is warned of in the result", {
  set.seed(1)
  trees <- list(ape::rcoal(20), ape::rtree(20), ape::read.tree(text = "(((a:1,b:1,c:1):1,d:2):1,(e:2,f:2):1);"))
  for (tree in trees) {
    expect_false("unrooted" %in% quietly(fit(tree, cells = 5))$warning_codes)
    expect_true("unrooted" %in% quietly(fit(ape::unroot(tree), cells = 5))$warning_codes)
  }
})

test_that("S4 trees give their phylo's answer", {
  expected <- summarize_multif_phylo(star_tree())
  methods::setOldClass("phylo", where = globalenv())
  treedata <- methods::setClass("treedata", slots = c(phylo = "phylo", data = "data.frame"), where = globalenv())
  expect_equal(summarize_multif_phylo(treedata(phylo = star_tree())), expected)
  skip_if_not_installed("phylobase")
  expect_equal(summarize_multif_phylo(phylobase::phylo4(star_tree())), expected)
})

test_that("a multiPhylo has a burn-in", {
  trees <- lapply(1:4, function(scale) ape::compute.brlen(star_tree(), scale * star_tree()$edge.length))
  class(trees) <- "multiPhylo"
  pooled <- fit_trees(trees, cells = 5, burn_in = 0.5)
  expect_equal(c(pooled$trees, pooled$height), c(2, 3 * 3.5))
  expect_equal(fit_trees(trees, cells = 5, burn_in = 1, max_trees = 1)$height, 12)
  expect_length(read_trees(paste(ape::write.tree(trees), collapse = ""), burn_in = 1), 3)
})
