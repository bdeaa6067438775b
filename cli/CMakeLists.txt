pagelab_library(cli)
target_compile_options(pagelab_cli PRIVATE -Og) # see pagelab_cold_folders
target_link_libraries(pagelab_cli PUBLIC pagelab_lab PRIVATE spdlog::spdlog $<BUILD_INTERFACE:CLI11::CLI11>)
target_compile_definitions(pagelab_cli PRIVATE PAGELAB_VERSION="${PROJECT_VERSION}")

add_executable(pagelab main.cpp)
pagelab_configure(pagelab)
target_link_libraries(pagelab PRIVATE pagelab_cli)
set_target_properties(pagelab PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
