"""The exact engine: the joint posterior by quadrature."""
