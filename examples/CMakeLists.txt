# A project of its own, as yours would be. It uses an installed pagelab, or with -DPAGELAB_GIT=URL fetches one.
cmake_minimum_required(VERSION 3.25)
project(pagelab_examples LANGUAGES CXX)

if(PAGELAB_GIT)
  include(FetchContent)
  FetchContent_Declare(pagelab GIT_REPOSITORY ${PAGELAB_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(pagelab)
else()
  find_package(pagelab 1.0 REQUIRED)
endif()

foreach(example own_policy many_runs paged_sort)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE pagelab::pagelab)
endforeach()
