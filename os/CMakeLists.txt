pagelab_library(os)
target_link_libraries(pagelab_os PUBLIC pagelab_hw PRIVATE spdlog::spdlog)
pagelab_unit(policies policy/replacement policy/prefetch)
pagelab_main_unit_is_hot(pagelab_os)
