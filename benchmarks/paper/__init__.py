"""The tables and figures of Zhang and Palacios's paper, beside the numbers that it states."""
