# Use from R. Install the package once, with `python -m r_compat install`.

# Loaded after phylodyn, it replaces the slow calls and leaves the rest of a script alone.
library(pyphylodynLambda)

set.seed(2)
tree <- ape::di2multi(ape::rcoal(80), tol = 0.002)

# phylodyn's call, and phylodyn's result.
old <- BNPR_Lambda(tree, alpha_multif = 1.8)
print(head(old$summary))

# alpha and Ne(t) together. The result is a plain list, so saveRDS keeps it.
result <- fit(tree)
str(result$alpha[c("median", "lower", "upper")])

# Errors and warnings are R's own.
tryCatch(BNPR(tree), pyphylodyn_error = function(error) message(conditionMessage(error)))

png("from_r.png", width = 800, height = 520, res = 110)
if (requireNamespace("phylodyn", quietly = TRUE)) {
  phylodyn::plot_BNPR(result, main = "Our fit, drawn by phylodyn::plot_BNPR")
} else {
  matplot(result$x, cbind(result$effpop, result$effpop025, result$effpop975),
    type = "l", lty = c(1, 2, 2), col = 1, log = "y", xlim = rev(range(result$grid)),
    xlab = "Time", ylab = "Effective population size"
  )
}
invisible(dev.off())
