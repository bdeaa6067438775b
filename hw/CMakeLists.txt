pagelab_library(hw)
target_link_libraries(pagelab_hw PUBLIC pagelab_base pagelab::systemc)
target_link_options(pagelab_hw INTERFACE LINKER:--undefined=sc_main)
pagelab_main_unit_is_hot(pagelab_hw)
