pagelab_library(hw)
target_link_libraries(pagelab_hw PUBLIC pagelab_base pagelab::systemc)
# Only SystemC's library refers to sc_main, so the linker must be told to take sc_main.cpp from this one.
target_link_options(pagelab_hw INTERFACE LINKER:--undefined=sc_main)
pagelab_main_unit_is_hot(pagelab_hw)
