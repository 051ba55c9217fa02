# Sources include "mepcheck/model/graph/graph.hpp" here as they do once installed. Each folder is linked into an include
# directory of its own, so a layer cannot even see the headers of one that it does not depend on.
function(mepcheck_expose folder result)
  set(directory "${PROJECT_BINARY_DIR}/include/${folder}")
  file(MAKE_DIRECTORY "${directory}/mepcheck")
  file(CREATE_LINK "${PROJECT_SOURCE_DIR}/${folder}" "${directory}/mepcheck/${folder}" SYMBOLIC)
  set(${result} "${directory}" PARENT_SCOPE)
endfunction()

function(mepcheck_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF UNITY_BUILD ${MEPCHECK_UNITY} UNITY_BUILD_BATCH_SIZE 36)
  # A switch that misses a case is always an error: the judge relies on that for a new claim.
  # GCC 12's -Wrestrict misfires on std::string (GCC bug 105651).
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wno-missing-field-initializers -Werror=switch
                         $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict> $<$<BOOL:${MEPCHECK_WERROR}>:-Werror>)
  if(MEPCHECK_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
    target_link_options(${target} PUBLIC -fsanitize=address,undefined)
  endif()
  if(MEPCHECK_FUZZERS)
    target_compile_options(${target} PRIVATE -fsanitize=fuzzer-no-link)
  endif()
endfunction()

function(mepcheck_layer folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/${folder}/*.cpp")
  add_library(mepcheck_${folder} STATIC ${sources})
  mepcheck_configure(mepcheck_${folder})
  mepcheck_expose(${folder} directory)
  target_include_directories(mepcheck_${folder} PUBLIC "$<BUILD_INTERFACE:${directory}>"
                             "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
  if(EXISTS "${mepcheck_forwarding_root}/${folder}")
    target_include_directories(mepcheck_${folder} INTERFACE "$<BUILD_INTERFACE:${mepcheck_forwarding_root}/${folder}>")
  endif()
  target_link_libraries(mepcheck_${folder} ${ARGN})
  set_target_properties(mepcheck_${folder} PROPERTIES EXPORT_NAME ${folder})
  add_library(mepcheck::${folder} ALIAS mepcheck_${folder})
  set_property(GLOBAL APPEND PROPERTY mepcheck_layers ${folder})
endfunction()

# A cell in C, as the shared library that `--cell` takes. Further arguments are macros to define.
function(mepcheck_cell name source)
  add_library(${name} MODULE ${source})
  target_include_directories(${name} PRIVATE "${PROJECT_BINARY_DIR}/include/model")
  target_compile_definitions(${name} PRIVATE ${ARGN})
  target_compile_options(${name} PRIVATE -Wall -Wextra -Wpedantic $<$<BOOL:${MEPCHECK_WERROR}>:-Werror>)
endfunction()
