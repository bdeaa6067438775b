#include <pagelab/command_line.h>

int main(int argc, char** argv) { return pagelab::command_line(argc, argv); }
