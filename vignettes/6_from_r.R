# Use from R.
#
# Install the package once, with `python -m r_compat install`.

# %% Loaded after phylodyn, it replaces the slow calls and leaves the rest of a script alone.
library(pyphylodynLambda)

set.seed(2)
tree <- ape::di2multi(ape::rcoal(80), tol = 0.002)

# %% phylodyn's call, and phylodyn's result.
old <- BNPR_Lambda(tree, alpha_multif = 1.8)
print(head(old$summary))

# %% alpha and Ne(t) together. The result is a list, so saveRDS keeps it.
result <- fit(tree)
print(result)
print(head(as.data.frame(result)))

# %% Errors and warnings are R's own.
tryCatch(BNPR(tree), pyphylodyn_error = function(error) message(conditionMessage(error)))

# %% A result has a plot.
png("from_r.png", width = 900, height = 480, res = 110)
plot(result)
invisible(dev.off())
