# Builds and installs the libraries, the headers and the command.
#   cmake -S cmake -B build && cmake --build build && cmake --install build --prefix PREFIX
# Installed, fetched or added as a subdirectory, it gives odbridge::odbridge and odbridge::static.
cmake_minimum_required(VERSION 3.22)

get_filename_component(crate "${CMAKE_CURRENT_LIST_DIR}" DIRECTORY)
file(STRINGS "${crate}/Cargo.toml" version_line REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" crate_version "${version_line}")
project(odbridge VERSION ${crate_version} LANGUAGES C)

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

option(ODBRIDGE_COMMAND "Build the odbridge command" ${PROJECT_IS_TOP_LEVEL})
option(ODBRIDGE_ARROW "Give results as Arrow streams" ${PROJECT_IS_TOP_LEVEL})
option(ODBRIDGE_INSTALL "Install odbridge with the project" ON)
option(ODBRIDGE_BUILD_EXAMPLES "Build the C examples" OFF)
set(ODBRIDGE_CARGO_FOLDER "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where Cargo builds")
set(ODBRIDGE_CARGO_ARGUMENTS "" CACHE STRING "A list of further arguments for cargo build")

find_program(ODBRIDGE_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
if(NOT ODBRIDGE_CARGO)
    message(FATAL_ERROR "Building odbridge needs Cargo. Install Rust, for example with rustup.")
endif()
find_library(ODBRIDGE_ODBC odbc)
if(NOT ODBRIDGE_ODBC)
    message(FATAL_ERROR "odbridge needs unixODBC. On Debian, install unixodbc-dev.")
endif()

set(profile release)
set(built "${ODBRIDGE_CARGO_FOLDER}/release")
if(PROJECT_IS_TOP_LEVEL AND CMAKE_BUILD_TYPE STREQUAL "Debug")
    set(profile dev)
    set(built "${ODBRIDGE_CARGO_FOLDER}/debug")
endif()

set(features capi)
set(products libodbridge.a)
if(ODBRIDGE_ARROW)
    string(APPEND features ",arrow")
endif()
if(ODBRIDGE_COMMAND)
    string(APPEND features ",cli")
    list(APPEND products odbridge)
endif()
set(copies ${products})
list(TRANSFORM products PREPEND "${built}/")
list(TRANSFORM copies PREPEND "${PROJECT_BINARY_DIR}/")
set(archive "${PROJECT_BINARY_DIR}/libodbridge.a")
set(system_libraries odbc odbcinst pthread dl m)

# Cargo runs each time, since only it knows what has changed.
add_custom_target(odbridge_cargo ALL
    COMMAND "${ODBRIDGE_CARGO}" build --locked --features ${features} --profile ${profile}
        --target-dir "${ODBRIDGE_CARGO_FOLDER}" ${ODBRIDGE_CARGO_ARGUMENTS}
    COMMAND "${CMAKE_COMMAND}" -E copy_if_different ${products} "${PROJECT_BINARY_DIR}"
    BYPRODUCTS ${copies}
    WORKING_DIRECTORY "${crate}"
    USES_TERMINAL VERBATIM)

add_library(odbridge_static INTERFACE)
add_library(odbridge::static ALIAS odbridge_static)
add_dependencies(odbridge_static odbridge_cargo)
target_link_libraries(odbridge_static INTERFACE
    "$<BUILD_INTERFACE:${archive}>"
    "$<INSTALL_INTERFACE:$<INSTALL_PREFIX>/${CMAKE_INSTALL_LIBDIR}/libodbridge.a>"
    ${system_libraries})
set_target_properties(odbridge_static PROPERTIES EXPORT_NAME static)

# The shared library is linked from the static one, so that it gets a SONAME that Cargo would pass
# on to Rust programs. It must never be unloaded: its watchdog thread outlives a dlclose.
file(CONFIGURE OUTPUT shared.c CONTENT "typedef int odbridge_is_all_in_the_archive;\n")
file(CONFIGURE OUTPUT exports.map CONTENT "{ global: odbridge_*; local: *; };\n")
add_library(odbridge_shared SHARED "${PROJECT_BINARY_DIR}/shared.c")
add_library(odbridge::odbridge ALIAS odbridge_shared)
add_dependencies(odbridge_shared odbridge_cargo)
target_link_libraries(odbridge_shared PRIVATE
    -Wl,--whole-archive "${archive}" -Wl,--no-whole-archive ${system_libraries})
target_link_options(odbridge_shared PRIVATE "LINKER:--version-script=${PROJECT_BINARY_DIR}/exports.map"
    LINKER:--gc-sections LINKER:--no-undefined LINKER:-z,nodelete)
set_target_properties(odbridge_shared PROPERTIES OUTPUT_NAME odbridge EXPORT_NAME odbridge
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

foreach(library odbridge_static odbridge_shared)
    target_include_directories(${library} INTERFACE
        "$<BUILD_INTERFACE:${crate}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
    target_compile_features(${library} INTERFACE cxx_std_17)
endforeach()

if(ODBRIDGE_INSTALL)
    set(package "${CMAKE_INSTALL_LIBDIR}/cmake/odbridge")
    install(TARGETS odbridge_shared odbridge_static EXPORT odbridge)
    install(EXPORT odbridge NAMESPACE odbridge:: FILE odbridgeConfig.cmake DESTINATION "${package}")
    write_basic_package_version_file(odbridgeConfigVersion.cmake COMPATIBILITY SameMajorVersion)
    install(FILES "${PROJECT_BINARY_DIR}/odbridgeConfigVersion.cmake" DESTINATION "${package}")
    install(FILES "${archive}" TYPE LIB)
    install(DIRECTORY "${crate}/include/" TYPE INCLUDE)
    if(ODBRIDGE_COMMAND)
        install(PROGRAMS "${PROJECT_BINARY_DIR}/odbridge" TYPE BIN)
    endif()

    # Its paths start from its own folder, so that the prefix can be moved.
    file(RELATIVE_PATH headers_from_pkgconfig
        "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
    configure_file(odbridge.pc.in odbridge.pc @ONLY)
    install(FILES "${PROJECT_BINARY_DIR}/odbridge.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endif()

if(ODBRIDGE_BUILD_EXAMPLES)
    foreach(example coffee_shop quick_start)
        add_executable(${example} "${crate}/examples/c/${example}.c")
        target_compile_features(${example} PRIVATE c_std_99)
        target_compile_options(${example} PRIVATE -Wall -Wextra -Werror)
        target_link_libraries(${example} PRIVATE odbridge::odbridge)
    endforeach()
endif()
