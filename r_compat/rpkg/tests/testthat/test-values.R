test_that("a string with a name or a class is a path", {
  path <- tempfile()
  writeLines(dated_text, path)
  classes <- list(c("fs_path", "character"), c("glue", "character"), "noquote")
  for (given in c(list(c(tree = path)), lapply(classes, function(kind) structure(path, class = kind)))) {
    expect_equal(read_tree(given), read_tree(path))
    expect_equal(fit(given, c(alpha = 1.5), cells = 5)$tips, 5)
  }
})

test_that("what cannot be carried is an error that names the argument", {
  for (value in list(quote(a), quote(1 + 1), 1i, new.env(), as.raw(1), ~x, list(quote(a)))) {
    expect_error(fit(star_tree(), alpha = value), "^alpha holds an R", class = "pyphylodyn_error")
  }
  expect_error(read_tree(dated_text, last_date = as.difftime(1, units = "days")), "^last_date")
})

test_that("dates and tables arrive as R holds them", {
  days <- as.Date(c(a = "2020-07-02", b = "2018-07-02", c = "2018-01-01", d = "2017-07-02"))
  table <- data.frame(tip = factor(names(days)), date = days, side = factor(c(1, 2, 2, 2)))
  timed <- transform(table, date = as.POSIXct(format(date), tz = "Asia/Tokyo"))
  for (metadata in list(days, as.list(days), table, timed, table["date"], format(days))) {
    expect_equal(attr(read_tree(dated_text, metadata = metadata), "last_date"), 2020.5, tolerance = 1e-6)
  }
  for (where in list(list(side = 2), c(side = "2"))) {
    tree <- read_tree(dated_text, metadata = table, where = where, drop = "e")
    expect_equal(tree$tip.label, c("b", "c", "d"))
  }
  expect_equal(last_date_of(read_tree(dated_text, last_date = days[2])), 2018.5)
})

test_that("messages use R's words, and leave the user's alone", {
  expect_warning(BNPR_Lambda(star_tree(), 1.5, dunif), "set that to NULL")
  expect_error(BNPR(star_tree(), pref = "yes"), "TRUE or FALSE")
  expect_error(fit(1), "a phylo.*named list.*not a number")
  expect_error(read_tree(dated_text, drop = "None"), "'None'")
  expect_error(read_tree(strrep(dated_text, 2)), "index=, or")
  expect_error(rbeta_coal(3, 1, "a"), "tip.label")
  expect_equal(tryCatch(fit(ape::rcoal(5)), warning = function(w) w$code), "binary-tree")
})
