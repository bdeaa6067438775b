find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

add_library(pagelab_test_support STATIC support/main.cpp)
pagelab_configure(pagelab_test_support)
pagelab_add_sources(pagelab_test_support ${CMAKE_CURRENT_SOURCE_DIR}/support)
target_link_libraries(pagelab_test_support PUBLIC pagelab_hw GTest::gtest GTest::gmock rapidcheck)
target_compile_definitions(pagelab_test_support PRIVATE PAGELAB_PROGRAM="$<TARGET_FILE:pagelab>"
                                                        PAGELAB_SOURCE="${PROJECT_SOURCE_DIR}")

# One test program for each code folder.
foreach(folder base workloads hw os lab cli)
  add_executable(${folder}_tests)
  pagelab_configure(${folder}_tests)
  pagelab_add_sources(${folder}_tests ${CMAKE_CURRENT_SOURCE_DIR}/${folder})
  target_compile_options(${folder}_tests PRIVATE -O0) # tests compile for longer than they run
  target_link_libraries(${folder}_tests PRIVATE pagelab_test_support pagelab_${folder})
  gtest_discover_tests(${folder}_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300)
endforeach()
add_dependencies(cli_tests pagelab)

# scripts/bench builds these two.
add_executable(bench_tool EXCLUDE_FROM_ALL bench/bench_tool.cpp)
pagelab_configure(bench_tool)
target_link_libraries(bench_tool PRIVATE pagelab_workloads)
find_package(benchmark QUIET)
if(benchmark_FOUND)
  add_executable(policy_bench EXCLUDE_FROM_ALL bench/policy_bench.cpp)
  pagelab_configure(policy_bench)
  target_link_libraries(policy_bench PRIVATE pagelab_lab benchmark::benchmark_main)
endif()

# The examples are a project of their own. They stand here too, so that they have compile commands for
# scripts/check-alone and for editors. Nothing builds this target unless it is asked for by name.
add_library(pagelab_examples OBJECT EXCLUDE_FROM_ALL ../examples/own_policy.cpp ../examples/many_runs.cpp
                                                     ../examples/paged_sort.cpp)
pagelab_configure(pagelab_examples)
target_link_libraries(pagelab_examples PRIVATE pagelab::pagelab)

if(PAGELAB_INSTALL AND NOT PAGELAB_SANITIZE)
  add_test(NAME Package.Installed COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/check installed ${PROJECT_BINARY_DIR})
  add_test(NAME Package.FromGit COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/check git)
  set_tests_properties(Package.Installed Package.FromGit PROPERTIES TIMEOUT 1200 COST 100)
endif()
