# mepcheck-lift turns a user's C into the instructions that `--firmware` works on. It is a program of its own, so that
# neither mepcheck nor its library loads LLVM. Without LLVM and Clang it is left out, and only `--firmware` is lost.
find_program(MEPCHECK_LLVM_CONFIG NAMES llvm-config-14 DOC "llvm-config of LLVM 14, for mepcheck-lift")
if(NOT MEPCHECK_LLVM_CONFIG)
  return()
endif()
foreach(question includedir libdir bindir)
  execute_process(COMMAND "${MEPCHECK_LLVM_CONFIG}" --${question} OUTPUT_VARIABLE llvm_${question}
                  OUTPUT_STRIP_TRAILING_WHITESPACE)
endforeach()
find_library(MEPCHECK_LLVM_LIBRARY NAMES LLVM-14 LLVM HINTS "${llvm_libdir}")
if(NOT MEPCHECK_LLVM_LIBRARY OR NOT EXISTS "${llvm_includedir}/llvm/IR/Module.h")
  return()
endif()

foreach(header mepcheck/firmware.h assert.h stdlib.h string.h)
  string(MAKE_C_IDENTIFIER ${header} variable)
  file(READ lifter/headers/${header} ${variable})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS lifter/headers/${header})
endforeach()
configure_file(lifter/headers.hpp.in generated/lifter_headers.hpp @ONLY)

file(GLOB lifter_sources CONFIGURE_DEPENDS lifter/*.cpp)
add_executable(mepcheck-lift ${lifter_sources})
mepcheck_configure(mepcheck-lift)
mepcheck_expose(lifter lifter_headers)
target_include_directories(mepcheck-lift PRIVATE "${lifter_headers}" "${PROJECT_BINARY_DIR}/include/firmware"
                           "${PROJECT_BINARY_DIR}/generated")
target_include_directories(mepcheck-lift SYSTEM PRIVATE "${llvm_includedir}")
target_compile_definitions(mepcheck-lift PRIVATE MEPCHECK_CLANG="${llvm_bindir}/clang")
target_compile_options(mepcheck-lift PRIVATE -O0) # its time goes in LLVM, and in compiling
# Clang cannot compile LLVM 14's JSON.h as C++20.
set_target_properties(mepcheck-lift PROPERTIES COMPILE_FEATURES cxx_std_17 CXX_STANDARD 17)
target_link_libraries(mepcheck-lift PRIVATE "${MEPCHECK_LLVM_LIBRARY}")
set_target_properties(mepcheck-lift PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
