# How each folder becomes a target.

# Header-only libraries, which only pagelab's own build needs.
find_package(Boost 1.81 REQUIRED CONFIG)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

# Gives `target` the project's warnings, include root and sanitizers.
function(pagelab_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(${target} PRIVATE fmt::fmt $<BUILD_INTERFACE:Boost::headers>
                                          $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
  # Fused multiply-add would make a seed's results depend on the host's processor.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                                           -Wno-missing-field-initializers -ffp-contract=off)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${target} PRIVATE -Wno-restrict) # GCC bug 105329: false alarms inside std::string
  endif()
  if(PAGELAB_WERROR)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(PAGELAB_SANITIZE)
    # SystemC switches stacks behind ASan's back, so the stack goes unchecked.
    target_compile_options(${target} PRIVATE -Og -g1 -fsanitize=address,undefined -fno-sanitize-recover=all
                                             --param=asan-stack=0 -D_GLIBCXX_ASSERTIONS)
    target_link_options(${target} PUBLIC -fsanitize=address,undefined)
  endif()
endfunction()

# Adds every .cpp under `folder` to `target`, but for main.cpp and any sub-folders that are named. With PAGELAB_UNITY they
# compile as one unit, so file-local names must differ. That parses the heavy headers once, and inlines across files as
# link-time optimisation would, while it leaves libraries that any compiler can link.
function(pagelab_add_sources target folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  foreach(left_out IN LISTS ARGN)
    file(GLOB_RECURSE others ${folder}/${left_out}/*.cpp)
    list(REMOVE_ITEM sources ${others})
  endforeach()
  target_sources(${target} PRIVATE ${sources})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${PAGELAB_UNITY} UNITY_BUILD_MODE GROUP)
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP main)
endfunction()

# Gives some sub-folders of the current one a unit of their own.
function(pagelab_unit group)
  foreach(folder IN LISTS ARGN)
    file(GLOB_RECURSE sources ${folder}/*.cpp)
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

# Optimises a target's main unit lightly, and any others that are named. It is for code that parses and prints, outside
# every loop that matters, which at full optimisation would take most of the build's time.
function(pagelab_main_unit_is_cold target)
  foreach(unit main ${ARGN})
    set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.dir/Unity/unity_${unit}_cxx.cxx
                                PROPERTIES COMPILE_OPTIONS "$<$<CONFIG:Release,RelWithDebInfo>:-Og>")
  endforeach()
endfunction()

# Lets GCC inline far more in a target's main unit. A fault goes through some hundred small functions, and by default
# GCC stops inlining once a unit has grown by 40 %.
function(pagelab_main_unit_is_hot target)
  set(options --param=inline-unit-growth=400 --param=large-function-growth=400 --param=max-inline-insns-auto=120)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_BUILD_TYPE MATCHES "^Rel")
    set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.dir/Unity/unity_main_cxx.cxx
                                PROPERTIES COMPILE_OPTIONS "${options}")
  endif()
endfunction()

# Makes the current folder the library pagelab_<name>, less any sub-folders that are named. Its installed headers are
# those under include/.
function(pagelab_library name)
  add_library(pagelab_${name} STATIC)
  pagelab_configure(pagelab_${name})
  pagelab_add_sources(pagelab_${name} ${CMAKE_CURRENT_SOURCE_DIR} ${ARGN})
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/include)
    target_include_directories(pagelab_${name} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
  endif()
endfunction()

# pagelab_embed(target function NAME=PATH...) compiles files into `target`, which can then declare and call
#   std::span<const pagelab::EmbeddedFile> pagelab::<function>();
function(pagelab_embed target function)
  set(output ${CMAKE_CURRENT_BINARY_DIR}/${function}.cpp)
  list(TRANSFORM ARGN REPLACE "^[^=]*=(.*)$" "\\1" OUTPUT_VARIABLE paths)
  add_custom_command(
    OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} -DOUTPUT=${output} -DFUNCTION=${function} "-DFILES=${ARGN}" -P
            ${PROJECT_SOURCE_DIR}/cmake/Embed.cmake
    DEPENDS ${paths} ${PROJECT_SOURCE_DIR}/cmake/Embed.cmake
    VERBATIM)
  target_sources(${target} PRIVATE ${output})
  set_source_files_properties(${output} PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
endfunction()
