// Valgrind makes every program load a library from the tool's folder. This tool replaces none of the program's
// functions, so its library is empty.
typedef int nothing;
