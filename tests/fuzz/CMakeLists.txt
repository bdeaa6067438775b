# fuzz_NAME is built from NAME.cpp, which defines fuzz_one(). scripts/fuzz builds and runs them.
add_library(pagelab_fuzz_support OBJECT support.cpp)
pagelab_configure(pagelab_fuzz_support)
target_link_libraries(pagelab_fuzz_support PUBLIC pagelab_workloads)

foreach(name pages rows csv lackey binary events pgt pgt_events detection scenario)
  add_executable(fuzz_${name} ${name}.cpp)
  pagelab_configure(fuzz_${name})
  target_link_libraries(fuzz_${name} PRIVATE pagelab_fuzz_support)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer,address,undefined)
endforeach()
target_link_libraries(fuzz_scenario PRIVATE pagelab_lab)
