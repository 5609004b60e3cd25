"""The paper's lower level: size, run and price one layout."""
