test_that("values cross to Python and back unchanged", {
  wire <- reticulate::import("r_compat.wire")
  echo <- reticulate::py_eval("lambda wire: lambda x: wire.pack(wire.unpack(x))")(wire)
  values <- list(
    NULL, 1, 1L, c(NA, NaN, Inf, pi), c(1L, NA), c(TRUE, NA), numeric(), character(), list(),
    c("NA", NA, "", "\u00e9\u65e5"), "", NA_character_, matrix(1:6, 2), factor(c("a", NA)),
    data.frame(x = 1:2, y = c("p", "q")), list(a = NULL, b = list(1, "x")), star_tree()
  )
  for (value in values) expect_identical(unpack(echo(pack(value))), value)
})
