# The OpenImageIO wrapper, as a module that is loaded on first use.
