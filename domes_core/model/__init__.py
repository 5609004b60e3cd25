"""The equations of the paper, one module a family."""
