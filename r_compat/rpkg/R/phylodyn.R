BNPR_Lambda <- function(data, alpha_multif, lambda_meas = NULL, lengthout = 100, pref = FALSE,
                        prec_alpha = 0.01, prec_beta = 0.01, beta1_prec = 0.001, fns = NULL,
                        log_fns = TRUE, simplify = TRUE, derivative = FALSE, forward = TRUE,
                        grid = NULL, corrected = FALSE) {
  if (missing(alpha_multif)) alpha_multif <- NULL
  delegate("BNPR_Lambda")
}

BNPR <- function(data, lengthout = 100, pref = FALSE, prec_alpha = 0.01, prec_beta = 0.01,
                 beta1_prec = 0.001, fns = NULL, log_fns = TRUE, simplify = TRUE,
                 derivative = FALSE, forward = TRUE, grid = NULL) {
  delegate("BNPR")
}

BNPR_PS <- function(data, lengthout = 100, prec_alpha = 0.01, prec_beta = 0.01,
                    beta1_prec = 0.001, fns = NULL, log_fns = TRUE, simplify = TRUE,
                    derivative = FALSE, forward = TRUE) {
  delegate("BNPR_PS")
}

summarize_multif_phylo <- function(tree) delegate("summarize_multif_phylo")

summarize_phylo <- function(phy) delegate("summarize_phylo")

beta_coal_block_size_alpha_mle <- function(tree, corrected = FALSE) {
  delegate("beta_coal_block_size_alpha_mle")
}

posterior_beta_coal_hybrid <- function(tree, tol = 1e-3, lengthout = 100, maxiter = 50,
                                       corrected = FALSE) {
  delegate("posterior_beta_coal_hybrid")
}

posterior_beta_coal_MCMC_w_sHMC <- function(tree, nsamp_total = 20000, lengthout = 100,
                                            burn_in = 0.1, corrected = FALSE) {
  delegate("posterior_beta_coal_MCMC_w_sHMC", random = TRUE)
}
