pagelab_library(lab)
target_link_libraries(pagelab_lab PUBLIC pagelab_os pagelab_workloads PRIVATE spdlog::spdlog tomlplusplus::tomlplusplus)
pagelab_cold_folders(pagelab_lab lab lab/scenario lab/machine lab/study lab/library)
