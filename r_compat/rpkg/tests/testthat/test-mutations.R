star <- ape::read.tree(text = "((a:4,b:5,c:4,d:6,e:5,f:4):6,((g:2,h:3):2,(i:1,j:2):3):5);")
table <- data.frame(
  name = letters[1:10], taken = as.Date("2020-01-01") + 30 * c(0:5, 0:3),
  entered = as.Date("2021-01-01") + 1:10, ward = rep(c("east", "west"), c(6, 4)),
  host = c(1:9, 9)
)

test_that("check_data shows what was read, and is whole after R", {
  check <- check_data(star, table, date_column = "taken", one_per = "host")
  expect_equal(check$samples$label[1:8], letters[1:8])
  expect_equal(c(nrow(as.data.frame(check)), check$tips), c(9, 9))
  expect_equal(check$samples$earliest[1], 2020, tolerance = 1e-5)
  expect_match(check$dates_from, "taken")
  expect_match(capture.output(check), "2020-01-01 to 2020-05-30", all = FALSE)
  expect_equal(load_result(save_result(check, tempfile())), check)
  pdf(NULL)
  on.exit(dev.off())
  plot(check)
  expect_true(par("usr")[1] < 2020 && par("usr")[4] > max(check$samples$divergence))
  aged <- quietly(check_data(star, setNames(1000 * 1:10, letters[1:10]), ages = TRUE))
  plot(aged)
  expect_gt(par("usr")[1], 10000)
})

test_that("dates without names are in the order of the tips, and a DNAbin is an alignment", {
  check <- quietly(check_data(star, metadata = 2000.5 + 1:10))
  expect_equal(check$samples$latest, 2000.5 + 1:10)
  expect_match(check$notes, "order of the tips", all = FALSE)
  bases <- matrix(rep(c("a", "c", "g", "t"), each = 3), 3, 400, dimnames = list(c("x", "y", "z"), NULL))
  bases["y", 1] <- "g"
  check <- check_data(ape::as.DNAbin(bases), clock_rate = 1e-3)
  expect_equal(c(check$mutations, check$sites), c(1, 400))
})

test_that("a fit from mutations has its errors and events, before and after it is saved", {
  result <- quietly(fit_mutations(star,
    metadata = table, date_column = "taken", clock_rate = 2, errors = 0.1, cells = 1, chains = 2
  ))
  expect_equal(summary(result)$median[summary(result)$quantity == "errors"], 0.1)
  found <- events(result, least = 4)
  expect_true(all(found$tips[[1]] %in% letters[1:6]) && found$date[1] < 2020)
  expect_match(found$shared[1], "ward = east")
  expect_equal(nrow(events(result, least = 11)), 0)
  expect_equal(result$data$samples$label, letters[1:10])
  expect_equal(events(load_result(save_result(result, tempfile())), 4), found)
  expect_error(events(quietly(fit(star, cells = 2))), "only fit_mutations")
})

test_that("each warning is given once", {
  data("hivtree.newick", package = "ape", envir = environment())
  said <- capture_warnings(fit(ape::read.tree(text = hivtree.newick), cells = 5))
  expect_gt(length(said), 0)
  expect_false(anyDuplicated(substr(said, 1, 40)) > 0)
})

test_that("k and the infections come from a data frame of cases, and survive saving", {
  set.seed(1)
  tree <- ape::rtree(24)
  tree$edge.length <- rpois(46, 1)
  days <- as.Date("2021-01-01") + 0:59
  result <- quietly(fit_outbreak(tree,
    data.frame(date = days, cases = round(20 * dnorm(0:59, 30, 10) / dnorm(0, 0, 10))),
    generation_days = c(mean = 5, sd = 3), reported = c(0.5, 0.8), delay_days = 6,
    metadata = setNames(days[20:43], tree$tip.label), clock_rate = 60, cells = 2, chains = 2,
    time_limit = 1e-6
  ))
  expect_match(result$finding, "If 50% to 80% of infections were reported")
  expect_true(all(c("dispersion", "top_share") %in% summary(result)$quantity))
  again <- load_result(save_result(result, tempfile()))
  expect_equal(again$outbreak, result$outbreak)
  expect_equal(infections(again), infections(result))
  sizes <- sapply(c(1, Inf), function(k) infections(result, dispersion = k)$infections)
  expect_equal(sizes[, 1], 2 * sizes[, 2])
})

test_that("the same call goes on from its checkpoint, whatever the seed has become", {
  state <- tempfile()
  run <- function(cells = 1) {
    quietly(fit_mutations(star, clock_rate = 2, cells = cells, chains = 1, horizon = 6,
      time_limit = 1e-6, checkpoint = state
    ))$trace$root_age
  }
  first <- run()
  second <- run()
  expect_gt(length(setdiff(second, first)), 0)
  expect_true(first[length(first)] %in% second)
  expect_error(run(2), "cells was 1, and is now 2")
})
