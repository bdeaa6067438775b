# The recorder: a Valgrind tool, which is a static program at Valgrind's own load address, with no C library.
# It lies at the same place beside the program in the build tree as it does when installed.
pkg_check_modules(PAGELAB_VALGRIND QUIET valgrind)
if(PAGELAB_VALGRIND_FOUND)
  pkg_get_variable(platform valgrind platform)
  pkg_get_variable(load_address valgrind valt_load_address)
  find_library(PAGELAB_VALGRIND_CORE coregrind-${platform} HINTS ${PAGELAB_VALGRIND_LIBRARY_DIRS})
endif()
if(NOT platform STREQUAL "amd64-linux" OR NOT PAGELAB_VALGRIND_CORE)
  message(STATUS "Valgrind's libraries for x86-64 are missing, so `pagelab record` will use lackey")
  return()
endif()

enable_language(C)
find_library(PAGELAB_VALGRIND_SUPPORT gcc-sup-${platform} HINTS ${PAGELAB_VALGRIND_LIBRARY_DIRS})

add_executable(pagelab_recorder accesses.c calls.c files.c instrument.c main.c mappings.c output.c)
target_include_directories(pagelab_recorder SYSTEM PRIVATE ${PAGELAB_VALGRIND_INCLUDE_DIRS})
target_compile_definitions(pagelab_recorder PRIVATE VGA_amd64=1 VGO_linux=1 VGP_amd64_linux=1 VGPV_amd64_linux_vanilla=1)
target_compile_options(pagelab_recorder PRIVATE -O2 -fno-builtin -fno-stack-protector -fno-strict-aliasing -fno-pie
                                                -Wall -Wextra -Wshadow -Wconversion -Wno-unused-parameter
                                                $<$<BOOL:${PAGELAB_WERROR}>:-Werror>)
target_link_options(pagelab_recorder PRIVATE -fuse-ld=bfd -static -no-pie -nodefaultlibs -nostartfiles "SHELL:-u _start"
                                             LINKER:--build-id=none LINKER:-Ttext-segment=${load_address})
target_link_libraries(pagelab_recorder PRIVATE ${PAGELAB_VALGRIND_LDFLAGS})
if(PAGELAB_VALGRIND_SUPPORT)
  target_link_libraries(pagelab_recorder PRIVATE ${PAGELAB_VALGRIND_SUPPORT})
endif()

add_library(pagelab_recorder_preload MODULE preload.c)
target_link_options(pagelab_recorder_preload PRIVATE -nostdlib)
add_dependencies(pagelab_recorder pagelab_recorder_preload)

set(folder ${PROJECT_BINARY_DIR}/libexec/pagelab)
set_target_properties(pagelab_recorder PROPERTIES OUTPUT_NAME pagelab-${platform} RUNTIME_OUTPUT_DIRECTORY ${folder})
set_target_properties(pagelab_recorder_preload PROPERTIES PREFIX "" OUTPUT_NAME vgpreload_core-${platform}
                                                          LIBRARY_OUTPUT_DIRECTORY ${folder})
if(PAGELAB_INSTALL)
  install(TARGETS pagelab_recorder pagelab_recorder_preload DESTINATION libexec/pagelab)
endif()
