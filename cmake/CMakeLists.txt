# Builds libodbridge.so with Cargo, and the C examples against it.
#   cmake -S cmake -B build && cmake --build build
# Another project can add_subdirectory() this folder and link odbridge::odbridge.
cmake_minimum_required(VERSION 3.21)

get_filename_component(crate "${CMAKE_CURRENT_LIST_DIR}" DIRECTORY)
file(STRINGS "${crate}/Cargo.toml" version_line REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" crate_version "${version_line}")
project(odbridge VERSION ${crate_version} LANGUAGES C)

option(ODBRIDGE_BUILD_EXAMPLES "Build the C examples" ${PROJECT_IS_TOP_LEVEL})
find_program(ODBRIDGE_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" REQUIRED)

set(cargo_folder "${PROJECT_BINARY_DIR}/cargo")
set(library "${PROJECT_BINARY_DIR}/libodbridge.so")
set(soname "libodbridge.so.${PROJECT_VERSION_MAJOR}")

# The linker options are given here because Cargo would pass a build script's on to dependents.
# The library must never be unloaded: its watchdog thread outlives a dlclose.
add_custom_target(odbridge_library ALL
    COMMAND "${ODBRIDGE_CARGO}" rustc --lib --crate-type cdylib --features capi
        --profile $<IF:$<CONFIG:Debug>,dev,release> --target-dir "${cargo_folder}"
        -- -C link-arg=-Wl,-soname,${soname} -C link-arg=-Wl,-z,nodelete
    COMMAND "${CMAKE_COMMAND}" -E copy_if_different
        "${cargo_folder}/$<IF:$<CONFIG:Debug>,debug,release>/libodbridge.so"
        "${PROJECT_BINARY_DIR}/${soname}"
    COMMAND "${CMAKE_COMMAND}" -E create_symlink "${soname}" "${library}"
    BYPRODUCTS "${PROJECT_BINARY_DIR}/${soname}" "${library}"
    WORKING_DIRECTORY "${crate}"
    USES_TERMINAL VERBATIM)

add_library(odbridge::odbridge SHARED IMPORTED GLOBAL)
add_dependencies(odbridge::odbridge odbridge_library)
set_target_properties(odbridge::odbridge PROPERTIES
    IMPORTED_LOCATION "${PROJECT_BINARY_DIR}/${soname}"
    IMPORTED_SONAME "${soname}"
    INTERFACE_INCLUDE_DIRECTORIES "${crate}/include")

if(ODBRIDGE_BUILD_EXAMPLES)
    foreach(example coffee_shop quick_start)
        add_executable(${example} "${crate}/examples/c/${example}.c")
        target_compile_features(${example} PRIVATE c_std_99)
        target_compile_options(${example} PRIVATE -Wall -Wextra -Werror)
        target_link_libraries(${example} PRIVATE odbridge::odbridge)
    endforeach()
endif()
