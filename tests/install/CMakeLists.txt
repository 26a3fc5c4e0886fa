# A host that finds the installed library. WANTED is the version that it asks for.
cmake_minimum_required(VERSION 3.16)
project(host C)

find_package(Cooper ${WANTED} REQUIRED)
find_package(Cooper REQUIRED) # as a second part of a large project would

add_executable(shared ../../examples/demo.c)
target_link_libraries(shared PRIVATE Cooper::cooper)

add_executable(static ../../examples/demo.c)
target_link_libraries(static PRIVATE Cooper::cooper_static)
