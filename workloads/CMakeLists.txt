pagelab_library(workloads)
target_link_libraries(pagelab_workloads PUBLIC pagelab_base PRIVATE ZLIB::ZLIB LibLZMA::LibLZMA BZip2::BZip2 PkgConfig::PAGELAB_ZSTD)

file(GLOB traces CONFIGURE_DEPENDS shipped/traces/*)
list(TRANSFORM traces REPLACE "^.*/([^/]*)\\.[a-z]+$" "\\1=\\0")
pagelab_embed(pagelab_workloads embedded_traces ${traces})

foreach(folder scenarios presets)
  file(GLOB files CONFIGURE_DEPENDS shipped/${folder}/*.toml)
  list(TRANSFORM files REPLACE "^.*/([^/]*)\\.toml$" "\\1=\\0")
  pagelab_embed(pagelab_workloads shipped_${folder} ${files})
endforeach()

if(NOT PAGELAB_FUZZ)
  add_subdirectory(recorder/tool)
endif()
