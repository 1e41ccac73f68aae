// Defines the interface ids, so that no import library is needed.
#define INITGUID
#include "backends/d3d12/headers.h"
