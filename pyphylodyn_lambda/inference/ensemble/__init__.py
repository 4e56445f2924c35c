"""The engine for covariates and the sampling model: many short chains, side by side."""
