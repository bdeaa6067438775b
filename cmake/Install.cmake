# The program with its manual, the library with its CMake package, and a .deb of them. The program needs no data files:
# presets, scenarios, traces and the chart library are compiled into it.
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/pagelab)
set(libraries base workloads hw os lab cli)
foreach(name IN LISTS libraries)
  set_target_properties(pagelab_${name} PROPERTIES EXPORT_NAME internal_${name})
  if(EXISTS ${PROJECT_SOURCE_DIR}/${name}/include/pagelab)
    install(DIRECTORY ${name}/include/pagelab TYPE INCLUDE)
  endif()
endforeach()
set_target_properties(pagelab_all PROPERTIES EXPORT_NAME pagelab)
list(TRANSFORM libraries PREPEND pagelab_)

install(TARGETS pagelab)
install(TARGETS pagelab_all ${libraries} EXPORT pagelab INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT pagelab NAMESPACE pagelab:: FILE pagelab-targets.cmake DESTINATION ${package_dir})
write_basic_package_version_file(pagelab-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/pagelab-config.cmake cmake/Dependencies.cmake ${PROJECT_BINARY_DIR}/pagelab-config-version.cmake
        DESTINATION ${package_dir})
install(DIRECTORY ${PROJECT_BINARY_DIR}/share/man/ TYPE MAN)
install(DIRECTORY ${PROJECT_BINARY_DIR}/share/bash-completion TYPE DATA)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs examples TYPE DOC USE_SOURCE_PERMISSIONS)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The pagelab project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION education)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# `record` runs Valgrind. The rest are for building against the library.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "valgrind, pkg-config, libsystemc-dev, libspdlog-dev, libfmt-dev, \
libtomlplusplus-dev, libzstd-dev, zlib1g-dev, liblzma-dev, libbz2-dev")
if(PROJECT_IS_TOP_LEVEL)
  include(CPack)
endif()
