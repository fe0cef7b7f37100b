cmake_minimum_required(VERSION 3.16)
project(dyadix_examples CXX)
set(CMAKE_CXX_STANDARD 17)

find_package(dyadix 0.1 REQUIRED)
find_package(Threads REQUIRED)

add_executable(frames frames.cpp)
target_link_libraries(frames dyadix::dyadix Threads::Threads)

add_executable(pas pas.cpp)
target_link_libraries(pas dyadix::static)
