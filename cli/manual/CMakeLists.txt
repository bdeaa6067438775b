# The manual page and bash completion. They lie under share/ in the build tree, as they do when installed.
add_executable(pagelab_manual main.cpp)
pagelab_configure(pagelab_manual)
pagelab_add_sources(pagelab_manual ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_options(pagelab_manual PRIVATE -O0)
target_link_libraries(pagelab_manual PRIVATE pagelab_cli)

function(pagelab_fill_in template folder name)
  set(output ${PROJECT_BINARY_DIR}/share/${folder}/${name})
  add_custom_command(
    OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} -E make_directory ${PROJECT_BINARY_DIR}/share/${folder}
    COMMAND pagelab_manual ${CMAKE_CURRENT_SOURCE_DIR}/${template} ${output}
    DEPENDS pagelab_manual ${template}
    VERBATIM)
  target_sources(pagelab_manual_files PRIVATE ${output})
endfunction()

add_custom_target(pagelab_manual_files)
pagelab_fill_in(pagelab.1 man/man1 pagelab.1)
pagelab_fill_in(pagelab.bash bash-completion/completions pagelab)
add_dependencies(pagelab pagelab_manual_files)
