library(testthat)
library(pyphylodynLambda)

test_check("pyphylodynLambda")
