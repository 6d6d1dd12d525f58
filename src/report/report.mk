# Schematics are laid out by running dot.
PACKAGES += graphviz
