"""A quick linear estimate of what a layout costs."""
