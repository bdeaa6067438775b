pagelab_library(cli manual)
pagelab_main_unit_is_cold(pagelab_cli)
target_link_libraries(pagelab_cli PUBLIC pagelab_lab PRIVATE spdlog::spdlog $<BUILD_INTERFACE:CLI11::CLI11>)
target_compile_definitions(pagelab_cli PRIVATE PAGELAB_VERSION="${PROJECT_VERSION}")

find_file(PAGELAB_CHART_JS chart.min.js PATHS /usr/share /usr/local/share PATH_SUFFIXES javascript/chart.js
          DOC "chart.min.js of Chart.js 3.9, which goes into every report")
if(NOT EXISTS "${PAGELAB_CHART_JS}")
  message(FATAL_ERROR "Reports need Chart.js 3.9. Install it (on Debian: apt install libjs-chart.js), or name its "
                      "file with -DPAGELAB_CHART_JS=/path/to/chart.min.js")
endif()
file(STRINGS "${PAGELAB_CHART_JS}" banner LIMIT_INPUT 400 REGEX "Chart\\.js v3\\.9\\.")
if(NOT banner)
  message(FATAL_ERROR "${PAGELAB_CHART_JS} is not Chart.js 3.9; name that version's file with -DPAGELAB_CHART_JS=...")
endif()
file(GLOB page_files CONFIGURE_DEPENDS output/html/page/*)
list(TRANSFORM page_files REPLACE "^.*/([^/]*)$" "\\1=\\0")
pagelab_embed(pagelab_cli report_files chart.min.js=${PAGELAB_CHART_JS} ${page_files})

add_executable(pagelab main.cpp)
pagelab_configure(pagelab)
target_link_libraries(pagelab PRIVATE pagelab_cli)
if(TARGET pagelab_recorder)
  add_dependencies(pagelab pagelab_recorder)
endif()
set_target_properties(pagelab PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_subdirectory(manual)
