// volk is a header and one source file, which its user compiles.
#define VOLK_IMPLEMENTATION
#include <volk.h>
