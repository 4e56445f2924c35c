"""The nested Laplace engine: INLA's steps, the sampling model and the hybrid."""
