// SystemC's library wants an sc_main even in a program with a main() of its own. A host's own sc_main wins over this.
extern "C" __attribute__((weak)) int sc_main(int /*argc*/, char* /*argv*/[]) { return 1; }
