#pragma once

// DirectX-Headers, after the platform's own types.
#ifdef _WIN32
#include <windows.h>
#else
#include <wsl/winadapter.h>
#endif

#include <directx/d3d12.h>
#include <directx/d3d12sdklayers.h>
#ifdef _WIN32
#include <dxgi1_4.h>
#endif
