pagelab_library(workloads)
target_link_libraries(pagelab_workloads PUBLIC pagelab_base PRIVATE ZLIB::ZLIB LibLZMA::LibLZMA BZip2::BZip2 PkgConfig::PAGELAB_ZSTD)
