pagelab_library(workloads)
target_link_libraries(pagelab_workloads PUBLIC pagelab_base PRIVATE LibArchive::LibArchive PkgConfig::PAGELAB_ZSTD)
