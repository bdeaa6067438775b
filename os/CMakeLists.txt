pagelab_library(os)
target_link_libraries(pagelab_os PUBLIC pagelab_hw PRIVATE spdlog::spdlog)
pagelab_join_folders(os os/memory os/paging os/allocation os/load_control os/check)
