cmake_minimum_required(VERSION 3.25)
project(pagelab VERSION 1.0.0 LANGUAGES CXX DESCRIPTION "A timed emulator of an MMU and an operating system's paging")

option(PAGELAB_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(PAGELAB_INSTALL "Add the rules to install and package" ${PROJECT_IS_TOP_LEVEL})
option(PAGELAB_UNITY "Compile each folder in a few large units: quicker to build afresh, and to run" ON)
option(PAGELAB_WERROR "Treat compiler warnings as errors" OFF)
option(PAGELAB_SANITIZE "Build with ASan and UBSan" OFF)
option(PAGELAB_FUZZ "Build the libFuzzer targets; needs Clang (see scripts/fuzz)" OFF)

if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release)
  endif()
endif()

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)

if(PAGELAB_FUZZ)
  add_compile_options(-O1 -g1 -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_subdirectory(tests/fuzz)
endif()

foreach(folder base workloads hw os lab cli)
  add_subdirectory(${folder})
endforeach()

# The one target that users link.
add_library(pagelab_all INTERFACE)
add_library(pagelab::pagelab ALIAS pagelab_all)
target_link_libraries(pagelab_all INTERFACE pagelab_cli)

if(PAGELAB_INSTALL)
  include(cmake/Install.cmake)
endif()

if(PAGELAB_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
