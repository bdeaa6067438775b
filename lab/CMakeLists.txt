pagelab_library(lab)
target_link_libraries(pagelab_lab PUBLIC pagelab_os pagelab_workloads PRIVATE spdlog::spdlog tomlplusplus::tomlplusplus)
pagelab_unit(untimed replay analysis)
pagelab_main_unit_is_cold(pagelab_lab)
