pagelab_library(lab)
target_link_libraries(pagelab_lab PUBLIC pagelab_os pagelab_workloads PRIVATE spdlog::spdlog tomlplusplus::tomlplusplus)
