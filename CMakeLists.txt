# For FetchContent and add_subdirectory, which start at the top of a project.
cmake_minimum_required(VERSION 3.22)
project(odbridge_root LANGUAGES C)
add_subdirectory(cmake)
