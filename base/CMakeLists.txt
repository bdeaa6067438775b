pagelab_library(base)
